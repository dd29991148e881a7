// Evaluates a model for a request, and says what is still to be asked.

import { type Open, whatIsOpen } from '../analysis/questions.js';
import { settlerOf } from '../analysis/settled.js';
import { isWaiting, narrowed, type Start } from '../analysis/undecided.js';
import { evaluationError } from '../common/errors.js';
import type { JsonObject } from '../common/json.js';
import { quote } from '../common/names.js';
import { describeValue, setKey, type Value, valueToJson } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { UNKNOWN } from '../expression/tree.js';
import { Frame } from '../model/frame.js';
import type { Inputs } from '../model/inputs.js';
import type { Input, Model, ModelValue, StandaloneTable } from '../model/model.js';
import { requested, unknownOutput } from '../model/outputs.js';
import { prepare } from '../model/prepare.js';
import { groundsOf, reasonOf } from '../model/reasons.js';
import { traceOf } from '../model/trace.js';
import { worded } from '../model/wording.js';
import type { Decision, Question } from '../wire/evaluate.js';
import { tellOfUnvisited } from './settled-doubts.js';

function warnWithout({ run }: Frame, lacking: readonly string[], missing: readonly Input[]): void {
  if (lacking.length > 0)
    run.warn(
      `the decision is settled, but the outputs lack ${lacking.map(quote).join(', ')} without ${missing.map(({ name }) => quote(name)).join(', ')}`,
    );
}

/** While the row is unknown, a decision may be settled and so may its reason. */
function settledOf(frame: Frame, start: Start, names: readonly string[]): JsonObject {
  const { values } = frame.model;
  for (const { index } of values) frame.read(index);
  const missing = whatIsOpen(frame, start, values)?.missing ?? [];
  const row = frame.read(frame.model.inputs.length);
  if (row !== UNKNOWN) return valueToJson(frame.run, row) as JsonObject;
  const known = knownOf(frame, values, undefined);
  warnWithout(
    frame,
    names.filter((name) => !Object.hasOwn(known, name)),
    missing,
  );
  return known;
}

function rowOf(
  frame: Frame,
  start: Start,
  { columns }: StandaloneTable,
  names: readonly string[] | undefined,
  open: Open | undefined,
): JsonObject {
  const row = frame.read(frame.model.inputs.length);
  const outputs =
    row !== UNKNOWN
      ? (valueToJson(frame.run, row) as JsonObject)
      : open
        ? {}
        : settledOf(frame, start, names ?? [...columns.keys()]);
  if (names === undefined) return outputs;
  for (const name of names) if (!columns.has(name)) unknownOutput(name, columns.keys());
  return Object.fromEntries(Object.entries(outputs).filter(([name]) => names.includes(name)));
}

function knownOf(frame: Frame, wanted: readonly ModelValue[], withheld: ModelValue | undefined): JsonObject {
  const outputs: JsonObject = {};
  for (const value of wanted) {
    const cell = frame.read(value.index);
    if (cell !== UNKNOWN && value !== withheld) setKey(outputs, value.name, frame.jsonOf(cell));
  }
  return outputs;
}

/** Only the decision must be settled, but whoever names an output expects it. */
function warnOfLacking(frame: Frame, start: Start, wanted: readonly ModelValue[]): void {
  const unknown = (): ModelValue[] => wanted.filter(({ index }) => frame.read(index) === UNKNOWN);
  const open = unknown().length > 0 ? whatIsOpen(frame, start, unknown()) : undefined;
  if (open)
    warnWithout(
      frame,
      unknown().map(({ name }) => name),
      open.missing,
    );
}

function questionFor({ name, question, declared, cost }: Input): Decision['next_question'] {
  const { values, domain } = declared;
  const asked = question ?? declared.description ?? `What is ${name}?`;
  return {
    input: name,
    question: asked,
    type: declared.name,
    ...(values && { values: [...values] }),
    ...(domain && { domain: domain.text }),
    cost,
  };
}

function askOn(reply: Decision, { decision }: Model, { missing, path, isExact }: Open): void {
  const names = (inputs: readonly Input[]): string[] => inputs.map(({ name }) => name);
  reply.decision = decision ? 'undetermined' : null;
  reply.reason = `not settled yet${path[0] ? `; ask next for ${path[0].name}` : ''}`;
  reply.missing = names(missing);
  reply.shortest_path = names(path);
  if (path[0]) reply.next_question = questionFor(path[0]);
  reply.exact = isExact;
}

/** `targets` are the values that answered, or none while that is open. */
function giveReasons(
  frame: Frame,
  targets: readonly ModelValue[] | undefined,
  question: Question,
  reply: Decision,
): void {
  const { reason, table } = frame.model;
  const isWanted = question.reasons === true;
  const grounds = targets && (isWanted || !reason) ? groundsOf(frame, table ? frame.model.outputs : targets) : [];
  const own = reason ?? grounds.find((ground) => ground.reason);
  if (targets && own) reply.reason = 'parts' in own ? worded(frame, own) : reasonOf(own).text;
  if (isWanted) reply.reasons = grounds.map(reasonOf);
}

/** Fills in `reply`. Returns the frame, for those who want to look further. */
export function answer(run: Run, model: Model, inputs: Inputs, question: Question, reply: Decision): Frame {
  const { decision, table } = model;
  const wanted = requested(model, question.outputs);
  const start = narrowed(run, model, prepare(run, model, inputs));
  const { known } = start;
  const frame = question.explain ? Frame.watching(run, model, known) : new Frame(run, model, known);
  let isSettled = !isWaiting(start);
  if (decision) isSettled = frame.read(decision.index) !== UNKNOWN && isSettled;
  else for (const { index } of wanted) if (frame.read(index) === UNKNOWN) isSettled = false;
  const unknown = isSettled ? undefined : model.values.filter(({ index }) => frame.cells[index] === UNKNOWN);
  const open = isSettled ? undefined : whatIsOpen(frame, start, decision ? [decision] : wanted);
  const settle = unknown && !open ? settlerOf(run, model, start.undecided?.given ?? known) : undefined;
  if (unknown && settle) {
    // In a frame of its own, since a trace shows only what the answer needed.
    const apart = new Frame(run, model, known.slice());
    apart.settle = settle;
    tellOfUnvisited(apart, unknown);
  }

  if (question.outputs && !open && !table) warnOfLacking(frame, start, wanted);
  reply.outputs = table ? rowOf(frame, start, table, question.outputs, open) : knownOf(frame, wanted, open && decision);
  reply.complete = open === undefined;
  if (open) askOn(reply, model, open);
  else if (decision) {
    const value = frame.read(decision.index) as Value;
    if (value !== null && typeof value !== 'string')
      throw evaluationError(`the decision must be text, and ${quote(decision.name)} is ${describeValue(value)}`);
    reply.decision = value;
    reply.reason = `${decision.name} is ${value}`;
  }
  const reason = table?.reason && !open ? frame.read(table.reason.index) : undefined;
  if (typeof reason === 'string') reply.reason = reason;
  frame.settle = settle;
  if (question.explain) {
    reply.inputs_used = (frame.met ?? []).flatMap((index) => model.inputs[index]?.name ?? []);
    reply.trace = traceOf(frame);
  }
  if (question.reasons === true || model.isWorded)
    giveReasons(frame, open ? undefined : decision ? [decision] : wanted, question, reply);
  return frame;
}
