// Reads a condition as an analyst writes it: `18 to 25`, `65+`, `≥ $1,200`, `gold, silver`, `not staff`, `any`.
import { allDefined } from '../../../common/collections.js';
import {
  booleanLiteral,
  dateLiteral,
  type Literal,
  numberLiteral,
  withPlainSpaces,
} from '../../../formats/sheets/literals.js';
import type { StoredKind } from '../../../formats/sheets/sheet.js';

export type CellKind = 'number' | 'date' | 'boolean' | 'text';
export type Operator = '=' | '<' | '<=' | '>' | '>=';

export interface Bound<Value = Literal> {
  readonly operator: Operator;
  readonly value: Value;
}

/** It passes what meets every bound of some option; negated, what does not. With no options and negated, anything. */
export interface Condition<Value = Literal> {
  readonly isNegated: boolean;
  readonly options: readonly (readonly Bound<Value>[])[];
}

type Read = (text: string) => Literal | undefined;

const ANYTHING: Condition<never> = { isNegated: true, options: [] };
const WILDCARD = /^(?:|[-–—*]|any|all|n\/a)$/i;
const NEGATION =
  /^(?:not |(?:(?:all|any|anything|everything) )?(?:except|other than) |(?:all|anything|everything) but |(?:!=|<>|≠) ?)(?=.)/is;
const LONGEST_OPTION = 160;

const BEFORE: readonly (readonly [RegExp, Operator])[] = [
  [
    /^(?:<=|=<|≤|≦|(?:at most|up to(?: and including)?|upto|no more than|max\.?|maximum|until|till|through|on or before|less than or equal to) )/i,
    '<=',
  ],
  [/^(?:>=|=>|≥|≧|(?:at least|no less than|min\.?|minimum|from|since|on or after|greater than or equal to) )/i, '>='],
  [/^(?:<|(?:under|below|less than|fewer than|before) )/i, '<'],
  [/^(?:>|(?:over|above|more than|greater than|after) )/i, '>'],
  [/^==?/, '='],
];
const AFTER: readonly (readonly [RegExp, Operator])[] = [
  [/(?:\+|\.\.| (?:or|and|&) (?:more|over|above|up|higher|greater|older|later|after)| onwards?)$/i, '>='],
  [/ (?:or|and|&) (?:less|fewer|under|below|lower|younger|earlier|before)$/i, '<='],
];
const RANGE_MARK = /(?<!\.)\.\.(?!\.)|[-–—]| (?:to|through|until|till) /gi;
const BOUND_JOINT = /,? (?:and|but|&) |(?= (?:up to|under|below|less than|before|until|[<≤]))/gi;
const OPTION_JOINT = /(, or |[,;] ?| or |\n)/i;

export function isWildcard(text: string): boolean {
  return WILDCARD.test(withPlainSpaces(text));
}

function boundIn(text: string, read: Read): Bound | undefined {
  for (const [form, operator] of [...BEFORE, ...AFTER]) {
    const value = form.test(text) ? read(text.replace(form, '').trim()) : undefined;
    if (value) return { operator, value };
  }
  return undefined;
}

/** The first way to cut the text at a mark that `join` can make something of. */
function cutAt(
  text: string,
  marks: RegExp,
  join: (left: string, right: string) => Bound[] | undefined,
): Bound[] | undefined {
  for (const { 0: mark, index } of text.matchAll(marks)) {
    const bounds = join(text.slice(0, index).trim(), text.slice(index + mark.length).trim());
    if (bounds) return bounds;
  }
  return undefined;
}

function rangeIn(
  text: string,
  marks: RegExp,
  read: Read,
  from: Operator = '>=',
  to: Operator = '<=',
): Bound[] | undefined {
  return cutAt(text, marks, (left, right) => {
    // In `5 to 10%` both ends are per cent.
    const low = right.endsWith('%') && !left.endsWith('%') ? read(`${left}%`) : read(left);
    const high = low && read(right);
    return (
      low &&
      high && [
        { operator: from, value: low },
        { operator: to, value: high },
      ]
    );
  });
}

function optionIn(text: string, read: Read): Bound[] | undefined {
  if (text.length > LONGEST_OPTION) return undefined;
  const value = read(text);
  if (value) return [{ operator: '=', value }];
  const [, opening, inside, closing] = /^([[(\]])(.+)([\])[])$/.exec(text) ?? [];
  if (inside) return rangeIn(inside, /\.\.|[,;] |;/g, read, opening === '[' ? '>=' : '>', closing === ']' ? '<=' : '<');
  if (/^between /i.test(text)) return rangeIn(text.slice('between '.length), / and |[-–—]/gi, read);
  const range = rangeIn(text.replace(/^from /i, ''), RANGE_MARK, read);
  const bound = range ? undefined : boundIn(text, read);
  if (range || bound) return range ?? [bound as Bound];
  return cutAt(text, BOUND_JOINT, (left, right) => allDefined([boundIn(left, read), boundIn(right, read)]));
}

