// Moves expressions between known types and CLIPS's run-time values.
import { call, compare, type Expr, FALSE, literal, type Native, sequence, TRUE } from '../tree.js';
import { ANY, BOOLEAN, INTEGER, isNumeric, isText, NUMBER, STRING, type Type } from '../types.js';
import { MOMENT } from './moments.js';
import { Float, formatFloat, integerOf, Moment, multifieldOf, numberOf, printed, symbolOf, textOf } from './values.js';

/** What a function takes: a bare number, integer or text, any value as text, a multifield, or any value. */
export type Parameter = 'number' | 'integer' | 'text' | 'printed' | 'multifield' | 'value';

const WRAP_FLOAT: Native = { apply: (value: number) => new Float(value) };
export const WRAP_MOMENT: Native = { apply: (text: string) => new Moment(text) };

/** Applies a conversion that cannot fail, at once if the value is a literal. */
function converted(native: Native, expr: Expr, type: Type): Expr {
  return expr.kind === 'literal' ? literal(native.apply(expr.value as never), type) : call(native, [expr], type);
}

export function asValue(expr: Expr): Expr {
  if (expr.type.kind === 'number') return converted(WRAP_FLOAT, expr, ANY);
  if (expr.type === MOMENT) return converted(WRAP_MOMENT, expr, ANY);
  if (expr.type.kind === 'symbol') return converted({ apply: symbolOf }, expr, ANY);
  return expr;
}

export function asPrinted(expr: Expr): Expr {
  if (isText(expr.type)) return expr;
  if (expr.type.kind === 'number') return converted({ apply: formatFloat }, expr, STRING);
  return call({ apply: printed, mayFail: expr.type.kind === 'any' }, [expr], STRING);
}

/** Only FALSE is false. */
export function asCondition(expr: Expr): Expr {
  if (expr.type.kind === 'boolean') return expr;
  if (expr.type.kind === 'symbol') return compare('!=', expr, literal('FALSE', STRING));
  return expr.type.kind === 'any' ? compare('!=', expr, FALSE) : sequence([expr], literal(true, BOOLEAN));
}

/** The argument as the function named `user` takes it, or undefined if its known type rules that out. */
export function asParameter(expr: Expr, parameter: Parameter, user: string): Expr | undefined {
  const checked = (apply: Native['apply'], type: Type): Expr | undefined =>
    expr.type.kind === 'any' ? call({ apply, mayFail: true }, [expr, literal(user)], type) : undefined;
  switch (parameter) {
    case 'number':
      return isNumeric(expr.type) ? expr : checked(numberOf, NUMBER);
    case 'integer':
      return expr.type.kind === 'integer' ? expr : checked(integerOf, INTEGER);
    case 'text':
      return isText(expr.type) || expr.type.kind === 'boolean' ? asPrinted(expr) : checked(textOf, STRING);
    case 'printed':
      return asPrinted(expr);
    case 'multifield':
      return checked(multifieldOf, ANY);
    case 'value':
      return asValue(expr);
  }
}

export function symbolLiteral(text: string): Expr {
  return text === 'TRUE' ? TRUE : text === 'FALSE' ? FALSE : literal(text, { kind: 'symbol' });
}
