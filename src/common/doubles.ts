// The neighbours of a double, which turn open ends into closed ones.

const asFloat = new Float64Array(1);
const asBits = new BigInt64Array(asFloat.buffer);

/** The next double, so that `x > a` is `x >= after(a)`. */
export function after(number: number): number {
  if (number === 0) return Number.MIN_VALUE;
  asFloat[0] = number;
  asBits[0] = (asBits[0] as bigint) + (number > 0 ? 1n : -1n);
  return (asFloat[0] as number) + 0;
}

export function before(number: number): number {
  return 0 - after(0 - number);
}
