// Exact fractions, for the constants in a proof.
import { numberText } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';

/** The denominator is above zero. */
export type Rational = readonly [top: bigint, bottom: bigint];

/** A double and its residue are right to one part in so many. */
const PRECISION = 10n ** 25n;
/** A fraction whose top times its bottom is larger might come that near by chance. */
const LARGEST_FRACTION = 10n ** 22n;

/** As it is written, whether or not that is all there is to it. */
export function asWritten(value: number): Rational {
  const [whole = '', fraction = ''] = numberText(value).split('.');
  return [BigInt(whole + fraction), 10n ** BigInt(fraction.length)];
}

function asHeld(value: number): Rational {
  let [top, bottom] = [value, 1n];
  while (!Number.isInteger(top)) [top, bottom] = [top * 2, bottom * 2n];
  return [BigInt(top), bottom];
}

/** The simplest fraction that agrees with a positive one to its precision, by continued fractions. */
function simplest([top, bottom]: Rational): Rational | undefined {
  let [earlier, latest, rest]: [Rational, Rational, Rational] = [
    [0n, 1n],
    [1n, 0n],
    [top, bottom],
  ];
  while (latest[0] * latest[1] <= LARGEST_FRACTION) {
    if (rest[1] * PRECISION <= top * latest[1]) return latest;
    const count = rest[0] / rest[1];
    [earlier, latest] = [latest, [count * latest[0] + earlier[0], count * latest[1] + earlier[1]]];
    rest = [rest[1], rest[0] % rest[1]];
  }
  return undefined;
}

function isShort(value: number): boolean {
  return (
    Number.isSafeInteger(value) ||
    (Number(value.toPrecision(15)) === value && Math.abs(value) > 1e-100 && Math.abs(value) < 1e100)
  );
}

/** What evaluation takes the number for: a fraction that `run` has made, or a short decimal. A square root is neither. */
export function rationalOf(run: Run, value: number): Rational | undefined {
  const residue = run.residues?.get(Math.abs(value)) ?? Number.NaN;
  // The residue comes first: the double of a fraction may happen to be that of a short decimal too.
  if (!Number.isFinite(residue)) return isShort(value) ? asWritten(value) : undefined;
  const size = simplest(minus(asHeld(Math.abs(value)), asHeld(-residue)));
  return size && [value < 0 ? -size[0] : size[0], size[1]];
}

export const minus = ([a, b]: Rational, [c, d]: Rational): Rational => [a * d - c * b, b * d];
export const product = ([a, b]: Rational, [c, d]: Rational): Rational => [a * c, b * d];
export const inverse = ([a, b]: Rational): Rational => (a < 0n ? [-b, -a] : [b, a]);
export const floorOf = ([a, b]: Rational): bigint => (a - (((a % b) + b) % b)) / b;

export function inSmt([top, bottom]: Rational): string {
  const size = bottom === 1n ? `${top < 0n ? -top : top}.0` : `(/ ${top < 0n ? -top : top}.0 ${bottom}.0)`;
  return top < 0n ? `(- ${size})` : size;
}
