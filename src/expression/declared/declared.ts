// A type as a ruleset declares it, for an input or a slot, and the check that turns JSON into its values.

import { invalidField } from '../../common/errors.js';
import { describeJson, isObject, type Json } from '../../common/json.js';
import { didYouMean, quote } from '../../common/names.js';
import { interned } from '../../common/text.js';
import { parseDate, parseDateTime, parseDuration, parseTime } from '../feel/runtime/temporal.js';
import { Context, fromJson, type Value } from '../feel/runtime/values.js';
import { payingForZones } from '../feel/runtime/zones.js';
import { FunctionWriter } from '../generate.js';
import type { Run } from '../run.js';
import type { Expr, Variable } from '../tree.js';
import type { Type } from '../types.js';
import { writeMember } from './members.js';

export const TYPE_NAMES = [
  'boolean',
  'integer',
  'number',
  'string',
  'enum',
  'date',
  'datetime',
  'duration',
  'list',
  'object',
  'any',
] as const;
/** Only DMN declares a time of day. */
export type TypeName = (typeof TYPE_NAMES)[number] | 'time';

/** Stands for the value in a domain's condition. */
export const SUBJECT: Variable = { name: '?' };

export interface Restriction {
  /** As written. */
  readonly text: string;
  holds(run: Run, value: Value): unknown;
}

export interface Shape {
  readonly name: TypeName;
  readonly type: Type;
  readonly values?: readonly (string | number)[] | undefined;
  readonly domain?: (Restriction & { readonly condition: Expr }) | undefined;
  readonly pattern?: Restriction | undefined;
  readonly items?: Declared | undefined;
  readonly fields?: ReadonlyMap<string, Declared> | undefined;
  readonly isOptional: boolean;
  readonly description?: string | undefined;
}

export type Acceptor = (run: Run, json: unknown) => Value;

export interface Declared extends Shape {
  /** Throws a `Misfit`. */
  readonly accept: Acceptor;
  readonly default?: Json | undefined;
  /** Undefined if nothing stands in for an absent value. */
  readonly whenAbsent: Value | undefined;
}

/** Gathers its path on the way out, so that a value that fits costs nothing for it. */
class Misfit {
  path = '';

  constructor(readonly problem: string) {}
}

function at(error: unknown, step: string): unknown {
  if (error instanceof Misfit) error.path = step + error.path;
  return error;
}

export function refuse(wanted: string, json: unknown, hint = ''): never {
  throw new Misfit(`must be ${wanted}, not ${describeJson(json)}${hint}`);
}

function parsing(wanted: string, parse: (text: string) => Value | undefined): Acceptor {
  return (run, json) =>
    (typeof json === 'string' ? payingForZones(run, () => parse(json)) : undefined) ?? refuse(wanted, json);
}

function listAcceptor(accept: Acceptor): Acceptor {
  return (run, json) => {
    if (!Array.isArray(json)) return refuse('a list', json);
    const items: Value[] = [];
    try {
      for (const item of json) items.push(accept(run, item));
    } catch (error) {
      throw at(error, `[${items.length}]`);
    }
    return items;
  };
}

function refuseAbsence(): never {
  throw new Misfit('is required');
}

function objectAcceptor(fields: ReadonlyMap<string, Declared>): Acceptor {
  const writer = new FunctionWriter();
  const keys = writer.constant([...fields.keys()].map(interned));
  writer.line(`if (!${writer.constant(isObject)}(json)) ${writer.constant(refuse)}('an object', json);`);
  writer.line('let index = 0; try {');
  const values = [...fields].map(([key, { accept, whenAbsent }], index) => {
    const absent = whenAbsent === undefined ? `${writer.constant(refuseAbsence)}()` : writer.constant(whenAbsent);
    const given = writeMember(writer, 'json', key);
    writer.line(`index = ${index};`);
    return writer.hold(`${given} === undefined ? ${absent} : ${writer.constant(accept)}(run, ${given})`);
  });
  writer.line(`return new ${writer.constant(Context)}(${keys}, [${values.join()}]);`);
  writer.line(`} catch (error) { throw ${writer.constant(at)}(error, '.' + ${keys}[index]); }`);
  return writer.finish(['json'], 'own');
}

const acceptAny: Acceptor = (_run, json) => fromJson(json);

function typeAcceptor({ name, values = [], items, fields }: Shape): Acceptor {
  switch (name) {
    case 'boolean':
      return (_run, json) => (typeof json === 'boolean' ? json : refuse('true or false', json));
    case 'integer':
      return (_run, json) => (Number.isSafeInteger(json) ? (json as number) + 0 : refuse('a whole number', json));
    case 'number':
      return (_run, json) => (Number.isFinite(json) ? (json as number) + 0 : refuse('a number', json));
    case 'string':
      return (_run, json) => (typeof json === 'string' ? json : refuse('text', json));
    case 'enum': {
      const allowed = new Set<unknown>(values);
      const wanted = `one of ${values.slice(0, 20).join(', ')}${values.length > 20 ? ', ...' : ''}`;
      return (_run, json) =>
        allowed.has(json) ? (json as Value) : refuse(wanted, json, didYouMean(String(json), values.map(String)));
    }
    case 'date':
      return parsing('a date such as 2024-01-31', parseDate);
    case 'datetime':
      return parsing('a date and time such as 2024-01-31T09:00:00Z', parseDateTime);
    case 'time':
      return parsing('a time such as 09:30:00', parseTime);
    case 'duration':
      return parsing('a duration such as P1Y6M or P2DT3H', parseDuration);
    case 'list':
      return listAcceptor(items?.accept ?? acceptAny);
    case 'object':
      return fields
        ? objectAcceptor(fields)
        : (_run, json) => (isObject(json) ? fromJson(json) : refuse('an object', json));
    case 'any':
      return (_run, json) =>
        json === null ? refuse('a value', json, '; declare it optional to allow null') : fromJson(json);
  }
}

export function acceptorFor(shape: Shape): Acceptor {
  const { domain, pattern, isOptional } = shape;
  const ofType = typeAcceptor(shape);
  if (!domain && !pattern && !isOptional) return ofType;
  return (run, json) => {
    if (json === null && isOptional) return null;
    const value = ofType(run, json);
    if (domain && domain.holds(run, value) !== true) refuse(`in ${domain.text}`, json);
    if (pattern && pattern.holds(run, value) !== true) refuse(`text that matches ${quote(pattern.text)}`, json);
    return value;
  };
}

/** The value, or a `validation_error` that names the place. */
export function accepted(run: Run, { accept }: Declared, name: string, json: unknown): Value {
  try {
    return accept(run, json);
  } catch (error) {
    throw error instanceof Misfit
      ? invalidField(name + error.path, `${quote(name + error.path)} ${error.problem}`)
      : error;
  }
}

export function fits(run: Run, { accept }: Declared, json: unknown): boolean {
  try {
    accept(run, json);
    return true;
  } catch (error) {
    if (error instanceof Misfit) return false;
    throw error;
  }
}
