// A model or table as a function, for `uses`: from a context of inputs to a context of outputs.

import { whatIsOpen } from '../analysis/questions.js';
import { isWaiting, narrowed } from '../analysis/undecided.js';
import { evaluationError, hasCode } from '../common/errors.js';
import { didYouMean, quote } from '../common/names.js';
import { type Builtin, define } from '../expression/feel/library/signature.js';
import { Context, isList, isTemporal, type Value, valueToJson } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { type Expr, UNKNOWN } from '../expression/tree.js';
import type { Type } from '../expression/types.js';
import { modelReadsClock } from '../model/clock.js';
import { Frame } from '../model/frame.js';
import type { Inputs } from '../model/inputs.js';
import { type Model, takesAnyInput } from '../model/model.js';
import { prepare } from '../model/prepare.js';
import { calledModels } from '../model/reasons.js';

const CALL_COST = 16;
/** The solver has a budget of its own, which a loop of calls must not multiply for free. */
const SOLVING_COST = 2000;

/** So that a date stays one in an input that has no type. */
function marked(run: Run, value: Value): Value {
  run.spend(1);
  if (isTemporal(value)) return new Context(['$temporal'], [value]);
  if (isList(value)) return value.map((item) => marked(run, item));
  return value instanceof Context ? new Context(value.keys, marked(run, value.values) as Value[]) : value;
}

/** With every output known. */
function answered(run: Run, name: string, model: Model, inputs: Context): Frame {
  run.spend(CALL_COST + model.blank.length);
  const start = narrowed(
    run,
    model,
    prepare(run, model, valueToJson(run, model.dmn ? marked(run, inputs) : inputs) as Inputs),
  );
  const frame = new Frame(run, model, start.known);
  const isOpen = model.outputs.map(({ index }) => frame.read(index)).includes(UNKNOWN);
  if (start.undecided) run.spend(SOLVING_COST);
  if (isWaiting(start) || isOpen) {
    const lacking = start.undecided
      ? whatIsOpen(frame, start, model.outputs)?.missing
      : [...start.required, ...(frame.met ?? []).flatMap((index) => model.inputs[index] ?? [])];
    if (lacking) throw evaluationError(`${name}(...) needs ${lacking.map((input) => quote(input.name)).join(', ')}`);
  }
  return frame;
}

function outputsOf(frame: Frame): Value {
  const { outputs, table } = frame.model;
  const values = outputs.map(({ index }) => frame.read(index) as Value);
  return table
    ? (values[0] as Value)
    : new Context(
        outputs.map((output) => output.name),
        values,
      );
}

export function callableOf(name: string, model: Model): Builtin {
  const fields = new Map(model.outputs.map((output) => [output.name, undimensioned(output.definition.type)]));
  const type: Type = (model.table && model.values[0]?.definition.type) ?? { kind: 'context', fields };
  const apply = (run: Run, inputs: Context): Value => {
    try {
      return outputsOf(answered(run, name, model, inputs));
    } catch (error) {
      // The caller's request is not at fault.
      throw hasCode(error, 'validation_error', 'constraint_violation')
        ? evaluationError(`${name}(...): ${error.message}`)
        : error;
    }
  };
  const check = ([inputs]: readonly Expr[]): string | undefined => {
    const keys = inputs?.type.kind === 'context' ? [...(inputs.type.fields?.keys() ?? [])] : [];
    const hintFor = (key: string): string =>
      didYouMean(
        key,
        [...model.inputsByName.keys()].filter((known) => !keys.includes(known)),
      );
    const stray = keys.find(
      (key) => !model.inputNamed(key) && !model.groups.has(key) && (!takesAnyInput(model) || hintFor(key)),
    );
    return stray === undefined ? undefined : `${name} has no input ${quote(stray)}${hintFor(stray)}`;
  };
  const [, builtin] = define('use(inputs: context)', type, apply, { check });
  calledModels.set(builtin.native.apply, { model, frameFor: (run, inputs) => answered(run, name, model, inputs) });
  return { ...builtin, native: { ...builtin.native, mayFail: true, readsClock: modelReadsClock(model) } };
}

/** The callee's lists do not line up with any of the caller's. */
function undimensioned(type: Type): Type {
  if (type.kind === 'list') return { kind: 'list', item: undimensioned(type.item) };
  return type.kind === 'context' && type.fields
    ? { kind: 'context', fields: new Map([...type.fields].map(([key, inner]) => [key, undimensioned(inner)])) }
    : type;
}
