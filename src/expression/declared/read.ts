// Reads a declared type from a ruleset.
import type { DocumentNode } from '../../common/document.js';
import { toJson } from '../../common/document.js';
import { hasCode } from '../../common/errors.js';
import type { Json } from '../../common/json.js';
import { DEFAULT_LIMITS } from '../../common/limits.js';
import type { Fields, Reader } from '../../common/reader.js';
import { readTests } from '../feel/index.js';
import { compileExpression } from '../generate.js';
import { compileRegex } from '../patterns/regex.js';
import { Run } from '../run.js';
import { read } from '../tree.js';
import { ANY, NUMBER, type Type } from '../types.js';
import { accepted, acceptorFor, type Declared, type Shape, SUBJECT, TYPE_NAMES, type TypeName } from './declared.js';

export const DECLARED_KEYS = [
  'type',
  'values',
  'items',
  'fields',
  'domain',
  'pattern',
  'default',
  'optional',
  'description',
];

const ONLY_FOR: Record<string, readonly TypeName[]> = {
  values: ['enum'],
  items: ['list'],
  fields: ['object'],
  pattern: ['string'],
};
const NO_NAMES = { find: () => undefined, all: () => [] };

function readValues(reader: Reader, fields: Fields): (string | number)[] {
  const nodes = fields.scalars('values');
  if (nodes.length === 0) reader.diagnostics.error(fields.node, 'missing_key', 'an enum needs "values"');
  const areNumbers = nodes.every(({ value, text }) => typeof value === 'number' && String(value) === text);
  return [...new Set(nodes.map(({ text }) => (areNumbers ? Number(text) : text)))];
}

function readPattern({ diagnostics }: Reader, fields: Fields): Shape['pattern'] {
  const source = fields.scalar('pattern');
  if (source === undefined) return undefined;
  try {
    const regex = compileRegex(source.text);
    return { text: source.text, holds: (run, value) => regex.test(run, String(value)) };
  } catch (error) {
    if (!hasCode(error, 'evaluation_error')) throw error;
    return diagnostics.error(source, 'syntax', error.message);
  }
}

function readDomain({ diagnostics }: Reader, node: DocumentNode | undefined, type: Type): Shape['domain'] {
  if (node === undefined) return undefined;
  const errorsBefore = diagnostics.errorCount;
  const { text, expr } = readTests({ diagnostics, names: NO_NAMES, parserNames: [] }, node, read(SUBJECT, type));
  return diagnostics.errorCount > errorsBefore
    ? undefined
    : { text, condition: expr, holds: compileExpression([SUBJECT], expr) };
}

function typeOf(
  name: TypeName,
  path: string,
  { values, items, fields }: Pick<Shape, 'values' | 'items' | 'fields'>,
): Type {
  if (name === 'enum')
    return typeof values?.[0] === 'number' ? NUMBER : { kind: 'string', values: values?.map(String) };
  if (name === 'list') return { kind: 'list', item: items?.type ?? ANY, dimension: path, isDeclared: true };
  if (name !== 'object') return { kind: name };
  return { kind: 'context', fields: fields && new Map([...fields].map(([key, { type }]) => [key, type])) };
}

function readInner(reader: Reader, node: DocumentNode, path: string): Declared {
  const fields = reader.fields(node, { what: 'a type', keys: DECLARED_KEYS, required: ['type'] });
  return fields ? readDeclared(reader, fields, path) : ANYTHING;
}

/** Where text is wanted, `007` and `no` are what was written. */
function jsonFor({ type }: Shape, node: DocumentNode): Json {
  return node.kind === 'scalar' && type.kind === 'string' ? node.text : toJson(node);
}

/** `path` names the value, and so the dimensions of its lists. */
export function readDeclared(
  reader: Reader,
  fields: Fields,
  path: string,
  name = fields.choice('type', TYPE_NAMES) ?? 'any',
): Declared {
  const { diagnostics } = reader;
  for (const [key, names] of Object.entries(ONLY_FOR)) {
    const node = fields.get(key);
    if (node && !names.includes(name) && name !== 'any')
      diagnostics.error(node, 'unknown_key', `"${key}" is only for the type ${names.join()}`);
  }
  const itemNode = fields.get('items');
  const parts = {
    values: name === 'enum' ? readValues(reader, fields) : undefined,
    items: itemNode && readInner(reader, itemNode, `${path}[]`),
    fields: fields.has('fields')
      ? new Map(
          fields
            .entries('fields')
            .map(({ key, value }) => [key.text, readInner(reader, value, `${path.replace(/\[\]$/, '')}.${key.text}`)]),
        )
      : undefined,
  };
  const type = typeOf(name, path, parts);
  const isOptional = fields.boolean('optional') ?? false;
  const restrictions = { domain: readDomain(reader, fields.get('domain'), type), pattern: readPattern(reader, fields) };
  const shape: Shape = { name, type, ...parts, ...restrictions, isOptional, description: fields.text('description') };
  const declared: Declared = { ...shape, accept: acceptorFor(shape), whenAbsent: isOptional ? null : undefined };

  const fallback = fields.get('default');
  if (fallback === undefined) return declared;
  try {
    const json = jsonFor(shape, fallback);
    return { ...declared, default: json, whenAbsent: accepted(new Run(0, DEFAULT_LIMITS), declared, 'default', json) };
  } catch (error) {
    if (!hasCode(error, 'validation_error', 'evaluation_error', 'limit_exceeded')) throw error;
    diagnostics.error(fallback, 'type_mismatch', error.message);
    return declared;
  }
}

const OPEN: Shape = { name: 'any', type: ANY, isOptional: true };

/** Any JSON, and null when absent. */
export const ANYTHING: Declared = { ...OPEN, accept: acceptorFor(OPEN), whenAbsent: null };
