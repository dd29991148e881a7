// Dates, times and durations, and their ISO 8601 text.

import { evaluationError } from '../../../common/errors.js';
import { plus, remainder, rounded } from './decimal.js';
import { instantOf, isZone, offsetAt } from './zones.js';

export const DAY = 86_400;
const FURTHEST_YEAR = 999_999_999;
const FURTHEST_TIMED_YEAR = 200_000;
const FURTHEST_TIMED_DAY = FURTHEST_TIMED_YEAR * 366;
/** The calendar repeats itself after so long, which brings any year within the reach of `Date`. */
const [CYCLE_YEARS, CYCLE_DAYS] = [400, 146_097];
/** So many cycles from 1970, every zone keeps to its first rule or its last. */
const SETTLED_CYCLES = 4;
export const FURTHEST_OFFSET = 14 * 3600;

export interface Civil {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** Since 1970. A month or a day that is too large runs on into the next. */
function daysTo(year: number, month: number, day: number): number {
  const cycles = Math.floor(year / CYCLE_YEARS) - 5;
  return Date.UTC(year - cycles * CYCLE_YEARS, month - 1, day) / 1000 / DAY + cycles * CYCLE_DAYS;
}

const [FIRST_DAY, LAST_DAY] = [daysTo(-FURTHEST_YEAR, 1, 1), daysTo(FURTHEST_YEAR, 12, 31)];

/** Further out, a double no longer holds an instant to the millisecond. */
function refuseFarInstant(days: number): void {
  if (!(Math.abs(days) <= FURTHEST_TIMED_DAY))
    throw evaluationError(`computing with times in years beyond ±${FURTHEST_TIMED_YEAR} is not supported`);
}

function pad(number: number, width = 2): string {
  return String(Math.abs(number)).padStart(width, '0');
}

function decimalText(seconds: number): string {
  return seconds.toFixed(seconds < 1e6 ? 9 : 3).replace(/\.?0+$/, '');
}

export class FeelDate {
  constructor(/** Since 1970. */ readonly days: number) {
    if (!(days >= FIRST_DAY && days <= LAST_DAY))
      throw evaluationError(`years beyond ±${FURTHEST_YEAR} are not supported`);
  }

  /** Undefined if there is no such day. */
  static of(year: number, month: number, day: number): FeelDate | undefined {
    if (![year, month, day].every(Number.isInteger) || month < 1 || month > 12 || Math.abs(year) > FURTHEST_YEAR)
      return undefined;
    const days = daysTo(year, month, day);
    return day >= 1 && days < daysTo(year, month + 1, 1) ? new FeelDate(days) : undefined;
  }

  /** A day past the end of its month is the last. */
  static clamped(year: number, month: number, day: number): FeelDate {
    return new FeelDate(Math.min(daysTo(year, month, day), daysTo(year, month + 1, 0)));
  }

  get civil(): Civil {
    const cycles = Math.trunc(this.days / CYCLE_DAYS);
    const utc = new Date((this.days - cycles * CYCLE_DAYS) * DAY * 1000);
    return { year: utc.getUTCFullYear() + cycles * CYCLE_YEARS, month: utc.getUTCMonth() + 1, day: utc.getUTCDate() };
  }

  /** Monday is 1. */
  get weekday(): number {
    return remainder(this.days + 3, 7) + 1;
  }

  toString(): string {
    const { year, month, day } = this.civil;
    return `${year < 0 ? '-' : ''}${pad(year, 4)}-${pad(month)}-${pad(day)}`;
  }
}

export class FeelTime {
  constructor(
    /** Since midnight. */
    readonly seconds: number,
    /** Seconds ahead of UTC. Null for a local time, and for a zone's time without a date. */
    readonly offset: number | null = null,
    readonly zone: string | null = null,
  ) {}

