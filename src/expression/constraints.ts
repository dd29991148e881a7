// Finds what a condition demands of single slots, which is what an index can use.
import { type Comparison, conjunctsOf, type Expr, type Primitive, type Variable } from './tree.js';

/** What a value must at least satisfy. Ranges hold both ends: the condition itself is always checked afterwards. */
export type Constraint =
  | { readonly kind: 'values'; readonly values: ReadonlySet<unknown> }
  | { readonly kind: 'range'; readonly low: number; readonly high: number };

/** By slot index. */
export type Constraints = ReadonlyMap<number, Constraint>;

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
  if (typeof value !== 'number') return undefined;
  // Tighter ends keep neighbouring ranges of whole numbers apart.
  const isWhole = subject.kind === 'slot' && !subject.row.slots && subject.type.kind === 'integer';
  const step = isWhole && Number.isSafeInteger(value) && !operator.endsWith('=') ? 1 : 0;
  return operator === '<' || operator === '<='
    ? [subject, { kind: 'range', low: Number.NEGATIVE_INFINITY, high: value - step }]
    : [subject, { kind: 'range', low: value + step, high: Number.POSITIVE_INFINITY }];
}

function narrower(a: Constraint | undefined, b: Constraint): Constraint {
  if (a === undefined) return b;
  if (a.kind === 'values') return b.kind === 'values' && b.values.size < a.values.size ? b : a;
  return b.kind === 'values' ? b : { kind: 'range', low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
}

export function constraintsOn(row: Variable, conditions: readonly Expr[]): Constraints {
  const constraints = new Map<number, Constraint>();
  for (const condition of conditions.flatMap(conjunctsOf)) {
    const [subject, constraint] = demandOf(condition) ?? [];
    if (subject?.kind === 'slot' && subject.row === row && constraint) {
      constraints.set(subject.index, narrower(constraints.get(subject.index), constraint));
    }
  }
  return constraints;
}
