// Lowers the cells that test an input. The first form that fits the whole cell applies.

import { isDefined } from '../../common/collections.js';
import { simpleLiteral } from '../../expression/feel/lower/expression.js';
import { parseDate, parseDateTime, parseDuration } from '../../expression/feel/runtime/temporal.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import {
  and,
  type Comparison,
  call,
  compare,
  type Expr,
  isTrue,
  literal,
  member,
  NOTHING,
  not,
} from '../../expression/tree.js';
import { BOOLEAN, type Kind, kindOfType, mayBe } from '../../expression/types.js';
import { IS_IN_TEXT_RANGE, IS_SAME_OR_AT_ONCE, NUM } from './cell-functions.js';
import { NAME } from './layout.js';
import { atMidnight, momentIn } from './moments.js';
import type { Subject } from './slots.js';
import {
  bareValue,
  type CellScope,
  constantOf,
  EQ,
  expressionOf,
  METHOD,
  matching,
  methodOn,
  momentTest,
  numberOf,
  ordered,
  pattern,
  refuseDecimalComma,
  truthy,
  typed,
} from './values.js';

type Form = readonly [RegExp, (scope: CellScope, subject: Subject, ...parts: string[]) => Expr];

const ORDERING = '<=|>=|<|>';
const PARSERS: Partial<Record<Kind, (text: string) => Value | undefined>> = {
  date: parseDate,
  datetime: parseDateTime,
  duration: parseDuration,
};
const negatedBy = (bang: string, test: Expr): Expr => (bang ? not(isTrue(test)) : test);

const BEFORE_IMPLICIT: readonly Form[] = [
  [
    pattern(String.raw`(!?)\s*([-+]?(?:\d*\.\d+|\d+))(\.{2,3})(${NUM})`),
    (scope, subject, bang, low, dots, high) =>
      negatedBy(
        bang,
        and([
          compare('>=', subject.number(), numberOf(scope, low)),
          compare(dots === '..' ? '<=' : '<', subject.number(), numberOf(scope, high)),
        ]),
      ),
  ],
  [
    pattern(String.raw`(!?)\s*([a-zA-Z0-9]+)(\.{2,3})([a-zA-Z0-9]+)`),
    ({ cell }, { value }, bang, low, dots, high) => {
      if (/^\d+$/.test(low) !== /^\d+$/.test(high))
        cell.warn('one end is a number and the other is not, so this is a range of text');
      return negatedBy(
        bang,
        call(IS_IN_TEXT_RANGE, [value, literal(low), literal(high), literal(dots === '...')], BOOLEAN),
      );
    },
  ],
  [
    pattern(String.raw`(${ORDERING}|!=)\s*(${NUM})`),
    (scope, subject, operator, number) => {
      const test = compare(operator as Comparison, subject.number(), numberOf(scope, number));
      return operator === '!=' ? and([compare('!=', subject.number(), NOTHING), test]) : test;
    },
  ],
  [
    pattern(String.raw`(?:=|(!))~\s*([^:\s].*)`),
    (scope, { value }, bang, regex) => negatedBy(bang, matching(scope, value, regex)),
  ],
  [
    pattern(String.raw`!=\s*([^:\s].*)`),
    (scope, { value }, text) => typed(scope, '!=', value, declaredValue(value, text)),
  ],
];

const AFTER_CONSTANT: readonly Form[] = [
  [
    pattern(String.raw`(?:${EQ}|(!=?))?\s*:(${NAME})`),
    (scope, { value }, bang, name) =>
      negatedBy(bang, call(IS_SAME_OR_AT_ONCE, [value, scope.named(name).value], BOOLEAN)),
  ],
  [
    pattern(String.raw`(${ORDERING})\s*:(${NAME})`),
    (scope, { value }, operator, name) =>
      PARSERS[kindOfType(value.type)]
        ? typed(scope, operator as Comparison, value, scope.named(name).value)
        : ordered(operator as Comparison, value, scope.named(name).value),
  ],
  [
    pattern(String.raw`(?:(?:${EQ}\s*)?\.|${EQ}\s*|(!\s*\.?|${EQ}\s*!))(${METHOD})`),
    (scope, { value }, bang, name) => negatedBy(bang, truthy(methodOn(scope, value, name))),
  ],
];

/** A bare cell, read by the declared type of its input. Text that does not fit stays text. */
function declaredValue({ type }: Expr, text: string): Expr {
  const kind = kindOfType(type);
  if (kind === 'boolean' && /^(true|false)$/i.test(text)) return simpleLiteral(text.toLowerCase() === 'true');
  if (kind === 'number' && pattern(NUM).test(text)) return simpleLiteral(Number(text) + 0);
  return simpleLiteral(PARSERS[kind]?.(text) ?? text);
}

