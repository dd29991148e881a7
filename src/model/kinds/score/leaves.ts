// The leaves that turn numbers into a score. Each takes its parameters, and gives a function or says what is wrong.

export type Point = readonly [x: number, y: number];
export type Span = readonly [low: number, high: number];

/** A score, null for none, or in words why there is none. */
export type Outcome = number | null | string;
export type Prepared<Args extends unknown[]> = ((...args: Args) => Outcome) | string;

export function outside(value: number, range: Span | undefined): string | undefined {
  return range && (value < range[0] || value > range[1])
    ? `${value} is outside the range ${range[0]} to ${range[1]}`
    : undefined;
}

export function backwards(...ranges: (Span | undefined)[]): string | undefined {
  return ranges.some((range) => range && range[0] > range[1]) ? 'a range must give its low end first' : undefined;
}

export function interpolation(given: readonly Point[], range: Span | undefined): Prepared<[number]> {
  const points = given.toSorted(([a], [b]) => a - b);
  const [first, last] = [points[0], points.at(-1)];
  if (first === undefined || last === undefined) return '"points" is empty';
  const span = range ?? [first[0], last[0]];
  const score = (x: number): number => {
    let previous = first;
    for (const point of points) {
      if (x === point[0] || (x < point[0] && point === first)) return point[1];
      if (x < point[0]) return previous[1] + ((x - previous[0]) / (point[0] - previous[0])) * (point[1] - previous[1]);
      previous = point;
    }
    return last[1];
  };
  return backwards(range) ?? ((x) => outside(x, span) ?? score(x));
}

export function exponential(aversion: number, from: number, to: number, range: Span | undefined): Prepared<[number]> {
  if (from === to) return '"from" and "to" must differ';
  const score = (t: number): number => (aversion === 0 ? t : Math.expm1(-aversion * t) / Math.expm1(-aversion));
  return backwards(range) ?? ((x) => outside(x, range) ?? score((x - from) / (to - from)));
}

export type CountClass = readonly [base: number, increments: readonly number[]];

export function counting(
  classes: readonly CountClass[],
  mayExceedNext: boolean,
): Prepared<[readonly (number | null)[]]> {
  return (counts) => {
    const best = counts.findIndex((count) => count !== null && count > 0);
    if (best < 0) return counts.every((count) => count === null) ? null : 0;
    const [base, increments] = classes[best] as CountClass;
    let score = base;
    for (const [offset, count] of counts.slice(best).entries()) {
      if (count === null) return null;
      score += (offset === 0 ? count - 1 : count) * (increments[offset] ?? 0);
    }
    return Math.min(score, 1, mayExceedNext ? 1 : (classes[best - 1]?.[0] ?? 1));
  };
}
