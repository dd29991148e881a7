// Evaluates one expression over JSON inputs, as leniently as the standard does.
import { Diagnostics } from '../../common/diagnostics.js';
import type { ScalarNode } from '../../common/document.js';
import { RulewellError } from '../../common/errors.js';
import type { Json } from '../../common/json.js';
import { compileExpression } from '../generate.js';
import type { Run } from '../run.js';
import { type Expr, read, type Variable } from '../tree.js';
import { CONTEXT, type Type, unifyAll } from '../types.js';
import { fieldNames, readFormula } from './index.js';
import { namesForParser } from './parse.js';
import { Context, fromJson, isList, kindOf, type Value, valueToJson } from './runtime/values.js';

/** Past this, merging the shapes of a list's items would cost the square of its length. */
const MOST_FIELDS = 256;

function typeOf(value: Value, path: string): Type {
  if (isList(value)) {
    const items = value.map((item) => typeOf(item, `${path}[]`));
    const fields = new Set(value.flatMap((item) => (item instanceof Context ? item.keys : [])));
    const item = unifyAll(fields.size > MOST_FIELDS ? [CONTEXT, ...items] : items);
    return { kind: 'list', item, dimension: path, isDeclared: true };
  }
  if (!(value instanceof Context)) return { kind: kindOf(value) } as Type;
  return {
    kind: 'context',
    fields: new Map(value.entries().map(([name, inner]) => [name, typeOf(inner, `${path}.${name}`)])),
  };
}

export function evaluateExpression(
  run: Run,
  text: string,
  inputs: Record<string, unknown>,
): { result: Json; warnings: string[] } {
  const given = new Map(Object.entries(inputs).map(([name, json]) => [name, fromJson(json)]));
  const used = new Map<string, [Variable, Expr]>();
  const find = (name: string): Expr | undefined => {
    const value = given.get(name);
    const variable: Variable = { name };
    if (value !== undefined && !used.has(name)) used.set(name, [variable, read(variable, typeOf(value, name))]);
    return used.get(name)?.[1];
  };
  const mentioned = [...given].filter(([name]) => text.includes(name.split(/\W/)[0] ?? '')).slice(0, MOST_FIELDS);
  const parserNames = namesForParser(mentioned.flatMap(([name]) => [name, ...fieldNames(find(name)?.type ?? CONTEXT)]));
  const diagnostics = new Diagnostics();
  const source: ScalarNode = {
    kind: 'scalar',
    file: 'expression',
    line: 1,
    column: 1,
    value: text,
    text,
    style: 'plain',
    verbatim: true,
  };
  const { expr } = readFormula(
    { diagnostics, names: { find, all: () => given.keys() }, parserNames, isLenient: true },
    source,
  );
  const found = diagnostics.sorted();
  const error = found.find(({ severity }) => severity === 'error');
  if (error)
    throw new RulewellError('invalid_expression', `at character ${error.column}: ${error.message}`, {
      diagnostics: found,
    });

  const compiled = compileExpression<Value>(
    [...used.values()].map(([variable]) => variable),
    expr,
  );
  const result = valueToJson(run, compiled(run, ...[...used.keys()].map((name) => given.get(name))));
  return {
    result,
    warnings: [...found.map(({ column, message }) => `at character ${column}: ${message}`), ...(run.warnings ?? [])],
  };
}
