// Numbers, dates and booleans as people write them in a cell, with both readings of those that have two.
import { losesDigits } from '../../common/json.js';
import { FeelDate, type FeelDateTime, parseDate, parseDateTime } from '../../expression/feel/runtime/temporal.js';

export type DecimalMark = 'point' | 'comma';
export type DateOrder = 'day' | 'month';

/** How a sheet writes what could be read two ways. Undefined if nothing in it says. */
export interface Conventions {
  readonly decimal: DecimalMark | undefined;
  readonly first: DateOrder | undefined;
}

export type CellValue = number | boolean | string | FeelDate | FeelDateTime;

export interface Literal {
  readonly text: string;
  /** By the convention that gives each. With one, or two that agree, the convention does not matter. */
  readonly readings: Partial<Record<DecimalMark | DateOrder | 'only', CellValue>>;
  /** The convention that it shows its sheet to have. */
  readonly shows?: DecimalMark | DateOrder | undefined;
  /** It has a sign of money or per cent, so it is no code. */
  readonly hasUnit?: boolean;
}

const CURRENCY = String.raw`(?:US|CA|AU|NZ|HK|[ACRS])?\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|kr\.?|zł|Kč`;
const NUMBER = new RegExp(
  String.raw`^([-+−]?) ?(${CURRENCY})? ?([-−]?)([\d.,][\d.,'’ ]{0,40}?)([eE][-+]?\d{1,3})? ?(%|${CURRENCY})?$`,
  'u',
);
const GROUPED = /^(?:\d+|[1-9]\d{0,2}(?:_\d{3})+|[1-9]\d?(?:_\d\d)+_\d{3})$/;
const LONGEST = 60;

export function hasLeadingZero(text: string): boolean {
  return /^0\d+$/.test(text);
}

/** The digits with a decimal point and nothing else, if they can be read with this mark. */
function digitsWith(written: string, mark: DecimalMark): string | undefined {
  const [whole = '', fraction, more] = written.split(mark === 'point' ? '.' : ',');
  const isOneSeparator = new Set(whole.replace(/\d/g, '')).size <= 1;
  const isWhole = (whole === '' && fraction !== undefined) || GROUPED.test(whole.replace(/\D/g, '_'));
  if (more !== undefined || !isOneSeparator || !isWhole || (fraction !== undefined && !/^\d+$/.test(fraction)))
    return undefined;
  return whole.replace(/\D/g, '') + (fraction === undefined ? '' : `.${fraction}`);
}

export function numberLiteral(text: string): Literal | undefined {
  if (/^(?:0|[1-9]\d{0,14})$/.test(text)) return { text, readings: { only: Number(text) } };
  const [, sign, before, innerSign, written = '', exponent = '', after] =
    (text.length <= LONGEST && NUMBER.exec(text)) || [];
  if (written === '' || (before && after) || (sign && innerSign) || /^0\d/.test(written)) return undefined;
  const valueWith = (mark: DecimalMark): number | undefined => {
    const digits = digitsWith(written, mark);
    if (digits === undefined || losesDigits(digits + exponent)) return undefined;
    const size = Number(`${digits}e${Number(exponent.slice(1)) - (after === '%' ? 2 : 0)}`);
    return /[-−]/.test(`${sign}${innerSign}`) ? 0 - size : size;
  };
  const [point, comma] = [valueWith('point'), valueWith('comma')];
  const hasUnit = (before ?? after) !== undefined;
  const only = point ?? comma;
  if (only === undefined) return undefined;
  if (point === comma) return { text, readings: { only }, hasUnit };
  if (point !== undefined && comma !== undefined && before !== '$' && before !== '£')
    return { text, readings: { point, comma }, hasUnit };
  return { text, readings: { only }, shows: point === undefined ? 'comma' : 'point', hasUnit };
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DAY = String.raw`(\d\d?)(?:st|nd|rd|th|\.)?`;
const DAY_THEN_MONTH = new RegExp(String.raw`^${DAY}[ -]([a-z]{3,9})\.?,?[ -](\d{4})$`, 'i');
const MONTH_THEN_DAY = new RegExp(String.raw`^([a-z]{3,9})\.? ${DAY},? (\d{4})$`, 'i');

function dateOf(year: string | undefined, month: string | undefined, day: string | undefined): FeelDate | undefined {
  const name = month?.toLowerCase() ?? '';
  const number = /^\d/.test(name) ? Number(name) : MONTHS.findIndex((full) => full.startsWith(name)) + 1;
  return year === undefined ? undefined : FeelDate.of(Number(year), number, Number(day));
}

function unambiguousDate(text: string): FeelDate | FeelDateTime | undefined {
  const [, year, , month, day] = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(text) ?? [];
  const [british, american] = [DAY_THEN_MONTH.exec(text), MONTH_THEN_DAY.exec(text)];
  return (
    dateOf(year, month, day) ??
    dateOf(british?.[3], british?.[2], british?.[1]) ??
    dateOf(american?.[3], american?.[1], american?.[2]) ??
    (/^\d{4}-\d\d-\d\d./.test(text) ? parseDateTime(text) : parseDate(text))
  );
}

export function dateLiteral(text: string): Literal | undefined {
  if (text.length > LONGEST || !/\d{4}/.test(text)) return undefined;
  const plain = unambiguousDate(text);
  if (plain) return { text, readings: { only: plain } };
  const [, a, separator, b, year] = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(text) ?? [];
  // Nobody who parts a date with points puts the month first.
  const [day, month] = [dateOf(year, b, a), separator === '.' ? undefined : dateOf(year, a, b)];
  const only = day ?? month;
  if (only === undefined) return undefined;
  if (day && month) return { text, readings: day.days === month.days ? { only } : { day, month } };
  return { text, readings: { only }, shows: separator === '.' ? undefined : day ? 'day' : 'month' };
}

export function booleanLiteral(text: string): Literal | undefined {
  return /^(?:y|yes|true|n|no|false)$/i.test(text) ? { text, readings: { only: /^[yt]/i.test(text) } } : undefined;
}

/** Undefined if it has two readings, and the conventions do not choose. */
export function chosenValue({ readings }: Literal, { decimal, first }: Conventions): CellValue | undefined {
  return readings.only ?? (decimal && readings[decimal]) ?? (first && readings[first]);
}

/** For a literal with two readings: both, and how to choose. */
export function describeReadings({ text, readings: { point, comma, day, month } }: Literal): string {
  const [both, options] = day
    ? [`${day} or ${month}`, '"day first" or "month first"']
    : [`${point} or ${comma}`, '"decimal point" or "decimal comma"'];
  return `${text} could be ${both}; write ${options} in a cell above the header`;
}

/** What the literals show, where they all agree and `known` does not say already. */
export function conventionsOf(literals: Iterable<Literal>, known: Conventions): Conventions {
  const shown = new Set<Literal['shows']>();
  for (const { shows } of literals) shown.add(shows);
  const agreed = <T extends DecimalMark | DateOrder>(a: T, b: T): T | undefined =>
    shown.has(a) === shown.has(b) ? undefined : shown.has(a) ? a : b;
  return { decimal: known.decimal ?? agreed('point', 'comma'), first: known.first ?? agreed('day', 'month') };
}

/** With every kind of space made a plain one, and none doubled. A line break stays. */
export function withPlainSpaces(text: string): string {
  return /[^ -~]| {2}/.test(text)
    ? text
        .replace(/[\u200b\u2060\ufeff]/g, '')
        .replace(/[^\S\n]+/g, ' ')
        .trim()
    : text;
}
