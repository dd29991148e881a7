// Plans how to find a rule's matches once a new fact fills one of its patterns.
import { MOMENT, MOMENT_KEY } from '../../expression/clips/moments.js';
import { conjunctsOf, contains, type Expr, mayFail, type Variable, variablesOf } from '../../expression/tree.js';
import type { Pattern } from '../program.js';

export interface JoinStep extends Pattern {
  readonly position: number;
  /** Slots that must equal something already known, which a hash index can look up. */
  readonly key: readonly (readonly [slot: number, value: Expr])[];
  /** The other conditions on this pattern alone, which the index applies as facts arrive. */
  readonly filters: readonly Expr[];
  /** Every condition that can be judged once this pattern is filled. */
  readonly checks: readonly Expr[];
}

export interface JoinPlan {
  readonly steps: readonly JoinStep[];
  /** Judged last, on whole matches and in the order written, so that the plan never changes what fails. */
  readonly lastChecks: readonly Expr[];
}

/** Whether it spends the budget or may warn. */
export function usesRun(expr: Expr): boolean {
  return contains(expr, (part) => {
    const { ifNull, doubts, check, residues } = part.notes ?? {};
    return (
      (part.kind === 'call' && part.native.needsRun === true) || (ifNull ?? doubts ?? check ?? residues) !== undefined
    );
  });
}

/** The conditions that may be judged in any order, and those from the first that can fail onwards. */
export function splitConditions(conditions: readonly Expr[]): [movable: Expr[], fixed: Expr[]] {
  const parts = conditions.flatMap(conjunctsOf);
  const firstFixed = parts.findIndex((part) => mayFail(part) || contains(part, (inner) => inner.kind === 'assign'));
  return firstFixed < 0 ? [parts, []] : [parts.slice(0, firstFixed), parts.slice(firstFixed)];
}

/** The slot of this pattern that an index would give the expression's value for. */
function indexedSlot(expr: Expr, { row, template }: Pattern): number | undefined {
  const isKeyed = expr.kind === 'call' && expr.native === MOMENT_KEY;
  const read = isKeyed ? expr.args[0] : expr;
  if (read?.kind !== 'slot' || read.row !== row) return undefined;
  const slot = template.slots[read.index];
  return (isKeyed ? slot?.type === MOMENT : slot?.keyer === undefined) ? read.index : undefined;
}

function keyPart(condition: Expr, pattern: Pattern): [slot: number, value: Expr] | undefined {
  if (condition.kind !== 'compare' || condition.operator !== '=') return undefined;
  const { left, right } = condition;
  const [onLeft, onRight] = [indexedSlot(left, pattern), indexedSlot(right, pattern)];
  if (onLeft !== undefined && !variablesOf(right).has(pattern.row)) return [onLeft, right];
  if (onRight !== undefined && !variablesOf(left).has(pattern.row)) return [onRight, left];
  return undefined;
}

/** Whether the condition depends on this row's values and nothing else: not the clock, nor the budget. */
function isFilter(condition: Expr, row: Variable): boolean {
  const variables = variablesOf(condition);
  return variables.size === 1 && variables.has(row) && !usesRun(condition);
}

function stepFor(pattern: Pattern, position: number, waiting: readonly Expr[], unfilled: Set<Variable>): JoinStep {
  const isReady = (condition: Expr): boolean =>
    [...variablesOf(condition)].every((variable) => variable === pattern.row || !unfilled.has(variable));
  const checks = waiting.filter(isReady);
  const key = new Map<number, Expr>();
  const filters: Expr[] = [];
  for (const check of checks) {
    const part = keyPart(check, pattern);
    if (part) key.set(...part);
    else if (isFilter(check, pattern.row)) filters.push(check);
  }
  return { ...pattern, position, key: [...key].sort((a, b) => a[0] - b[0]), filters, checks };
}

/** A join on another fact's value narrows the search most; then a constant; then any condition. */
function promise({ key, checks }: JoinStep): number {
  return key.reduce((sum, [, value]) => sum + (value.kind === 'literal' ? 10 : 1000), checks.length);
}

/** With no `first`, it starts where it likes. */
export function planJoin(patterns: readonly Pattern[], conditions: readonly Expr[], first?: number): JoinPlan {
  let [waiting, lastChecks] = splitConditions(conditions);
  const unfilled = new Set(patterns.map((pattern) => pattern.row));
  const steps: JoinStep[] = [];
  while (unfilled.size > 0) {
    const options = patterns.flatMap((pattern, position) => {
      const isOption = steps.length === 0 && first !== undefined ? position === first : unfilled.has(pattern.row);
      return isOption ? [stepFor(pattern, position, waiting, unfilled)] : [];
    });
    const step = options.reduce((best, option) => (promise(option) > promise(best) ? option : best));
    steps.push(step);
    unfilled.delete(step.row);
    waiting = waiting.filter((condition) => !step.checks.includes(condition));
  }
  return { steps, lastChecks };
}
