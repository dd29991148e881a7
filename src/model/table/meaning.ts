// A table as one tree, for the solver. Requests are answered by its index.
import { evaluationError } from '../../common/errors.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import {
  and,
  call,
  choose,
  type Expr,
  FALSE,
  firstArm,
  isTrue,
  list,
  literal,
  type Native,
  NOTHING,
  or,
} from '../../expression/tree.js';
import { ANY, type Type } from '../../expression/types.js';
import { NO_ROW, type Row } from './lookup.js';
import type { HitPolicy } from './options.js';
import type { Combine } from './policies.js';

/** The solver takes a call that fails for a value that may be any, so no overlap is ever settled as an answer. */
const OVERLAP: Native = {
  apply: () => {
    throw evaluationError('two rows pass, and the hit policy is unique');
  },
  mayFail: true,
};

/** Whether one of the conditions holds, and whether two do. Halving keeps it far smaller than a list of pairs. */
function holding(conditions: readonly Expr[]): { one: Expr; two: Expr } {
  if (conditions.length < 2) return { one: conditions[0] ?? FALSE, two: FALSE };
  const middle = conditions.length >> 1;
  const [a, b] = [holding(conditions.slice(0, middle)), holding(conditions.slice(middle))];
  return { one: or([a.one, b.one]), two: or([a.two, b.two, and([a.one, b.one])]) };
}

export function meaningOf(rows: readonly Row[], policy: HitPolicy, combine: Combine | undefined, type: Type): Expr {
  const arms = rows.map(({ tests, result }) => ({ condition: and(tests), result }));
  if (combine === undefined) return firstArm(arms, literal(NO_ROW, type), type);
  if (policy === 'unique') {
    const { two } = holding(arms.map(({ condition }) => isTrue(condition)));
    return firstArm([{ condition: two, result: call(OVERLAP, [], type) }, ...arms], literal(NO_ROW, type), type);
  }
  const apply = (run: Run, results: readonly Value[]): Value => {
    const positions = [...results.keys()].filter((position) => results[position] !== null);
    return combine(
      run,
      positions,
      positions.map((position) => results[position] as Value),
    );
  };
  const results = list(arms.map(({ condition, result }) => choose(condition, result, NOTHING, ANY)));
  return call({ apply, needsRun: true }, [results], type);
}
