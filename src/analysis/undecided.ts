// Works out how much of what the constraints left undecided can really go either way.
import type { Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import type { Input, Model } from '../model/model.js';
import type { Prepared } from '../model/prepare.js';
import { ConstrainedSolver } from './solver/constrained-solver.js';
import { type Node, unlessTooHard } from './solver/diagram.js';

/** A request gets this part of the budget that a version gets once. */
export const REQUEST_SHARE = 1 / 8;

export interface Start extends Prepared {
  /** Knows each undecided input as a function of those that are unknown. Absent if that was too hard. */
  readonly solver?: ConstrainedSolver;
  /** For each input that may yet be required: whether it is. */
  readonly conditions?: readonly Node[];
}

export function narrowed(run: Run, model: Model, prepared: Prepared): Start {
  const { undecided } = prepared;
  if (undecided === undefined) return prepared;
  const options = { steps: run.limits.solverSteps * REQUEST_SHARE, knowsClock: true, notesRefusals: false };
  const solver = unlessTooHard(() => new ConstrainedSolver(run, model, options, undecided.given));
  if (solver === undefined) return prepared;
  const known = prepared.known.slice();
  for (const { index } of undecided.written) {
    const node = unlessTooHard(() => solver.cell(index));
    if (node?.isConstant) known[index] = node.value as Value;
  }
  const required: Input[] = [];
  const conditions: Node[] = [];
  for (const [input, node] of solver.requiring) {
    if (node === solver.terms.yes) required.push(input);
    else if (!node.isConstant) conditions.push(node);
  }
  for (const { index } of required) known[index] = undefined;
  return { known, required, undecided: { ...undecided, mayRequire: conditions.length > 0 }, solver, conditions };
}

/** Whether the answer waits for an input, whatever the values are. */
export function isWaiting({ required, undecided }: Start): boolean {
  return required.length > 0 || undecided?.mayRequire === true;
}
