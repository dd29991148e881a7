// The one back end: turns the tree into JavaScript.
//
// Source is built only from fixed fragments and counters. Everything from a ruleset reaches the code through the
// constants table, so rules of one shape share one source text, which V8 compiles and optimises once for them all.

import { LRUCache } from 'lru-cache';
import { pace } from '../common/deadline.js';
import { interned } from '../common/text.js';
import { NoteWriter } from './notes.js';
import type { Run } from './run.js';
import { type Arm, type Binding, type Comparison, type Expr, sizeOfExpr, UNKNOWN, type Variable } from './tree.js';

type Factory = (constants: readonly unknown[], unknown: symbol) => unknown;
type Of<Kind> = Extract<Expr, { kind: Kind }>;

/** Stands for the model's cells, in expressions that read them. */
export const FRAME: Variable = { name: 'frame', isAmbient: true };

const NODES_PER_STEP = 4;

const factories = new LRUCache<string, Factory>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: (_factory, source) => source.length,
});

/** With code of its own, V8 folds a function's constants in. That suits what runs in most requests. */
type Code = 'shared' | 'own';
let ownCount = 0;

const OPERATORS: Record<Comparison, string> = { '=': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };

/** Writes one function. Its first parameter is always `run`. */
export class FunctionWriter {
  private readonly constants: unknown[] = [];
  private readonly lines: string[] = [];
  private readonly names = new Map<Variable, string>();
  private readonly assigned: string[] = [];
  private readonly notes = new NoteWriter(this, () => this.nameOf(FRAME));
  private nameCount = 0;
  /** What to do on reading an unknown cell. */
  private onUnknown = 'return UNKNOWN';

  freshName(): string {
    return `v${this.nameCount++}`;
  }

  constant(value: unknown): string {
    return `k${this.constants.push(interned(value)) - 1}`;
  }

  /** Makes `variable` stand for a name that the caller declares. */
  bind(variable: Variable, name = this.freshName()): string {
    this.names.set(variable, name);
    return name;
  }

  line(code: string): void {
    this.lines.push(code);
  }

  /** Computes `code` here and now, and returns the name that holds the result. */
  hold(code: string): string {
    const name = this.freshName();
    this.line(`const ${name} = ${code};`);
    return name;
  }

  /** Writes the statements that compute `expr`, and returns the name that holds its value. */
  value(expr: Expr): string {
    return this.notes.write(expr, () => this.node(expr));
  }

  private node(expr: Expr): string {
    switch (expr.kind) {
      case 'literal':
        return this.constant(expr.value);
      case 'variable':
        return this.hold(this.nameOf(expr.variable));
      case 'slot':
        return this.slot(expr);
      case 'cell':
        return this.cell(expr.index);
      case 'compare':
        return this.comparison(expr);
      case 'member':
        return this.hold(`${this.constant(expr.values)}.has(${this.value(expr.item)})`);
      case 'and':
      case 'or':
        return this.shortCircuit(expr.operands, expr.kind === 'or');
      case 'not': {
        const operand = this.value(expr.operand);
        return this.hold(`${operand} === true ? false : ${operand} === false ? true : null`);
      }
      case 'if':
        return this.branch(expr.arms, expr.otherwise);
      case 'let':
        this.declare(expr.bindings);
        return this.value(expr.body);
      case 'loop':
        return this.loop(expr);
      case 'each':
        return this.each(expr);
      case 'function':
        return this.closure(expr);
      case 'list':
        return this.hold(`[${this.values(expr.items).join(', ')}]`);
      case 'call':
        return this.call(expr);
      case 'assign':
        return this.hold(`${this.nameOf(expr.variable)} = ${this.value(expr.value)}`);
      case 'sequence':
        return this.values(expr.steps).at(-1) ?? 'null';
      case 'return':
        this.line(`return ${this.value(expr.value)};`);
        return 'null';
    }
  }

  values(exprs: readonly Expr[]): string[] {
    return exprs.map((expr) => this.value(expr));
  }

