// Functions on numbers, and on lists of them.
import { losesDigits } from '../../../common/json.js';
import { quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import { call, type Expr } from '../../tree.js';
import { ANY, BOOLEAN, isNumeric, listType, NUMBER, type Type } from '../../types.js';
import { finite } from '../runtime/arithmetic.js';
import { order } from '../runtime/comparison.js';
import { over, plus, remainder, rounded, SPELLING_COST, times, total } from '../runtime/fractions.js';
import { Duration } from '../runtime/temporal.js';
import type { Value } from '../runtime/values.js';
import { type Definition, define } from './signature.js';

const awayFromZero = (value: number): number => Math.sign(value) * Math.ceil(Math.abs(value));
const halfUp = (value: number): number => Math.sign(value) * Math.round(Math.abs(value));
const halfDown = (value: number): number => -Math.sign(value) * Math.round(-Math.abs(value));
const halfEven = (value: number): number =>
  Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);

function rounding(name: string, toWhole: (value: number) => number): Definition {
  return define(
    `${name}(n: number, scale${name === 'decimal' ? '' : '?'}: number)`,
    NUMBER,
    (run, n: number, scale = 0) => {
      if (scale < -6111 || scale > 6176) return run.warn(`${name} cannot round to ${scale} places`);
      if (Math.abs(scale) > 8 || Math.abs(n) > 1e12) run.spend(2 * SPELLING_COST);
      return finite(run, rounded(run, n, Math.trunc(scale), toWhole));
    },
  );
}

export function areNumbers(run: Run, name: string, items: readonly Value[]): items is readonly number[] {
  run.spend(items.length);
  for (const item of items) {
    if (typeof item === 'number') continue;
    run.warn(`${name} met ${item === null ? 'a null' : 'an item that is not a number'}, so it is null`);
    return false;
  }
  return true;
}

function statistic(name: string, fewest: number, compute: (run: Run, items: readonly number[]) => number): Definition {
  return define(`${name}(..list: list<number>)`, NUMBER, (run, items: Value[]) => {
    if (items.length < fewest) return run.warn(`${name} of ${items.length} items is null`);
    return areNumbers(run, name, items) ? finite(run, compute(run, items)) : null;
  });
}

const mean = (run: Run, items: readonly number[]): number => over(run, total(run, items), items.length);

function ascending(run: Run, items: readonly number[]): number[] {
  run.spend(items.length * 4);
  return [...Float64Array.from(items).sort()];
}

function median(run: Run, items: readonly number[]): number {
  return mean(run, ascending(run, items).slice((items.length - 1) >> 1, (items.length >> 1) + 1));
}

function deviation(run: Run, items: readonly number[]): number {
  const centre = mean(run, items);
  return Math.sqrt(items.reduce((sum, item) => sum + (item - centre) ** 2, 0) / (items.length - 1));
}

function mode(run: Run, items: Value[]): Value {
  if (!areNumbers(run, 'mode', items)) return null;
  const counts = new Map<number, number>();
  for (const item of ascending(run, items)) counts.set(item, (counts.get(item) ?? 0) + 1);
  const most = [...counts.values()].reduce((a, b) => Math.max(a, b), 0);
  return [...counts.keys()].filter((item) => counts.get(item) === most);
}

function extreme(name: 'min' | 'max'): Definition {
  const itemType = ([type]: readonly Type[]): Type =>
    type?.kind !== 'list' || type.item.kind === 'list' ? ANY : type.item;
  const ofTwo = { apply: Math[name], name, strictIn: [0, 1] };
  const shortcut = ([items]: readonly Expr[]): Expr | undefined =>
    items?.kind === 'list' && items.items.length === 2 && items.items.every(({ type }) => isNumeric(type))
      ? call(ofTwo, items.items, NUMBER)
      : undefined;
  const pick = (run: Run, items: Value[]): Value => {
    let best = items[0] ?? null;
    run.spend(items.length);
    for (const item of items) {
      const difference = order(run, item, best);
      if (difference === null)
        return run.warn(`${name} met ${item === null ? 'a null' : 'items with no order'}, so it is null`);
      if (name === 'min' ? difference < 0 : difference > 0) best = item;
    }
    return items.length === 0 ? run.warn(`${name} of 0 items is null`) : best;
  };
  return define(`${name}(..list: list)`, itemType, pick, { shortcut });
}

