// FEEL's equality, order and membership, on any two values.

import { compareText } from '../../../common/text.js';
import type { Run } from '../../run.js';
import type { Comparison } from '../../tree.js';
import { areWrittenAlike, checkZones, gapInZone, ordinal } from './calendar.js';
import { Duration, FeelDate, FeelDateTime, type TemporalValue } from './temporal.js';
import {
  Context,
  describeValue,
  Entity,
  isList,
  isTemporal,
  kindOf,
  Range,
  spendOnKeys,
  type Value,
} from './values.js';

function areAlike(a: Value, b: Value): boolean {
  return a instanceof Duration && b instanceof Duration ? a.unit === b.unit : kindOf(a) === kindOf(b);
}

function unlike(run: Run, a: Value, b: Value): null {
  const what =
    a instanceof Duration && b instanceof Duration
      ? 'months with days'
      : `${describeValue(a)} with ${describeValue(b)}`;
  return run.warn(`comparing ${what} gives null`);
}

function temporalOrder(run: Run, a: TemporalValue, b: TemporalValue): number {
  checkZones(run, a, b);
  return gapInZone(a, b) ?? ordinal(a) - ordinal(b);
}

function areAllSame(
  run: Run,
  items: readonly Value[],
  other: (index: number) => Value | undefined,
  asWritten: boolean,
): boolean {
  run.enter();
  const areSame = items.every(
    (item, index) => other(index) !== undefined && isSame(run, item, other(index) as Value, asWritten),
  );
  run.leave();
  return areSame;
}

/** Values of different kinds are simply not the same. Nor, with `asWritten`, is one instant in two zones. */
export function isSame(run: Run, a: Value, b: Value, asWritten = false): boolean {
  if (typeof a === 'string') run.spendOnText(a.length);
  else run.spend(1);
  if (a === b || typeof a !== 'object' || a === null || !areAlike(a, b)) return a === b;
  if (isList(a) && isList(b)) return a.length === b.length && areAllSame(run, a, (index) => b[index], asWritten);
  if (a instanceof Entity || b instanceof Entity)
    return a instanceof Entity && b instanceof Entity && a.identity === b.identity;
  if (a instanceof Context && b instanceof Context) {
    if (a.keys !== b.keys && a.keys.length === b.keys.length) spendOnKeys(run, a.keys);
    return (
      a.keys.length === b.keys.length &&
      areAllSame(
        run,
        a.values,
        (index) => (a.keys === b.keys ? b.values[index] : b.get(a.keys[index] as string)),
        asWritten,
      )
    );
  }
  if (a instanceof Range && b instanceof Range) {
    const partsOf = (range: Range): Value => [
      range.start,
      range.end,
      range.includesStart,
      range.includesEnd,
      range.operator ?? null,
    ];
    return isSame(run, partsOf(a), partsOf(b), asWritten);
  }
  return isTemporal(a) && isTemporal(b) && (asWritten ? areWrittenAlike(a, b) : temporalOrder(run, a, b) === 0);
}

export function equal(run: Run, a: Value, b: Value): boolean | null {
  return a === null || b === null || areAlike(a, b) ? isSame(run, a, b) : unlike(run, a, b);
}

/** Negative, zero or positive; null if the two have no order. */
export function order(run: Run, a: Value, b: Value): number | null {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  if (typeof a === 'string' && typeof b === 'string') {
    run.spendOnText(Math.min(a.length, b.length) * 4);
    return compareText(a, b);
  }
  if (a === null || b === null) return null;
  return isTemporal(a) && isTemporal(b) && areAlike(a, b) ? temporalOrder(run, a, b) : unlike(run, a, b);
}

/** As `order`, but a date is the whole of its day, on the clock of the date and time that it is compared with. */
export function orderByDay(run: Run, a: Value, b: Value): number | null {
  if (a instanceof FeelDateTime && b instanceof FeelDate) return a.date.days - b.days;
  return a instanceof FeelDate && b instanceof FeelDateTime ? a.days - b.date.days : order(run, a, b);
}

export function rangeOf(operator: Comparison, bound: Value): Range {
  const [start, end] = [operator.startsWith('<') ? null : bound, operator.startsWith('>') ? null : bound];
  const isInclusive = operator.endsWith('=') && operator !== '!=';
  return new Range(start, end, start !== null && isInclusive, end !== null && isInclusive, operator);
}

function isWithin(run: Run, value: Value, { start, end, includesStart, includesEnd, operator }: Range): boolean | null {
  run.spend(1);
  if (operator === '=' || operator === '!=') {
    const isEqual = equal(run, value, start);
    return isEqual === null ? null : isEqual === (operator === '=');
  }
  const fromStart = operator?.startsWith('<') ? 1 : orderByDay(run, value, start);
  const toEnd = operator?.startsWith('>') ? 1 : orderByDay(run, end, value);
  if (fromStart === null || toEnd === null) return null;
  return (fromStart > 0 || (includesStart && fromStart === 0)) && (toEnd > 0 || (includesEnd && toEnd === 0));
}

/** `value in test`, where the test is a range, a list of values and ranges, or one value. */
export function isIn(run: Run, value: Value, test: Value): boolean | null {
  if (test instanceof Range) return isWithin(run, value, test);
  if (!isList(test)) return equal(run, value, test);
  if (isList(value) && isSame(run, value, test)) return true;
  return test.some((item) => (item instanceof Range ? isWithin(run, value, item) === true : isSame(run, value, item)));
}
