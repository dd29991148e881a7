// Reads an input's distribution, from a model or from a request.

import { childOf, type DocumentNode, type ScalarNode, toJson } from '../../common/document.js';
import { hasCode } from '../../common/errors.js';
import { DEFAULT_LIMITS } from '../../common/limits.js';
import type { Fields } from '../../common/reader.js';
import { NUMBER_TEXT } from '../../expression/clips/parse.js';
import { accepted, acceptorFor } from '../../expression/declared/declared.js';
import { listOf } from '../../expression/feel/lower/collections.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { Run } from '../../expression/run.js';
import { call, cellsOf, type Expr, literal } from '../../expression/tree.js';
import { ANY, isText, mayBe } from '../../expression/types.js';
import type { ValueScope } from '../kinds/kind.js';
import { hasNull, numberAt, readNumber, readNumbers } from '../kinds/score/parameters.js';
import type { Distribution, Input, Model } from '../model.js';
import { readData } from './data.js';
import * as families from './families.js';

type Scope = Omit<ValueScope, 'name' | 'wordings'>;
type Setup = readonly [make: (...parameters: never[]) => families.Sampler, parameters: readonly Expr[]];

/** Checks the type only: a draw outside the domain is counted when it happens. */
function valueReader({ name, declared }: Input): (json: unknown, refuse: (problem: string) => void) => Value[] {
  const loose = { ...declared, accept: acceptorFor({ ...declared, domain: undefined, pattern: undefined }) };
  const run = new Run(0, { ...DEFAULT_LIMITS, work: Number.POSITIVE_INFINITY });
  return (json, refuse) => {
    try {
      return [accepted(run, loose, name, json)];
    } catch (error) {
      if (!hasCode(error, 'validation_error')) throw error;
      refuse(error.message);
      return [];
    }
  };
}

/** A key or a cell is text, whatever the input's type. */
export function jsonOfText({ declared }: Input, text: string): unknown {
  if (isText(declared.type)) return text;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return NUMBER_TEXT.test(text) ? Number(text) : text;
}

function readColumn(
  { sheets, diagnostics }: Scope,
  input: Input,
  file: ScalarNode | undefined,
  column: ScalarNode | undefined,
): Value[] {
  const sheet = file && sheets.get(file);
  if (sheet === undefined || column === undefined) return [null];
  const read = valueReader(input);
  const values: Value[] = [];
  for (const { cell, value } of readData(sheet, column, input.declared.type, diagnostics))
    values.push(...read(value ?? jsonOfText(input, cell.text), (problem) => cell.error('invalid_value', problem)));
  return values;
}

function readFamily(scope: Scope, input: Input, family: string, fields: Fields, node: DocumentNode): Setup {
  const { reader, diagnostics } = scope;
  const named = (...keys: string[]): Expr[] => {
    const inner = reader.fields(node, { what: `"${family}"`, keys, required: keys });
    return keys.map((key) => numberAt(scope, inner, key, 0));
  };
  const read = valueReader(input);
  const valueAt = (at: DocumentNode, json: unknown): Value[] =>
    read(json, (problem) => diagnostics.error(at, 'type_mismatch', problem));
  switch (family) {
    case 'normal':
      return [families.normal, named('mean', 'sd')];
    case 'lognormal':
      return [families.lognormal, named('mu', 'sigma')];
    case 'range':
      return [families.range, [readNumbers(scope, node, 2), numberAt(scope, fields, 'confidence', 0.9)]];
    case 'uniform':
      return [families.uniform, [readNumbers(scope, node, 2), literal(input.declared.name === 'integer')]];
    case 'triangular':
      return [families.triangular, [readNumbers(scope, node, 3)]];
    case 'bernoulli':
      return [families.bernoulli, [readNumber(scope, node).expr]];
    case 'categorical': {
      const entries = reader.entries(node, '"categorical"');
      const values = entries.flatMap(({ key }) => valueAt(key, jsonOfText(input, key.text)));
      return [
        (shares: number[]) => families.categorical(values, shares),
        [listOf(entries.map(({ value }) => readNumber(scope, value).expr))],
      ];
    }
    default: {
      const listed = (): Value[] => reader.list(node, '"samples"').flatMap((item) => valueAt(item, toJson(item)));
      const values =
        family === 'file' ? readColumn(scope, input, fields.scalar('file'), fields.scalar('column')) : listed();
      return [() => families.resampled(values), []];
    }
  }
}