  static of(
    hour: number,
    minute: number,
    second: number,
    offset: number | null,
    zone: string | null = null,
  ): FeelTime | undefined {
    const isClock = Number.isInteger(hour) && Number.isInteger(minute) && Math.min(hour, minute, second) >= 0;
    if (!isClock || hour > 23 || minute > 59 || second >= 60 || Math.abs(offset ?? 0) > FURTHEST_OFFSET)
      return undefined;
    return new FeelTime(plus(hour * 3600 + minute * 60, second), offset, zone);
  }

  get clock(): [hour: number, minute: number, second: number] {
    return [Math.floor(this.seconds / 3600), Math.floor(this.seconds / 60) % 60, remainder(this.seconds, 60)];
  }

  toString(): string {
    const { offset, zone } = this;
    const [hour, minute, second] = this.clock;
    const local = `${pad(hour)}:${pad(minute)}:${second < 10 ? '0' : ''}${decimalText(second)}`;
    if (zone !== null) return `${local}@${zone}`;
    if (offset === null || offset === 0) return offset === 0 ? `${local}Z` : local;
    return `${local}${offset < 0 ? '-' : '+'}${new FeelTime(Math.abs(offset)).toString().replace(/:00$/, '')}`;
  }
}

export class FeelDateTime {
  private constructor(
    readonly date: FeelDate,
    readonly time: FeelTime,
  ) {}

  /** A zone's offset is that of this date. A time that the zone skips moves forward. */
  static of(date: FeelDate, time: FeelTime): FeelDateTime {
    if (time.zone === null) return new FeelDateTime(date, time);
    if (Math.abs(date.days) >= FURTHEST_TIMED_DAY - 1) {
      const shift = (Math.trunc(date.days / CYCLE_DAYS) - Math.sign(date.days) * SETTLED_CYCLES) * CYCLE_DAYS;
      const near = FeelDateTime.of(new FeelDate(date.days - shift), time);
      return new FeelDateTime(new FeelDate(near.date.days + shift), near.time);
    }
    const instant = instantOf(time.zone, date.days * DAY + Math.floor(time.seconds));
    return FeelDateTime.at(instant, remainder(time.clock[2], 1), time);
  }

  /** `whole` seconds since 1970 and then `more`, on the clock of `like`. */
  static at(whole: number, more: number, like: Pick<FeelTime, 'offset' | 'zone'>): FeelDateTime {
    const instant = whole + Math.floor(more);
    refuseFarInstant(instant / DAY);
    const offset = like.zone === null ? like.offset : offsetAt(like.zone, instant);
    const local = instant + (offset ?? 0);
    const seconds = plus(remainder(local, DAY), rounded(remainder(more, 1), 9, Math.floor));
    return new FeelDateTime(new FeelDate(Math.floor(local / DAY)), new FeelTime(seconds, offset, like.zone));
  }

  /** The instant at which its day begins, in seconds since 1970. A local time counts as UTC. */
  get midnight(): number {
    refuseFarInstant(this.date.days);
    return this.date.days * DAY - (this.time.offset ?? 0);
  }

  toString(): string {
    return `${this.date}T${this.time}`;
  }
}

/** Months and seconds never mix, since a month has no fixed length. */
export class Duration {
  constructor(
    readonly unit: 'months' | 'seconds',
    readonly amount: number,
  ) {
    if (!(Math.abs(amount) <= Number.MAX_SAFE_INTEGER)) throw evaluationError('a duration this long is not supported');
  }

  /** Each with the duration's sign. */
  get parts(): Record<string, number> {
    const size = Math.abs(this.amount);
    const signed = (part: number): number => (this.amount < 0 ? 0 - part : part);
    const whole = (unit: number, wrap = Number.POSITIVE_INFINITY): number => signed(Math.floor(size / unit) % wrap);
    if (this.unit === 'months') return { years: whole(12), months: whole(1, 12) };
    return { days: whole(DAY), hours: whole(3600, 24), minutes: whole(60, 60), seconds: signed(remainder(size, 60)) };
  }

