// FEEL's values, and their JSON and text.
import { evaluationError, RulewellError } from '../../../common/errors.js';
import type { Json, JsonObject } from '../../../common/json.js';
import type { Run } from '../../run.js';
import type { Comparison } from '../../tree.js';
import { KIND_WORDS, type Kind } from '../../types.js';
import { Duration, FeelDate, FeelDateTime, FeelTime, type TemporalValue } from './temporal.js';

export type Value =
  null | boolean | number | string | readonly Value[] | Context | Range | FeelFunction | TemporalValue;

const SCAN_LIMIT = 16;
const SHORT_KEYS = 16;
/** Writing out a date, a time or a duration. */
const SPELLING_COST = 8;
const positions = new WeakMap<readonly string[], Map<string, number>>();

/** V8 hashes a longer text by its length alone, so a map may compare it with every other such key. */
export const LONGEST_HASHED = 16_383;

/** For hashing or copying these keys, beyond a step for each. */
export function spendOnKeys(run: Run, keys: readonly string[]): void {
  let [characters, unhashed] = [0, 0];
  for (const { length } of keys) characters += length > LONGEST_HASHED ? length * (1 + ++unhashed / 16) : length;
  if (characters > SHORT_KEYS * keys.length) run.spendOnText(characters);
}

/** Contexts of one shape share their list of keys. */
export class Context {
  constructor(
    readonly keys: readonly string[],
    readonly values: readonly Value[],
  ) {}

  static from(entries: ReadonlyMap<string, Value>): Context {
    return new Context([...entries.keys()], [...entries.values()]);
  }

  get(key: string): Value | undefined {
    const { keys } = this;
    if (keys.length <= SCAN_LIMIT) return keys.includes(key) ? this.values[keys.indexOf(key)] : undefined;
    const byKey = positions.get(keys) ?? new Map(keys.map((name, index) => [name, index]));
    positions.set(keys, byKey);
    return this.values[byKey.get(key) ?? keys.length];
  }

  entries(): [string, Value][] {
    return this.keys.map((key, index) => [key, this.values[index] as Value]);
  }
}

/** A context that is one thing through all its changes, and equals only itself. */
export class Entity extends Context {
  get identity(): Entity {
    return this;
  }
}

/** What a table gives when no row matches. Reading a field of it warns. */
export class NoRow extends Context {
  constructor(/** Names the table and its inputs. */ readonly describe: () => string) {
    super([], []);
  }
}

export class Range {
  constructor(
    readonly start: Value,
    readonly end: Value,
    readonly includesStart: boolean,
    readonly includesEnd: boolean,
    /** For one written as `< 5`, whose other end is open. */
    readonly operator?: Comparison,
  ) {}
}

export class FeelFunction {
  constructor(
    readonly parameters: readonly string[],
    readonly body: (...args: Value[]) => Value,
  ) {}
}

export function isList(value: unknown): value is readonly Value[] {
  return Array.isArray(value);
}

export function kindOf(value: Value): Exclude<Kind, 'any'> {
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value as 'boolean' | 'number' | 'string';
  if (isList(value)) return 'list';
  if (value instanceof Context) return 'context';
  if (value instanceof FeelDate) return 'date';
  if (value instanceof FeelDateTime) return 'datetime';
  if (value instanceof FeelTime) return 'time';
  if (value instanceof Duration) return 'duration';
  return value instanceof Range ? 'range' : 'function';
}

export function isTemporal(value: Value): value is TemporalValue {
  return (
    value instanceof FeelDate || value instanceof FeelDateTime || value instanceof FeelTime || value instanceof Duration
  );
}

function isJson(value: unknown): boolean {
  if (typeof value === 'object')
    return Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]';
  return typeof value === 'boolean' || Number.isFinite(value);
}

