// DMN's hit policies: each is one of our own, and a last step on what that gives.
import type { Diagnostics } from '../common/diagnostics.js';
import { didYouMean, quote } from '../common/names.js';
import { LIBRARY } from '../expression/feel/library/index.js';
import { withRun } from '../expression/feel/lower/context.js';
import { isSame } from '../expression/feel/runtime/comparison.js';
import { Context, NoRow, shown, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { call, choose, compare, type Expr, literal, type Native, sharing } from '../expression/tree.js';
import { ANY, BOOLEAN, kindOfType, listType, NUMBER, type Type, unify } from '../expression/types.js';
import type { XmlElement } from '../formats/xml/element.js';
import type { HitPolicy } from '../model/table/options.js';
import { nameOf } from './elements.js';

/** A rule's outputs are one result, under this key. */
export const RESULT = 'result';

/** Where a result stands among the listed values of each output. Lower comes first. */
export type Ranking = (run: Run, result: Value) => number[];

export function byRank(a: readonly number[], b: readonly number[]): number {
  const column = a.findIndex((rank, index) => rank !== b[index]);
  return column < 0 ? 0 : (a[column] as number) - (b[column] as number);
}

function ranked(run: Run, results: readonly Value[], ranking: Ranking): Value[] {
  run.spend(results.length * 4);
  const pairs = results.map((result) => [ranking(run, result), result] as const);
  return pairs.sort(([a], [b]) => byRank(a, b)).map(([, result]) => result);
}

function agreed(run: Run, [first = null, ...others]: readonly Value[]): Value {
  const other = others.find((result) => !isSame(run, first, result));
  if (other === undefined) return first;
  return run.warn(
    `the hit policy is ANY, and rules give both ${shown(run, first)} and ${shown(run, other)}, so it is null`,
  );
}

/** An empty output adds nothing. With several outputs, each is aggregated by itself. */
function aggregated(run: Run, results: readonly Value[], name: string, keys: readonly string[] | undefined): Value {
  if (keys === undefined) {
    const apply = LIBRARY.get(name)?.[0]?.native.apply as (run: Run, items: Value[]) => Value;
    return apply(
      run,
      results.filter((result) => result !== null),
    );
  }
  const columnAt = (index: number): Value[] => results.map((result) => (result as Context).values[index] ?? null);
  return new Context(
    keys,
    keys.map((_, index) => aggregated(run, columnAt(index), name, undefined)),
  );
}

const [RANKED, AGREED, AGGREGATED] = [withRun(ranked), withRun(agreed), withRun(aggregated)];
const FIRST_ITEM: Native = { apply: (items: readonly Value[]) => items[0] ?? null };
const WITHOUT_NULLS: Native = { apply: (items: readonly Value[]) => items.filter((item) => item !== null) };
const LENGTH: Native = { apply: (items: readonly Value[]) => items.length };
const IS_NO_ROW: Native = { apply: (row: Context) => row.keys.length === 0 };
const RESULT_OF: Native = { apply: (row: Context) => row.values[0] ?? null, role: 'field' };
const NO_RULE = withRun((run: Run, row: Context) =>
  run.warn(`${row instanceof NoRow ? row.describe() : 'no rule passes'}, so it is null`),
);
const NONE_PASSED = withRun((run: Run, _results: Value) => run.warn('no rule passes, so it is null'));

const POLICIES = ['UNIQUE', 'FIRST', 'PRIORITY', 'ANY', 'COLLECT', 'RULE ORDER', 'OUTPUT ORDER'] as const;
const AGGREGATIONS = ['SUM', 'MIN', 'MAX', 'COUNT'] as const;
export type DmnPolicy = (typeof POLICIES)[number] | (typeof AGGREGATIONS)[number];

export function readPolicy(table: XmlElement, diagnostics: Diagnostics): DmnPolicy {
  const among = <Name extends string>(attribute: string, names: readonly Name[]): Name | undefined => {
    const written = nameOf(table, attribute);
    const found = names.find((name) => name === written.toUpperCase().replace('_', ' '));
    if (found || written === '') return found;
    const hint = didYouMean(written, names) || `; it is one of ${names.join(', ')}`;
    return diagnostics.error(table, 'invalid_value', `"${attribute}" cannot be ${quote(written)}${hint}`);
  };
  const policy = among('hitPolicy', POLICIES) ?? 'UNIQUE';
  return (policy === 'COLLECT' && among('aggregation', AGGREGATIONS)) || policy;
}

export const isRanked = (policy: DmnPolicy): boolean => policy === 'PRIORITY' || policy === 'OUTPUT ORDER';

export interface Outcome {
  readonly policy: DmnPolicy;
  /** Of one rule's result. */
  readonly type: Type;
  /** If there are several outputs. */
  readonly keys: readonly string[] | undefined;
  /** If the rules could not be put in order beforehand. */
  readonly ranking: Ranking | undefined;
  readonly fallback: Expr | undefined;
  /** In Camunda 7, a rule with an empty output adds nothing to a list. */
  readonly dropsNulls: boolean;
}

export function ownPolicyFor({ policy, ranking }: Outcome): HitPolicy {
  if (policy === 'UNIQUE') return 'unique';
  return policy === 'FIRST' || (policy === 'PRIORITY' && !ranking) ? 'first' : 'collect';
}

function fromSeveral({ policy, type, keys, ranking }: Outcome, hits: Expr): Expr {
  const ordered = ranking ? call(RANKED, [hits, literal(ranking)], hits.type) : hits;
  switch (policy) {
    case 'ANY':
      return call(AGREED, [hits], type);
    case 'PRIORITY':
      return call(FIRST_ITEM, [ordered], type);
    case 'COUNT':
      return call(LENGTH, [hits], NUMBER);
    case 'SUM':
    case 'MIN':
    case 'MAX':
      return call(
        AGGREGATED,
        [hits, literal(policy.toLowerCase()), literal(keys)],
        kindOfType(type) === 'number' ? NUMBER : ANY,
      );
    default:
      return ordered;
  }
}

/** The table's value, from what our own policy gave. */
export function tableValueOf(outcome: Outcome, row: Expr): Expr {
  const { policy, type, fallback } = outcome;
  const either = (isNone: Expr, none: Expr, some: Expr): Expr =>
    choose(isNone, none, some, unify(none.type, some.type));
  const resultAs = (wanted: Type): Expr => call(RESULT_OF, [row, literal(RESULT)], wanted);
  if (ownPolicyFor(outcome) !== 'collect')
    return either(call(IS_NO_ROW, [row], BOOLEAN), fallback ?? call(NO_RULE, [row], { kind: 'null' }), resultAs(type));
  const all = resultAs(listType(type));
  return sharing(outcome.dropsNulls && policy !== 'ANY' ? call(WITHOUT_NULLS, [all], all.type) : all, (hits) => {
    const some = fromSeveral(outcome, hits);
    const hasValueForNone = some.type.kind === 'list' && policy !== 'ANY' && policy !== 'PRIORITY';
    const none =
      fallback ?? (hasValueForNone || policy === 'COUNT' ? undefined : call(NONE_PASSED, [hits], { kind: 'null' }));
    return none ? either(compare('=', call(LENGTH, [hits], NUMBER), literal(0)), none, some) : some;
  });
}
