// Lowers the cells that give a value: constants, bare text and `:name` expressions.
import { hasCode } from '../../common/errors.js';
import { losesDigits } from '../../common/json.js';
import { didYouMean, quote } from '../../common/names.js';
import { simpleLiteral } from '../../expression/feel/lower/expression.js';
import { comparison } from '../../expression/feel/lower/operators.js';
import { ordinal } from '../../expression/feel/runtime/calendar.js';
import { FeelDate } from '../../expression/feel/runtime/temporal.js';
import {
  and,
  type Comparison,
  call,
  choose,
  compare,
  type Expr,
  FALSE,
  isTrue,
  literal,
  NOTHING,
  not,
  type Primitive,
} from '../../expression/tree.js';
import { BOOLEAN, NUMBER } from '../../expression/types.js';
import type { CellAt } from '../../formats/sheets/sheet.js';
import { IS_TRUTHY, METHODS, NUM, ORDER_OF, wholeMatch } from './cell-functions.js';
import { NAME } from './layout.js';
import { asInstant, type Moment, momentIn } from './moments.js';
import type { Options } from './options.js';
import type { Subject } from './slots.js';

export interface CellScope {
  readonly cell: CellAt;
  readonly options: Options;
  readonly mayHaveDecimalCommas: boolean;
  readonly outputNames: ReadonlySet<string>;
  /** Whether a date alone means its midnight in this column. */
  listsInstants(): boolean;
  /** What `:name` stands for in this cell. */
  named(name: string): Subject;
}

export const EQ = '(?:==|:=|=)';
export const METHOD = '[_a-z][_a-z0-9]*[?!]?';
export const pattern = (source: string): RegExp => new RegExp(`^(?:${source})$`, 'su');

const CONSTANT = pattern(String.raw`${EQ}\s*(nil|true|false|${NUM})`);
const EXPRESSION = pattern(String.raw`(!?)\s*:(${NAME})(?:\.(${METHOD})|\s*(=~|!~|==|:=|!=|<=|>=|=|<|>)\s*(\S.*))?`);
const ATTEMPTED_EXPRESSION = pattern(String.raw`!?\s*:(${NAME})\..+`);
const WHOLLY_NUM = pattern(NUM);
const COMMA_NUMBER = String.raw`[-+]?\d[\d.]*(?:,\d+)+(?:\.\d+)?`;
const EITHER = `(?:${COMMA_NUMBER}|${NUM})`;
const BARE_COMMA_NUMBER = pattern(COMMA_NUMBER);
const TEST_WITH_COMMA = pattern(
  String.raw`(?=.*,)(?:(?:!?\s*:${NAME}\s*)?(?:[<>!:=]=|[<>=])\s*${COMMA_NUMBER}|!?\s*${EITHER}\.{2,3}${EITHER})`,
);
const OPPOSITE: Record<string, string> = {
  '=': '!=',
  '!=': '=',
  '<': '>=',
  '>=': '<',
  '>': '<=',
  '<=': '>',
  '=~': '!~',
  '!~': '=~',
};
const AMBIGUOUS_COMMA = 'a comma in a number could mark decimals or thousands; write 1.5 or 1500';

export function numberOf({ cell }: CellScope, text: string): Expr {
  if (losesDigits(text)) cell.error('invalid_value', 'this number is too large to hold exactly');
  return literal(Number(text) + 0, NUMBER);
}

export function refuseDecimalComma({ cell }: CellScope, text: string): void {
  if (text.length < 200 && TEST_WITH_COMMA.test(text)) cell.error('invalid_value', AMBIGUOUS_COMMA);
}

export function constantOf(scope: CellScope, text: string): Expr | undefined {
  const [, word] = CONSTANT.exec(text) ?? [];
  if (word === undefined) return undefined;
  return WHOLLY_NUM.test(word) ? numberOf(scope, word) : simpleLiteral(word === 'nil' ? null : word === 'true');
}

/** What a bare cell is in a typed table: a number, a boolean, or its text. */
export function bareValue({ cell, options, mayHaveDecimalCommas }: CellScope, text: string): Primitive {
  if (text.length < 100 && BARE_COMMA_NUMBER.test(text)) {
    if (options.isTyped && mayHaveDecimalCommas) cell.error('invalid_value', AMBIGUOUS_COMMA);
    else if (options.isTyped || mayHaveDecimalCommas) cell.warn(`this is text, since ${AMBIGUOUS_COMMA}`);
  }
  if (!options.isTyped) return text;
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  return WHOLLY_NUM.test(text) && !/^[-+]?0\d/.test(text) && !losesDigits(text) ? Number(text) + 0 : text;
}

export function truthy(value: Expr): Expr {
  return value.type.kind === 'boolean' ? isTrue(value) : call(IS_TRUTHY, [value], BOOLEAN);
}