  /** A variable that no caller bound is a local that the tree assigns. */
  private nameOf(variable: Variable): string {
    const known = this.names.get(variable);
    if (known !== undefined) return known;
    const name = this.bind(variable);
    this.assigned.push(name);
    return name;
  }

  private cell(index: number): string {
    const [frame, name] = [this.nameOf(FRAME), this.freshName()];
    this.line(`let ${name} = ${frame}.cells[${index}];`);
    this.line(`if (${name} === undefined) ${name} = ${frame}.compute(${index});`);
    this.line(`if (${name} === UNKNOWN) ${this.onUnknown};`);
    return name;
  }

  private slot({ row, index }: Of<'slot'>): string {
    const definition = row.slots?.[index];
    if (definition && !this.names.has(row)) return this.value(definition);
    const name = this.hold(`${this.nameOf(row)}[${index}]`);
    if (definition) this.line(`if (${name} === UNKNOWN) ${this.onUnknown};`);
    return name;
  }

  /** Writes the statements that give `target` the value of `expr`, or the unknown. */
  store(target: string, expr: Expr): void {
    const label = this.freshName();
    this.line(`${label}: {`);
    this.line(`${target} = ${this.escapingBy(`{ ${target} = UNKNOWN; break ${label}; }`, expr)};`);
    this.line('}');
  }

  private unlessNull(names: readonly string[], code: string): string {
    return this.hold(
      names.length === 0 ? code : `${names.map((name) => `${name} === null`).join(' || ')} ? null : ${code}`,
    );
  }

  private comparison({ operator, left, right }: Of<'compare'>): string {
    const [a, b] = [this.value(left), this.value(right)];
    return this.unlessNull(operator === '=' || operator === '!=' ? [] : [a, b], `${a} ${OPERATORS[operator]} ${b}`);
  }

  private call({ native, args }: Of<'call'>): string {
    const names = this.values(args);
    const strict = names.filter((_, position) => native.strictIn?.includes(position));
    // Naming our function keeps code that calls different ones apart, so that V8 can inline each.
    const callee = `/* ${native.apply.name.replace(/\W/g, '')} */ ${this.constant(this.notes.applyOf(native))}`;
    return this.unlessNull(strict, `${callee}(${[...(native.needsRun ? ['run'] : []), ...names].join(', ')})`);
  }

  private escapingBy(onUnknown: string, expr: Expr): string {
    const outer = this.onUnknown;
    this.onUnknown = onUnknown;
    const name = this.value(expr);
    this.onUnknown = outer;
    return name;
  }

  /** One decisive operand settles it, even beside a null or an unknown. */
  private shortCircuit(operands: readonly Expr[], decisive: boolean): string {
    const result = this.freshName();
    this.line(`let ${result} = ${!decisive};`);
    this.line(`let ${result}_unknown = 0;`);
    this.line(`${result}_done: {`);
    for (const operand of operands) {
      this.line(`${result}_next: {`);
      const value = this.escapingBy(`{ ${result}_unknown++; break ${result}_next; }`, operand);
      this.line(`if (${value} === ${decisive}) { ${result} = ${decisive}; break ${result}_done; }`);
      this.line(`if (${value} !== ${!decisive}) ${result} = null;`);
      this.line('}');
    }
    this.line(`if (${result}_unknown > 0) ${this.onUnknown};`);
    this.line('}');
    return result;
  }

  private branch(arms: readonly Arm[], otherwise: Expr): string {
    const chosen = this.freshName();
    this.line(`let ${chosen};`);
    this.line(`${chosen}_done: {`);
    for (const { condition, result } of arms) {
      this.line(`if (${this.value(condition)} === true) {`);
      this.line(`${chosen} = ${this.value(result)};`);
      this.line(`break ${chosen}_done;`);
      this.line('}');
    }
    this.line(`${chosen} = ${this.value(otherwise)};`);
    this.line('}');
    return chosen;
  }

