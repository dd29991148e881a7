// Finds what a condition demands of single slots, which is what an index can use.
import { after } from '../common/doubles.js';
import { type Comparison, conjunctsOf, type Expr, type Primitive, type Variable } from './tree.js';

/** What a value must satisfy. A range holds its low end, and not its high one. */
export type Constraint =
  | { readonly kind: 'values'; readonly values: ReadonlySet<unknown> }
  | { readonly kind: 'range'; readonly low: number; readonly high: number };

export interface Constraints {
  readonly bySlot: ReadonlyMap<number, Constraint>;
  /** Whether the conditions demand nothing more. */
  readonly isWhole: boolean;
}

export const MIRRORED: Record<Comparison, Comparison> = {
  '=': '=',
  '!=': '!=',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export interface LiteralComparison {
  readonly subject: Expr;
  readonly operator: Comparison;
  readonly value: Primitive;
}

/** Reads a comparison with a literal as `subject operator value`, whichever side the literal is on. */
export function literalComparison(expr: Expr): LiteralComparison | undefined {
  if (expr.kind !== 'compare') return undefined;
  const { left, operator, right } = expr;
  if (right.kind === 'literal') return { subject: left, operator, value: right.value as Primitive };
  if (left.kind === 'literal') return { subject: right, operator: MIRRORED[operator], value: left.value as Primitive };
  return undefined;
}

function demandOf(expr: Expr): [Expr, Constraint] | undefined {
  if (expr.kind === 'member') return [expr.item, { kind: 'values', values: expr.values }];
  const comparison = literalComparison(expr);
  if (comparison === undefined || comparison.operator === '!=') return undefined;
  const { subject, operator, value } = comparison;
  if (operator === '=') return [subject, { kind: 'values', values: new Set([value]) }];
  if (typeof value !== 'number' || !(Math.abs(value) < Number.MAX_VALUE)) return undefined;
  // Tighter ends keep neighbouring ranges of whole numbers apart.
  const isInteger = subject.kind === 'slot' && !subject.row.slots && subject.type.kind === 'integer';
  const next = isInteger && Number.isSafeInteger(value) ? value + 1 : after(value);
  return operator === '<' || operator === '<='
    ? [subject, { kind: 'range', low: Number.NEGATIVE_INFINITY, high: operator === '<' ? value : next }]
    : [subject, { kind: 'range', low: operator === '>' ? next : value, high: Number.POSITIVE_INFINITY }];
}

function narrower(a: Constraint | undefined, b: Constraint): Constraint {
  if (a === undefined) return b;
  if (a.kind === 'values') return b.kind === 'values' && b.values.size < a.values.size ? b : a;
  return b.kind === 'values' ? b : { kind: 'range', low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
}

export function constraintsOn(row: Variable, conditions: readonly Expr[]): Constraints {
  const bySlot = new Map<number, Constraint>();
  let isWhole = true;
  for (const condition of conditions.flatMap(conjunctsOf)) {
    const [subject, constraint] = demandOf(condition) ?? [];
    if (subject?.kind !== 'slot' || subject.row !== row || constraint === undefined) {
      isWhole = false;
      continue;
    }
    const earlier = bySlot.get(subject.index);
    // Only two ranges become one with nothing lost.
    if (earlier && (earlier.kind === 'values' || constraint.kind === 'values')) isWhole = false;
    bySlot.set(subject.index, narrower(earlier, constraint));
  }
  return { bySlot, isWhole };
}
