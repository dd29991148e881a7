// Arithmetic on dates, times and durations, and their properties.

import { evaluationError } from '../../../common/errors.js';
import { own } from '../../../common/json.js';
import type { Run } from '../../run.js';
import { plus, remainder, times } from './decimal.js';
import { DAY, Duration, FeelDate, FeelDateTime, FeelTime, FURTHEST_OFFSET, type TemporalValue } from './temporal.js';
import type { Value } from './values.js';

const UTC_MIDNIGHT = new FeelTime(0, 0);

function secondsInUtc({ seconds, offset, zone }: FeelTime): number {
  if (zone !== null)
    throw evaluationError(`without a date, a time in ${zone} can be compared only with another in that zone`);
  return plus(seconds, -(offset ?? 0));
}

/** Two times in one named zone are as far apart as their clocks. Undefined for any other two values. */
export function gapInZone(a: TemporalValue, b: TemporalValue): number | undefined {
  const areInOneZone = a instanceof FeelTime && b instanceof FeelTime && a.zone !== null && a.zone === b.zone;
  return areInOneZone ? plus(a.seconds, -b.seconds) : undefined;
}

/** For two values of one kind. Times must show one clock in one zone, and not merely one instant. */
export function areWrittenAlike(a: TemporalValue, b: TemporalValue): boolean {
  if (a instanceof FeelDateTime && b instanceof FeelDateTime)
    return a.date.days === b.date.days && areWrittenAlike(a.time, b.time);
  if (a instanceof FeelTime && b instanceof FeelTime)
    return a.seconds === b.seconds && a.offset === b.offset && a.zone === b.zone;
  return ordinal(a) === ordinal(b);
}

/** A number that orders values of one kind: days, or milliseconds, which is as finely as FEEL compares. */
export function ordinal(value: TemporalValue): number {
  if (value instanceof FeelDate) return value.days;
  if (value instanceof Duration) return value.amount;
  if (value instanceof FeelTime) return Math.floor(times(secondsInUtc(value), 1000));
  return value.midnight * 1000 + Math.floor(times(value.time.seconds, 1000));
}

/** The 31st plus a month is the last day of a shorter month. */
function plusMonths(date: FeelDate, count: number): FeelDate {
  const { year, month, day } = date.civil;
  const index = year * 12 + month - 1 + count;
  return FeelDate.clamped(Math.floor(index / 12), remainder(index, 12) + 1, day);
}

export function shifted(
  value: Exclude<TemporalValue, Duration>,
  { unit, amount }: Duration,
): TemporalValue | undefined {
  if (value instanceof FeelDate)
    return unit === 'months' ? plusMonths(value, amount) : new FeelDate(value.days + Math.floor(amount / DAY));
  if (value instanceof FeelTime) {
    return unit === 'months'
      ? undefined
      : new FeelTime(remainder(plus(value.seconds, remainder(amount, DAY)), DAY), value.offset, value.zone);
  }
  if (unit === 'months') return FeelDateTime.of(plusMonths(value.date, amount), value.time);
  return FeelDateTime.at(
    value.midnight + Math.floor(amount),
    plus(value.time.seconds, remainder(amount, 1)),
    value.time,
  );
}

function isLocal({ offset, zone }: FeelTime): boolean {
  return offset === null && zone === null;
}

const clockOf = (value: Value): FeelTime | undefined =>
  value instanceof FeelDateTime ? value.time : value instanceof FeelTime ? value : undefined;

export function areZonesMixed(a: Value, b: Value): boolean {
  const [first, second] = [clockOf(a), clockOf(b)];
  return first !== undefined && second !== undefined && isLocal(first) !== isLocal(second);
}

/** A time with no zone compares as UTC. Warns if it met one with a zone, and another zone would order the two otherwise. */
export function checkZones(run: Run, a: Value, b: Value): void {
  if (!areZonesMixed(a, b)) return;
  if (Math.abs(ordinal(a as TemporalValue) - ordinal(b as TemporalValue)) > FURTHEST_OFFSET * 1000) return;
  const [local, zoned] = isLocal(clockOf(a) as FeelTime) ? [a, b] : [b, a];
  run.warn(
    `${local} has no time zone, so it was taken as UTC to compare it with ${zoned}; give both a zone, or neither`,
  );
}

/** A local time and one with a zone have no distance. */
export function between(a: TemporalValue, b: TemporalValue): Duration | undefined {
  if (a instanceof FeelTime && b instanceof FeelTime) {
    if (isLocal(a) !== isLocal(b)) return undefined;
    return new Duration('seconds', gapInZone(a, b) ?? plus(secondsInUtc(a), -secondsInUtc(b)));
  }
  const [x, y] = [a, b].map((value) => (value instanceof FeelDate ? FeelDateTime.of(value, UTC_MIDNIGHT) : value));
  if (!(x instanceof FeelDateTime && y instanceof FeelDateTime) || isLocal(x.time) !== isLocal(y.time))
    return undefined;
  return new Duration('seconds', plus(x.midnight - y.midnight, plus(x.time.seconds, -y.time.seconds)));
}

export function wholeMonths(from: FeelDate, to: FeelDate): Duration {
  const [a, b] = [from.civil, to.civil];
  const months = (b.year - a.year) * 12 + b.month - a.month;
  const isShort = months > 0 ? b.day < a.day : months < 0 && b.day > a.day;
  return new Duration('months', isShort ? months - Math.sign(months) : months);
}

type Property = number | string | Duration | null;

function propertiesOf(value: TemporalValue): Record<string, Property> {
  if (value instanceof Duration) return value.parts;
  if (value instanceof FeelDate) return { ...value.civil, weekday: value.weekday };
  if (value instanceof FeelDateTime) return { ...propertiesOf(value.date), ...propertiesOf(value.time) };
  const [hour, minute, second] = value.clock;
  return {
    hour,
    minute,
    second,
    timezone: value.zone,
    'time offset': value.offset === null ? null : new Duration('seconds', value.offset),
  };
}

export function temporalProperty(value: TemporalValue, name: string): Property | undefined {
  return own(propertiesOf(value), name);
}
