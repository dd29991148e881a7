// The one back end: turns the tree into JavaScript.
//
// Source is built only from fixed fragments and counters. Everything from a ruleset reaches the code through the
// constants table, so rules of one shape share one source text, which V8 compiles and optimises once for them all.
import { LRUCache } from 'lru-cache';
import type { Run } from './run.js';
import type { Comparison, Expr, Variable } from './tree.js';

type Factory = (constants: readonly unknown[]) => unknown;

const factories = new LRUCache<string, Factory>({
  maxSize: 8 * 1024 * 1024,
  sizeCalculation: (_factory, source) => source.length,
});

const OPERATORS: Record<Comparison, string> = { '=': '===', '!=': '!==', '<': '<', '<=': '<=', '>': '>', '>=': '>=' };

/** Writes one function. Its first parameter is always `run`. */
export class FunctionWriter {
  private readonly constants: unknown[] = [];
  private readonly lines: string[] = [];
  private readonly names = new Map<Variable, string>();
  private readonly assigned: string[] = [];
  private nameCount = 0;

  freshName(): string {
    return `v${this.nameCount++}`;
  }

  constant(value: unknown): string {
    return `k${this.constants.push(value) - 1}`;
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
    switch (expr.kind) {
      case 'literal':
        return this.constant(expr.value);
      case 'variable':
        return this.hold(this.nameOf(expr.variable));
      case 'slot':
        return this.hold(`${this.nameOf(expr.row)}[${expr.index}]`);
      case 'compare':
        return this.hold(`${this.value(expr.left)} ${OPERATORS[expr.operator]} ${this.value(expr.right)}`);
      case 'member':
        return this.hold(`${this.constant(expr.values)}.has(${this.value(expr.item)})`);
      case 'and':
      case 'or':
        return this.shortCircuit(expr.operands, expr.kind === 'or');
      case 'not':
        return this.hold(`!${this.value(expr.operand)}`);
      case 'if':
        return this.branch(expr.condition, expr.whenTrue, expr.otherwise);
      case 'list':
        return this.hold(`[${this.values(expr.items).join(', ')}]`);
      case 'call': {
        const args = [...(expr.native.needsRun ? ['run'] : []), ...this.values(expr.args)];
        return this.hold(`${this.constant(expr.native.apply)}(${args.join(', ')})`);
      }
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

  private shortCircuit(operands: readonly Expr[], decisive: boolean): string {
    const result = this.freshName();
    this.line(`let ${result} = ${decisive};`);
    this.line(`${result}_done: {`);
    for (const operand of operands) this.line(`if (${this.value(operand)} === ${decisive}) break ${result}_done;`);
    this.line(`${result} = ${!decisive};`);
    this.line('}');
    return result;
  }

  private branch(condition: Expr, whenTrue: Expr, otherwise: Expr): string {
    const result = this.freshName();
    this.line(`let ${result};`);
    this.line(`if (${this.value(condition)} === true) {`);
    this.line(`${result} = ${this.value(whenTrue)};`);
    this.line('} else {');
    this.line(`${result} = ${this.value(otherwise)};`);
    this.line('}');
    return result;
  }

  /** The caller states the signature, having just written the body. */
  finish<F>(parameters: readonly string[]): F {
    const source = [
      '"use strict";',
      ...this.constants.map((_, index) => `const k${index} = constants[${index}];`),
      `return function (${['run', ...parameters].join(', ')}) {`,
      ...this.assigned.map((name) => `let ${name};`),
      ...this.lines,
      '};',
    ].join('\n');
    let factory = factories.get(source);
    if (factory === undefined) {
      factory = new Function('constants', source) as Factory;
      factories.set(source, factory);
    }
    return factory(this.constants) as F;
  }
}

export type Compiled<Result = unknown> = (run: Run, ...args: unknown[]) => Result;

export function compileExpression<Result = unknown>(parameters: readonly Variable[], body: Expr): Compiled<Result> {
  const writer = new FunctionWriter();
  const names = parameters.map((parameter) => writer.bind(parameter));
  writer.line(`return ${writer.value(body)};`);
  return writer.finish(names);
}
