// Lowers arithmetic and comparison, to the plainest node that the types allow.

import { didYouMean, quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import {
  and,
  type Comparison,
  compare,
  type Expr,
  literal,
  member,
  type Native,
  not,
  noted,
  or,
  type Primitive,
  sharing,
} from '../../tree.js';
import {
  ANY,
  BOOLEAN,
  DURATION,
  describeType,
  type Kind,
  kindOfType,
  mayBe,
  NUMBER,
  type Type,
  unifyAll,
} from '../../types.js';
import { add, divide, multiply, negate, power, subtract } from '../runtime/arithmetic.js';
import { checkZones, ordinal } from '../runtime/calendar.js';
import { equal, isIn, orderByDay } from '../runtime/comparison.js';
import { describeValue, type Value } from '../runtime/values.js';
import type { Arithmetic, Span, Syntax, SyntaxOf } from '../syntax.js';
import { broadcast, dimensionOf } from './broadcast.js';
import { folded, type Lowering, withRun } from './context.js';

type Row = readonly [left: Kind, right: Kind, result: Kind];

const NUMBERS: Row = ['number', 'number', 'number'];
const MOVABLE = ['date', 'time', 'datetime', 'duration'] as const;
const SHIFTS = MOVABLE.map((kind): Row => [kind, 'duration', kind]);
const DISTANCES = (['date', 'datetime'] as const).flatMap((kind): Row[] => [
  [kind, 'date', 'duration'],
  [kind, 'datetime', 'duration'],
]);

const named = (name: string, apply: Native['apply']): Native => ({ ...withRun(apply), name });

export const ARITHMETIC: Record<Arithmetic, readonly [Native, readonly Row[]]> = {
  '+': [
    named('+', add),
    [NUMBERS, ['string', 'string', 'string'], ...SHIFTS, ...MOVABLE.map((kind): Row => ['duration', kind, kind])],
  ],
  '-': [named('-', subtract), [NUMBERS, ...SHIFTS, ...DISTANCES, ['time', 'time', 'duration']]],
  '*': [named('*', multiply), [NUMBERS, ['number', 'duration', 'duration'], ['duration', 'number', 'duration']]],
  '/': [named('/', divide), [NUMBERS, ['duration', 'number', 'duration'], ['duration', 'duration', 'number']]],
  '**': [withRun(power), [NUMBERS]],
};

const [NEGATE, EQUAL, ORDER, IS_IN] = [
  named('negate', negate),
  named('=', equal),
  named('order', orderByDay),
  withRun(isIn),
];
const CHECK_ZONES = withRun(checkZones, 0, 1);
export const ORDINAL: Native = { apply: ordinal, strictIn: [0], role: 'ordinal' };
const PRIMITIVE: readonly Kind[] = ['boolean', 'number', 'string'];
const ORDERED: readonly Kind[] = ['any', 'number', 'string', ...MOVABLE];

function hintFor(a: Type, b: Type): string {
  const kinds = [a, b].map(kindOfType);
  if (kinds.includes('list')) return '; only lists that come from an input work item by item, so use "for"';
  if ([a, b].some((type) => type.kind === 'string' && type.advice)) return '';
  if (!kinds.includes('string'))
    return kinds.includes('datetime') && kinds.includes('date') ? '; convert one with date(...)' : '';
  return kinds.includes('date')
    ? '; write date("2024-01-31")'
    : kinds.includes('number')
      ? '; convert one with string(...) or number(...)'
      : '';
}

export function lowerArithmetic(cx: Lowering, syntax: SyntaxOf<'arithmetic'>): Expr {
  const [native, rows] = ARITHMETIC[syntax.operator];
  return broadcast(cx, syntax, [cx.lower(syntax.left), cx.lower(syntax.right)], (operands) => {
    const [a, b] = operands.map(({ type }) => type) as [Type, Type];
    const fitting = rows.filter(([left, right]) => mayBe(a, left) && mayBe(b, right));
    if (fitting.length === 0) {
      cx.report(
        syntax,
        'type_mismatch',
        `"${syntax.operator}" cannot combine ${describeType(a)} with ${describeType(b)}${hintFor(a, b)}`,
      );
    }
    return folded(
      native,
      operands,
      fitting.length === 0 ? ANY : unifyAll(fitting.map(([, , kind]) => ({ kind }) as Type)),
    );
  });
}

export function lowerNegation(cx: Lowering, syntax: SyntaxOf<'negate'>): Expr {
  return broadcast(cx, syntax, [cx.lower(syntax.operand)], (operands) => {
    const { type } = operands[0] as Expr;
    const fitting = [NUMBER, DURATION].filter((candidate) => mayBe(type, kindOfType(candidate)));
    if (fitting.length === 0) cx.report(syntax, 'type_mismatch', `"-" cannot negate ${describeType(type)}`);
    return folded(NEGATE, operands, fitting.length === 0 ? ANY : unifyAll(fitting));
  });
}

export function checkEnum(cx: Pick<Lowering, 'report'>, span: Span, { type }: Expr, other: Expr): void {
  if (
    type.kind !== 'string' ||
    type.values === undefined ||
    other.kind !== 'literal' ||
    typeof other.value !== 'string'
  )
    return;
  if (type.values.includes(other.value)) return;
  const hint = didYouMean(other.value, type.values) || `; its values are ${type.values.slice(0, 20).join(', ')}`;
  cx.report(span, 'type_mismatch', `the enum has no value ${quote(other.value)}${hint}`);
}

/** The text that a slot keeps a date as, which is equal exactly when the dates are. */
function encoded(expr: Expr): Expr | undefined {
  if (expr.type.kind !== 'date') return undefined;
  if (expr.kind === 'literal') return literal(expr.value === null ? null : String(expr.value));
  return expr.kind === 'call' && expr.native.role === 'decoding' ? expr.args[0] : undefined;
}

/** Compares two single values. */
export function comparison(
  cx: Pick<Lowering, 'report'> & Partial<Pick<Lowering, 'doubt' | 'isLenient'>>,
  span: Span,
  operator: Comparison,
  left: Expr,
  right: Expr,
): Expr {
  const [a, b] = [kindOfType(left.type), kindOfType(right.type)];
  const isEquality = operator === '=' || operator === '!=';
  if (isEquality && (a === 'null' || b === 'null')) return compare(operator, left, right);
  const isByDay = !isEquality && [a, b].includes('date') && [a, b].includes('datetime');
  if (isByDay && cx.isLenient)
    cx.doubt?.(
      span,
      'a date beside a date and time stands for its whole day here, and other engines differ; convert one with date(...)',
    );
  const areComparable =
    (a === b || isByDay || a === 'any' || b === 'any') && (isEquality || (ORDERED.includes(a) && ORDERED.includes(b)));
  if (!areComparable) {
    const isChain = !isEquality && left.kind === 'compare';
    const hint = isChain ? '; write "a < x and x < b"' : hintFor(left.type, right.type);
    cx.report(
      span,
      'type_mismatch',
      `"${operator}" cannot compare ${describeType(left.type)} with ${describeType(right.type)}${hint}`,
    );
  }
  if (isEquality) {
    checkEnum(cx, span, left, right);
    checkEnum(cx, span, right, left);
    const [x, y] = [encoded(left), encoded(right)];
    if (x && y) return compare(operator, x, y);
  }
  if (a === b && (isEquality ? PRIMITIVE.includes(a) : a === 'number')) return compare(operator, left, right);
  if (a === b && (a === 'date' || a === 'datetime')) {
    const test = compare(operator, folded(ORDINAL, [left], NUMBER), folded(ORDINAL, [right], NUMBER));
    return a === 'date'
      ? test
      : noted(test, { check: { kind: 'call', native: CHECK_ZONES, args: [left, right], type: ANY } });
  }
  if (!isEquality) return compare(operator, folded(ORDER, [left, right], NUMBER), literal(0, NUMBER));
  const isEqual = folded(EQUAL, [left, right], BOOLEAN);
  return operator === '=' ? isEqual : not(isEqual);
}

/** Equality is never null, so a sum or a count that is would be lost in it. */
function lowerEquated(cx: Lowering, side: Syntax, whole: SyntaxOf<'compare'>): Expr {
  const value = cx.lower(side);
  const isComputed = (side.kind === 'arithmetic' || side.kind === 'call') && value.kind !== 'literal';
  if (!isComputed || value.type.kind === 'string' || (whole.operator !== '=' && whole.operator !== '!=')) return value;
  return noted(value, { ifNull: { outcome: `${quote(cx.textOf(side))} is null in ${quote(cx.textOf(whole))}` } });
}

export function lowerComparison(cx: Lowering, syntax: SyntaxOf<'compare'>): Expr {
  const { operator } = syntax;
  const operands = [syntax.left, syntax.right].map((side) => lowerEquated(cx, side, syntax));
  const isInstant = (side: Expr): boolean =>
    side.kind === 'literal' && typeof side.value === 'string' && /^\d{4}-\d\d-\d\d[T ]\d/.test(side.value);
  if (operator.match(/[<>]/) && operands.some(isInstant))
    cx.doubt(
      syntax,
      `${quote(cx.textOf(syntax))} orders text, not time; declare a datetime, and write date and time("...")`,
    );
  const build = ([left, right]: Expr[]): Expr => comparison(cx, syntax, operator, left as Expr, right as Expr);
  const lists = operands.flatMap(({ type }) => (type.kind === 'list' ? [type] : []));
  const asksPresence = lists[0]?.isDeclared && operands.some(({ type }) => type.kind === 'null');
  const isWhole = (operator === '=' || operator === '!=') && (lists.length === 2 || asksPresence);
  return isWhole ? build(operands) : broadcast(cx, syntax, operands, build);
}

function doubtBackwards(cx: Lowering, span: Span, start: Expr, end: Expr): void {
  const gap = folded(ORDER, [start, end], NUMBER);
  if (gap.kind === 'literal' && (gap.value as number) > 0)
    cx.doubt(
      span,
      `nothing is in ${quote(cx.textOf(span))}, which starts after its end; swap the ends, or join two tests with "or"`,
    );
}

export function lowerBetween(cx: Lowering, syntax: SyntaxOf<'between'>): Expr {
  const operands = [syntax.subject, syntax.low, syntax.high].map((part) => cx.lower(part));
  doubtBackwards(cx, syntax, operands[1] as Expr, operands[2] as Expr);
  return broadcast(cx, syntax, operands, ([subject, low, high]) =>
    sharing(subject as Expr, (value) =>
      and([comparison(cx, syntax, '>=', value, low as Expr), comparison(cx, syntax, '<=', value, high as Expr)]),
    ),
  );
}

function isAmongLiterals(cx: Lowering, span: Span, subject: Expr, items: readonly Expr[]): Expr | undefined {
  const kind = kindOfType(subject.type);
  const fits = (item: Expr): boolean =>
    item.kind === 'literal' && (item.value === null || kindOfType(item.type) === kind);
  if (!PRIMITIVE.includes(kind) || !items.every(fits)) return undefined;
  for (const item of items) checkEnum(cx, span, subject, item);
  return member(
    subject,
    items.map((item) => (item.kind === 'literal' ? (item.value as Primitive) : null)),
  );
}

function listedItems(test: Expr): Expr[] | undefined {
  if (test.kind === 'list') return [...test.items];
  const { type } = test;
  return test.kind === 'literal' && type.kind === 'list'
    ? (test.value as unknown[] | null)?.map((item) => literal(item, type.item))
    : undefined;
}

/** Whether a single value passes a unary test. `subject` must be cheap to repeat. */
export function passes(cx: Lowering, subject: Expr, test: Syntax): Expr {
  if (test.kind === 'bound') return comparison(cx, test, test.operator, subject, cx.lower(test.value));
  if (test.kind === 'tests') {
    const isAny = or(test.tests.map((part) => passes(cx, subject, part)));
    return test.isNegated ? not(isAny) : isAny;
  }
  if (test.kind === 'interval') {
    const [start, end] = [cx.lower(test.start), cx.lower(test.end)];
    doubtBackwards(cx, test, start, end);
    const fromStart = comparison(cx, test, test.includesStart ? '>=' : '>', subject, start);
    return and([fromStart, comparison(cx, test, test.includesEnd ? '<=' : '<', subject, end)]);
  }
  if (test.kind === 'list' && test.items.some(({ kind }) => kind === 'interval') && subject.type.kind !== 'list') {
    return or(test.items.map((item) => compare('=', passes(cx, subject, item), literal(true, BOOLEAN))));
  }
  const value = cx.lower(test);
  if (/\?/.test(cx.textOf(test).replace(/"(?:[^"\\]|\\.)*"?/g, '')) && value.type.kind === 'boolean') return value;
  const { type } = value;
  if (type.kind !== 'list' && type.kind !== 'range' && type.kind !== 'any')
    return comparison(cx, test, '=', subject, value);
  const item = type.kind === 'list' ? kindOfType(type.item) : 'any';
  if (!['any', 'null', 'range'].includes(item) && !mayBe(subject.type, item) && subject.type.kind !== 'list') {
    cx.report(
      test,
      'type_mismatch',
      `${describeType(subject.type)} is never in this list, where each item is ${describeType({ kind: item } as Type)}`,
    );
  }
  const items = listedItems(value);
  if (items && subject.type.kind === 'date' && item === 'date')
    return or(items.map((other) => comparison(cx, test, '=', subject, other)));
  return (items && isAmongLiterals(cx, test, subject, items)) ?? folded(IS_IN, [subject, value], BOOLEAN);
}

export function lowerIn(cx: Lowering, syntax: SyntaxOf<'in'>): Expr {
  return broadcast(cx, syntax, [cx.lower(syntax.subject)], ([subject]) =>
    sharing(subject as Expr, (value) => passes(cx, value, syntax.test)),
  );
}

export function checkCondition(cx: Pick<Lowering, 'report'>, span: Span, { type }: Expr, user: string): void {
  if (mayBe(type, 'boolean')) return;
  const hint = dimensionOf(type) === undefined ? '' : '; wrap it in any(...) or all(...)';
  cx.report(span, 'type_mismatch', `${user} needs true or false, not ${describeType(type)}${hint}`);
}

const CHECK_LOGICAL = withRun((run: Run, value: Value, user: string) => {
  if (typeof value !== 'boolean')
    run.warn(`${user} needs true or false, not ${describeValue(value)}, which counts as null`);
}, 0);

/** An operand of `and`, `or` or `not`. One whose type is not known yet is checked when it is. */
export function asLogical(cx: Pick<Lowering, 'report'>, span: Span, operand: Expr, user: string): Expr {
  checkCondition(cx, span, operand, user);
  if (operand.type.kind !== 'any') return operand;
  const check = { kind: 'call', native: CHECK_LOGICAL, args: [operand, literal(user)], type: ANY } as const;
  return noted({ kind: 'and', operands: [operand], type: BOOLEAN }, { check });
}
