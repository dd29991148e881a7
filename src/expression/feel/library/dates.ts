// Functions that make and read dates, times and durations.

import { quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import type { Expr } from '../../tree.js';
import { DATE, DATETIME, DURATION, NUMBER, STRING, TIME, type Type } from '../../types.js';
import { TEMPORAL_COST } from '../runtime/arithmetic.js';
import { wholeMonths } from '../runtime/calendar.js';
import {
  DAY,
  type Duration,
  FeelDate,
  FeelDateTime,
  FeelTime,
  parseDate,
  parseDateTime,
  parseDuration,
  parseTime,
} from '../runtime/temporal.js';
import type { Value } from '../runtime/values.js';
import { payingForZones } from '../runtime/zones.js';
import { type Definition, define } from './signature.js';

type Dated = FeelDate | FeelDateTime;

const UTC = { offset: 0, zone: null };
const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const MONTHS = [
  'January',
  'February',
  'March',
  'April',
  'May',
  'June',
  'July',
  'August',
  'September',
  'October',
  'November',
  'December',
];

const dateOf = (value: Dated): FeelDate => (value instanceof FeelDate ? value : value.date);

function dayOfYear(date: FeelDate): number {
  return date.days - (FeelDate.of(date.civil.year, 1, 1)?.days ?? 0) + 1;
}

/** ISO 8601: a week belongs to the year of its Thursday. */
function weekOfYear(date: FeelDate): number {
  return Math.ceil(dayOfYear(new FeelDate(date.days + 4 - date.weekday)) / 7);
}

/** A local time keeps its clock. One with a zone keeps its instant. */
function inZone(run: Run, value: Dated, zone: string): Value {
  run.spendOnText(zone.length);
  const like = parseTime(`00:00:00${/^(?:[-+]|Z$)/.test(zone) ? '' : '@'}${zone}`);
  if (like === undefined) return run.warn(`${quote(zone)} is not a time zone, so the result is null`);
  if (value instanceof FeelDate) return run.warn('a date alone cannot be put in a time zone, so the result is null');
  const { seconds, offset } = value.time;
  return offset === null
    ? FeelDateTime.of(value.date, new FeelTime(seconds, like.offset, like.zone))
    : FeelDateTime.at(value.midnight, seconds, like);
}

function combined(run: Run, date: Dated, time: FeelTime | string): Value {
  run.spend(TEMPORAL_COST);
  return payingForZones(run, () =>
    typeof time === 'string' ? inZone(run, date, time) : FeelDateTime.of(dateOf(date), time),
  );
}

function conversion(
  name: string,
  others: string,
  type: Type,
  parse: (text: string) => Value | undefined,
  convert: (value: never) => Value,
): Definition {
  const problem = (text: string): string => `${quote(text)} is not a ${name} in ISO 8601`;
  const check = ([from]: readonly Expr[]): string | undefined =>
    from?.kind === 'literal' && typeof from.value === 'string' && parse(from.value) === undefined
      ? problem(from.value)
      : undefined;
  const apply = (run: Run, from: Value): Value => {
    run.spend(TEMPORAL_COST);
    if (typeof from !== 'string') return convert(from as never);
    run.spendOnText(from.length);
    return payingForZones(run, () => parse(from)) ?? run.warn(`${problem(from)}, so it is null`);
  };
  return define(`${name}(from: string|${others})`, type, apply, { check });
}

function reading(name: string, type: Type, read: (date: FeelDate) => Value | undefined): Definition {
  return define(`${name}(date: date|datetime)`, type, (run, value: Dated) => {
    run.spend(TEMPORAL_COST);
    return read(dateOf(value)) ?? null;
  });
}

export const DATE_FUNCTIONS: readonly Definition[] = [
  conversion('date', 'date|datetime', DATE, parseDate, dateOf),
  define('date(year: number, month: number, day: number)', DATE, (run, year: number, month: number, day: number) => {
    run.spend(TEMPORAL_COST);
    return FeelDate.of(year, month, day) ?? run.warn(`there is no date ${year}-${month}-${day}, so it is null`);
  }),
  conversion('time', 'time|date|datetime', TIME, parseTime, (value: FeelTime | Dated) => {
    if (value instanceof FeelDate) return new FeelTime(0, 0);
    const time = value instanceof FeelTime ? value : value.time;
    return time.zone === null ? time : new FeelTime(time.seconds, null, time.zone);
  }),
  define(
    'time(hour: number, minute: number, second: number, offset?: duration|null)',
    TIME,
    (run, hour: number, minute: number, second: number, offset?: Duration | null) =>
      (offset?.unit !== 'months' && FeelTime.of(hour, minute, second, offset?.amount ?? null)) ||
      run.warn('there is no such time, so it is null'),
  ),
  conversion('date and time', 'date|datetime', DATETIME, parseDateTime, (value: Dated) =>
    value instanceof FeelDate ? FeelDateTime.of(value, new FeelTime(0)) : value,
  ),
  define('date and time(date: date|datetime, time: time|string)', DATETIME, combined),
  define('date and time(date: datetime, timezone: string)', DATETIME, combined),
  conversion('duration', 'duration', DURATION, parseDuration, (value: Duration) => value),
  define(
    'years and months duration(from: date|datetime, to: date|datetime)',
    DURATION,
    (run, from: Dated, to: Dated) => {
      run.spend(TEMPORAL_COST);
      return wholeMonths(dateOf(from), dateOf(to));
    },
  ),
  reading('day of year', NUMBER, dayOfYear),
  reading('week of year', NUMBER, weekOfYear),
  reading('day of week', STRING, (date) => WEEKDAYS[date.weekday - 1]),
  reading('month of year', STRING, (date) => MONTHS[date.civil.month - 1]),
  reading('last day of month', DATE, ({ civil }) => FeelDate.clamped(civil.year, civil.month, 31)),
  define('now()', DATETIME, ({ now }) => FeelDateTime.at(Math.floor(now), Math.round((now % 1) * 1000) / 1000, UTC)),
  define('today()', DATE, ({ now }) => new FeelDate(Math.floor(now / DAY))),
];
