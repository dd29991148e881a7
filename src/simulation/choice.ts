// Which option is best, and what it would be worth to know more before choosing.
import { deviation, maxIndex } from 'd3-array';
import { getOrAdd } from '../common/collections.js';
import { invalidField } from '../common/errors.js';
import { quote } from '../common/names.js';
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { describeValue, isTemporal, sourceOf, type Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import type { Frame } from '../model/frame.js';
import type { Chosen } from '../wire/simulate.js';
import type { Choice, Plan } from './plan.js';
import { meanOf } from './summary.js';

/** With fewer, the groups in which an input is taken as known are too few or too small. */
const ENOUGH_DRAWS = 1000;

/** Each size of group is tried, from a few draws up: a rare disaster needs small ones, and a faint effect large ones. */
const GROWTH = 4;

/** Draws that have about the same value, at least `size` of them. Equal values stay together. */
function* groupsOf(values: Float64Array, order: Uint32Array, size: number): Generator<[from: number, to: number]> {
  let start = 0;
  for (let end = 1; end <= order.length; end++) {
    const isCut = values[order[end] as number] !== values[order[end - 1] as number];
    if (end < order.length && (!isCut || end - start < size)) continue;
    yield [start, end];
    start = end;
  }
}

/**
 * What is gained by choosing anew within each group. Each half of a group is paid by the choice that the other half makes,
 * or else mere noise would look like something worth knowing.
 */
function worthOf(values: Float64Array, gains: readonly Float64Array[]): number {
  const order = Uint32Array.from(values.keys()).sort((a, b) => (values[a] as number) - (values[b] as number) || a - b);
  const sorted = gains.map((own) => Float64Array.from(order, (draw) => own[draw] as number));
  const totalOf = (own: Float64Array, from: number, to: number): number => {
    let total = 0;
    for (let place = from; place < to; place += 2) total += own[place] as number;
    return total;
  };
  let most = 0;
  for (let size = 2; size <= 4 * Math.sqrt(order.length); size *= GROWTH) {
    let gained = 0;
    for (const [from, to] of groupsOf(values, order, size))
      for (const half of [0, 1]) {
        const judged = sorted.map((own) => totalOf(own, from + half, to));
        const leader = maxIndex(judged);
        if ((judged[leader] as number) > 0) gained += totalOf(sorted[leader] as Float64Array, from + 1 - half, to);
      }
    most = Math.max(most, gained / order.length);
  }
  return most;
}

export class Choosing {
  /** By option. More is better. */
  private readonly payoffs: Float64Array[];
  /** By option, and then by drawn input. A distribution may depend on the choice. */
  private readonly inputs: Float64Array[][];
  private readonly codes = new Map<string, number>();

  constructor(
    private readonly run: Run,
    private readonly plan: Plan,
    private readonly choice: Choice,
    samples: number,
  ) {
    this.payoffs = choice.options.map(() => new Float64Array(samples));
    this.inputs = choice.options.map(() => plan.drawn.map(() => new Float64Array(samples)));
  }

  private placeOf(value: Value): number {
    if (typeof value === 'number' || value === null) return value ?? -Number.MAX_VALUE;
    return isTemporal(value) ? ordinal(value) : getOrAdd(this.codes, sourceOf(this.run, value), () => this.codes.size);
  }

  add(option: number, draw: number, frame: Frame, payoff: Value): void {
    const { aim, sign, input, options } = this.choice;
    if (typeof payoff !== 'number')
      throw invalidField(
        'choose',
        `${quote(aim)} must be a number in every draw, and is ${describeValue(payoff)} where ${input.name} is ${JSON.stringify(options[option])}`,
      );
    (this.payoffs[option] as Float64Array)[draw] = sign * payoff;
    for (const [place, values] of (this.inputs[option] ?? []).entries())
      values[draw] = this.placeOf(frame.cells[this.plan.drawn[place]?.[0].index ?? 0] as Value);
  }

  private warnOfDoubts(gains: readonly Float64Array[], best: number, hasOwnLuck: boolean): void {
    const { run, choice, plan } = this;
    const kept = gains[0]?.length ?? 0;
    const isClose = (own: Float64Array): boolean => -meanOf(own) < (2 * (deviation(own) ?? 0)) / Math.sqrt(kept);
    const rivals = choice.options.filter((_, option) => isClose(gains[option] as Float64Array));
    if (rivals.length > 0)
      run.warn(
        `${kept} draws do not show that ${JSON.stringify(choice.options[best])} is better than ${rivals.map((rival) => JSON.stringify(rival)).join(' or ')}; ask for more samples`,
      );
    if (kept < ENOUGH_DRAWS && plan.drawn.length > 0)
      run.warn(`"worth" is rough, and likely too low, with fewer than ${ENOUGH_DRAWS} draws`);
    if (hasOwnLuck)
      run.warn('"perfect_information" takes the agents\' own luck as known too, so the inputs alone are worth less');
  }

  /** With the place of the best option. */
  conclude(kept: number, hasOwnLuck: boolean): [number, Chosen] {
    const { options, sign } = this.choice;
    const payoffs = this.payoffs.map((own) => own.subarray(0, kept));
    const means = payoffs.map(meanOf);
    const best = maxIndex(means);
    const gains = payoffs.map((own) => own.map((payoff, draw) => payoff - (payoffs[best]?.[draw] as number)));
    const most = new Float64Array(kept).map((_, draw) =>
      gains.reduce((top, own) => Math.max(top, own[draw] as number), 0),
    );
    const ties = most.map((top, draw) => gains.reduce((count, own) => count + Number(own[draw] === top), 0));
    const chanceOf = (own: Float64Array): number =>
      meanOf(own.map((gain, draw) => (gain === most[draw] ? 1 / (ties[draw] as number) : 0)));
    const perfect = meanOf(most);
    const worth = this.plan.drawn.map(([{ name }], place) => {
      const columns = this.inputs.map((own) => (own[place] as Float64Array).subarray(0, kept));
      const distinct = columns.filter(
        (own, option) => option === 0 || own.some((value, draw) => value !== columns[0]?.[draw]),
      );
      if (distinct.length > 1)
        this.run.warn(
          `${quote(name)} depends on the choice, so its worth is that of knowing it under the one option that tells most`,
        );
      const isAll = this.plan.drawn.length === 1 && distinct.length === 1 && !hasOwnLuck;
      return [name, isAll ? perfect : Math.min(Math.max(...distinct.map((values) => worthOf(values, gains))), perfect)];
    });
    this.warnOfDoubts(gains, best, hasOwnLuck);
    return [
      best,
      {
        options: options.map((value, option) => ({
          value,
          mean: sign * (means[option] as number) + 0,
          chance_best: chanceOf(gains[option] as Float64Array),
        })),
        best: options[best] as Chosen['best'],
        perfect_information: perfect,
        worth: Object.fromEntries(worth),
      },
    ];
  }
}
