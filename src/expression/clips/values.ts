// CLIPS values whose type is known only at run time.
//
// CLIPS tells 1 from 1.0 and a from "a". Where the tree knows the type, a value is a bare number or string.
// Where it does not, floats and symbols are wrapped, and the symbols TRUE and FALSE are booleans.

import { evaluationError } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import type { Run } from '../run.js';
import { momentKey } from './moments.js';

export class Float {
  constructor(readonly value: number) {}
}

class Word {
  constructor(readonly text: string) {}
}

/** A string that spells an instant or a duration, and is the same as its other spellings. */
export class Moment {
  constructor(readonly text: string) {}
}

export type ClipsValue = number | Float | string | Word | Moment | boolean | readonly ClipsValue[];

export function symbolOf(text: string): Word | boolean {
  return text === 'TRUE' || text === 'FALSE' ? text === 'TRUE' : new Word(text);
}

/** Fifteen significant digits, with an exact tie going to the even one as in C. */
function significantDigits(size: number): [digits: string, exponent: number] {
  const split = (text: string): [string, number] => {
    const [mantissa = '', exponent] = text.split('e');
    return [mantissa.replace('.', ''), Number(exponent)];
  };
  const [exact, exponent] = split(size.toExponential(60));
  return /^\d{14}[02468]50*$/.test(exact) ? [exact.slice(0, 15), exponent] : split(size.toExponential(14));
}

/** C's `%.15g`, with `.0` added to a whole number. */
export function formatFloat(value: number): string {
  const shortest = String(value);
  const size = Math.abs(value);
  if (shortest.length <= 15 && size >= 1e-4 && size < 1e15) return Number.isInteger(value) ? `${shortest}.0` : shortest;
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  const [digits, exponent] = significantDigits(size);
  if (exponent < -4 || exponent >= 15) {
    const mantissa = `${digits[0]}.${digits.slice(1)}`.replace(/\.?0*$/, '');
    return `${sign}${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`;
  }
  const whole = exponent < 0 ? '0' : digits.slice(0, exponent + 1);
  const fraction = exponent < 0 ? '0'.repeat(-exponent - 1) + digits : digits.slice(exponent + 1);
  return `${sign}${whole}.${fraction.replace(/0+$/, '') || '0'}`;
}

export function isMultifield(value: ClipsValue): value is readonly ClipsValue[] {
  return Array.isArray(value);
}

/** A value as `str-cat` writes it. */
export function printed(value: ClipsValue): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return String(value);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (value instanceof Float) return formatFloat(value.value);
  if (value instanceof Word || value instanceof Moment) return value.text;
  throw evaluationError('a list made by create$ cannot stand for a single value');
}

function wrongType(user: string, wanted: string, value: ClipsValue): Error {
  const given = isMultifield(value) ? 'a list' : typeof value === 'string' ? quote(value) : printed(value);
  return evaluationError(`${user} needs ${wanted}, not ${given}`);
}

export function numberOf(value: ClipsValue, user: string): number {
  if (typeof value === 'number') return value;
  if (value instanceof Float) return value.value;
  throw wrongType(user, 'a number', value);
}

export function integerOf(value: ClipsValue, user: string): number {
  if (typeof value === 'number') return value;
  throw wrongType(user, 'an integer', value);
}

export function textOf(value: ClipsValue, user: string): string {
  if (typeof value === 'number' || value instanceof Float || isMultifield(value)) throw wrongType(user, 'text', value);
  return printed(value);
}

export function multifieldOf(value: ClipsValue, user: string): readonly ClipsValue[] {
  if (isMultifield(value)) return value;
  throw wrongType(user, 'a list made by create$', value);
}

export function isString(value: ClipsValue): value is string | Moment {
  return typeof value === 'string' || value instanceof Moment;
}

/** CLIPS's `eq`: the same type and the same value. */
export function isSame(run: Run, a: ClipsValue, b: ClipsValue): boolean {
  if (isMultifield(a))
    return (
      isMultifield(b) && a.length === b.length && a.every((item, index) => isSame(run, item, b[index] as ClipsValue))
    );
  run.spend(1 + (isString(a) || a instanceof Word ? printed(a).length >> 8 : 0));
  if (a instanceof Float) return b instanceof Float && a.value === b.value;
  if (a instanceof Moment || b instanceof Moment)
    return isString(a) && isString(b) && momentKey(printed(a)) === momentKey(printed(b));
  return a instanceof Word ? b instanceof Word && a.text === b.text : a === b;
}
