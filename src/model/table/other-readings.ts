// A cell under `in:` headers that a plain table would read otherwise: the test that it would be, and the words for it.
import { describeJson } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { and, type Expr, member, not, or, type Primitive, TRUE } from '../../expression/tree.js';
import { ANY } from '../../expression/types.js';
import { booleanLiteral, type Conventions, chosenValue, describeReadings } from '../../formats/sheets/literals.js';
import { numberIn } from './cell-functions.js';
import { type Condition, literalsOf, readCondition } from './cells/condition.js';
import { conditionInWords, lowerCondition, Misread, settle } from './cells/lower.js';
import { foldText, LOOSELY } from './folding.js';
import type { Column } from './layout.js';
import type { Exact, PlainReading } from './plain-readings.js';
import type { Subject } from './slots.js';

/** One value, which an input may miss by its case, its spacing or its type. */
export interface Spelling extends Exact {
  readonly kind: 'spelling';
  readonly column: Column;
  readonly subject: Subject;
}

/** Text that reads as a list, a bound, a range, an amount or "anything". */
export interface Phrase extends Exact {
  readonly kind: 'phrase';
  readonly column: Column;
  readonly subject: Subject;
  /** The test of its text alone. */
  readonly written: Expr;
  readonly reading: PlainReading;
}

/** A test with a number such as `1.000`, where the point could part thousands. */
export interface Thousands {
  readonly kind: 'thousands';
  readonly column: Column;
  readonly whole: string;
  readonly test: Expr;
}

export type OtherReading = Spelling | Phrase | Thousands;

/** The value of another type that it could be taken for. */
function lookalike(value: Exact['value']): Primitive {
  if (typeof value !== 'string') return String(value);
  return numberIn(value) ?? (booleanLiteral(value)?.readings.only as boolean | undefined) ?? null;
}

/** What `LOOSELY` makes of the inputs that the value stands for in a plain table. */
export function looseKeysOf(value: Exact['value']): Primitive[] {
  const [own, other] = [typeof value === 'string' ? foldText(value) : value, lookalike(value)];
  return other === null ? [own] : [own, other];
}

function among(subject: Subject, values: readonly Exact['value'][], isNegated: boolean): Expr {
  const test = member(subject.view(LOOSELY, ANY), values.flatMap(looseKeysOf));
  return isNegated ? not(test) : test;
}

/** An input that is the whole cell, as `Washington, DC` may be, shows that the cell was meant as text. */
function amongTexts({ subject, value, isNegated }: Phrase, condition: Condition): Expr {
  const texts = literalsOf(condition).map(({ readings }) => String(readings.only));
  return among(subject, condition.isNegated === isNegated ? [...texts, value] : texts, condition.isNegated);
}

function phraseTest(phrase: Phrase, conventions: Conventions): Expr | undefined {
  const { subject, written, value, isNegated, reading } = phrase;
  if (reading.kind === 'anything') return TRUE;
  if (reading.kind === 'text') return amongTexts(phrase, reading.condition);
  if (reading.kind === 'boolean')
    return amongTexts(phrase, readCondition(isNegated ? `!= ${value}` : String(value), 'text') as Condition);
  const settled = settle(reading.condition, conventions);
  const test = settled instanceof Misread ? settled : lowerCondition(settled, subject);
  return test instanceof Misread ? undefined : (isNegated ? and : or)([written, test]);
}

/** Undefined if, by these conventions, it has no other. */
export function otherTest(other: OtherReading, conventions: Conventions): Expr | undefined {
  switch (other.kind) {
    case 'thousands':
      return conventions.decimal === 'comma' ? other.test : undefined;
    case 'phrase':
      return phraseTest(other, conventions);
    case 'spelling': {
      const { column, subject, value, isNegated } = other;
      if (column.type !== 'in/text') return among(subject, [value], isNegated);
      return member(subject.value, [value, lookalike(value) ?? value]);
    }
  }
}

const ADD_TYPED = 'add "typed" above the header';

function mendOf({ reading: { kind, condition }, isNegated, subject }: Phrase, isTyped: boolean): string {
  if (kind === 'anything') return 'leave the cell empty';
  if (isNegated || (kind === 'text' && condition.isNegated))
    return 'put a row above this one for each value that is left out, or make this a plain table';
  if (kind === 'text') return condition.options.length > 1 ? 'give each value a row of its own' : 'write the text bare';
  if (subject.value.type.kind === 'string')
    return `declare the input as a ${kind}, or give each value a row of its own`;
  return isTyped ? `send the input as a ${kind}` : ADD_TYPED;
}

export function describePhrase(phrase: Phrase, conventions: Conventions, isTyped: boolean): string {
  const { column, reading, value, isNegated } = phrase;
  const taken = isNegated ? `passes all but the very text ${quote(String(value))}` : 'passes only this very text';
  const doubtful = literalsOf(reading.condition).find((literal) => chosenValue(literal, conventions) === undefined);
  if (doubtful)
    return `this looks like a test, but ${taken}, since ${describeReadings(doubtful)}${isTyped ? '' : `, and ${ADD_TYPED}`}`;
  const settled = settle(reading.condition, conventions);
  const meant = settled instanceof Misread ? '' : ` (${column.name} ${conditionInWords(settled)})`;
  const besides = isTyped && reading.kind === 'anything' ? ', numbers, dates and booleans' : '';
  const asText = isNegated ? '' : `, or head the column "in/text: ${column.name}" if the text is meant`;
  return `this looks like a test${meant}, but ${taken}${besides}; ${mendOf(phrase, isTyped)}${asText}`;
}

export function describeThousands(text: string, whole: string): string {
  return `the point is read as a decimal mark, but this could mean ${quote(whole)}; write that, or if ${text} has decimals, write "decimal point" in a cell above the header`;
}

export function describeSpelling({ column, value, isNegated }: Spelling, input: Value, isTyped: boolean): string {
  const differs = `${describeJson(input)} ${isNegated ? 'differs from' : 'misses'} ${describeJson(value)} only by its`;
  if (typeof input === typeof value)
    return `${differs} case or spacing, which count here and not in a plain table; spell the two alike`;
  const lacksTyped = !isTyped && !isNegated && typeof value === 'string' && column.type !== 'in/text';
  return `${differs} type; ${lacksTyped ? `${ADD_TYPED}, which reads bare numbers and booleans as such` : 'give the two one type'}`;
}