/** A caller in the same process could pass anything. */
export function fromJson(json: unknown): Value {
  if (typeof json === 'string' || json === null || json === undefined) return json ?? null;
  if (!isJson(json)) throw new RulewellError('validation_error', `${String(json)} is not a JSON value`);
  if (typeof json !== 'object') return json === 0 ? 0 : (json as Value);
  return Array.isArray(json) ? json.map(fromJson) : new Context(Object.keys(json), Object.values(json).map(fromJson));
}

/** Plain assignment would take `__proto__` as the object's prototype. */
export function setKey(object: JsonObject, key: string, value: Json): void {
  if (key === '__proto__')
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  else object[key] = value;
}

/** Parts of a value may be shared, so writing it out can be far more work than making it was. */
export function valueToJson(run: Run, value: Value, showsFunctions = false): Json {
  if (typeof value === 'string') run.spendOnText(value.length);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof FeelFunction && !showsFunctions) throw evaluationError('a function cannot be a result; call it');
  if (!isList(value) && !(value instanceof Context)) return textOf(run, value);
  run.enter();
  let json: Json;
  if (isList(value)) {
    run.spend(value.length);
    json = value.map((item) => (typeof item === 'number' ? item : valueToJson(run, item, showsFunctions)));
  } else {
    json = {};
    run.spend(value.keys.length);
    spendOnKeys(run, value.keys);
    for (let index = 0; index < value.keys.length; index++)
      setKey(json, value.keys[index] as string, valueToJson(run, value.values[index] as Value, showsFunctions));
  }
  run.leave();
  return json;
}

/** Never with an exponent. */
export function numberText(value: number): string {
  const text = String(value);
  if (!text.includes('e')) return text;
  const [mantissa = '', exponent] = text.split('e');
  const [sign, digits, power] = [value < 0 ? '-' : '', mantissa.replace(/[-.]/g, ''), Number(exponent)];
  return sign + (power > 0 ? digits.padEnd(power + 1, '0') : `0.${'0'.repeat(-power - 1)}${digits}`);
}

/** As it would be written in an expression, except that dates are bare. */
export function sourceOf(run: Run, value: Value): string {
  if (typeof value === 'string') {
    run.spendOnText(value.length);
    return JSON.stringify(value);
  }
  if (!isList(value) && !(value instanceof Context) && !(value instanceof Range)) {
    const text = simpleSource(value);
    run.spendOnText(text.length);
    if (isTemporal(value)) run.spend(SPELLING_COST);
    return text;
  }
  run.enter();
  if (value instanceof Context) spendOnKeys(run, value.keys);
  const text = compoundSource(run, value);
  run.spendOnText(text.length * 4);
  run.leave();
  return text;
}

function simpleSource(value: null | boolean | number | FeelFunction | TemporalValue): string {
  if (typeof value === 'number') return numberText(value);
  return value instanceof FeelFunction ? `function(${value.parameters.join(', ')})` : String(value);
}

function compoundSource(run: Run, value: readonly Value[] | Context | Range): string {
  if (isList(value)) return `[${value.map((item) => sourceOf(run, item)).join(', ')}]`;
  if (value instanceof Context)
    return `{${value
      .entries()
      .map(([key, item]) => `${key}: ${sourceOf(run, item)}`)
      .join(', ')}}`;
  if (value.operator) return `${value.operator} ${sourceOf(run, value.start ?? value.end)}`;
  return `${value.includesStart ? '[' : '('}${sourceOf(run, value.start)}..${sourceOf(run, value.end)}${value.includesEnd ? ']' : ')'}`;
}

export function textOf(run: Run, value: Value): string {
  return typeof value === 'string' ? value : sourceOf(run, value);
}

const LONGEST_SHOWN = 120;

/** For messages and traces. */
export function shown(run: Run, value: Value): string {
  const text = sourceOf(run, isList(value) ? value.slice(0, LONGEST_SHOWN / 2) : value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN - 3)}...` : text;
}

export function describeValue(value: Value): string {
  return KIND_WORDS[kindOf(value)];
}

/** Whether a value that is not null is of some type. */
export type Conforms = (value: Value, run: Run) => boolean;