function piecewiseSum(run: Run, amount: number, breaks: Value[], rates: Value[]): Value {
  if (breaks.length !== rates.length || rates.length === 0)
    return run.warn('piecewise sum needs one rate for each break');
  if (!areNumbers(run, 'piecewise sum', rates)) return null;
  let [sum, low] = [0, 0];
  let result: Value = null;
  for (let index = 0; index < rates.length; index++) {
    const high = breaks[index] ?? (index === rates.length - 1 ? Number.POSITIVE_INFINITY : null);
    if (typeof high !== 'number' || high < low)
      return run.warn('the breaks of piecewise sum must rise from 0, and only the last may be null');
    const rate = rates[index] as number;
    if (result === null && amount > low)
      sum = plus(run, sum, times(run, plus(run, Math.min(amount, high), -low), rate));
    if (result === null && amount <= high) result = [finite(run, sum), rate];
    low = high;
  }
  return result ?? run.warn('the amount is above the last break of piecewise sum; end the breaks with null');
}

function parseNumber(
  run: Run,
  from: string | number,
  grouping: string | null = null,
  decimal: string | null = null,
): Value {
  const isValid =
    [' ', ',', '.', null].includes(grouping) &&
    [',', '.', null].includes(decimal) &&
    (grouping === null || grouping !== decimal);
  if (typeof from === 'number')
    return grouping === null && decimal === null ? from : run.warn('number(...) takes separators only with text');
  run.spendOnText(from.length * (grouping === null ? 1 : 8));
  const plain = isValid ? (grouping === null ? from : from.replaceAll(grouping, '')).replace(decimal ?? '.', '.') : '';
  const isNumeral = /^-?(\d+|\d*\.\d+)([eE][-+]?\d+)?$/.test(plain.slice(0, 400)) && plain.length <= 400;
  const lastGroup =
    isNumeral && grouping !== null && from.includes(grouping) ? from.slice(from.lastIndexOf(grouping) + 1) : undefined;
  if (lastGroup !== undefined && !/^\d{3}(?!\d)/.test(lastGroup))
    run.warn(
      `in ${quote(from)}, ${quote(grouping ?? '')} was taken to part thousands, but three digits do not follow it`,
    );
  return isNumeral && !losesDigits(plain)
    ? Number(plain) + 0
    : run.warn(`${quote(from)} is not a number, so it is null`);
}

function parity(name: string, rest: number): Definition {
  return define(`${name}(number: number)`, BOOLEAN, (_run, n: number) => Math.abs(n % 2) === rest);
}

export const NUMBER_FUNCTIONS: readonly Definition[] = [
  rounding('decimal', halfEven),
  rounding('floor', Math.floor),
  rounding('ceiling', Math.ceil),
  rounding('round up', awayFromZero),
  rounding('round down', Math.trunc),
  rounding('round half up', halfUp),
  rounding('round half down', halfDown),
  define(
    'abs(n: number|duration)',
    ([type]) => type ?? ANY,
    (_run, n: number | Duration) => (typeof n === 'number' ? Math.abs(n) : new Duration(n.unit, Math.abs(n.amount))),
  ),
  define('modulo(dividend: number, divisor: number)', NUMBER, (run, a: number, b: number) =>
    b === 0 ? run.warn('division by zero gives null') : remainder(run, a, b),
  ),
  define('sqrt(number: number)', NUMBER, (run, n: number) => finite(run, Math.sqrt(n))),
  define('log(number: number)', NUMBER, (run, n: number) => finite(run, Math.log(n))),
  define('exp(number: number)', NUMBER, (run, n: number) => finite(run, Math.exp(n))),
  parity('even', 0),
  parity('odd', 1),
  define(
    'number(from: string|number, grouping separator?: string|null, decimal separator?: string|null)',
    NUMBER,
    parseNumber,
  ),
  statistic('sum', 0, total),
  statistic('product', 1, (run, items) => items.reduce((product, item) => times(run, product, item))),
  statistic('mean', 1, mean),
  statistic('median', 1, median),
  statistic('stddev', 2, deviation),
  define('mode(..list: list<number>)', listType(NUMBER), mode),
  extreme('min'),
  extreme('max'),
  define('clamp(x: number, low: number, high: number)', NUMBER, (run, x: number, low: number, high: number) =>
    low > high ? run.warn('clamp has its low end above its high end, so it is null') : Math.min(Math.max(x, low), high),
  ),
  define('piecewise sum(amount: number, breaks: list<number>, rates: list<number>)', listType(NUMBER), piecewiseSum),
];
