// Functions on a value of any kind.
import { evaluationError } from '../../../common/errors.js';
import type { Run } from '../../run.js';
import { choose, compare, type Expr, NOTHING, sharing } from '../../tree.js';
import { ANY, BOOLEAN, type Type, unifyAll } from '../../types.js';
import { isSame } from '../runtime/comparison.js';
import { shown, type Value } from '../runtime/values.js';
import { type Definition, define } from './signature.js';

const isPresent = (value: Expr): Expr => compare('!=', value, NOTHING);

function orElse(args: readonly Expr[]): Expr {
  const [value, fallback] = args as [Expr, Expr];
  return sharing(value, (shared) => choose(isPresent(shared), shared, fallback, unifyAll([value.type, fallback.type])));
}

function asserted(run: Run, value: Value, condition: Value, cause?: Value): Value {
  if (condition === true) return value;
  throw evaluationError(`an assertion failed${cause === undefined ? '' : `: ${shown(run, cause)}`}`);
}

function failing([name, builtin]: Definition): Definition {
  return [name, { ...builtin, native: { ...builtin.native, mayFail: true } }];
}

export const VALUE_FUNCTIONS: readonly Definition[] = [
  define('is(value1?: any, value2?: any)', BOOLEAN, (run, a: Value = null, b: Value = null) => isSame(run, a, b, true)),
  define('is defined(value: any)', BOOLEAN, (_run, value: Value) => value !== null, {
    shortcut: ([value]) => value && isPresent(value),
    expectsAbsence: true,
  }),
  define('get or else(value: any, default: any)', unifyAll, (_run, value: Value, other: Value) => value ?? other, {
    shortcut: orElse,
    expectsAbsence: true,
  }),
  failing(define('assert(value: any, condition: any, cause?: any)', ([type]): Type => type ?? ANY, asserted)),
];
