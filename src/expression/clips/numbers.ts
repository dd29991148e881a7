// CLIPS arithmetic and numeric comparison.
import { evaluationError } from '../../common/errors.js';
import { and, assign, type Comparison, call, compare, type Expr, read } from '../tree.js';
import { ANY, BOOLEAN, INTEGER, isNumeric, NUMBER, type Type } from '../types.js';
import { asValue } from './convert.js';
import { type ClipsFunction, nativeFunction } from './functions.js';
import { type ClipsValue, Float, numberOf } from './values.js';

type Binary = (a: number, b: number) => number;

function exact(name: string, result: number): number {
  if (!Number.isSafeInteger(result)) throw evaluationError(`${name} made an integer too large to hold exactly`);
  return result === 0 ? 0 : result;
}

function finite(name: string, result: number): number {
  if (!Number.isFinite(result)) throw evaluationError(`${name} made a number too large to hold`);
  return result;
}

function divisor(name: string, value: number): number {
  if (value === 0) throw evaluationError(`${name} cannot divide by zero`);
  return value;
}

function fold(args: Expr[], apply: Binary, type: Type, name?: string): Expr {
  return args.reduce((left, right) => call({ apply, mayFail: true, ...(name && { name }) }, [left, right], type));
}

/** Integers give an integer; one float makes the result a float. */
function contagious(name: string, operation: Binary, isVariadic = true): ClipsFunction {
  const onIntegers: Binary = (a, b) => exact(name, operation(a, b));
  const onFloats: Binary = (a, b) => finite(name, operation(a, b));
  const onValues = (a: ClipsValue, b: ClipsValue): ClipsValue =>
    typeof a === 'number' && typeof b === 'number'
      ? onIntegers(a, b)
      : new Float(onFloats(numberOf(a, name), numberOf(b, name)));
  const step = (a: Expr, b: Expr): Expr => {
    if (!isNumeric(a.type) || !isNumeric(b.type)) {
      return call({ apply: onValues, mayFail: true }, [asValue(a), asValue(b)], ANY);
    }
    const isWhole = a.type.kind === 'integer' && b.type.kind === 'integer';
    // On whole numbers it is FEEL's arithmetic. On floats it is binary, and the solver leaves it alone.
    return isWhole ? fold([a, b], onIntegers, INTEGER, name) : fold([a, b], onFloats, NUMBER);
  };
  return {
    parameters: ['number', 'number'],
    rest: isVariadic ? 'number' : undefined,
    lower: (_args, _site, given) => given.reduce(step),
  };
}

function division(operation: Binary, type: Type): ClipsFunction {
  return { parameters: ['number', 'number'], rest: 'number', lower: (args) => fold(args, operation, type) };
}

/** The winner keeps its own type, and the first wins a tie. */
function extreme(name: string, beats: (a: number, b: number) => boolean): ClipsFunction {
  const pick = (...values: ClipsValue[]): ClipsValue =>
    values.reduce((best, value) => (beats(numberOf(value, name), numberOf(best, name)) ? value : best));
  const apply = (first: ClipsValue, ...others: ClipsValue[]): ClipsValue => pick(first, first, ...others);
  return {
    parameters: ['number'],
    rest: 'number',
    lower: (_args, _site, given) => call({ apply, mayFail: true }, given.map(asValue), ANY),
  };
}

function absolute(value: ClipsValue): ClipsValue {
  return typeof value === 'number' ? Math.abs(value) : new Float(Math.abs(numberOf(value, 'abs')));
}

/** Compares each argument with the next, or else the first with each other. Each is computed at most once. */
export function chain(args: Expr[], test: (a: Expr, b: Expr) => Expr, againstFirst: boolean): Expr {
  const [first, ...others] = args.map((arg, index) => {
    const isUsedOnce = args.length === 2 || index === args.length - 1;
    if (isUsedOnce || arg.kind === 'literal' || arg.kind === 'slot') return { compute: arg, again: arg };
    const variable = { name: 'operand' };
    return { compute: assign(variable, arg), again: read(variable, arg.type) };
  });
  let left = first?.compute as Expr;
  const tests = others.map((right) => {
    const result = test(left, right.compute);
    left = (againstFirst ? first : right)?.again as Expr;
    return result;
  });
  return and(tests);
}

function comparison(operator: Comparison): ClipsFunction {
  return {
    parameters: ['number', 'number'],
    rest: 'number',
    lower: (args) => chain(args, (a, b) => compare(operator, a, b), operator === '!='),
  };
}

function toInteger(name: string, round: (value: number) => number): ClipsFunction {
  return nativeFunction(['number'], INTEGER, { apply: (value: number) => exact(name, round(value)), mayFail: true });
}

export const NUMBER_FUNCTIONS: Record<string, ClipsFunction> = {
  '+': contagious('+', (a, b) => a + b),
  '-': contagious('-', (a, b) => a - b),
  '*': contagious('*', (a, b) => a * b),
  mod: contagious('mod', (a, b) => a % divisor('mod', b), false),
  '/': division((a, b) => finite('/', a / divisor('/', b)), NUMBER),
  div: division((a, b) => exact('div', Math.trunc(Math.trunc(a) / divisor('div', Math.trunc(b)))), INTEGER),
  min: extreme('min', (a, b) => a < b),
  max: extreme('max', (a, b) => a > b),
  abs: {
    parameters: ['number'],
    lower: (_args, _site, given) => call({ apply: absolute, mayFail: true }, given.map(asValue), ANY),
  },
  float: nativeFunction(['number'], NUMBER, { apply: (value: number) => value }),
  integer: toInteger('integer', Math.trunc),
  round: toInteger('round', (value) => Math.sign(value) * Math.round(Math.abs(value))),
  evenp: nativeFunction(['integer'], BOOLEAN, { apply: (value: number) => value % 2 === 0 }),
  oddp: nativeFunction(['integer'], BOOLEAN, { apply: (value: number) => value % 2 !== 0 }),
  '<': comparison('<'),
  '<=': comparison('<='),
  '>': comparison('>'),
  '>=': comparison('>='),
  '=': comparison('='),
  '<>': comparison('!='),
};