  toString(): string {
    const { years, months, days, hours, minutes, seconds } = this.parts;
    const part = (count: number | undefined, letter: string): string =>
      count ? decimalText(Math.abs(count)) + letter : '';
    const time = part(hours, 'H') + part(minutes, 'M') + part(seconds, 'S');
    const text = part(years, 'Y') + part(months, 'M') + part(days, 'D') + (time && `T${time}`);
    return `${this.amount < 0 ? '-' : ''}P${text || (this.unit === 'months' ? '0M' : 'T0S')}`;
  }
}

export type TemporalValue = FeelDate | FeelTime | FeelDateTime | Duration;

export function parseDate(text: string): FeelDate | undefined {
  const [, year, month, day] = /^(-?(?:\d{4}|[1-9]\d{4,8}))-(\d\d)-(\d\d)$/.exec(text) ?? [];
  return year === undefined ? undefined : FeelDate.of(Number(year), Number(month), Number(day));
}

const TIME_TEXT =
  /^(\d\d):(\d\d):(\d\d(?:\.\d{1,9})?)(?:([Zz])|([-+])(\d\d):([0-5]\d)(?::([0-5]\d))?|@([A-Za-z][\w/+-]{0,60}))?$/;

export function parseTime(text: string): FeelTime | undefined {
  const [, hour, minute, second, utc, sign, hours, minutes, seconds = 0, zone] =
    TIME_TEXT.exec(text.replace(/^24(?=:00:00(?!\.))/, '00')) ?? [];
  if (hour === undefined || (zone !== undefined && !isZone(zone))) return undefined;
  const offset = sign
    ? Number(`${sign}1`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) + 0
    : utc
      ? 0
      : null;
  return FeelTime.of(Number(hour), Number(minute), Number(second), offset, zone ?? null);
}

/** A date alone is its midnight. */
export function parseIsoDateTime(text: string): FeelDateTime | undefined {
  const [, dateText = '', timeText = '00:00:00'] = /^([^T]*)(?:T(.*))?$/.exec(text) ?? [];
  const [date, time] = [parseDate(dateText), parseTime(timeText)];
  return date && time && FeelDateTime.of(timeText.startsWith('24') ? new FeelDate(date.days + 1) : date, time);
}

const LOOSE_DATETIME =
  /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d)(:\d\d(?:[.,]\d{1,9})?)?(?: ?([Zz]|UTC|GMT)| ?([-+]\d\d)(?::?(\d\d))?|(@.{1,61}))?$/;

/** Also as forms, logs and databases write it: with no seconds, a space for the T, or an offset such as +0200 or +02. */
export function parseDateTime(text: string): FeelDateTime | undefined {
  const exact = parseIsoDateTime(text);
  const loose = exact ? null : LOOSE_DATETIME.exec(text);
  if (loose === null) return exact;
  const [, date, clock, seconds = ':00', utc, hours, minutes = '00', zone = ''] = loose;
  const offset = utc ? 'Z' : hours ? `${hours}:${minutes}` : zone;
  return parseIsoDateTime(`${date}T${clock}${seconds.replace(',', '.')}${offset}`);
}

const DURATION_TEXT =
  /^(-?)P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?)S)?)?$/;

export function parseDuration(text: string): Duration | undefined {
  if (/^-?P\d{1,9}W$/.test(text)) return parseDuration(text.replace(/(\d+)W/, (_, weeks) => `${weeks * 7}D`));
  const [, minus, ...parts] = (text.length < 100 && DURATION_TEXT.exec(text)) || [];
  if (minus === undefined) return undefined;
  const [years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = parts.map((part) => Number(part ?? 0));
  const [inMonths, inSeconds] = [years * 12 + months, plus(days * DAY + hours * 3600 + minutes * 60, seconds)];
  if (inMonths > 0 && inSeconds > 0) return undefined;
  const isMonths = inMonths > 0 || !/[DT]/.test(text);
  const amount = isMonths ? inMonths : inSeconds;
  return new Duration(isMonths ? 'months' : 'seconds', minus ? 0 - amount : amount);
}

/** What `@"..."` means. */
export function parseTemporal(text: string): TemporalValue | undefined {
  return parseDate(text) ?? parseDateTime(text) ?? parseTime(text) ?? parseDuration(text);
}