/** The comparisons that a cell makes, if it has the form of a bound, a range or a single value. */
function boundsIn(text: string): { bang: string; bounds: [Comparison, string][] } {
  const [, operator, bound] = /^(<=|>=|<|>|!=)\s*([^:\s].*)$/.exec(text) ?? [];
  if (operator && bound) return { bang: '', bounds: [[operator as Comparison, bound]] };
  const [, bang = '', low, dots, high] = /^(!?)\s*(\S.*?)(\.{2,3})\s*(\S.*)$/.exec(text.slice(0, 200)) ?? [];
  if (!low || !high) return { bang: '', bounds: [['=', text]] };
  return {
    bang,
    bounds: [
      ['>=', low.trim()],
      [dots === '..' ? '<=' : '<', high],
    ],
  };
}

/** Tests of dates, times and durations. Where no type is declared, the cell's own text says that it is one. */
function temporalTest(scope: CellScope, subject: Subject, text: string): Expr | undefined {
  const { value } = subject;
  const kind = kindOfType(value.type);
  const mayBeText = mayBe(value.type, 'string') && !scope.options.regexpImplicit && text.includes('-');
  if (PARSERS[kind] === undefined && !mayBeText) return undefined;
  const { bang, bounds } = boundsIn(text);
  const isEquality = bounds.some(([operator]) => operator === '=' || operator === '!=');
  // A column that is declared as text, or as dates, compares single values as it does any other.
  if (isEquality && kind !== 'any' && kind !== 'datetime') return undefined;
  const tests = bounds.map(([operator, bound]) => {
    const moment = kind === 'date' || kind === 'duration' ? undefined : momentIn(bound);
    if (moment)
      return momentTest(scope, subject, operator, isEquality && scope.listsInstants() ? atMidnight(moment) : moment);
    return PARSERS[kind] && !isEquality ? typed(scope, operator, value, declaredValue(value, bound)) : undefined;
  });
  return tests.every(isDefined) ? negatedBy(bang, and(tests)) : undefined;
}

const MISTYPED_TEST = /^(?:[<>=!≤≥≠]|:\w)|^[-+]?[\d.]+\s*(?:\.{2,}|…|–)\s*\S*$|^\.{2,}\d/;

/** Bands and wildcards as other tools write them: `[1..5]`, two dates, `1000+`, `*`. */
const FOREIGN_TEST = /\d\s*\.{2,}\W{0,2}\d|^\d[\d.]*\s*\+$|^[*-]$/;

function looksLikeTest(text: string): boolean {
  const [, low, high] = /^(0|[1-9][\d.]*)\s*-\s*([1-9][\d.]*)$/.exec(text) ?? [];
  return Number(low) < Number(high) || MISTYPED_TEST.test(text) || FOREIGN_TEST.test(text);
}

function bareTest(scope: CellScope, { value }: Subject, text: string): Expr {
  if (looksLikeTest(text.slice(0, 200)))
    scope.cell.warn('this looks like a test, but is not one, so it matches only this very text');
  // Some editors store an accent apart from its letter, and clients seldom do.
  if (text.normalize() !== text && mayBe(value.type, 'string')) return member(value, [text, text.normalize()]);
  if (value.type.kind !== 'any') return typed(scope, '=', value, declaredValue(value, text));
  const bare = bareValue(scope, text);
  return typeof bare === 'string'
    ? compare('=', value, simpleLiteral(text))
    : member(value, [bare, text, String(bare)]);
}

function firstForm(forms: readonly Form[], scope: CellScope, subject: Subject, text: string): Expr | undefined {
  for (const [form, lower] of forms) {
    const parts = form.exec(text);
    if (parts) return lower(scope, subject, ...parts.slice(1).map((part) => part ?? ''));
  }
  return undefined;
}

export function inputTest(scope: CellScope, subject: Subject, text: string): Expr {
  if (/^\w+$/.test(text)) return bareTest(scope, subject, text);
  refuseDecimalComma(scope, text);
  const early = temporalTest(scope, subject, text) ?? firstForm(BEFORE_IMPLICIT, scope, subject, text);
  if (early) return early;
  const isImplicit = scope.options.regexpImplicit && !/^(?::|(?:=~|!~|!=)\s*\S)/.test(text);
  if (isImplicit && !(scope.options.isTyped && pattern(NUM).test(text))) return matching(scope, subject.value, text);
  const constant = constantOf(scope, text);
  if (constant) return typed(scope, '=', subject.value, constant);
  const late = firstForm(AFTER_CONSTANT, scope, subject, text);
  const expression = late ? undefined : expressionOf(scope, text);
  return late ?? (expression ? truthy(expression) : bareTest(scope, subject, text));
}

export function textTest(scope: CellScope, { value }: Subject, text: string): Expr {
  return typed(scope, '=', value, simpleLiteral(text));
}
