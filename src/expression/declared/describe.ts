// A declared type for clients: in the ruleset's own terms, and as JSON Schema.
import type { JsonObject } from '../../common/json.js';
import { literalComparison } from '../constraints.js';
import { conjunctsOf } from '../tree.js';
import type { Declared, TypeName } from './declared.js';

const BOUNDS: Record<string, string> = {
  '>=': 'minimum',
  '>': 'exclusiveMinimum',
  '<=': 'maximum',
  '<': 'exclusiveMaximum',
};

const JSON_TYPES: Record<TypeName, JsonObject> = {
  boolean: { type: 'boolean' },
  integer: { type: 'integer' },
  number: { type: 'number' },
  string: { type: 'string' },
  enum: {},
  date: { type: 'string', format: 'date' },
  datetime: { type: 'string' },
  time: { type: 'string' },
  duration: { type: 'string' },
  list: { type: 'array' },
  object: { type: 'object' },
  any: {},
};

export function withoutUndefined(object: Record<string, unknown>): JsonObject {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as JsonObject;
}

function eachField({ fields }: Declared, describe: (field: Declared) => JsonObject): JsonObject | undefined {
  return fields && Object.fromEntries([...fields].map(([name, field]) => [name, describe(field)]));
}

export function describeDeclared(declared: Declared): JsonObject {
  const { name, values, domain, pattern, items, isOptional, description } = declared;
  return withoutUndefined({
    type: name,
    values,
    domain: domain?.text,
    pattern: pattern?.text,
    items: items && describeDeclared(items),
    fields: eachField(declared, describeDeclared),
    default: declared.default,
    optional: isOptional || undefined,
    description,
  });
}

/** A domain shows only as far as it is a plain range of numbers. */
function boundsOf({ domain }: Declared): JsonObject {
  const comparisons = domain ? conjunctsOf(domain.condition).flatMap((part) => literalComparison(part) ?? []) : [];
  const bounds = comparisons.filter(({ subject, operator }) => subject.kind === 'variable' && operator in BOUNDS);
  return Object.fromEntries(bounds.map(({ operator, value }) => [BOUNDS[operator], value]));
}

export function jsonSchemaOf(declared: Declared): JsonObject {
  const { name, values, pattern, items, fields, isOptional, description } = declared;
  const { type, ...format } = JSON_TYPES[name];
  return withoutUndefined({
    type: isOptional && type ? [type, 'null'] : type,
    ...format,
    ...boundsOf(declared),
    enum: values && isOptional ? [...values, null] : values,
    pattern: pattern?.text,
    items: items && jsonSchemaOf(items),
    properties: eachField(declared, jsonSchemaOf),
    required: fields && [...fields].filter(([, field]) => field.whenAbsent === undefined).map(([key]) => key),
    default: declared.default,
    description,
  });
}
