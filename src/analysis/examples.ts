// Makes example inputs from what the solver found, and runs them for real.

import { hasCode } from '../common/errors.js';
import type { Json, JsonObject } from '../common/json.js';
import { type Declared, fits } from '../expression/declared/declared.js';
import { type Value, valueToJson } from '../expression/feel/runtime/values.js';
import { Run } from '../expression/run.js';
import { Frame } from '../model/frame.js';
import type { Inputs } from '../model/inputs.js';
import type { Model } from '../model/model.js';
import { prepare } from '../model/prepare.js';
import type { Decision, Question } from '../wire/evaluate.js';
import { unlessTooHard } from './solver/diagram.js';
import { NULL_POSITION } from './solver/line.js';
import { ModelSolver } from './solver/model-solver.js';
import type { Witness } from './solver/witness.js';
import { narrowed } from './undecided.js';

/** A real evaluation, which fills in `reply`. What the solver finds is tried with it before it is reported. */
export type Answering = (run: Run, model: Model, inputs: Inputs, question: Question, reply: Decision) => Frame;

export function inputsOf(run: Run, model: Pick<Model, 'inputs'>, { changes }: Witness): JsonObject {
  const named = changes.flatMap(([source, value]): [string, Value, number][] => {
    const input = model.inputs[source];
    return input ? [[input.name, value, source]] : [];
  });
  return Object.fromEntries(
    named.sort((a, b) => a[2] - b[2]).map(([name, value]): [string, Json] => [name, valueToJson(run, value)]),
  );
}

/** Undefined if the inputs are refused, or evaluating them fails. Each try has a budget of its own. */
export function unlessRefused<T>(outer: Run, attempt: (run: Run) => T): T | undefined {
  try {
    return attempt(new Run(outer.now, outer.limits));
  } catch (error) {
    if (hasCode(error, 'validation_error', 'constraint_violation', 'evaluation_error', 'limit_exceeded'))
      return undefined;
    throw error;
  }
}

export function frameFor(run: Run, model: Model, inputs: Inputs): Frame {
  return new Frame(run, model, narrowed(run, model, prepare(run, model, inputs)).known);
}

const PLAIN: Partial<Record<Declared['name'], Json>> = { list: [], object: {}, duration: 'P1D' };

/** Some valid value for each input that would otherwise be unknown, where one is easy to find. */
export function anyValidInputs(run: Run, model: Model, near = 0): JsonObject {
  const solver = new ModelSolver(run, model, { steps: run.limits.solverSteps, knowsClock: true });
  const entries = model.inputs.flatMap(({ name, index, declared }): [string, Json][] => {
    const node = declared.whenAbsent === undefined ? unlessTooHard(() => solver.cell(index)) : undefined;
    if (node === undefined) return [];
    const axis = node.axis ?? node.term?.axis;
    const value = axis
      ? axis.valueAt(axis.line.nearest([NULL_POSITION, Number.POSITIVE_INFINITY], near))
      : (node.value as Value);
    const json = PLAIN[declared.name] ?? valueToJson(run, value);
    return fits(run, declared, json) ? [[name, json]] : [];
  });
  return Object.fromEntries(entries);
}
