// Decimal arithmetic on doubles.
//
// Two decimals of 15 digits are further apart than the error of one operation on doubles. So when a result lies within
// that error of such a decimal, the decimal is the exact answer, and we return the double nearest to it.

export const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));
/** Three roundings: of each operand, and of the result. */
const ERROR = 3.4e-16;

/** The power of ten that gives `size` 15 whole digits, or the nearest to it that a double holds exactly. */
export function scaleFor(size: number): number {
  let exponent = size >= 1e7 ? 0 : size >= 1e3 ? 8 : size >= 0.1 ? 12 : 16;
  while (size * (POWERS[exponent] as number) < 1e14 && exponent < 22) exponent++;
  return POWERS[exponent] as number;
}

function exponentOf(number: number): number {
  return Number(number.toExponential(14).split('e')[1]);
}

/** Moves the decimal point, with no rounding error. */
function shifted(number: number, places: number): number {
  const [digits, exponent] = number.toExponential().split('e');
  return Number(`${digits}e${Number(exponent) + places}`);
}

function snapSlowly(value: number, size: number): number {
  if (!Number.isFinite(value) || size === 0) return value + 0;
  const scale = scaleFor(size);
  let decimal: number;
  if (size >= 1e-8 && size < 1e15) decimal = Math.round(value * scale) / scale;
  else if (Number.isInteger(value) && size >= 1 && size <= 2 ** 53) return value + 0;
  else {
    const digits = 15 - exponentOf(size) + exponentOf(value);
    decimal = value === 0 || digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits, 15)));
  }
  // Adding zero turns -0 into 0.
  return (Math.abs(decimal - value) <= size * (ERROR + Number.EPSILON / 2) ? decimal : value) + 0;
}

/** Most results are money, which six places hold. NaN if this one is not. `size` is the largest number that took part. */
export function asMoney(value: number, size: number): number {
  const money = Math.floor(value * 1e6 + 0.5) / 1e6;
  return size < 1e9 && Math.abs(money - value) <= size * ERROR ? money : Number.NaN;
}

function snap(value: number, size: number): number {
  const money = asMoney(value, size);
  return Number.isNaN(money) ? snapSlowly(value, size) : money;
}

export function plus(a: number, b: number): number {
  const sum = a + b;
  return snap(sum, Math.max(Math.abs(a), Math.abs(b), Math.abs(sum)));
}

/** Adds whole millionths, so that no item waits for the one before. Undefined unless all of it is money. */
export function totalOfMoney(items: readonly number[]): number | undefined {
  let millionths = 0;
  for (const item of items) {
    const whole = Math.floor(item * 1e6 + 0.5);
    millionths += whole;
    if (whole / 1e6 !== item || Math.abs(whole) >= 1e15 || Math.abs(millionths) >= 1e15) return undefined;
  }
  return millionths / 1e6;
}

export function times(a: number, b: number): number {
  const product = a * b;
  return snap(product, Math.abs(product));
}

export function over(a: number, b: number): number {
  const quotient = a / b;
  return snap(quotient, Math.abs(quotient));
}

/** Takes the sign of the divisor. */
export function remainder(a: number, b: number): number {
  const floored = (x: number, y: number): number => (x % y !== 0 && x < 0 !== y < 0 ? (x % y) + y : (x % y) + 0);
  if (Number.isSafeInteger(a) && Number.isSafeInteger(b)) return floored(a, b);
  const places = 14 - exponentOf(Math.max(Math.abs(a), Math.abs(b)));
  const [x, y] = [shifted(a, places), shifted(b, places)];
  return Number.isInteger(x) && Number.isInteger(y) && y !== 0 ? shifted(floored(x, y), -places) : floored(a, b);
}

/** `toWhole` decides which way a fraction goes. */
export function rounded(value: number, places: number, toWhole: (value: number) => number): number {
  if (places === 0) return toWhole(value) + 0;
  const power = POWERS[Math.abs(places)] ?? Number(`1e${Math.min(Math.abs(places), 308)}`);
  const scaled = places > 0 ? times(value, power) : over(value, power);
  if (Math.abs(scaled) >= 2 ** 53) return value;
  return places > 0 ? over(toWhole(scaled), power) : times(toWhole(scaled), power);
}
