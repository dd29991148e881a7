// Exact fractions, for the constants in a proof.
import { numberText } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';

/** The denominator is above zero. */
export type Rational = readonly [top: bigint, bottom: bigint];

const LARGEST_DENOMINATOR = 1e7;

/** As it is written, whether or not that is all there is to it. */
export function asWritten(value: number): Rational {
  const [whole = '', fraction = ''] = numberText(value).split('.');
  return [BigInt(whole + fraction), 10n ** BigInt(fraction.length)];
}

function smallFraction(value: number): Rational | undefined {
  let [lower, upper, rest] = [0, 1, Math.abs(value)];
  while (upper <= LARGEST_DENOMINATOR) {
    const top = Math.round(value * upper);
    if (top / upper === value && Number.isSafeInteger(top)) return [BigInt(top), BigInt(upper)];
    rest = 1 / (rest % 1);
    [lower, upper] = [upper, Math.floor(rest) * upper + lower];
  }
  return undefined;
}

export function isShort(value: number): boolean {
  return (
    Number.isSafeInteger(value) ||
    (Number(value.toPrecision(15)) === value && Math.abs(value) > 1e-100 && Math.abs(value) < 1e100)
  );
}

/** What evaluation takes the number for: a short decimal, or a fraction that `run` has made. A square root is neither. */
export function rationalOf(run: Run, value: number): Rational | undefined {
  if (isShort(value)) return asWritten(value);
  return Number.isNaN(run.residues?.get(value) ?? Number.NaN) ? undefined : smallFraction(value);
}

export const minus = ([a, b]: Rational, [c, d]: Rational): Rational => [a * d - c * b, b * d];
export const product = ([a, b]: Rational, [c, d]: Rational): Rational => [a * c, b * d];
export const inverse = ([a, b]: Rational): Rational => (a < 0n ? [-b, -a] : [b, a]);
export const floorOf = ([a, b]: Rational): bigint => (a - (((a % b) + b) % b)) / b;

export function inSmt([top, bottom]: Rational): string {
  const size = bottom === 1n ? `${top < 0n ? -top : top}.0` : `(/ ${top < 0n ? -top : top}.0 ${bottom}.0)`;
  return top < 0n ? `(- ${size})` : size;
}
