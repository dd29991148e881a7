// Applies an aggregate to parts of which some may be null.
import type { Method, Parameters } from './aggregates.js';
import type { Outcome, Prepared } from './leaves.js';

export interface Aggregation {
  readonly method: Method;
  /** The parts are those of `of`, then the bonus parts, then the malus parts. */
  readonly bonusCount: number;
  readonly required: readonly number[];
}

type Parts = readonly (number | null)[];

function combined(
  { combine }: Method,
  parts: Parts,
  weights: readonly number[],
  parameters: Parameters,
): number | null {
  const u: number[] = [];
  const w: number[] = [];
  let sum = 0;
  for (let index = 0; index < weights.length; index++) {
    const part = parts[index] ?? null;
    if (part === null) continue;
    u.push(part);
    w.push(weights[index] as number);
    sum += weights[index] as number;
  }
  for (let index = 0; index < w.length; index++) w[index] = (w[index] as number) / sum;
  return u.length === 0 ? null : combine(u, w, parameters);
}

function adjusted(base: number, parts: Parts, weights: readonly number[], bonusCount: number): number {
  let [sum, total] = [base, 1];
  for (const [index, weight] of weights.entries()) {
    const part = parts[index] ?? null;
    if (part !== null && (index < bonusCount ? part > base : part < base))
      [sum, total] = [sum + weight * part, total + weight];
  }
  return sum / total;
}

/** `extraWeights` are those of the bonus and malus parts. */
export function aggregate(
  { method, bonusCount, required }: Aggregation,
  weights: readonly number[],
  extraWeights: readonly number[],
  fewest: number,
  given: Omit<Parameters, 'total'>,
): Prepared<[Parts]> {
  if (weights.some((weight) => weight < 0)) return 'a weight cannot be negative';
  if (extraWeights.some((weight) => weight <= 0)) return 'the weight of a bonus or malus must be above 0';
  const { offset, add_share, power, split, shares } = given;
  const parameters = {
    offset,
    add_share,
    power,
    split,
    shares,
    total: weights.reduce((sum, weight) => sum + weight, 0),
  };
  const allShares = weights.map((weight) => weight / parameters.total);
  const score = (parts: Parts): Outcome => {
    let count = 0;
    for (const part of parts) if (part !== null) count++;
    if (count < fewest || (count < parts.length && required.some((index) => parts[index] === null))) return null;
    if (count > 0 && count === parts.length && extraWeights.length === 0)
      return method.combine(parts as number[], allShares, parameters);
    const base = combined(method, parts, weights, parameters);
    return base === null || extraWeights.length === 0
      ? base
      : adjusted(base, parts.slice(weights.length), extraWeights, bonusCount);
  };
  return method.problem?.(parameters, weights) || score;
}