/** A comma or an "or" may be inside an option, as in `1,200`, `Dec 31, 2024` and `65 or more`, so the longest is taken. */
function optionsIn(text: string, read: Read): Bound[][] | undefined {
  const whole = optionIn(text, read);
  if (whole) return [whole];
  const parts = text.split(OPTION_JOINT);
  const options: Bound[][] = [];
  // Beside a comma with a space, one without is part of a number.
  const isSpaced = parts.some((part, index) => index % 2 === 1 && part !== ',');
  for (let start = 0; start < parts.length; ) {
    let end = Math.min(start + 13, parts.length);
    let option: Bound[] | undefined;
    for (; end > start && option === undefined; end -= 2) {
      const isJoint = isSpaced ? parts[end] !== ',' : end === start + 1;
      if (isJoint) option = optionIn(parts.slice(start, end).join('').trim(), read);
    }
    if (option === undefined) return undefined;
    options.push(option);
    start = end + 3;
  }
  const isList = isSpaced || options.flat().every(({ value }) => /^(?:\d\d?|[1-9]\d{3,})$/.test(value.text));
  return isList ? options : undefined;
}

const QUOTED = String.raw`"[^"]*"|[“„][^“”„]*[“”]|‘[^‘]*?’(?!\p{L})|«[^«»]*»`;
const TEXT_JOINT = String.raw`\s*(?:[,;\n]\s*(?:or\s+)?|\s[oO][rR]\s+)`;
const TEXT_OPTION = new RegExp(`(?:(${QUOTED})|(.+?))(?:${TEXT_JOINT}|$)`, 'suy');

export function isQuoted(text: string): boolean {
  return /^["“„‘«]/.test(text);
}

function textOptionsIn(text: string): Bound[][] {
  const options: Bound[][] = [];
  TEXT_OPTION.lastIndex = 0;
  for (let match = TEXT_OPTION.exec(text); match; match = TEXT_OPTION.exec(text)) {
    const [, quoted, bare = ''] = match;
    options.push([
      { operator: '=', value: { text: quoted ?? bare, readings: { only: quoted?.slice(1, -1) ?? bare } } },
    ]);
  }
  return options;
}

const READERS: Record<Exclude<CellKind, 'text'>, Read> = {
  number: numberLiteral,
  date: dateLiteral,
  boolean: booleanLiteral,
};

const only = (text: string, value: number | string): Condition => ({
  isNegated: false,
  options: [[{ operator: '=', value: { text, readings: { only: value } } }]],
});

/** Undefined if the cell is no condition on that kind. `stored` is what a workbook holds the cell as. */
export function readCondition(written: string, kind: CellKind, stored?: StoredKind): Condition | undefined {
  if (stored === 'number' && kind === 'number') return only(written, Number(written));
  if (stored !== undefined && kind === 'text') return only(written, written);
  if (stored === 'text') return undefined;
  const text = withPlainSpaces(written);
  if (WILDCARD.test(text)) return ANYTHING;
  const tested = text.replace(NEGATION, '');
  const options = kind === 'text' ? textOptionsIn(tested.replace(/^= ?(?=.)/, '')) : optionsIn(tested, READERS[kind]);
  const hasOrder = options?.some((bounds) => bounds.some(({ operator }) => operator !== '='));
  return options && !(kind === 'boolean' && hasOrder) ? { isNegated: tested !== text, options } : undefined;
}

export function literalsOf({ options }: Condition): Literal[] {
  return options.flatMap((bounds) => bounds.map(({ value }) => value));
}

const NUMERAL = String.raw`[-+−]?\p{Sc}? ?\d`;
const LOOKS_ORDERED = new RegExp(
  String.raw`^(?:[<>≤≥‹›]|=[<>]|[[(]${NUMERAL}.*\.\.)|^(?:between|under|below|less than|over|above|more than|at least|at most|up to|before|after|from|until) ${NUMERAL}|^${NUMERAL}[\d.,:/ ]*\p{L}{0,6} ?(?:\+$|\.\.|to ${NUMERAL}|or (?:more|less))|^\d\d?:\d\d ?[-–] ?\d`,
  'iu',
);

/** Text that was surely meant as a bound or a range, though it may be none. */
export function looksOrdered(text: string): boolean {
  return LOOKS_ORDERED.test(text.slice(0, LONGEST_OPTION));
}
