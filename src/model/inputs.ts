// Checks a request's inputs against a model.
import { invalidField } from '../common/errors.js';
import { isObject } from '../common/json.js';
import { didYouMean, nearMiss, quote } from '../common/names.js';
import { accepted } from '../expression/declared/declared.js';
import { writeMember } from '../expression/declared/members.js';
import { FunctionWriter } from '../expression/generate.js';
import type { Run } from '../expression/run.js';
import type { Known } from './frame.js';
import type { Model } from './model.js';

export type Inputs = Readonly<Record<string, unknown>>;

function unknownInput(model: Model, name: string): Error {
  const hint = model.valuesByName.has(name)
    ? '; it is a value that the model computes'
    : didYouMean(name, model.inputsByName.keys());
  return invalidField(name, `there is no input ${quote(name)}${hint}`);
}

function gather(model: Model, inputs: Inputs, prefix: string, flat: Map<string, unknown>): Map<string, unknown> {
  for (const [key, json] of Object.entries(inputs)) {
    const name = prefix + key;
    if (flat.has(name)) throw invalidField(name, `${quote(name)} is given twice`);
    if (json === undefined) continue;
    if (model.table || model.inputsByName.has(name)) flat.set(name, json);
    else if (model.groups.has(name) && isObject(json)) gather(model, json, `${name}.`, flat);
    else throw unknownInput(model, name);
  }
  return flat;
}

/** By full name, so that `{child: {age}}` becomes `child.age`. The values are not checked yet. */
export function flatInputs(model: Model, inputs: Inputs): Map<string, unknown> {
  return gather(model, inputs, '', new Map());
}

const MOST_KEYS_COMPARED = 100;

function warnOfSlips(run: Run, model: Model, inputs: Inputs): void {
  const absent = model.inputs.map(({ name }) => name).filter((name) => !Object.hasOwn(inputs, name));
  for (const key of absent.length === 0 ? [] : Object.keys(inputs).slice(0, MOST_KEYS_COMPARED)) {
    const meant = model.inputsByName.has(key) ? undefined : nearMiss(key, absent);
    if (meant !== undefined)
      run.warn(`the table reads ${quote(meant)}, which is absent; is ${quote(key)} a slip for it?`);
  }
}

function compileReading({ inputs, blank, table }: Model): NonNullable<Model['reading']> {
  const writer = new FunctionWriter();
  writer.line('let given = 0, read = 0; for (const key in inputs) given++;');
  const cells = blank.map((value) => (value === undefined ? 'undefined' : writer.constant(value)));
  for (const { name, index, declared, doubtsOfDefault } of inputs) {
    const json = writeMember(writer, 'inputs', name);
    const [accept, which, called] = [accepted, declared, name].map((value) => writer.constant(value));
    writer.line(`if (${json} !== undefined) read++;`);
    if (doubtsOfDefault?.length)
      writer.line(`if (${json} === undefined) run.tell(${writer.constant(doubtsOfDefault)});`);
    cells[index] = writer.hold(
      `${json} === undefined ? ${cells[index]} : ${accept}(run, ${which}, ${called}, ${json})`,
    );
  }
  if (table) cells[table.anyInputCell] = 'given > 0';
  writer.line(`const known = [${cells.join()}];`);
  writer.line(`return read >= given ? known : ${writer.constant(withOthers)}(run, model, inputs, known);`);
  return writer.finish(['model', 'inputs'], 'own');
}

/** For a request with keys that are not an input's full name. */
function withOthers(run: Run, model: Model, inputs: Inputs, known: Known): Known {
  if (model.table === undefined) return readInputs(run, model, Object.fromEntries(flatInputs(model, inputs)));
  warnOfSlips(run, model, inputs);
  return known;
}

export function readInputs(run: Run, model: Model, inputs: Inputs): Known {
  model.reading ??= compileReading(model);
  return model.reading(run, model, inputs);
}
