// FEEL's arithmetic on any two values. Null passes through in silence; a new null is warned about.

import type { Run } from '../../run.js';
import { areZonesMixed, between, shifted } from './calendar.js';
import { over, plus, raised, times } from './fractions.js';
import { Duration, type TemporalValue } from './temporal.js';
import { describeValue, isTemporal, type Value } from './values.js';
import { payingForZones } from './zones.js';

export function finite(run: Run, result: number): number | null {
  if (Number.isFinite(result)) return result;
  return run.warn(
    Number.isNaN(result) ? 'the result is not a number, so it is null' : 'the result is too large, so it is null',
  );
}

function misfit(run: Run, a: Value, operator: string, b: Value): null {
  if (operator === '-' && areZonesMixed(a, b))
    return run.warn(`only one of ${a} and ${b} has a time zone, so the time between them is null`);
  return a === null || b === null
    ? null
    : run.warn(`${describeValue(a)} ${operator} ${describeValue(b)} has no meaning, so it is null`);
}

function scaled({ unit }: Duration, amount: number): Duration {
  return new Duration(unit, unit === 'months' ? Math.trunc(amount) + 0 : amount);
}

function moved(run: Run, value: TemporalValue, by: Duration): TemporalValue | undefined {
  if (value instanceof Duration)
    return value.unit === by.unit ? new Duration(by.unit, plus(run, value.amount, by.amount)) : undefined;
  return payingForZones(run, () => shifted(value, by));
}

function addOthers(run: Run, a: Value, b: Value): Value {
  if (typeof a === 'string' && typeof b === 'string') {
    run.spendOnText(a.length + b.length);
    return a + b;
  }
  const sum =
    b instanceof Duration && isTemporal(a)
      ? moved(run, a, b)
      : a instanceof Duration && isTemporal(b)
        ? moved(run, b, a)
        : undefined;
  run.spend(TEMPORAL_COST);
  return sum ?? misfit(run, a, '+', b);
}

/** A step of work on the calendar. */
export const TEMPORAL_COST = 32;

export function add(run: Run, a: Value, b: Value): Value {
  return typeof a === 'number' && typeof b === 'number' ? finite(run, plus(run, a, b)) : addOthers(run, a, b);
}

export function subtract(run: Run, a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return finite(run, plus(run, a, -b));
  if (!isTemporal(a) || !isTemporal(b)) return misfit(run, a, '-', b);
  run.spend(TEMPORAL_COST);
  return (b instanceof Duration ? moved(run, a, scaled(b, 0 - b.amount)) : between(a, b)) ?? misfit(run, a, '-', b);
}

export function multiply(run: Run, a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return finite(run, times(run, a, b));
  if (a instanceof Duration && typeof b === 'number') return scaled(a, times(run, a.amount, b));
  return typeof a === 'number' && b instanceof Duration ? scaled(b, times(run, a, b.amount)) : misfit(run, a, '*', b);
}

export function divide(run: Run, a: Value, b: Value): Value {
  if (a !== null && (b === 0 || (b instanceof Duration && b.amount === 0)))
    return run.warn('division by zero gives null');
  if (typeof a === 'number' && typeof b === 'number') return finite(run, over(run, a, b));
  if (a instanceof Duration && typeof b === 'number') return scaled(a, over(run, a.amount, b));
  return a instanceof Duration && b instanceof Duration && a.unit === b.unit
    ? over(run, a.amount, b.amount)
    : misfit(run, a, '/', b);
}

export function power(run: Run, a: Value, b: Value): Value {
  return typeof a === 'number' && typeof b === 'number' ? finite(run, raised(run, a, b)) : misfit(run, a, '**', b);
}

export function negate(run: Run, value: Value): Value {
  if (typeof value === 'number') return 0 - value;
  if (value instanceof Duration) return scaled(value, 0 - value.amount);
  return value === null ? null : run.warn(`${describeValue(value)} cannot be negated, so it is null`);
}
