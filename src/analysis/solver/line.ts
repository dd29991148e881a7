// The values that something can take, laid out along one line of numbers.
import { after, before } from '../../common/doubles.js';

/** Where null stands. */
export const NULL_POSITION = Number.NEGATIVE_INFINITY;
export const LOWEST = -Number.MAX_VALUE;
export const BEYOND = Number.POSITIVE_INFINITY;

/** From `start` up to, and not with, `end`. */
export type Stretch = readonly [start: number, end: number];

export class Line {
  constructor(
    readonly stretches: readonly Stretch[],
    readonly isWhole: boolean,
  ) {}

  /** The first valid position at or after this one. */
  ceiling(position: number): number {
    for (const [start, end] of this.stretches) {
      const first = this.isWhole ? Math.ceil(Math.max(start, position)) + 0 : Math.max(start, position);
      if (first < end) return first;
    }
    return BEYOND;
  }

  /** The last valid position before this one, or null's. */
  below(position: number): number {
    for (const [start, end] of this.stretches.toReversed()) {
      const limit = before(Math.min(end, position));
      const last = this.isWhole ? Math.floor(limit) : limit;
      if (last >= start) return last;
    }
    return NULL_POSITION;
  }

  has(position: number): boolean {
    return this.ceiling(position) === position;
  }

  /** Every position, if there are no more than `most`. */
  enumerate(most: number): number[] | undefined {
    const positions: number[] = [];
    for (
      let next = this.ceiling(NULL_POSITION);
      next < BEYOND;
      next = this.ceiling(next === NULL_POSITION ? LOWEST : after(next))
    ) {
      if (positions.push(next) > most) return undefined;
    }
    return positions;
  }

  /** The valid position in a stretch that is nearest to `target`. Beside an open end, it is a cent or less away. */
  nearest([start, end]: Stretch, target: number): number {
    const [first, last] = [this.ceiling(Math.max(start, LOWEST)), this.below(end)];
    if (first >= end) return start;
    const clamped = Math.min(Math.max(target, first), last);
    const [up, down] = [this.ceiling(clamped), this.below(after(clamped))];
    const exact = up - target <= target - down ? up : down;
    const isRound = Number(exact.toPrecision(15)) === exact && exact !== after(0) && exact !== before(0);
    if (isRound || this.isWhole) return exact;
    for (let scale = 100; scale < 1e15; scale *= 10) {
      const nudged = Math.round(exact * scale) / scale;
      const round = (exact > target ? nudged >= exact : nudged <= exact)
        ? nudged
        : (Math.round(exact * scale) + Math.sign(exact - target)) / scale;
      if (round >= first && round <= last && this.has(round)) return round + 0;
    }
    return exact;
  }
}