const NUMERIC = ['range', 'normal', 'lognormal', 'uniform', 'triangular'];
const FAMILIES = [...NUMERIC, 'categorical', 'bernoulli', 'samples', 'file'];
const EXTRA_KEY: Record<string, string[]> = { range: ['confidence'], file: ['column'] };

export function readDistribution(scope: Scope, input: Input, node: DocumentNode): Distribution | undefined {
  const { diagnostics } = scope;
  const errorsBefore = diagnostics.errorCount;
  const { type, name } = input.declared;
  const [family = '', second] = FAMILIES.filter((key) => childOf(node, key));
  const keys = [
    ...(family ? [family] : FAMILIES),
    ...(EXTRA_KEY[family] ?? []),
    ...(mayBe(type, 'number') ? ['min', 'max'] : []),
  ];
  const fields = scope.reader.fields(node, {
    what: 'a distribution',
    keys,
    required: family === 'file' ? ['column'] : [],
  });
  const subject = fields?.get(family);
  if (diagnostics.errorCount > errorsBefore) return undefined;
  if (!fields || !subject || second)
    return diagnostics.error(node, 'missing_key', `a distribution needs exactly one of ${FAMILIES.join(', ')}`);
  if ((NUMERIC.includes(family) && !mayBe(type, 'number')) || (family === 'bernoulli' && !mayBe(type, 'boolean'))) {
    return diagnostics.error(node, 'type_mismatch', `"${family}" cannot be drawn for an input of type ${name}`);
  }

  const [make, own] = readFamily(scope, input, family, fields, subject);
  const parameters = [
    numberAt(scope, fields, 'min', Number.NEGATIVE_INFINITY),
    numberAt(scope, fields, 'max', Number.POSITIVE_INFINITY),
    ...own,
  ];
  const setUp = (low: number, high: number, ...rest: unknown[]): families.Sampler =>
    hasNull([low, high, rest])
      ? 'a parameter is null'
      : families.bounded(make(...(rest as never[])), low, high, name === 'integer');
  const values = parameters.flatMap((parameter) => (parameter.kind === 'literal' ? [parameter.value] : []));
  if (diagnostics.errorCount > errorsBefore) return undefined;
  if (values.length < parameters.length) return { at: node, sampler: call({ apply: setUp }, parameters, ANY) };
  const sampler = setUp(...(values as [number, number]));
  return typeof sampler === 'string'
    ? diagnostics.error(node, 'invalid_value', sampler)
    : { at: node, sampler: literal(sampler) };
}

/** The inputs that these expressions read, directly or through values. */
export function inputsBehind(model: Pick<Model, 'inputs' | 'values'>, exprs: readonly Expr[]): Input[] {
  const reached = new Set<number>();
  for (const expr of exprs) cellsOf(expr, reached);
  for (const index of reached) {
    const value = model.values[index - model.inputs.length];
    if (value) cellsOf(value.definition.expr(), reached);
  }
  return [...reached].flatMap((index) => model.inputs[index] ?? []);
}

/** Each input after those that its parameters depend on. One in a cycle is reported. */
export function drawingOrder(
  model: Pick<Model, 'inputs' | 'values'>,
  distributions: ReadonlyMap<Input, Distribution>,
  { diagnostics }: Pick<Scope, 'diagnostics'>,
): Input[] {
  const ordered = new Set<Input>();
  const visit = (input: Input, path: readonly Input[]): void => {
    const distribution = distributions.get(input);
    if (distribution === undefined || ordered.has(input)) return;
    if (path.includes(input))
      diagnostics.error(
        distribution.at,
        'cycle',
        `these distributions need each other: ${path
          .slice(path.indexOf(input))
          .map(({ name }) => name)
          .join(', ')}`,
      );
    else for (const needed of inputsBehind(model, [distribution.sampler])) visit(needed, [...path, input]);
    ordered.add(input);
  };
  for (const input of model.inputs) visit(input, []);
  return [...ordered];
}
