// Arithmetic that gives what fractions would, so that `7.18 / 12 * 3` is 1.795 and not a hair below it.
//
// A value is always one double. When a result is no decimal of 15 digits, as a third is not, the run keeps the residue
// that its double leaves out. The two hold some 32 digits, and later steps of the run go on from both. So each double is
// the nearest to the exact result, and a result that is a decimal again is seen to be one.

import { after, before } from '../../../common/doubles.js';
import type { Run } from '../../run.js';
import * as decimal from './decimal.js';
import { asMoney, scaleFor } from './decimal.js';

/** A number to twice a double's precision: the nearest double, and the residue. */
interface Wide {
  readonly high: number;
  readonly low: number;
}

/** The error of one step, relative to the largest number in it. */
const STEP_NOISE = 2e-31;
/** Relative to a result: to be nearer than this to a decimal of 15 digits is no chance. */
const ROUNDING_NOISE = 1e-26;
/** The same for a decimal of 12 digits, which leaves room for the digits that earlier subtractions cancelled. */
const CANCELLATION_NOISE = 1e-19;
/** Some steps go by way of a number's digits as text. */
export const SPELLING_COST = 12;
const SPLITTER = 2 ** 27 + 1;

/** What rounding took from `a * b`, by Dekker's splitting. */
function productError(a: number, b: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

function wideSum(a: number, b: number): Wide {
  const sum = a + b;
  const fromB = sum - a;
  return { high: sum, low: a - (sum - fromB) + (b - fromB) };
}

function wideProduct(a: number, aLow: number, b: number, bLow: number): Wide {
  return wideSum(a * b, productError(a, b) + a * bLow + aLow * b);
}

function wideQuotient(a: number, aLow: number, b: number, bLow: number): Wide {
  const quotient = a / b;
  return wideSum(quotient, (a - quotient * b - productError(quotient, b) + aLow - quotient * bLow) / b);
}

/** What the double nearest to `digits / scale` leaves out. */
function decimalResidue(digits: number, scale: number): number {
  const nearest = digits / scale;
  return (digits - nearest * scale - productError(nearest, scale)) / scale;
}

function keptResidue({ residues }: Run, value: number): number {
  return residues === undefined ? Number.NaN : residues.get(value);
}

/** NaN if nothing is known beyond the double, as for a square root. */
function residueOf(run: Run, value: number): number {
  const kept = keptResidue(run, value);
  if (!Number.isNaN(kept)) return kept;
  if (Number.isSafeInteger(value)) return 0;
  if (Math.abs(value) >= 1e15) {
    const unit = 10 ** (Math.floor(Math.log10(Math.abs(value))) - 14);
    const units = Math.round(value / unit);
    return unit <= 1e22 && units * unit === value ? productError(units, unit) : Number.NaN;
  }
  const scale = scaleFor(Math.abs(value));
  const digits = Math.round(value * scale);
  return digits / scale === value ? decimalResidue(digits, scale) : Number.NaN;
}

function keep(run: Run, value: number, residue: number): number {
  run.spend(1);
  run.keepResidue(value, residue);
  return value;
}

/** The double that stands for a result. `size` is the largest number that took part in its step. */
function settled(run: Run, { high, low }: Wide, size: number): number {
  if (Math.abs(high) <= size * CANCELLATION_NOISE) return 0;
  const scale = scaleFor(Math.abs(high));
  const digits = Math.round(high * scale);
  const nearest = digits / scale;
  const gap = high - nearest + (low - decimalResidue(digits, scale));
  const isShort = Number.isInteger(digits / 1000);
  const noise = size * STEP_NOISE + Math.abs(high) * (isShort ? CANCELLATION_NOISE : ROUNDING_NOISE);
  if (Math.abs(gap) <= noise) return nearest;
  if (high !== nearest || !isShort || Math.abs(high) >= 1e15)
    return low === 0 && Number.isSafeInteger(high) ? high : keep(run, high, low);
  // It is not this decimal, so it must not compare as equal to it.
  const beside = gap > 0 ? after(high) : before(high);
  return keep(run, beside, high - beside + low);
}

function isPlain(run: Run, a: number, b: number): boolean {
  return run.residues === undefined || (Number.isNaN(run.residues.get(a)) && Number.isNaN(run.residues.get(b)));
}

/** False if an operand had no residue, or the result is beyond the sizes at which decimals are told apart. */
function isUsable({ high, low }: Wide): boolean {
  const size = Math.abs(high);
  return !Number.isNaN(low) && size < 1e30 && (size > 1e-20 || size === 0);
}

/** For a step in plain decimals, which spells out numbers that are very large or very small. */
function paid(run: Run, result: number, size = Math.abs(result)): number {
  if (size !== 0 && !(size >= 1e-8 && size < 1e15)) run.spend(SPELLING_COST);
  return result;
}

function widePlus(run: Run, a: number, b: number, size: number, money: number): number {
  if (!Number.isNaN(money) && isPlain(run, a, b)) return money;
  const { high: sum, low: error } = wideSum(a, b);
  const wide = wideSum(sum, error + residueOf(run, a) + residueOf(run, b));
  return isUsable(wide) ? settled(run, wide, size) : paid(run, decimal.plus(a, b), size);
}

// Each entry is kept short, with its rare path apart, so that V8 inlines it into generated code.

export function plus(run: Run, a: number, b: number): number {
  const sum = a + b;
  if ((a | 0) === a && (b | 0) === b) return sum;
  const size = Math.max(Math.abs(a), Math.abs(b), Math.abs(sum));
  const money = asMoney(sum, size);
  return run.residues === undefined && !Number.isNaN(money) ? money : widePlus(run, a, b, size, money);
}

function wideTimes(run: Run, a: number, b: number, money: number): number {
  if (!Number.isNaN(money) && isPlain(run, a, b)) return money;
  const aLow = residueOf(run, a);
  if (Number.isNaN(aLow)) return paid(run, decimal.times(a, b));
  const wide = wideProduct(a, aLow, b, residueOf(run, b));
  return isUsable(wide) ? settled(run, wide, Math.abs(wide.high)) : paid(run, decimal.times(a, b));
}

export function times(run: Run, a: number, b: number): number {
  const product = a * b;
  if (product === 0) return 0;
  const money = asMoney(product, Math.abs(product));
  return run.residues === undefined && !Number.isNaN(money) ? money : wideTimes(run, a, b, money);
}

export function over(run: Run, a: number, b: number): number {
  const aLow = residueOf(run, a);
  if (Number.isNaN(aLow)) return paid(run, decimal.over(a, b));
  const wide = wideQuotient(a, aLow, b, residueOf(run, b));
  return isUsable(wide) ? settled(run, wide, Math.abs(wide.high)) : paid(run, decimal.over(a, b));
}

export function total(run: Run, items: readonly number[]): number {
  const arePlain = run.residues === undefined || items.every((item) => isPlain(run, item, item));
  return (arePlain ? decimal.totalOfMoney(items) : undefined) ?? items.reduce((sum, item) => plus(run, sum, item), 0);
}

/** Enough for the months of a long mortgage, and the days of interest on one. */
const LARGEST_EXACT_POWER = 2 ** 16;

export function raised(run: Run, base: number, exponent: number): number {
  const isExact = Number.isInteger(exponent) && Math.abs(exponent) <= LARGEST_EXACT_POWER;
  const power = base ** exponent;
  // Each step outside these bounds would round, and a long row of them errs more than the one step does.
  const isInRange = Math.abs(exponent) <= 64 || (Math.abs(power) > 1e-20 && Math.abs(power) < 1e30);
  if (!isExact || !isInRange || Number.isNaN(residueOf(run, base))) return power;
  if (exponent < 0) return raised(run, over(run, 1, base), -exponent);
  if (exponent < 2) return exponent === 0 ? 1 : base;
  run.spend(2);
  const half = raised(run, base, exponent >> 1);
  const square = times(run, half, half);
  return exponent % 2 === 0 ? square : times(run, square, base);
}

/** Takes the sign of the divisor. */
export function remainder(run: Run, a: number, b: number): number {
  if (!Number.isSafeInteger(a) || !Number.isSafeInteger(b)) run.spend(SPELLING_COST);
  if (isPlain(run, a, b)) return decimal.remainder(a, b);
  return plus(run, a, -times(run, b, rounded(run, over(run, a, b), 0, Math.floor)));
}

function wideRounded(run: Run, value: number, places: number, toWhole: (value: number) => number): number {
  const residue = keptResidue(run, value);
  if (Number.isNaN(residue) || Math.abs(places) > 22) return decimal.rounded(value, places, toWhole);
  const power = decimal.POWERS[Math.abs(places)] as number;
  const { high, low } = places < 0 ? wideQuotient(value, residue, power, 0) : wideProduct(value, residue, power, 0);
  if (Math.abs(high) >= 2 ** 51) return decimal.rounded(value, places, toWhole);
  // The double may sit on a tie that the number itself is beside.
  const isBeside = Number.isInteger(high * 2) && Math.abs(low) > Math.abs(high) * ROUNDING_NOISE;
  const whole = toWhole(isBeside ? high + Math.sign(low) / 4 : high);
  return (places < 0 ? whole * power : whole / power) + 0;
}

/** `toWhole` decides which way a fraction goes. */
export function rounded(run: Run, value: number, places: number, toWhole: (value: number) => number): number {
  return run.residues === undefined
    ? decimal.rounded(value, places, toWhole)
    : wideRounded(run, value, places, toWhole);
}
