// The families of distribution. Each takes its parameters, and gives a way to draw or says what is wrong.
import { LRUCache } from 'lru-cache';
import { bisect, errorFunction } from 'simple-statistics';
import type { Value } from '../../expression/feel/runtime/values.js';

export interface Chance {
  /** From 0 up to, and not with, 1. */
  uniform(): number;
  normal(): number;
}

export type Sampler<T = Value> = ((chance: Chance) => T) | string;

const SHARE_TOLERANCE = 1e-6;

/** How many deviations reach from a normal's mean to each end of its central share. */
const reaches = new LRUCache<number, number>({
  max: 100,
  memoMethod: (share) => bisect((z) => errorFunction(z / Math.SQRT2) - share, -1, 40, 200, 1e-12),
});

export function normal(mean: number, sd: number): Sampler<number> {
  return sd < 0 ? `"sd" cannot be negative, and is ${sd}` : (chance) => mean + sd * chance.normal();
}

export function lognormal(mu: number, sigma: number): Sampler<number> {
  return sigma < 0 ? `"sigma" cannot be negative, and is ${sigma}` : (chance) => Math.exp(mu + sigma * chance.normal());
}

export function range([low, high]: [number, number], confidence: number): Sampler<number> {
  if (!(confidence > 0 && confidence < 1)) return '"confidence" must be between 0 and 1, as 0.9 is';
  return low > high
    ? '"range" must give its low end first'
    : normal((low + high) / 2, (high - low) / (2 * reaches.memo(confidence)));
}

/** Each whole number is as likely as the next, the two ends too. */
export function uniform([low, high]: [number, number], isWhole: boolean): Sampler<number> {
  const [start, end] = isWhole ? [Math.ceil(low), Math.floor(high) + 1] : [low, high];
  if (low > high || (isWhole && start >= end)) return '"uniform" must give its low end first';
  return isWhole
    ? (chance) => Math.floor(start + (end - start) * chance.uniform())
    : (chance) => start + (end - start) * chance.uniform();
}

export function triangular([low, mode, high]: [number, number, number]): Sampler<number> {
  if (low > mode || mode > high) return '"triangular" must give its low end, its mode and its high end, in that order';
  const width = high - low;
  return (chance) => {
    const share = chance.uniform();
    return share * width < mode - low
      ? low + Math.sqrt(share * width * (mode - low))
      : high - Math.sqrt((1 - share) * width * (high - mode));
  };
}

export function categorical(values: readonly Value[], shares: readonly number[]): Sampler {
  const total = shares.reduce((sum, share) => sum + share, 0);
  if (shares.some((share) => share < 0)) return 'a share of "categorical" cannot be negative';
  if (Math.abs(total - 1) > SHARE_TOLERANCE)
    return `the shares of "categorical" must sum to 1, not ${Number(total.toPrecision(12))}`;
  const last = shares.findLastIndex((share) => share > 0);
  return (chance) => {
    let [left, index] = [chance.uniform() * total, 0];
    for (; index < last && left >= (shares[index] as number); index++) left -= shares[index] as number;
    return values[index] as Value;
  };
}

export function bernoulli(p: number): Sampler<boolean> {
  return p < 0 || p > 1 ? `"bernoulli" must be from 0 to 1, not ${p}` : (chance) => chance.uniform() < p;
}

export function resampled(values: readonly Value[]): Sampler {
  return values.length === 0
    ? 'there is no data to draw from'
    : (chance) => values[Math.floor(chance.uniform() * values.length)] as Value;
}

export function bounded(sampler: Sampler, low: number, high: number, isWhole: boolean): Sampler {
  if (typeof sampler === 'string' || low > high)
    return typeof sampler === 'string' ? sampler : '"min" cannot be above "max"';
  const [least, most] = isWhole ? [Math.ceil(low), Math.floor(high)] : [low, high];
  return (chance) => {
    const drawn = sampler(chance);
    return typeof drawn === 'number' ? Math.min(Math.max(isWhole ? Math.round(drawn) : drawn, least), most) + 0 : drawn;
  };
}
