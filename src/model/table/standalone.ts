// A table that is a ruleset by itself: a model whose first value is the table's row.
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import { looseFinder, looseName } from '../../common/names.js';
import { startOf } from '../../common/position.js';
import type { Steps } from '../../common/steps.js';
import { acceptorFor, type Declared, type Shape } from '../../expression/declared/declared.js';
import { ANYTHING } from '../../expression/declared/read.js';
import { pathOn } from '../../expression/feel/lower/collections.js';
import { FeelDateTime } from '../../expression/feel/runtime/temporal.js';
import { call, type Expr, literal } from '../../expression/tree.js';
import { ANY, BOOLEAN, type Type } from '../../expression/types.js';
import type { Sheet } from '../../formats/sheets/sheet.js';
import { assembleModel, cellOf, valueNamed } from '../assemble.js';
import type { Definition, Input, Model, ModelValue } from '../model.js';
import { HAS_KEYS, KEY_OF } from './cell-functions.js';
import { compileTable } from './compile.js';
import { momentIn } from './moments.js';
import type { InputKind, PlainHost } from './plain/read.js';
import { REPLY_FIELDS } from './plain/results.js';
import type { TableHost } from './slots.js';

type Inputs = Map<string, Input>;

/** With `in:` headers, any input is taken, and an absent one is null. */
function openHost(inputs: Inputs, anyInput: Expr & { index: number }): TableHost {
  const at = ([name = '', ...keys]: readonly string[]): Expr => {
    const input = getOrAdd(inputs, name, () => ({ name, index: inputs.size, declared: ANYTHING, cost: 1 }));
    anyInput.index = inputs.size + 1;
    return keys.reduce((base: Expr, key) => call(KEY_OF, [base, literal(key)], ANY), cellOf(input));
  };
  return {
    isInModel: false,
    input: (path, name) => at([...path, name]),
    hasScope: (path) => (path.length === 0 ? anyInput : call(HAS_KEYS, [at(path)], BOOLEAN)),
  };
}

function declaredAs(kind: InputKind): Declared {
  const name = kind === 'text' ? 'string' : kind;
  const shape: Shape = { name, type: { kind: name }, isOptional: false };
  const strict = acceptorFor(shape);
  // A column of dates takes a date and time too, as the day on its own clock.
  const day: Declared['accept'] = (run, json) => {
    const moment = typeof json === 'string' ? momentIn(json) : undefined;
    return (moment instanceof FeelDateTime ? moment.date : moment) ?? strict(run, json);
  };
  return { ...shape, accept: kind === 'date' ? day : strict, whenAbsent: undefined };
}

/** A plain table declares an input for each condition. */
function typedHost(inputs: Inputs): PlainHost {
  return {
    input: ({ name }, kind) =>
      cellOf(getOrAdd(inputs, name, () => ({ name, index: inputs.size, declared: declaredAs(kind), cost: 1 }))),
    scope: { names: { find: () => undefined, all: () => [] }, parserNames: [] },
  };
}

/** One result as a value of its own, so that it can be settled while the rest of the row is not. */
function resultValue(row: ModelValue, name: string, type: Type, index: number): ModelValue {
  const field = pathOn({ report: () => undefined }, { from: 0, to: 0 }, cellOf(row), name);
  // Having no row is an answer of a standalone table, and nothing to warn of.
  const expr =
    field.kind === 'call'
      ? { ...field, native: { ...field.native, apply: field.native.applyQuietly ?? field.native.apply } }
      : field;
  const definition: Definition = {
    kind: 'expression',
    type,
    expr: () => expr,
    text: `${name} is the result of that name in ${row.at.file}`,
    trace: (tracer, value) => ({ text: `${name} is ${tracer.show(value)}` }),
  };
  return valueNamed(name, index, row.at, definition);
}

export function* compileStandaloneTable(sheet: Sheet, diagnostics: Diagnostics): Steps<Model | undefined> {
  const [open, typed]: [Inputs, Inputs] = [new Map(), new Map()];
  // Its cell comes after the inputs and the row, so its index is known only at the end.
  const anyInput = { kind: 'cell' as const, index: 1, type: BOOLEAN };
  const fileName = sheet.file.replace(/^.*\/|\.\w+(?:#.*)?$/g, '');
  const hosts = { prefixed: openHost(open, anyInput), plain: typedHost(typed) };
  const definition = yield* compileTable(fileName, sheet, hosts, diagnostics);
  if (definition?.type.kind !== 'context') return undefined;
  const columns = definition.type.fields ?? new Map<string, Type>();
  const inputs = [...open.values(), ...typed.values()];
  const row = valueNamed(fileName, inputs.length, startOf(sheet.file), definition);
  if (definition.columns === undefined) {
    const model = assembleModel(inputs, [row]);
    return { ...model, blank: [...model.blank, false], table: { columns, anyInputCell: anyInput.index } };
  }
  const values = [row];
  const [decision, reason] = REPLY_FIELDS.map((field) => {
    const [name, type] = [...columns].find(([other]) => looseName(other, true) === field) ?? [];
    const value =
      name && type?.kind === 'string' ? resultValue(row, name, type, inputs.length + values.length) : undefined;
    if (value) values.push(value);
    return value;
  });
  const inputNamed = looseFinder(inputs.map((input) => [input.name, input] as const));
  return { ...assembleModel(inputs, values), outputs: [row], decision, inputNamed, table: { columns, reason } };
}
