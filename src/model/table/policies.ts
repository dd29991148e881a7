// Hit policies: what a table answers, given the results of all its rows that pass.

import { evaluationError } from '../../common/errors.js';
import { LIBRARY } from '../../expression/feel/library/index.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { ANY, NUMBER, type Type } from '../../expression/types.js';
import { NO_ROW } from './lookup.js';
import type { HitPolicy } from './options.js';

export interface Hits {
  readonly keys: readonly string[];
  readonly results: readonly Context[];
  /** As "line 4 of rates.csv". */
  placeOf(hit: number): string;
}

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
