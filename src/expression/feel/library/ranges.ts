// Functions that read a range from text, and that say how ranges and points lie to each other.
import { losesDigits } from '../../../common/json.js';
import { quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import { BOOLEAN, RANGE } from '../../types.js';
import { TEMPORAL_COST } from '../runtime/arithmetic.js';
import { order, orderByDay } from '../runtime/comparison.js';
import { parseDate, parseDateTime, parseDuration, parseTemporal, parseTime } from '../runtime/temporal.js';
import { Range, shown, type Value } from '../runtime/values.js';
import { payingForZones } from '../runtime/zones.js';
import { unquote } from '../syntax.js';
import { type Definition, define } from './signature.js';

/** An end that is left out lies just to one `side` of its value. With no value, it lies beyond all on that side. */
interface End {
  readonly value: Value;
  readonly side: -1 | 0 | 1;
}

/** The signs of the differences between the ends of a first range and those of a second. */
interface Gaps {
  readonly starts: number;
  readonly ends: number;
  readonly endToStart: number;
  readonly startToEnd: number;
}

function endsOf(run: Run, value: Value): readonly [End, End] | null {
  if (!(value instanceof Range))
    return [
      { value, side: 0 },
      { value, side: 0 },
    ];
  const { start, end, includesStart, includesEnd, operator = '' } = value;
  const [hasNoStart, hasNoEnd] = [operator.startsWith('<'), operator.startsWith('>')];
  const width = hasNoStart || hasNoEnd ? ((start ?? end) === null ? null : 1) : orderByDay(run, end, start);
  if (operator === '!=' || width === null || width < 0)
    return run.warn(`${shown(run, value)} does not run from a start up to an end, so the result is null`);
  return [
    { value: start, side: hasNoStart ? -1 : includesStart ? 0 : 1 },
    { value: end, side: hasNoEnd ? 1 : includesEnd ? 0 : -1 },
  ];
}

/** NaN if the two have no order. */
function gap(run: Run, a: End, b: End): number {
  if (a.value === null || b.value === null) return (a.value === null ? a.side : 0) - (b.value === null ? b.side : 0);
  const difference = orderByDay(run, a.value, b.value) ?? Number.NaN;
  return difference === 0 ? a.side - b.side : difference;
}

function gapsBetween(run: Run, first: Value, second: Value): Gaps | null {
  run.spend(8);
  const [a, b] = [endsOf(run, first), endsOf(run, second)];
  if (a === null || b === null) return null;
  const gaps = {
    starts: gap(run, a[0], b[0]),
    ends: gap(run, a[1], b[1]),
    endToStart: gap(run, a[1], b[0]),
    startToEnd: gap(run, a[0], b[1]),
  };
  return Object.values(gaps).some(Number.isNaN) ? null : gaps;
}

type Shape = 'point' | 'range';
type Form = readonly [Shape, Shape];

const RANGES: Form = ['range', 'range'];
const POINTS: Form = ['point', 'point'];
const POINT_FIRST: Form = ['point', 'range'];
const POINT_LAST: Form = ['range', 'point'];
const POINT_KINDS = 'number|string|date|time|datetime|duration';

const shapeOf = (value: Value): Shape => (value instanceof Range ? 'range' : 'point');

/** Each form has its own names for the parameters. Arguments in order go to the first, so it takes those of all. */
function relation(name: string, forms: readonly Form[], holds: (gaps: Gaps) => boolean): Definition[] {
  const apply = (run: Run, a: Value, b: Value): Value => {
    if (!forms.some(([first, second]) => first === shapeOf(a) && second === shapeOf(b)))
      return run.warn(`${name} has no meaning for a ${shapeOf(a)} and a ${shapeOf(b)}, so it is null`);
    const gaps = gapsBetween(run, a, b);
    return gaps && holds(gaps);
  };
  const [left, right] = [0, 1].map((at) =>
    forms.some((form) => form[at] === 'point') ? `range|${POINT_KINDS}` : 'range',
  );
  return forms.map(([first, second]) => {
    const [a, b] = first === second ? [`${first}1`, `${second}2`] : [first, second];
    return define(`${name}(${a}: ${left}, ${b}: ${right})`, BOOLEAN, apply);
  });
}

const LONGEST_RANGE = 20_000;
const TEXT = String.raw`"(?:[^"\\]|\\.)*"`;
const LITERAL = String.raw`-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][-+]?\d+)?|@?${TEXT}|(?:date and time|date|time|duration)\s*\(\s*${TEXT}\s*\)`;
const RANGE_TEXT = new RegExp(String.raw`^([[\](])\s*(${LITERAL})\s*\.\.\s*(${LITERAL})\s*([[\])])$`);
const READERS = new Map<string, (text: string) => Value | undefined>([
  ['', (text) => text],
  ['@', parseTemporal],
  ['date', parseDate],
  ['time', parseTime],
  ['date and time', parseDateTime],
  ['duration', parseDuration],
]);

function literalIn(text: string): Value {
  const opening = text.indexOf('"');
  if (opening < 0) return losesDigits(text) ? null : Number(text) + 0;
  const read = READERS.get(text.slice(0, opening).replace('(', '').trim());
  return read?.(unquote(text.slice(opening, text.lastIndexOf('"') + 1))) ?? null;
}

function parseRange(run: Run, text: string): Value {
  run.spend(2 * TEMPORAL_COST + Math.min(text.length, LONGEST_RANGE));
  const [, opening, first, last, closing] = (text.length <= LONGEST_RANGE && RANGE_TEXT.exec(text.trim())) || [];
  const [start = null, end = null] = first && last ? payingForZones(run, () => [first, last].map(literalIn)) : [];
  return (order(run, start, end) ?? 1) > 0
    ? run.warn(`${quote(text)} is not a range of two literals in order, such as "[1..5)", so it is null`)
    : new Range(start, end, opening === '[', closing === ']');
}

const ALL_FORMS = [RANGES, POINTS, POINT_FIRST, POINT_LAST];

export const RANGE_FUNCTIONS: readonly Definition[] = [
  define('range(from: string)', RANGE, parseRange),
  ...relation('before', ALL_FORMS, ({ endToStart }) => endToStart < 0),
  ...relation('after', ALL_FORMS, ({ startToEnd }) => startToEnd > 0),
  ...relation('meets', [RANGES], ({ endToStart }) => endToStart === 0),
  ...relation('met by', [RANGES], ({ startToEnd }) => startToEnd === 0),
  ...relation('overlaps', [RANGES], ({ endToStart, startToEnd }) => endToStart >= 0 && startToEnd <= 0),
  ...relation(
    'overlaps before',
    [RANGES],
    ({ starts, ends, endToStart }) => starts < 0 && ends <= 0 && endToStart >= 0,
  ),
  ...relation('overlaps after', [RANGES], ({ starts, ends, startToEnd }) => starts > 0 && ends >= 0 && startToEnd <= 0),
  ...relation('finishes', [RANGES, POINT_FIRST], ({ starts, ends }) => ends === 0 && starts >= 0),
  ...relation('finished by', [RANGES, POINT_LAST], ({ starts, ends }) => ends === 0 && starts <= 0),
  ...relation('includes', [RANGES, POINT_LAST], ({ starts, ends }) => starts <= 0 && ends >= 0),
  ...relation('during', [RANGES, POINT_FIRST], ({ starts, ends }) => starts >= 0 && ends <= 0),
  ...relation('starts', [RANGES, POINT_FIRST], ({ starts, ends }) => starts === 0 && ends <= 0),
  ...relation('started by', [RANGES, POINT_LAST], ({ starts, ends }) => starts === 0 && ends >= 0),
  ...relation('coincides', [RANGES, POINTS], ({ starts, ends }) => starts === 0 && ends === 0),
];
