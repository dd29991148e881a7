// Hit policies: what a table answers, given the results of all its rows that pass.

import { evaluationError } from '../../common/errors.js';
import { LIBRARY } from '../../expression/feel/library/index.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { ANY, describeType, type Kind, kindOfType, NUMBER, type Type } from '../../expression/types.js';
import type { CellAt } from '../../formats/sheets/sheet.js';
import type { Cell } from '../model.js';
import { NO_ROW } from './lookup.js';
import type { HitPolicy } from './options.js';

export interface Hits {
  readonly keys: readonly string[];
  readonly results: readonly Context[];
  /** As "line 4 of rates.csv". */
  placeOf(hit: number): string;
}

/** From the positions of the rows that pass, and their results. */
export type Combine = (run: Run, positions: readonly number[], results: readonly Cell[]) => Context;

interface Policy {
  /** What comes between a value's name and its table's, in words. */
  readonly words: string;
  typeOf(column: Type): Type;
  /** `NO_ROW` if it has no answer. */
  combine(run: Run, hits: Hits): Context;
}

function byColumn({ keys, results }: Hits, combine: (values: Value[]) => Value): Context {
  return new Context(
    keys,
    keys.map((_, column) => combine(results.map(({ values }) => values[column] ?? null))),
  );
}

/** As in a spreadsheet, an empty cell adds nothing. */
function aggregate(name: string, ofNone: Value): Policy['combine'] {
  const apply = LIBRARY.get(name)?.[0]?.native.apply as (run: Run, items: Value[]) => Value;
  return (run, hits) =>
    byColumn(hits, (values) => {
      const filled = values.filter((value) => value !== null);
      return filled.length === 0 ? ofNone : apply(run, filled);
    });
}

/** Text is left out, since as text 10 is less than 9. */
const ORDERED: readonly Kind[] = ['number', 'date', 'time', 'datetime', 'duration'];
const AGGREGATED: Partial<Record<HitPolicy, readonly Kind[]>> = { sum: ['number'], min: ORDERED, max: ORDERED };

/** Whether the policy makes one value of each column's, so that an empty result is no value. */
export const isAggregate = (policy: HitPolicy): boolean => policy === 'count' || policy in AGGREGATED;

/** `types` are those of the column's results. */
export function checkAggregated(policy: HitPolicy, header: CellAt, types: Iterable<Type>): void {
  const kinds = AGGREGATED[policy];
  const misfit = kinds && [...types].find((type) => ![...kinds, 'any', 'null'].includes(kindOfType(type)));
  if (misfit)
    header.error(
      'type_mismatch',
      `the hit policy ${policy} ${policy === 'sum' ? 'adds up' : 'orders'} each result, and this column holds ${describeType(misfit)}; make it numbers, take it out of the results, or use "hit policy: collect"`,
    );
}

const same = (column: Type): Type => column;

/** `first` is not among them, since it need not look at every row. */
export const POLICIES: Record<Exclude<HitPolicy, 'first'>, Policy> = {
  unique: {
    words: 'the one row',
    typeOf: same,
    combine(_run, { results, placeOf }) {
      if (results.length > 1)
        throw evaluationError(`${placeOf(0)} and ${placeOf(1)} both pass, and the hit policy is unique`);
      return results[0] ?? NO_ROW;
    },
  },
  accumulate: {
    words: 'every row',
    typeOf: () => ANY,
    combine: (_run, hits) =>
      hits.results.length < 2 ? (hits.results[0] ?? NO_ROW) : byColumn(hits, (values) => values),
  },
  collect: {
    words: 'every row',
    typeOf: (item) => ({ kind: 'list', item }),
    combine: (_run, hits) => byColumn(hits, (values) => values),
  },
  sum: { words: 'the sum over every row', typeOf: same, combine: aggregate('sum', 0) },
  min: { words: 'the least of every row', typeOf: same, combine: aggregate('min', null) },
  max: { words: 'the greatest of every row', typeOf: same, combine: aggregate('max', null) },
  count: {
    words: 'the count of every row',
    typeOf: () => NUMBER,
    combine: (_run, hits) => byColumn(hits, (values) => values.length),
  },
};