export function methodOn({ cell }: CellScope, value: Expr, name: string): Expr {
  if (name === 'nil?') return compare('=', value, NOTHING);
  const [native, type] = METHODS.get(name) ?? [];
  if (native && type) return call(native, [value], type);
  const hint = didYouMean(name, METHODS.keys()) || '; to compare with text, write it bare, or after "!= "';
  return cell.error('unsupported', `this calls the method ${quote(name)}, which is not supported${hint}`) ?? FALSE;
}

export function matching({ cell }: CellScope, value: Expr, regex: string): Expr {
  try {
    return call(wholeMatch(regex), [value], BOOLEAN);
  } catch (error) {
    if (!hasCode(error, 'evaluation_error')) throw error;
    return cell.error('syntax', error.message) ?? FALSE;
  }
}

export function ordered(operator: Comparison, a: Expr, b: Expr): Expr {
  return compare(operator, call(ORDER_OF, [a, b], NUMBER), literal(0, NUMBER));
}

/** Where the input's type is declared, a cell that could never match it is an error. */
export function typed({ cell }: CellScope, operator: Comparison, value: Expr, other: Expr): Expr {
  if (value.type.kind === 'any') return compare(operator, value, other);
  return comparison(
    { report: (_span, code, message) => cell.error(code, message) },
    { from: 0, to: 0 },
    operator,
    value,
    other,
  );
}

export function momentTest(scope: CellScope, subject: Subject, operator: Comparison, bound: Moment): Expr {
  const placed = (scale: 'day' | 'instant'): Expr =>
    compare(operator, subject.place(scale), literal(ordinal(bound), NUMBER));
  if (bound instanceof FeelDate) return placed('day');
  const test = typed(scope, operator, asInstant(subject.value), simpleLiteral(bound));
  // The first part is for the index; the second can warn of a local time that meets a zoned one.
  return operator === '=' ? and([placed('instant'), test]) : test;
}

function comparing(scope: CellScope, subject: Subject, operator: string, operand: string): Expr {
  const { value } = subject;
  if (operator.endsWith('~'))
    return operator === '=~' ? matching(scope, value, operand) : not(matching(scope, value, operand));
  const comparison = operator as Comparison;
  if (WHOLLY_NUM.test(operand)) return compare(comparison, subject.number(), numberOf(scope, operand));
  const [text, moment] = [simpleLiteral(operand), momentIn(operand)];
  const asText = comparingText(value, comparison, text);
  if (moment === undefined) return asText;
  const isMoment = compare('!=', subject.place('day'), NOTHING);
  return choose(isMoment, momentTest(scope, subject, comparison, moment), asText, BOOLEAN);
}

function comparingText(value: Expr, comparison: Comparison, text: Expr): Expr {
  if (comparison !== '=' && comparison !== '!=') return ordered(comparison, value, text);
  const isText =
    value.type.kind === 'string'
      ? compare('!=', value, NOTHING)
      : compare('!=', call(ORDER_OF, [value, text], NUMBER), NOTHING);
  return choose(isText, compare(comparison, value, text), NOTHING, BOOLEAN);
}

export function expressionOf(scope: CellScope, text: string): Expr | undefined {
  const [, bang, name, method, written, operand] = EXPRESSION.exec(text) ?? [];
  if (name === undefined) {
    // A botched expression still names what it names.
    const [, attempted] = ATTEMPTED_EXPRESSION.exec(text) ?? [];
    if (attempted !== undefined && scope.outputNames.has(attempted)) scope.named(attempted);
    return undefined;
  }
  const subject = scope.named(name);
  if (written !== undefined && operand !== undefined) {
    const operator = written === '==' || written === ':=' ? '=' : written;
    return comparing(scope, subject, bang ? (OPPOSITE[operator] ?? operator) : operator, operand);
  }
  const value = method === undefined ? subject.value : methodOn(scope, subject.value, method);
  return bang ? not(truthy(value)) : value;
}

/** An `out` cell or a default. */
export function cellValue(scope: CellScope, text: string): Expr {
  refuseDecimalComma(scope, /^[:=!]/.test(text) ? text : '');
  const value = constantOf(scope, text) ?? expressionOf(scope, text);
  if (value === undefined && /^!?\s*:\w/.test(text))
    scope.cell.warn('this looks like an expression, but is not one, so it is text');
  return value ?? simpleLiteral(bareValue(scope, text));
}

/** A `guard` or `if` cell. */
export function conditionOf(scope: CellScope, text: string): Expr {
  refuseDecimalComma(scope, text);
  const value =
    expressionOf(scope, text) ??
    scope.cell.error('syntax', 'this column takes an expression such as ":amount > 5" or ":name.present?"');
  return value ? truthy(value) : FALSE;
}
