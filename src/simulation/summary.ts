// Gathers the draws of one output, and sums them up.
import { deviation, extent, mean, quickselect } from 'd3-array';
import { firstPassing } from '../common/collections.js';
import { textOf, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import type { Series, Summary } from '../wire/simulate.js';

/** Ranking is the slowest step, and this many draws already fix a correlation to about ±0.01. */
export const RANKED_DRAWS = 20_000;
const BINS = 20;
const MOST_OUTCOMES = 1000;

/** Between the two nearest draws, as R and spreadsheets do. Reorders the draws. */
function percentile(draws: Float64Array, share: number): number {
  const position = (draws.length - 1) * share;
  const index = Math.floor(position);
  quickselect(draws, index);
  const low = draws[index] as number;
  if (position === index) return low;
  let high = Number.POSITIVE_INFINITY;
  for (let later = index + 1; later < draws.length; later++) high = Math.min(high, draws[later] as number);
  return low + (high - low) * (position - index);
}

/** Draws that are all the same give that very number. */
export function meanOf(draws: Float64Array): number {
  return (draws.every((draw) => draw === draws[0]) ? draws[0] : mean(draws)) ?? 0;
}

function histogram(draws: Float64Array, min: number, max: number): NonNullable<Summary['histogram']> {
  const width = (max - min) / BINS;
  const counts = new Array<number>(width > 0 ? BINS : 1).fill(0);
  for (const draw of draws) (counts[Math.min(Math.floor((draw - min) / width) || 0, counts.length - 1)] as number)++;
  return counts.map((count, bin) => ({
    from: min + bin * width,
    to: bin === counts.length - 1 ? max : min + (bin + 1) * width,
    count,
  }));
}

/** Ties share the mean of their ranks. */
function ranksOf(values: Float64Array): Float64Array {
  const sorted = values.toSorted();
  return values.map((value) => {
    const first = firstPassing(sorted, (other) => other >= value);
    const end = sorted[first + 1] === value ? firstPassing(sorted, (other) => other > value) : first + 1;
    return (first + end) / 2;
  });
}

function correlation(a: Float64Array, b: Float64Array): number {
  const centre = a.length / 2;
  let [ab, aa, bb] = [0, 0, 0];
  for (let index = 0; index < a.length; index++) {
    const [x, y] = [(a[index] as number) - centre, (b[index] as number) - centre];
    [ab, aa, bb] = [ab + x * y, aa + x * x, bb + y * y];
  }
  return ab / Math.sqrt(aa * bb) || 0;
}

/** The first draws of one input, with "not a number" for null. */
export class InputDraws {
  readonly values = new Float64Array(RANKED_DRAWS);
  private ranks: Float64Array | undefined = undefined;

  constructor(readonly name: string) {}

  /** `ranks` are those of `output` without its gaps. */
  correlatedWith(output: Float64Array, ranks: Float64Array): number {
    const own = this.values.subarray(0, output.length);
    if (ranks.length === own.length && !own.includes(Number.NaN)) {
      this.ranks ??= ranksOf(own);
      return correlation(this.ranks, ranks);
    }
    const isPaired = (_: number, index: number): boolean =>
      !Number.isNaN((own[index] as number) + (output[index] as number));
    return correlation(ranksOf(own.filter(isPaired)), ranksOf(output.filter(isPaired)));
  }
}

export class OutputDraws {
  private numbers: Float64Array | undefined = undefined;
  private count = 0;
  private readonly early = new Float64Array(RANKED_DRAWS).fill(Number.NaN);
  private readonly others = new Map<string, number>();
  private nulls = 0;

  constructor(private readonly capacity: number) {}

  /** `draw` counts the draws that were kept before this one. */
  add(run: Run, value: Value, draw: number): void {
    if (typeof value === 'number') {
      this.numbers ??= new Float64Array(this.capacity);
      this.numbers[this.count++] = value;
      if (draw < RANKED_DRAWS) this.early[draw] = value;
    } else if (value === null) this.nulls++;
    else this.tally(textOf(run, value));
  }

  private tally(text: string): void {
    const key = this.others.size < MOST_OUTCOMES || this.others.has(text) ? text : '(others)';
    this.others.set(key, (this.others.get(key) ?? 0) + 1);
  }

  summary(kept: number, inputs: readonly InputDraws[]): Summary {
    const draws = this.numbers?.subarray(0, this.count);
    this.numbers = undefined;
    if (draws === undefined || this.others.size > 0) {
      for (const draw of draws ?? []) this.tally(String(draw));
      const counts = [...this.others, ...(this.nulls > 0 ? [['null', this.nulls] as const] : [])].sort(
        (a, b) => b[1] - a[1],
      );
      return { count: kept, frequencies: Object.fromEntries(counts.map(([text, count]) => [text, count / kept])) };
    }
    const [min = 0, max = 0] = extent(draws);
    const [centre = 0, sd = 0] = min === max ? [min, 0] : [mean(draws), deviation(draws)];
    const early = this.early.subarray(0, kept);
    const ranks = ranksOf(early.filter((value) => !Number.isNaN(value)));
    return {
      count: draws.length,
      mean: centre,
      sd,
      min,
      max,
      coefficient_of_variation: centre === 0 ? null : sd / Math.abs(centre),
      lower_bound: percentile(draws, 0.05),
      median: percentile(draws, 0.5),
      upper_bound: percentile(draws, 0.95),
      histogram: histogram(draws, min, max),
      sensitivity: Object.fromEntries(inputs.map((input) => [input.name, input.correlatedWith(early, ranks)])),
    };
  }
}

/** One measure at every tick of every run. */
export class SeriesDraws {
  private numbers: Float64Array | undefined = undefined;
  private hasOthers = false;
  /** The earliest tick at which it was null. */
  firstGap: number | undefined = undefined;

  constructor(
    private readonly ticks: number,
    private readonly runs: number,
  ) {}

  get isNumeric(): boolean {
    return this.numbers !== undefined && !this.hasOthers;
  }

  add(tick: number, run: number, value: Value): void {
    if (typeof value === 'number') {
      this.numbers ??= new Float64Array((this.ticks + 1) * this.runs).fill(Number.NaN);
      this.numbers[tick * this.runs + run] = value;
    } else if (value === null) this.firstGap = Math.min(tick, this.firstGap ?? tick);
    else this.hasOthers = true;
  }

  series(kept: number): Series {
    const series: Series = { mean: [], lower_bound: [], upper_bound: [] };
    for (let tick = 0; tick <= this.ticks; tick++) {
      const draws = this.numbers
        ?.subarray(tick * this.runs, tick * this.runs + kept)
        .filter((value) => !Number.isNaN(value));
      const some = draws?.length ? draws : undefined;
      series.mean.push(some ? meanOf(some) : null);
      series.lower_bound.push(some ? percentile(some, 0.05) : null);
      series.upper_bound.push(some ? percentile(some, 0.95) : null);
    }
    return series;
  }
}
