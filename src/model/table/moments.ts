// Dates and times in a table's tests. A date stands for its whole day, on the clock of what it is compared with.
import { ORDINAL } from '../../expression/feel/lower/operators.js';
import { orderByDay } from '../../expression/feel/runtime/comparison.js';
import { FeelDate, FeelDateTime, FeelTime, parseDate, parseDateTime } from '../../expression/feel/runtime/temporal.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { call, type Expr, type Native } from '../../expression/tree.js';
import { DATE, DATETIME, NUMBER } from '../../expression/types.js';

export type Moment = FeelDate | FeelDateTime;

const LONGEST_MOMENT = 100;
const DATE_LENGTH = 10;
const STARTS_WITH_DATE = /^\d{4}-\d\d-\d\d/;

/** A table keyed by date reads one in every request, and parsing it would cost more than the lookup. */
const recentDates = new Map<string, FeelDate>();
const MOST_RECENT_DATES = 10_000;

function dateIn(text: string): FeelDate | undefined {
  const date = parseDate(text);
  if (recentDates.size >= MOST_RECENT_DATES) recentDates.clear();
  if (date) recentDates.set(text, date);
  return date;
}

/** The date, or the date and time, that a value is or spells. */
export function momentIn(value: Value): Moment | undefined {
  if (typeof value !== 'string') return value instanceof FeelDate || value instanceof FeelDateTime ? value : undefined;
  const known = value.length === DATE_LENGTH ? recentDates.get(value) : undefined;
  if (known || value.length > LONGEST_MOMENT || !STARTS_WITH_DATE.test(value)) return known;
  return value.length === DATE_LENGTH ? dateIn(value) : parseDateTime(value);
}

function dayIn(value: Value): FeelDate | null {
  const moment = momentIn(value);
  return moment instanceof FeelDateTime ? moment.date : (moment ?? null);
}

export function atMidnight(moment: Moment): FeelDateTime {
  return moment instanceof FeelDate ? FeelDateTime.of(moment, new FeelTime(0)) : moment;
}

function instantIn(value: Value): FeelDateTime | null {
  const moment = momentIn(value);
  return moment ? atMidnight(moment) : null;
}

/** Undefined unless both are moments. */
export function orderOfMoments(run: Run, a: Value, b: Value): number | undefined {
  const x = momentIn(a);
  const y = x && momentIn(b);
  return x && y && (orderByDay(run, x, y) ?? undefined);
}

const DAY_IN: Native = { apply: dayIn, role: 'numeric-view' };
const INSTANT_IN: Native = { apply: instantIn, role: 'numeric-view' };

export function asInstant(value: Expr): Expr {
  return value.type.kind === 'datetime' ? value : call(INSTANT_IN, [value], DATETIME);
}

/** A number that orders the value's day or its instant, which an index can use; null if it has none. */
export function placeOf(value: Expr, scale: 'day' | 'instant'): Expr {
  const day = (): Expr => (value.type.kind === 'date' ? value : call(DAY_IN, [value], DATE));
  return call(ORDINAL, [scale === 'day' ? day() : asInstant(value)], NUMBER);
}

/** What `placeOf` was given, if it made this. */
export function placedBy(place: Expr): Expr | undefined {
  const [view] = place.kind === 'call' && place.native === ORDINAL ? place.args : [];
  return view?.kind === 'call' && (view.native === DAY_IN || view.native === INSTANT_IN) ? view.args[0] : view;
}
