// From a request's inputs to the cells that evaluation starts from.
import { RulewellError } from '../common/errors.js';
import type { Run } from '../expression/run.js';
import { applyConstraints } from './constraints/apply.js';
import type { Known } from './frame.js';
import { flatInputs, type Inputs, readInputs } from './inputs.js';
import type { Input, Model } from './model.js';

export interface Prepared {
  readonly known: Known;
  /** Absent inputs that a constraint asks for. */
  readonly required: readonly Input[];
}

const NONE: readonly Input[] = [];

export function givenInputs(model: Model, inputs: Inputs): Set<Input> {
  return new Set([...flatInputs(model, inputs).keys()].flatMap((name) => model.inputsByName.get(name) ?? []));
}

export function prepare(run: Run, model: Model, inputs: Inputs): Prepared {
  const known = readInputs(run, model, inputs);
  if (model.constraints.length === 0) return { known, required: NONE };
  const { violations, required } = applyConstraints(run, model, known, givenInputs(model, inputs));
  if (violations[0]) throw new RulewellError('constraint_violation', violations[0].message, { errors: violations });
  // What is required is not null for being absent: it is still to be asked.
  for (const { index } of required.keys()) known[index] = undefined;
  return { known, required: [...required.keys()] };
}
