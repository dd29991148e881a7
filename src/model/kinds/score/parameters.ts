// Reads a score's numbers, any of which may be an expression, and ties them to the function that they set up.

import type { DocumentNode } from '../../../common/document.js';
import type { Fields } from '../../../common/reader.js';
import { BROKEN, type Formula, readFormula } from '../../../expression/feel/index.js';
import { listOf } from '../../../expression/feel/lower/collections.js';
import { asMoney } from '../../../expression/feel/runtime/decimal.js';
import type { Run } from '../../../expression/run.js';
import { call, type Expr, literal } from '../../../expression/tree.js';
import { ANY, describeType, mayBe, NUMBER } from '../../../expression/types.js';
import type { ValueScope } from '../kind.js';
import type { Outcome, Prepared } from './leaves.js';

type Scope = Omit<ValueScope, 'name' | 'sheets' | 'wordings'>;

function numberOrNull(run: Run, value: unknown): number | null {
  return typeof value === 'number' || value === null
    ? value
    : run.warn('a number is wanted, so something else counts as null');
}

export function readNumber(scope: Scope, node: DocumentNode): Formula {
  // A number that is known at load is never computed, so it could not tell of a doubt itself.
  const formula = readFormula({ ...scope, tellsDoubts: false }, node);
  const { expr } = formula;
  if (!mayBe(expr.type, 'number'))
    return (
      scope.diagnostics.error(node, 'type_mismatch', `a number is wanted here, not ${describeType(expr.type)}`) ??
      BROKEN
    );
  return expr.type.kind === 'any' && formula !== BROKEN
    ? { ...formula, expr: call({ apply: numberOrNull, needsRun: true }, [expr], NUMBER) }
    : formula;
}

export function numberAt(scope: Scope, fields: Fields | undefined, key: string, fallback: number): Expr {
  const node = fields?.get(key);
  return node ? readNumber(scope, node).expr : literal(fallback, NUMBER);
}

/** A list of `length` things, or of any number. */
export function readList(
  scope: Scope,
  node: DocumentNode | undefined,
  length: number | undefined,
  readItem: (item: DocumentNode) => Expr,
): Expr {
  if (node === undefined) return literal(undefined);
  const items = scope.reader.list(node, 'this');
  if (length !== undefined && node.kind === 'list' && items.length !== length)
    scope.diagnostics.error(node, 'invalid_value', `this list must have ${length} items`);
  return listOf(items.map(readItem));
}

export function readNumbers(scope: Scope, node: DocumentNode | undefined, length?: number): Expr {
  return readList(scope, node, length, (item) => readNumber(scope, item).expr);
}

export function hasNull(value: unknown): boolean {
  return value === null || (Array.isArray(value) && value.some(hasNull));
}

/** A score is made in doubles. One that is 0.7 but for so many roundings must meet a threshold of 0.7. */
const ROUNDINGS = 8;

function concluded(run: Run, outcome: Outcome): number | null {
  if (typeof outcome === 'string') return run.warn(`${outcome}, so the score is null`);
  if (outcome === null) return null;
  return Number.isFinite(outcome)
    ? asMoney(outcome, Math.abs(outcome) * ROUNDINGS) || outcome
    : run.warn('the weights or parts give no finite result, so the score is null');
}

function scoreWith(run: Run, prepared: Prepared<unknown[]>, a: unknown, b: unknown): number | null {
  return concluded(run, typeof prepared === 'string' ? prepared : prepared(a, b));
}

/** `score` has the attributes in it; `prepared` is the function that the parameters make. */
export interface Tied {
  readonly score: Expr;
  readonly prepared: Expr;
}

/** Parameters that are all known at load are checked and prepared there, once. */
export function tie(
  scope: Scope,
  at: DocumentNode,
  prepare: (...parameters: never[]) => Prepared<never>,
  parameters: readonly Expr[],
  attributes: readonly Expr[],
): Tied {
  const setUp = (...values: unknown[]): unknown =>
    values.some(hasNull) ? 'a parameter is null' : prepare(...(values as never[]));
  const values = parameters.flatMap((parameter) => (parameter.kind === 'literal' ? [parameter.value] : []));
  const ready =
    values.length === parameters.length && scope.diagnostics.errorCount === 0 ? setUp(...values) : undefined;
  if (typeof ready === 'string') scope.diagnostics.error(at, 'invalid_value', ready);
  const prepared = ready === undefined ? call({ apply: setUp }, parameters, ANY) : literal(ready);
  const score = call(
    { apply: scoreWith, needsRun: true, strictIn: attributes.map((_, index) => index + 1) },
    [prepared, ...attributes],
    NUMBER,
  );
  return { score, prepared };
}
