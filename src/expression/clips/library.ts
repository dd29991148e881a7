// The functions of the CLIPS subset: logic, text and multifields here, and arithmetic from beside.
import { characterCount, compareText, indexOfText, sliceCharacters } from '../../common/text.js';
import type { Run } from '../run.js';
import { and, call, type Expr, not, or } from '../tree.js';
import { ANY, BOOLEAN, INTEGER, STRING, SYMBOL, type Type } from '../types.js';
import { asCondition, asValue, type Parameter } from './convert.js';
import { type CallSite, type ClipsFunction, type ClipsFunctions, nativeFunction } from './functions.js';
import { compareSpelt, momentKey, zoningOf } from './moments.js';
import { chain, NUMBER_FUNCTIONS } from './numbers.js';
import { type ClipsValue, isMultifield, isSame, isString, Moment, symbolOf, textOf } from './values.js';

export function lowerSame(a: Expr, b: Expr, site: CallSite): Expr {
  const kinds = [a.type.kind, b.type.kind];
  if (kinds[0] === kinds[1] && kinds[0] !== 'any') return compareSpelt('=', a, b);
  if (!kinds.includes('any') && !kinds.includes('boolean')) {
    const message = `CLIPS never finds a value of type ${kinds[0]} the same as one of type ${kinds[1]}`;
    site.diagnostics.doubt(site.at, 'never_true', `${message}; quote strings, and compare numbers with =`);
  }
  return call({ apply: isSame, needsRun: true }, [asValue(a), asValue(b)], BOOLEAN);
}

function sameness(wanted: boolean): ClipsFunction {
  return {
    parameters: ['value', 'value'],
    rest: 'value',
    lower: (_args, site, given) =>
      chain(given, (a, b) => (wanted ? lowerSame(a, b, site) : not(lowerSame(a, b, site))), true),
  };
}

function connective(join: (operands: Expr[]) => Expr): ClipsFunction {
  return { parameters: ['value'], rest: 'value', lower: (_args, _site, given) => join(given.map(asCondition)) };
}

export function concatenate(run: Run, ...parts: string[]): string {
  let length = 0;
  for (const part of parts) length += part.length;
  run.spendOnText(length);
  return parts.reduce((text, part) => text + part, '');
}

function concatenation(type: Type): ClipsFunction {
  return { ...nativeFunction(['printed'], type, { apply: concatenate, needsRun: true }), rest: 'printed' };
}

/** A function whose cost follows the length of its text arguments. `weight` is that cost, beside a plain scan's. */
export function textFunction<A extends (string | number)[]>(
  parameters: Parameter[],
  result: Type,
  operation: (...args: A) => unknown,
  weight = 1,
): ClipsFunction {
  const apply = (run: Run, ...args: A): unknown => {
    for (const arg of args) if (typeof arg === 'string') run.spendOnText(arg.length * weight);
    return operation(...args);
  };
  return nativeFunction(parameters, result, { apply, needsRun: true });
}

/** CLIPS changes the case of ASCII letters only, and keeps a symbol a symbol. */
function letterCase(name: string, letters: RegExp, change: (text: string) => string): ClipsFunction {
  const apply = (run: Run, value: ClipsValue): ClipsValue => {
    const text = textOf(value, name);
    run.spendOnText(text.length * 4);
    const changed = text.replace(letters, change);
    return isString(value) ? changed : symbolOf(changed);
  };
  return {
    parameters: ['text'],
    lower: (_args, _site, given) => call({ apply, needsRun: true, mayFail: true }, given.map(asValue), ANY),
  };
}

/** Two instants with zones are in the order of time, however they are spelt. */
function compareStrings(run: Run, a: ClipsValue, b: ClipsValue): number {
  const [first, second] = [textOf(a, 'str-compare'), textOf(b, 'str-compare')];
  run.spendOnText(first.length + second.length);
  if (!(a instanceof Moment || b instanceof Moment)) return compareText(first, second);
  const [x, y] = [momentKey(first), momentKey(second)];
  // Without its Z, a whole second comes before its fractions.
  if (zoningOf(x) === 'zoned' && zoningOf(y) === 'zoned') return compareText(x.slice(0, -1), y.slice(0, -1));
  return x === y ? 0 : compareText(first, second);
}

const STR_COMPARE: ClipsFunction = {
  parameters: ['text', 'text'],
  lower(_args, _site, given): Expr {
    const mayFail = given.some(({ type }) => type.kind === 'any');
    return call({ apply: compareStrings, needsRun: true, mayFail }, given.map(asValue), INTEGER);
  },
};

function positionOf(needle: string, text: string): number | false {
  const index = indexOfText(text, needle);
  return index >= 0 && characterCount(text.slice(0, index)) + 1;
}

function create(run: Run, ...values: ClipsValue[]): ClipsValue {
  for (const value of values) run.spend(isMultifield(value) ? value.length : 1);
  return values.flat();
}

function memberPosition(run: Run, sought: ClipsValue, items: readonly ClipsValue[]): ClipsValue {
  const part = isMultifield(sought) ? sought : [sought];
  if (part.length === 0) return false;
  const standsAt = (start: number): boolean =>
    start + part.length <= items.length &&
    part.every((item, offset) => isSame(run, item, items[start + offset] as ClipsValue));
  run.spendOnText(items.length);
  const index = items.findIndex((_, start) => standsAt(start));
  if (index < 0) return false;
  return part.length === 1 ? index + 1 : [index + 1, index + part.length];
}

export const CLIPS_FUNCTIONS: ClipsFunctions = new Map(
  Object.entries({
    ...NUMBER_FUNCTIONS,
    eq: sameness(true),
    neq: sameness(false),
    and: connective(and),
    or: connective(or),
    not: { ...connective((operands) => not(and(operands))), rest: undefined },
    'str-cat': concatenation(STRING),
    'sym-cat': concatenation(SYMBOL),
    'str-length': textFunction(['text'], INTEGER, characterCount),
    upcase: letterCase('upcase', /[a-z]+/g, (text) => text.toUpperCase()),
    lowcase: letterCase('lowcase', /[A-Z]+/g, (text) => text.toLowerCase()),
    'sub-string': textFunction(['integer', 'integer', 'text'], STRING, (first: number, last: number, text: string) =>
      sliceCharacters(text, Math.max(first, 1) - 1, Math.max(last, 0)),
    ),
    'str-index': textFunction(['text', 'text'], ANY, positionOf),
    'str-compare': STR_COMPARE,
    create$: { ...nativeFunction([], ANY, { apply: create, needsRun: true }), rest: 'value' },
    member$: nativeFunction(['value', 'multifield'], ANY, { apply: memberPosition, needsRun: true }),
  } satisfies Record<string, ClipsFunction>),
);
