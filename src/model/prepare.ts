// From a request's inputs to the cells that evaluation starts from.
import { RulewellError } from '../common/errors.js';
import type { Run } from '../expression/run.js';
import { applyConstraints, type Filling } from './constraints/apply.js';
import { inputsBehind } from './distributions/read.js';
import type { Known } from './frame.js';
import { flatInputs, type Inputs, readInputs } from './inputs.js';
import type { Input, Model } from './model.js';

/** What constraints could not do, for want of an input. */
export interface Undecided {
  /** The cells before any constraint. */
  readonly given: Known;
  /** The inputs that may yet be written, which are unknown until then. */
  readonly written: readonly Input[];
  readonly mayRequire: boolean;
  /** Every unknown input that this may hang on. */
  causes(): Input[];
}

export interface Prepared {
  readonly known: Known;
  /** Absent inputs that a constraint asks for. */
  readonly required: readonly Input[];
  readonly undecided: Undecided | undefined;
}

const NONE: readonly Input[] = [];

export function givenInputs(model: Model, inputs: Inputs): Set<Input> {
  const given = new Set<Input>();
  for (const name of flatInputs(model, inputs).keys()) {
    const input = model.inputsByName.get(name);
    if (input) given.add(input);
  }
  return given;
}

/** `given` is what `filling` began with. */
export function undecidedIn(model: Model, given: Known, filling: Filling): Undecided | undefined {
  const { undecided, mayBeRequired, unknowns } = filling;
  if (undecided.size === 0 && mayBeRequired.size === 0) return undefined;
  return {
    given,
    written: [...undecided],
    mayRequire: mayBeRequired.size > 0,
    causes: () => inputsBehind(model, [...unknowns]).filter(({ index }) => given[index] === undefined),
  };
}

export function preparedBy(model: Model, given: Known, filling: Filling): Prepared {
  const { known, required, undecided } = filling;
  // What is required is not null for being absent: it is still to be asked.
  for (const { index } of [...required.keys(), ...undecided]) known[index] = undefined;
  return { known, required: [...required.keys()], undecided: undecidedIn(model, given, filling) };
}

export function prepare(run: Run, model: Model, inputs: Inputs): Prepared {
  const known = readInputs(run, model, inputs);
  if (model.constraints.length === 0) return { known, required: NONE, undecided: undefined };
  const filling = applyConstraints(run, model, known.slice(), givenInputs(model, inputs));
  const { violations } = filling;
  if (violations[0]) throw new RulewellError('constraint_violation', violations[0].message, { errors: violations });
  return preparedBy(model, known, filling);
}
