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
  const [xs, ys] = [0, 1].map((side) => Float64Array.from(points, (point) => point[side] as number)) as [
    Float64Array,
    Float64Array,
  ];
  const score = (x: number): number => {
    let next = 0;
    while (next < xs.length && (xs[next] as number) < x) next++;
    if (next === xs.length) return last[1];
    const x1 = xs[next] as number;
    const y1 = ys[next] as number;
    if (next === 0 || x === x1) return y1;
    const x0 = xs[next - 1] as number;
    const y0 = ys[next - 1] as number;
    return y0 + ((x - x0) / (x1 - x0)) * (y1 - y0);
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
