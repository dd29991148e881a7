// A model's inputs from DMN's types. Each field of a structure is an input of its own, so that it can be asked for alone.

import { getOrAdd } from '../common/collections.js';
import { isObject, own } from '../common/json.js';
import {
  type Acceptor,
  acceptorFor,
  type Declared,
  refuse,
  type Shape,
  SUBJECT,
  type TypeName,
} from '../expression/declared/declared.js';
import { parseTemporal } from '../expression/feel/runtime/temporal.js';
import { Context, fromJson, type Value } from '../expression/feel/runtime/values.js';
import { payingForZones } from '../expression/feel/runtime/zones.js';
import type { Run } from '../expression/run.js';
import { and, read } from '../expression/tree.js';
import { INTEGER, type Type } from '../expression/types.js';
import { inIso } from './java-times.js';
import type { DmnType } from './types.js';

const TEMPORAL: readonly TypeName[] = ['date', 'time', 'datetime', 'duration'];

function markedText(json: unknown): unknown {
  return isObject(json) && Object.keys(json).length === 1 ? own(json, '$temporal') : undefined;
}

/** JSON has no dates, so where no type says that text is one, the caller does. */
function fromMarkedJson(run: Run, json: unknown): Value {
  if (Array.isArray(json)) return json.map((item) => fromMarkedJson(run, item));
  if (!isObject(json)) return fromJson(json);
  const text = markedText(json);
  if (text === undefined)
    return new Context(
      Object.keys(json),
      Object.values(json).map((part) => fromMarkedJson(run, part)),
    );
  const value = typeof text === 'string' ? payingForZones(run, () => parseTemporal(inIso(text))) : undefined;
  return value ?? refuse('a date, a time or a duration in ISO 8601', text);
}

function nameFor({ type, isWhole }: DmnType): TypeName {
  switch (type.kind) {
    case 'string':
      return type.values ? 'enum' : 'string';
    case 'context':
      return 'object';
    case 'number':
      return isWhole ? 'integer' : 'number';
    case 'boolean':
    case 'date':
    case 'time':
    case 'datetime':
    case 'duration':
    case 'list':
      return type.kind;
    default:
      return 'any';
  }
}

function acceptorOf(shape: Shape, type: DmnType): Acceptor {
  const { itself } = type;
  if (itself) return (run, json) => declaredOf(itself()).accept(run, json);
  const { name } = shape;
  const strict = name === 'any' || (name === 'object' && !shape.fields) ? fromMarkedJson : acceptorFor(shape);
  const isTemporal = TEMPORAL.includes(name);
  const isChecked = strict === fromMarkedJson || name === 'duration' || (name === 'enum' && type.allowed.length > 1);
  return (run, json) => {
    if (json === null) return null;
    // A list of one stands for its item, and an item for the list of it.
    const isList = Array.isArray(json);
    const given =
      name === 'list' ? (isList ? json : [json]) : isList && json.length === 1 && name !== 'any' ? json[0] : json;
    const text = isTemporal ? (markedText(given) ?? given) : undefined;
    const value = strict(run, typeof text === 'string' ? payingForZones(run, () => inIso(text)) : given);
    return isChecked && value !== null && !type.conforms(value, run) ? refuse(`of the type ${type.name}`, json) : value;
  };
}

const declarations = new WeakMap<DmnType, Declared>();

/** Any input may be null. A field that is absent from an item of a list is null. */
export function declaredOf(dmnType: DmnType): Declared {
  return getOrAdd(declarations, dmnType, () => {
    const { allowed, item, fields } = dmnType;
    const name = nameFor(dmnType);
    const type: Type = name === 'integer' ? INTEGER : dmnType.type;
    const shape: Shape = {
      name,
      type,
      isOptional: true,
      values: type.kind === 'string' ? type.values : undefined,
      items: item && declaredOf(item),
      fields: fields && new Map([...fields].map(([key, field]) => [key, { ...declaredOf(field), whenAbsent: null }])),
      domain:
        allowed.length === 0 || name === 'enum'
          ? undefined
          : {
              text: allowed.map(({ text }) => text).join(' and '),
              condition: and(allowed.map(({ test }) => test(read(SUBJECT)))),
              holds: (run, value) => allowed.every(({ holds }) => holds(value, run)),
            },
    };
    return { ...shape, accept: acceptorOf(shape, dmnType), whenAbsent: undefined };
  });
}

/** The parts that a request gives one by one; none if it is given whole. */
export function fieldsOf({ fields, allowed }: DmnType): [string, DmnType][] {
  return fields && allowed.length === 0 ? [...fields] : [];
}

/** By full name, as `Applicant.Monthly.Income`. */
export function leavesOf(name: string, type: DmnType): [string, DmnType][] {
  const fields = fieldsOf(type);
  return fields.length === 0 ? [[name, type]] : fields.flatMap(([key, field]) => leavesOf(`${name}.${key}`, field));
}