  /** Each name is declared before its value, so that a function can call itself. */
  private declare(bindings: readonly Binding[]): void {
    for (const { variable, value } of bindings) {
      const name = this.bind(variable);
      this.line(`let ${name} = null;`);
      this.line(`${name} = ${this.value(value)};`);
    }
  }

  private costOf(body: Expr): number {
    return Math.ceil(sizeOfExpr(body) / NODES_PER_STEP);
  }

  private loop({ mode, over, body, results }: Of<'loop'>): string {
    const result = this.freshName();
    const settle = (value: unknown): string => `{ ${result} = ${value}; break ${result}_done; }`;
    if (results) this.bind(results, result);
    this.line(`let ${result} = ${mode === 'for' ? '[]' : mode === 'every'};`);
    this.line(`${result}_done: {`);
    for (const [position, { variable, value }] of over.entries()) {
      const items = this.value(value);
      this.line(`if (${items} === null) ${settle(null)}`);
      const index = this.freshName();
      this.line(`for (let ${index} = 0; ${index} < ${items}.length; ${index}++) {`);
      this.bind(variable, this.hold(`${items}[${index}]`));
      this.line(`run.spend(${this.costOf(over[position + 1]?.value ?? body)});`);
    }
    const value = this.value(body);
    if (mode === 'for') this.line(`${result}.push(${value});`);
    else {
      this.line(`if (${value} === ${mode === 'some'}) ${settle(mode === 'some')}`);
      this.line(`if (${value} !== ${mode !== 'some'}) ${result} = null;`);
    }
    this.line('}'.repeat(over.length + 1));
    return result;
  }

  private each({ over, fixed, body }: Of<'each'>): string {
    this.declare(fixed);
    const lists = this.values(over.map(({ value }) => value));
    const [result, index, length] = [this.freshName(), this.freshName(), `${lists[0]}.length`];
    this.line(`let ${result} = null;`);
    this.line(`if (${lists.map((list) => `${list} !== null && ${list}.length === ${length}`).join(' && ')}) {`);
    this.line(`run.spend(${length} * ${this.costOf(body)});`);
    this.line(`${result} = [];`);
    this.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
    for (const [position, { variable }] of over.entries())
      this.bind(variable, this.hold(`${lists[position]}[${index}]`));
    this.line(`${result}.push(${this.value(body)});`);
    this.line('}}');
    return result;
  }

  /** A closure may be called from anywhere, so it throws the unknown for the frame to catch. */
  private closure({ parameters, body }: Of<'function'>): string {
    const name = this.freshName();
    this.line(`const ${name} = (${parameters.map((parameter) => this.bind(parameter)).join(', ')}) => {`);
    this.line(`run.spend(${this.costOf(body)});`);
    this.line(`return ${this.escapingBy('throw UNKNOWN', body)};`);
    this.line('};');
    return name;
  }

  /** The caller states the signature, having just written the body. */
  finish<F>(parameters: readonly string[], code: Code = 'shared'): F {
    const source = [
      '"use strict";',
      ...this.constants.map((_, index) => `const k${index} = constants[${index}];`),
      `return function (${['run', ...parameters].join(', ')}) {`,
      ...this.assigned.map((name) => `let ${name};`),
      ...this.lines,
      code === 'own' ? `}; // ${++ownCount}` : '};',
    ].join('\n');
    pace(source.length);
    let factory = factories.get(source);
    if (factory === undefined) {
      factory = new Function('constants', 'UNKNOWN', source) as Factory;
      if (code === 'shared') factories.set(source, factory);
    }
    return factory(this.constants, UNKNOWN) as F;
  }
}

export type Compiled<Result = unknown> = (run: Run, ...args: unknown[]) => Result;

export function compileExpression<Result = unknown>(
  parameters: readonly Variable[],
  body: Expr,
  code?: Code,
): Compiled<Result> {
  const writer = new FunctionWriter();
  const names = parameters.map((parameter) => writer.bind(parameter));
  writer.line(`return ${writer.value(body)};`);
  return writer.finish(names, code);
}
