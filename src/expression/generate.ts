// The one back end: turns the tree into JavaScript.
//
// Source is built only from fixed fragments and counters. Everything from a ruleset reaches the code through the
// constants table, so rules of one shape share one source text, which V8 compiles and optimises once for them all.

import { LRUCache } from 'lru-cache';
import { pace } from '../common/deadline.js';
import { interned } from '../common/text.js';
import { LoopWriter } from './loops.js';
import { NoteWriter } from './notes.js';
import type { Run } from './run.js';
import { type Arm, type Comparison, type Expr, UNKNOWN, type Variable } from './tree.js';
import { isText } from './types.js';

type Factory = (constants: readonly unknown[], unknown: symbol) => unknown;
type Of<Kind> = Extract<Expr, { kind: Kind }>;

/** Stands for the model's cells, in expressions that read them. */
export const FRAME: Variable = { name: 'frame', isAmbient: true };

/** Two texts are compared at so many characters for a step. */
const COMPARED_PER_STEP = 256;

const factories = new LRUCache<string, Factory>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: (_factory, source) => source.length,
});

/** With code of its own, V8 folds a function's constants in. That suits what runs in most requests. */
type Code = 'shared' | 'own';
let ownCount = 0;

const OPERATORS: Record<Comparison, string> = { '=': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };

function mayBeLongText(expr: Expr): boolean {
  if (expr.kind === 'literal') return typeof expr.value === 'string' && expr.value.length > COMPARED_PER_STEP;
  return expr.type.kind === 'any' || isText(expr.type);
}

/** Writes one function. Its first parameter is always `run`. */
export class FunctionWriter {
  private readonly constants: unknown[] = [];
  private readonly lines: string[] = [];
  private readonly names = new Map<Variable, string>();
  private readonly assigned: string[] = [];
  private readonly notes = new NoteWriter(this, () => this.nameOf(FRAME));
  private readonly loops = new LoopWriter(this, this.notes);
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

  reserve(): (code: string) => void {
    const index = this.lines.push('') - 1;
    return (code) => {
      this.lines[index] += code;
    };
  }

  /** Computes `code` here and now, and returns the name that holds the result. */
  hold(code: string): string {
    const name = this.freshName();
    this.line(`const ${name} = ${code};`);
    return name;
  }

  /** Writes the statements that compute `expr`, and returns the name that holds its value. */
  value(expr: Expr): string {
    return this.loops.write(expr, () => this.notes.write(expr, () => this.node(expr)));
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
        this.loops.declare(expr.bindings);
        return this.value(expr.body);
      case 'loop':
        return this.loops.loop(expr);
      case 'each':
        return this.loops.each(expr);
      case 'function':
        return this.loops.closure(expr);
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
    this.passOnUnknown(name);
    return name;
  }

  passOnUnknown(name: string): void {
    this.line(`if (${name} === UNKNOWN) ${this.onUnknown};`);
  }

  private slot({ row, index }: Of<'slot'>): string {
    const definition = row.slots?.[index];
    if (definition && !this.names.has(row)) return this.value(definition);
    const name = this.hold(`${this.nameOf(row)}[${index}]`);
    if (definition) this.passOnUnknown(name);
    return name;
  }

  /** Writes the statements that give `target` the value of `expr`, or the unknown. */
  store(target: string, expr: Expr): void {
    const label = this.freshName();
    this.line(`${label}: {`);
    this.line(`${target} = ${this.escapingBy(`{ ${target} = UNKNOWN; break ${label}; }`, () => this.value(expr))};`);
    this.line('}');
  }

  private unlessNull(names: readonly string[], code: string): string {
    return this.hold(
      names.length === 0 ? code : `${names.map((name) => `${name} === null`).join(' || ')} ? null : ${code}`,
    );
  }

  private comparison({ operator, left, right }: Of<'compare'>): string {
    const [a, b] = [this.value(left), this.value(right)];
    if (mayBeLongText(left) && mayBeLongText(right)) {
      const areAsLong = `typeof ${a} === 'string' && ${a}.length > ${COMPARED_PER_STEP} && ${a}.length === ${b}?.length`;
      this.line(`if (${areAsLong}) run.spend(Math.floor(${a}.length / ${COMPARED_PER_STEP}));`);
    }
    return this.unlessNull(operator === '=' || operator === '!=' ? [] : [a, b], `${a} ${OPERATORS[operator]} ${b}`);
  }

  private call({ native, args }: Of<'call'>): string {
    const names = this.values(args);
    const strict = names.filter((_, position) => native.strictIn?.includes(position));
    // Naming our function keeps code that calls different ones apart, so that V8 can inline each.
    const callee = `/* ${native.apply.name.replace(/\W/g, '')} */ ${this.constant(this.notes.applyOf(native))}`;
    return this.unlessNull(strict, `${callee}(${[...(native.needsRun ? ['run'] : []), ...names].join(', ')})`);
  }

  escapingBy(onUnknown: string, write: () => string): string {
    const outer = this.onUnknown;
    this.onUnknown = onUnknown;
    const name = write();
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
      const value = this.escapingBy(`{ ${result}_unknown++; break ${result}_next; }`, () => this.value(operand));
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
