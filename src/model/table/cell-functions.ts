// What the table dialect's tests and methods do at run time.
import { characterCount, sliceCharacters } from '../../common/text.js';
import { isSame, order } from '../../expression/feel/runtime/comparison.js';
import { Context, isList, type Value } from '../../expression/feel/runtime/values.js';
import { compileRegex } from '../../expression/patterns/regex.js';
import type { Run } from '../../expression/run.js';
import type { Native } from '../../expression/tree.js';
import { ANY, BOOLEAN, type Type } from '../../expression/types.js';
import { orderOfMoments } from './moments.js';

export const NUM = String.raw`[-+]?(?:\d+(?:\.\d*)?|\.\d+)`;
const WHOLLY_NUM = new RegExp(`^${NUM}$`);

export function numberIn(value: Value): number | null {
  if (typeof value === 'number') return value;
  return typeof value === 'string' && WHOLLY_NUM.test(value) ? Number(value) + 0 : null;
}

function isBlank(value: Value): boolean {
  if (typeof value === 'string') return value.trim() === '';
  return value === null || value === false || sizeOf(value) === 0;
}

function sizeOf(value: Value): number | false {
  if (typeof value === 'string') return characterCount(value);
  return isList(value) ? value.length : value instanceof Context && value.keys.length;
}

function orderOf(run: Run, a: Value, b: Value): number | null {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return orderOfMoments(run, a, b) ?? (typeof a === 'string' && typeof b === 'string' ? order(run, a, b) : null);
}

function isSameOrAtOnce(run: Run, a: Value, b: Value): boolean {
  return isSame(run, a, b) || orderOfMoments(run, a, b) === 0;
}

const shapeOf = (text: string): string => text.replace(/\d/g, '0').replace(/[a-z]/g, 'a').replace(/[A-Z]/g, 'A');

function isInTextRange(value: Value, low: string, high: string, excludesHigh: boolean): boolean {
  if (typeof value !== 'string' || value.length !== low.length || shapeOf(value) !== shapeOf(low)) return false;
  return value >= low && (high.length > low.length || (excludesHigh ? value < high : value <= high));
}

/** For a function that may read all of a text. */
function scanning(method: Method): Native {
  const apply = (run: Run, value: Value): Value => {
    if (typeof value === 'string') run.spendOnText(value.length);
    return method(value);
  };
  return { apply, needsRun: true };
}

export const NUMBER_IN: Native = { apply: numberIn, role: 'numeric-view' };
export const IS_TRUTHY: Native = { apply: (value: Value) => value !== null && value !== false };
export const IS_BLANK: Native = scanning(isBlank);
export const ORDER_OF: Native = { apply: orderOf, needsRun: true };
export const IS_SAME: Native = { apply: isSame, needsRun: true };
export const IS_SAME_OR_AT_ONCE: Native = { apply: isSameOrAtOnce, needsRun: true };
export const IS_IN_TEXT_RANGE: Native = { apply: isInTextRange };
export const KEY_OF: Native = {
  apply: (value: Value, key: string) => (value instanceof Context ? (value.get(key) ?? null) : null),
};
export const HAS_KEYS: Native = { apply: (value: Value) => value instanceof Context && value.keys.length > 0 };

/** Throws an evaluation error for a bad pattern. */
export function wholeMatch(pattern: string): Native {
  const regex = compileRegex(pattern);
  const apply = (run: Run, value: Value): boolean => typeof value === 'string' && regex.test(run, value, true);
  return { apply, needsRun: true };
}

type Method = (value: Value) => Value;

const onText =
  (method: (text: string) => Value): Method =>
  (value) =>
    typeof value === 'string' && method(value);
const onNumber =
  (method: (number: number) => Value): Method =>
  (value) =>
    typeof value === 'number' && method(value);
const onWhole = (method: (number: number) => Value): Method =>
  onNumber((number) => Number.isInteger(number) && method(number));

function end(index: 0 | -1): Method {
  return (value) =>
    isList(value)
      ? (value.at(index) ?? null)
      : typeof value === 'string' && sliceCharacters(value, index, index + 1 || undefined);
}

const IMPLEMENTATIONS: Record<string, Method> = {
  'nil?': (value) => value === null,
  'blank?': isBlank,
  'present?': (value) => !isBlank(value),
  length: sizeOf,
  'empty?': (value) => sizeOf(value) === 0,
  first: end(0),
  last: end(-1),
  upcase: onText((text) => text.toUpperCase()),
  downcase: onText((text) => text.toLowerCase()),
  strip: onText((text) => text.trim()),
  'zero?': onNumber((number) => number === 0),
  'positive?': onNumber((number) => number > 0),
  'negative?': onNumber((number) => number < 0),
  abs: onNumber(Math.abs),
  'even?': onWhole((number) => number % 2 === 0),
  'odd?': onWhole((number) => number % 2 !== 0),
  next: onWhole((number) => number + 1),
};

export const METHODS: ReadonlyMap<string, readonly [Native, Type]> = new Map(
  Object.entries(IMPLEMENTATIONS).map(([name, method]) => [
    name,
    [scanning(method), name.endsWith('?') ? BOOLEAN : ANY],
  ]),
);
