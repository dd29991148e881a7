// Checks a request's inputs against a model.
import { getOrAdd } from '../common/collections.js';
import { invalidField, type RulewellError } from '../common/errors.js';
import { type Checks, failing, MOST_FAULTS, withOtherFaults } from '../common/faults.js';
import { describeJson, isObject, own } from '../common/json.js';
import { didYouMean, looseName, nearMiss, quote } from '../common/names.js';
import { accepted, type Declared, fits } from '../expression/declared/declared.js';
import { writeMember } from '../expression/declared/members.js';
import { FunctionWriter } from '../expression/generate.js';
import type { Run } from '../expression/run.js';
import type { Known } from './frame.js';
import { type Input, type Model, takesAnyInput } from './model.js';

export type Inputs = Readonly<Record<string, unknown>>;

/** The spelling that programs are likeliest to use. */
function shortNameOf({ inputNamed }: Model, input: Input): string {
  return inputNamed(looseName(input.name)) === input ? looseName(input.name) : input.name;
}

function unknownInput(model: Model, name: string): RulewellError {
  const spellings = model.table ? model.inputs.map((input) => shortNameOf(model, input)) : [];
  const hint =
    !model.table && model.valuesByName.has(name)
      ? '; it is a value that the model computes'
      : model.table
        ? didYouMean(name, spellings) || `; the inputs are ${spellings.slice(0, 20).map(quote).join(', ')}`
        : didYouMean(name, model.inputsByName.keys());
  return invalidField(name, `there is no input ${quote(name)}${hint}`);
}

function fieldsOf({ inputs }: Model, group: string): Input[] {
  return inputs.filter(({ name }) => name.startsWith(`${group}.`));
}

/** Throws at the first key that is wrong, unless there are `faults` to add it to. */
function gather(
  model: Model,
  inputs: Inputs,
  prefix: string,
  flat: Map<string, unknown>,
  faults?: RulewellError[],
): Map<string, unknown> {
  const refuse = (fault: () => RulewellError): void => {
    if (faults === undefined) throw fault();
    if (faults.length <= MOST_FAULTS) faults.push(fault());
  };
  for (const [key, json] of Object.entries(inputs)) {
    const name = model.inputNamed(prefix + key)?.name ?? prefix + key;
    if (flat.has(name)) refuse(() => invalidField(name, `${quote(name)} is given twice`));
    else if (json === undefined) continue;
    else if (model.inputsByName.has(name) || (model.table && takesAnyInput(model))) flat.set(name, json);
    else if (model.groups.has(name) && isObject(json)) gather(model, json, `${name}.`, flat, faults);
    else if (model.dmn?.imports.has(name) && isObject(json)) gather(model, json, '', flat, faults);
    else if (model.dmn && !model.groups.has(name)) flat.set(name, json);
    else if (model.dmn && json === null) for (const field of fieldsOf(model, name)) flat.set(field.name, null);
    else if (model.dmn) refuse(() => invalidField(name, `${quote(name)} must be an object, not ${describeJson(json)}`));
    else refuse(() => unknownInput(model, name));
  }
  return flat;
}

/** By full name, so that `{child: {age}}` becomes `child.age`. The values are not checked yet. */
export function flatInputs(model: Model, inputs: Inputs): Map<string, unknown> {
  return gather(model, inputs, '', new Map());
}

/** One for each item and field, since a check of the whole stops at the first that is wrong. */
function* checksOfValue(run: Run, declared: Declared, name: string, json: unknown): Checks {
  const { items, fields } = declared;
  if (items && Array.isArray(json))
    for (const [index, item] of json.entries()) yield* checksOfValue(run, items, `${name}[${index}]`, item);
  else if (fields && isObject(json))
    for (const [key, field] of fields) {
      const path = `${name}.${key}`;
      if (own(json, key) !== undefined) yield* checksOfValue(run, field, path, json[key]);
      else if (field.whenAbsent === undefined) yield failing(invalidField(path, `${quote(path)} is required`));
    }
  else
    yield () => {
      run.spend(1);
      accepted(run, declared, name, json);
    };
}

export function* checksOfInputs(run: Run, model: Model, inputs: Inputs): Checks {
  const faults: RulewellError[] = [];
  const flat = gather(model, inputs, '', new Map(), faults);
  for (const { name, declared } of model.inputs) {
    if (!flat.has(name)) continue;
    yield () => accepted(run, declared, name, flat.get(name));
    if (!fits(run, declared, flat.get(name))) yield* checksOfValue(run, declared, name, flat.get(name));
  }
  yield* faults.map(failing);
}

const MOST_KEYS_COMPARED = 100;

function warnOfSlips(run: Run, model: Model, inputs: Inputs): void {
  const others = Object.keys(inputs).filter((key) => !model.inputsByName.has(key));
  const absent = model.inputs.map(({ name }) => name).filter((name) => !Object.hasOwn(inputs, name));
  for (const key of others.slice(0, MOST_KEYS_COMPARED)) {
    const meant = nearMiss(key, [
      ...absent,
      ...[...model.groups].filter((group) => absent.some((name) => name.startsWith(`${group}.`))),
    ]);
    if (meant !== undefined)
      run.warn(
        `the ${model.table ? 'table' : 'model'} reads ${quote(meant)}, which is absent; is ${quote(key)} a slip for it?`,
      );
    else if (model.dmn?.decided.has(key))
      run.warn(`${quote(key)} is a decision that the model makes, so the input of that name was ignored`);
  }
}

