// Turns a condition that has been read into a test in the tree, and into words.
import { didYouMean, quote } from '../../../common/names.js';
import { interned } from '../../../common/text.js';
import { ordinal } from '../../../expression/feel/runtime/calendar.js';
import { FeelDate, FeelDateTime } from '../../../expression/feel/runtime/temporal.js';
import { numberText, type Value } from '../../../expression/feel/runtime/values.js';
import { and, compare, type Expr, literal, member, not, or, type Primitive, TRUE } from '../../../expression/tree.js';
import { NUMBER } from '../../../expression/types.js';
import { type CellValue, type Conventions, chosenValue, describeReadings } from '../../../formats/sheets/literals.js';
import { foldText } from '../folding.js';
import type { Subject } from '../slots.js';
import { type Bound, type Condition, literalsOf } from './condition.js';

export type Settled = Condition<CellValue>;

/** Why a cell has no meaning, and the mend. */
export class Misread {
  constructor(readonly problem: string) {}
}

function placeOf(value: CellValue): number {
  return value instanceof FeelDateTime
    ? ordinal(value) / 86_400_000
    : value instanceof FeelDate
      ? value.days
      : Number(value);
}

function isBackward(bounds: readonly Bound<CellValue>[]): boolean {
  const [low, high] = ['>', '<'].map((side) => bounds.find(({ operator }) => operator.startsWith(side)));
  if (low === undefined || high === undefined) return false;
  // A date as the upper end has all of its day.
  const gap =
    placeOf(high.value) - (high.value instanceof FeelDate ? Math.floor(placeOf(low.value)) : placeOf(low.value));
  return gap < 0 || (gap === 0 && (low.operator === '>' || high.operator === '<'));
}

/** Chooses a reading for each of its literals. */
export function settle(condition: Condition, conventions: Conventions): Settled | Misread {
  const doubtful = literalsOf(condition).find((value) => chosenValue(value, conventions) === undefined);
  if (doubtful) return new Misread(describeReadings(doubtful));
  const options = condition.options.map((bounds) =>
    bounds.map(({ operator, value }) => ({ operator, value: chosenValue(value, conventions) as CellValue })),
  );
  if (options.some(isBackward)) return new Misread('nothing is in this range; put its lower end first');
  return { isNegated: condition.isNegated, options };
}

/** What the subject is compared by, for a value of this kind, and the value on that scale. */
function scaleOf(subject: Subject, value: CellValue): [Expr, Primitive] {
  if (typeof value === 'number') return [subject.number(), value];
  if (typeof value === 'boolean') return [subject.value, value];
  if (typeof value === 'string') return [subject.folded(), interned(foldText(value))];
  return [subject.place(value instanceof FeelDate ? 'day' : 'instant'), ordinal(value)];
}

/** An enum's values are known, so a cell is matched to them here and not in each request. */
function amongEnum(subject: Subject, values: readonly string[], texts: readonly Value[]): Expr | Misread {
  const named = texts.map((text) => values.filter((value) => foldText(value) === foldText(String(text))));
  const stray = String(texts[named.findIndex((found) => found.length === 0)]);
  if (named.every((found) => found.length > 0)) return member(subject.value, named.flat());
  return new Misread(
    `the enum has no value ${quote(stray)}${didYouMean(stray, values) || `; its values are ${values.slice(0, 20).join(', ')}`}`,
  );
}

function anyOf(subject: Subject, options: Settled['options']): Expr | Misread {
  const { type } = subject.value;
  const singles = options.flatMap(([first, second]) => (first?.operator === '=' && !second ? [first.value] : []));
  if (type.kind === 'string' && type.values) return amongEnum(subject, type.values, singles);
  const scaled = singles.map((value) => scaleOf(subject, value));
  const scale = scaled[0]?.[0];
  if (scale && singles.length === options.length && scaled.every(([other]) => other === scale))
    return member(
      scale,
      scaled.map(([, value]) => value),
    );
  const testOf = ({ operator, value }: Bound<CellValue>): Expr => {
    const [compared, bound] = scaleOf(subject, value);
    return compare(operator, compared, literal(bound, NUMBER));
  };
  return or(options.map((bounds) => and(bounds.map(testOf))));
}

export function lowerCondition({ isNegated, options }: Settled, subject: Subject): Expr | Misread {
  if (options.length === 0) return TRUE;
  const test = anyOf(subject, options);
  return isNegated && !(test instanceof Misread) ? not(test) : test;
}

export function valueInWords(value: Value): string {
  return typeof value === 'string'
    ? JSON.stringify(value)
    : typeof value === 'number'
      ? numberText(value)
      : String(value);
}

const WORDS = { '=': '', '<': 'under ', '<=': 'at most ', '>': 'over ', '>=': 'at least ' };
const WORDS_FOR_DATES = { '=': '', '<': 'before ', '<=': 'on or before ', '>': 'after ', '>=': 'on or after ' };

function optionInWords(bounds: readonly Bound<CellValue>[]): string {
  const [low, high] = bounds;
  if (low?.operator === '>=' && high?.operator === '<=')
    return `from ${valueInWords(low.value)} to ${valueInWords(high.value)}`;
  return bounds
    .map(({ operator, value }) => (typeof value === 'object' ? WORDS_FOR_DATES : WORDS)[operator] + valueInWords(value))
    .join(' and ');
}

/** As it was understood, in one spelling: what follows the name of its column. */
export function conditionInWords({ isNegated, options }: Settled): string {
  const listed = options.map(optionInWords);
  if (listed.length === 0) return 'is anything';
  if (!isNegated) return `is ${listed.join(' or ')}`;
  return listed.length === 1 ? `is not ${listed[0]}` : `is none of ${listed.join(', ')}`;
}
