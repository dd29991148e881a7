// Turns what a person typed into the JSON of a request, without ever changing a number.
import { isObject, losesDigits } from '../common/json.js';
import type { Declared } from './subject.js';

/** By field name. A field that is empty is left out of the request. */
export type Texts = ReadonlyMap<string, string>;

const TEXT_TYPES = ['string', 'symbol', 'date', 'datetime', 'duration'];
const TOKENS = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
/** A thousand and two hundred to some, and little more than one to others. */
const READS_TWO_WAYS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** Text that is not what its type wants is sent as text, so that the service says what is wrong. */
export function jsonOf({ name, type, values }: Pick<Declared, 'name' | 'type' | 'values'>, text: string): unknown {
  if (values) return values.find((value) => String(value) === text) ?? text;
  if (TEXT_TYPES.includes(type)) return text;
  const figure = text.trim();
  if (READS_TWO_WAYS.test(figure))
    throw new Error(
      `${name}: ${figure} reads two ways; write ${figure.replace(/[.,]/, '')} or ${figure.replace(',', '.')}0`,
    );
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    if (type === 'list' || type === 'object') throw new Error(`${name} is not valid JSON: ${(error as Error).message}`);
    return text;
  }
  const inexact = text.match(TOKENS)?.find((token) => !token.startsWith('"') && losesDigits(token));
  if (inexact) throw new Error(`${name}: the number ${inexact} cannot be held exactly`);
  return json;
}

/** A field cannot hold every id, so one in quotes is read as JSON. */
export function idOf(text: string): string {
  const json = /^".*"$/.test(text) ? jsonOf({ name: 'id', type: 'any' }, text) : text;
  return typeof json === 'string' ? json : text;
}

export function recordOf(fields: readonly Declared[], texts: Texts): Record<string, unknown> {
  const filled = fields.filter(({ name }) => texts.get(name));
  return Object.fromEntries(filled.map((field) => [field.name, jsonOf(field, texts.get(field.name) ?? '')]));
}

export function shown(json: unknown): string {
  return typeof json === 'string' ? json : (JSON.stringify(json) ?? 'unknown');
}

/** A fraction with more digits than any exact decimal has is cut short, and marked so. */
export function abridged(json: unknown): string {
  const isEndless = typeof json === 'number' && Math.abs(json) < 1e6 && Number(json.toPrecision(14)) !== json;
  return isEndless
    ? `≈${json.toLocaleString('en', { maximumSignificantDigits: Math.abs(json) < 1 ? 4 : 9, useGrouping: false })}`
    : shown(json);
}

export function rounded(number: number): string {
  return number.toLocaleString('en', { maximumSignificantDigits: Math.abs(number) < 1 ? 3 : 4 });
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const localTime = (instant: string): string =>
  new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

/** `not_eligible` as a heading. */
export const spaced = (name: string): string => name.replaceAll('_', ' ');

/** As a form would hold it, so that sending the form sends it again. */
export function textsOf(fields: readonly Declared[], record: Readonly<Record<string, unknown>>): Texts {
  const loose = (name: string): string =>
    name
      .toLowerCase()
      .replace(/\s*[([].*/, '')
      .replace(/[\s_]+/g, '_');
  const find = (within: unknown, name: string): unknown => {
    if (!isObject(within)) return undefined;
    const key = Object.hasOwn(within, name) ? name : Object.keys(within).find((other) => loose(other) === loose(name));
    const dot = name.indexOf('.');
    return key !== undefined
      ? within[key]
      : dot < 0
        ? undefined
        : find(within[name.slice(0, dot)], name.slice(dot + 1));
  };
  return new Map(
    fields.flatMap((field): [string, string][] => {
      const json = find(record, field.name);
      if (json === undefined) return [];
      const isFigure = !field.values && !TEXT_TYPES.includes(field.type) && READS_TWO_WAYS.test(shown(json).trim());
      if (isFigure) return [[field.name, typeof json === 'number' ? `${json}0` : JSON.stringify(json)]];
      const isBare =
        typeof json === 'string' && (field.type !== 'any' || /^\p{L}/u.test(json)) && jsonOf(field, json) === json;
      return [[field.name, isBare ? json : JSON.stringify(json)]];
    }),
  );
}
