// Why an answer holds whatever the unknown inputs are: the parts of it that the solver can settle too.
import { getOrAdd, once } from '../common/collections.js';
import type { Run } from '../expression/run.js';
import { type Expr, UNKNOWN } from '../expression/tree.js';
import type { Known } from '../model/frame.js';
import type { Cell, Model } from '../model/model.js';
import { ANYWHERE, NONE, unlessTooHard } from './solver/diagram.js';
import { ModelSolver } from './solver/model-solver.js';
import { REQUEST_SHARE } from './undecided.js';

/** A condition that can never be true counts as false. */
export function settlerOf(run: Run, model: Model, known: Known): (expr: Expr) => Cell {
  const given = known.map((value, index) =>
    index < model.inputs.length && (value as Cell) !== UNKNOWN ? value : undefined,
  );
  const steps = run.limits.solverSteps * REQUEST_SHARE;
  const solver = once(() => new ModelSolver(run, model, { steps, knowsClock: true }, given));
  const settled = new Map<Expr, Cell>();
  const settle = (expr: Expr): Cell => {
    const isCondition = expr.type.kind === 'boolean';
    const root = unlessTooHard(() => {
      const rough = isCondition ? solver().region(expr) : solver().of(expr);
      const arithmetic = solver().arithmetic();
      if (isCondition && arithmetic.isEmpty(rough)) return NONE;
      return arithmetic.bearsOn(rough) ? arithmetic.pruned(rough) : rough;
    });
    if (isCondition) return root === NONE ? false : root === ANYWHERE ? true : UNKNOWN;
    return root?.isConstant ? (root.value as Cell) : UNKNOWN;
  };
  return (expr) => getOrAdd(settled, expr, () => settle(expr));
}