type Reading = NonNullable<Model['reading']>;

/** Writes the check of each input, given the name that holds its JSON. Returns the code of each cell. */
function writeCells(writer: FunctionWriter, { inputs, blank }: Model, jsonOf: (input: Input) => string): string[] {
  const cells = blank.map((value) => (value === undefined ? 'undefined' : writer.constant(value)));
  for (const input of inputs) {
    const { name, index, declared, doubtsOfDefault } = input;
    const json = jsonOf(input);
    const [accept, which, called] = [accepted, declared, name].map((value) => writer.constant(value));
    if (doubtsOfDefault?.length)
      writer.line(`if (${json} === undefined) run.tell(${writer.constant(doubtsOfDefault)});`);
    cells[index] = writer.hold(
      `${json} === undefined ? ${cells[index]} : ${accept}(run, ${which}, ${called}, ${json})`,
    );
  }
  return cells;
}

const COUNT_KEYS = 'let given = 0, read = 0; for (const key in inputs) given++;';

/** For a request that has each field inside its object, and nothing else. Any other goes to `flat`, untouched. */
function compileNestedReading(model: Model, flat: Reading): Reading {
  const writer = new FunctionWriter();
  const [nothing, isGroup] = [Object.create(null), isObject].map((value) => writer.constant(value));
  const objects = new Map<string, string>();
  const memberAt = (path: string): string => {
    const dot = path.lastIndexOf('.');
    return writeMember(writer, dot < 0 ? 'inputs' : objectAt(path.slice(0, dot)), path.slice(dot + 1));
  };
  const objectAt = (group: string): string =>
    getOrAdd(objects, group, () => {
      const json = memberAt(group);
      const object = writer.hold(`${isGroup}(${json}) ? ${json} : ${nothing}`);
      writer.line(`if (${object} === ${json}) { read++; for (const key in ${object}) given++; }`);
      return object;
    });
  writer.line(COUNT_KEYS);
  const members = new Map(model.inputs.map((input) => [input, memberAt(input.name)]));
  for (const json of members.values()) writer.line(`if (${json} !== undefined) read++;`);
  writer.line(`if (read !== given) return ${writer.constant(flat)}(run, model, inputs);`);
  writer.line(`return [${writeCells(writer, model, (input) => members.get(input) as string).join()}];`);
  return writer.finish(['model', 'inputs'], 'own');
}

/** Leaves in `given` and `read` how many keys `inputs` has, and how many of them were inputs. */
function writeFlatReading(writer: FunctionWriter, model: Model): string[] {
  writer.line(COUNT_KEYS);
  const cells = writeCells(writer, model, (input) => {
    const keys = new Set([shortNameOf(model, input), input.name]);
    const [first, second] = [...keys].map((key) => writeMember(writer, 'inputs', key));
    const json = second === undefined ? first : writer.hold(`${first} === undefined ? ${second} : ${first}`);
    writer.line(`if (${json} !== undefined) read++;`);
    return json as string;
  });
  if (model.table?.anyInputCell !== undefined) cells[model.table.anyInputCell] = 'given > 0';
  return cells;
}

/** Returns the code of each cell. Runs `otherwise` unless `inputs` has every input that it must, and no other key. */
export function writeExactReading(writer: FunctionWriter, model: Model, otherwise: string): string[] {
  const cells = writeFlatReading(writer, model);
  const lacking = model.inputs.map(({ index }) => `${cells[index]} === undefined`);
  writer.line(`if (${['read < given', ...lacking].join(' || ')}) ${otherwise};`);
  return cells;
}

function compileFlatReading(model: Model): Reading {
  const writer = new FunctionWriter();
  const cells = writeFlatReading(writer, model);
  writer.line(`const known = [${cells.join()}];`);
  writer.line(`return read >= given ? known : ${writer.constant(withOthers)}(run, model, inputs, known);`);
  return writer.finish(['model', 'inputs'], 'own');
}

function compileReading(model: Model): Reading {
  const flat = compileFlatReading(model);
  const { table, groups, inputsByName } = model;
  const mayNest = !table && groups.size > 0 && ![...groups].some((group) => inputsByName.has(group));
  return mayNest ? compileNestedReading(model, flat) : flat;
}

/** For a request with keys that are not an input's full name. */
function withOthers(run: Run, model: Model, inputs: Inputs, known: Known): Known {
  if (model.table && takesAnyInput(model)) {
    warnOfSlips(run, model, inputs);
    return known;
  }
  const flat = [...flatInputs(model, inputs)];
  const own = flat.filter(([name]) => model.inputsByName.has(name));
  if (own.length < flat.length) warnOfSlips(run, model, Object.fromEntries(flat));
  return readQuickly(run, model, Object.fromEntries(own));
}

function readQuickly(run: Run, model: Model, inputs: Inputs): Known {
  model.reading ??= compileReading(model);
  return model.reading(run, model, inputs);
}

export function readInputs(run: Run, model: Model, inputs: Inputs): Known {
  try {
    return readQuickly(run, model, inputs);
  } catch (error) {
    throw withOtherFaults(error, checksOfInputs(run, model, inputs));
  }
}
