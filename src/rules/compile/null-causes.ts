// Works out the parts of a rule's conditions one by one, for given facts, and names the null behind a null.
import { getOrAdd } from '../../common/collections.js';
import { hasCode } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { property } from '../../expression/feel/runtime/collections.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { type Compiled, compileExpression } from '../../expression/generate.js';
import { Run } from '../../expression/run.js';
import { childrenOf, type Expr, sizeOfExpr, type Variable, variablesOf } from '../../expression/tree.js';
import { type Facts, MEMORY, type Pattern, RESULTS } from '../program.js';
import { describeSlot, originOf, type Slot } from '../template.js';
import type { RulesetScope } from './scope.js';

/** What a rule's probes share. */
export interface Subject {
  /** Its patterns, and then its queries. */
  readonly patterns: readonly Pattern[];
  readonly uses: RulesetScope['uses'];
  /** Undefined for a part that reads a variable which some larger part binds. */
  readonly code: Map<Expr, { readonly compute: Compiled | undefined; readonly cost: number }>;
}

export interface Outcome {
  /** Undefined if it failed, or cannot be worked out alone. */
  readonly value: Value | undefined;
  readonly warnings: readonly string[];
}

export class Probe {
  /** By the place of the pattern. */
  readonly rows: (readonly unknown[] | undefined)[] = [];
  readonly results: Value[] = [];
  readonly resultNames: string[] = [];

  constructor(
    private readonly run: Run,
    private readonly memory: Facts,
    private readonly subject: Subject,
  ) {}

  outcomeOf(expr: Expr): Outcome {
    const { run, subject } = this;
    const { compute, cost } = getOrAdd(subject.code, expr, () => {
      const parameters: Variable[] = [MEMORY, RESULTS, ...subject.patterns.map(({ row }) => row)];
      const isWhole = [...variablesOf(expr)].every((variable) => parameters.includes(variable));
      return { compute: isWhole ? compileExpression(parameters, expr) : undefined, cost: 1 + (sizeOfExpr(expr) >> 2) };
    });
    const inner = new Run(run.now, run.limits);
    inner.work = run.work;
    inner.residues = run.residues;
    try {
      const value = compute?.(inner, this.memory, this.results, ...this.rows) as Value | undefined;
      return { value, warnings: inner.warnings ?? [] };
    } catch (error) {
      // The rule itself never got this far.
      if (hasCode(error, 'evaluation_error', 'validation_error')) return { value: undefined, warnings: [] };
      throw error;
    } finally {
      run.spend(run.work - inner.work + cost);
    }
  }

  /** The nulls that it passed on. `x != null` is not null, so a guarded slot is not among them. */
  private nullsWithin(expr: Expr): string[] {
    return childrenOf(expr).flatMap((part) => {
      if (part.kind === 'literal') return [];
      const { value } = this.outcomeOf(part);
      return value === null ? this.blame(part) : value === undefined ? this.nullsWithin(part) : [];
    });
  }

  /** For an expression that is null: why, as far as that can be said. */
  blame(expr: Expr): string[] {
    const { patterns, uses } = this.subject;
    if (expr.kind === 'slot') {
      const template = patterns.find(({ row }) => row === expr.row)?.template;
      if (template === undefined) return [`the aggregate ${quote(this.resultNames[expr.index] ?? '')} has no value`];
      return [`${describeSlot(originOf(template), template.slots[expr.index] as Slot)} is absent`];
    }
    const within = this.nullsWithin(expr);
    if (within.length > 0 || expr.kind !== 'call') return within;
    const [, field] = expr.args;
    const [name] = [...(uses ?? [])].find(([, [builtin]]) => builtin?.native === expr.native) ?? [];
    if (name !== undefined) return [`${name}(...) has no answer`];
    const isField = expr.native.role === 'field' || expr.native.apply === property;
    return isField && field?.kind === 'literal' ? [`the field ${quote(String(field.value))} is absent`] : [];
  }
}
