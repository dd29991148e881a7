// Views that answer the temporal operators without walking the facts.
import { firstPassing, getOrAdd } from '../../common/collections.js';
import { present } from '../../common/errors.js';
import type { Fact, View } from '../program.js';

const NO_TIMES: readonly number[] = [];

/** For each value of one slot, the sorted times that another slot holds. */
export class Timelines implements View {
  private readonly byValue = new Map<unknown, number[]>();

  constructor(
    private readonly valueSlot: number,
    private readonly timeSlot: number,
  ) {}

  timesOf(value: unknown): readonly number[] {
    return this.byValue.get(value) ?? NO_TIMES;
  }

  add({ values }: Fact): void {
    const time = Number(values[this.timeSlot]);
    const times = getOrAdd(this.byValue, values[this.valueSlot], () => []);
    const place = firstPassing(times, (other) => other > time);
    times.splice(place, 0, time);
  }

  remove({ values }: Fact): void {
    const time = Number(values[this.timeSlot]);
    const times = this.byValue.get(values[this.valueSlot]) ?? [];
    const place = firstPassing(times, (other) => other >= time);
    times.splice(place, 1);
    if (times.length === 0) this.byValue.delete(values[this.valueSlot]);
  }
}

/** Follows the most distinct values that one slot takes within any group. */
export class DistinctCounts implements View {
  private readonly groups = new Map<unknown, Map<unknown, number>>();
  /** Item n is how many groups have more than n distinct values. */
  private readonly groupsAbove: number[] = [];

  constructor(
    private readonly groupSlot: number,
    private readonly valueSlot: number,
  ) {}

  get largest(): number {
    return this.groupsAbove.length;
  }

  add({ values }: Fact): void {
    const group = getOrAdd(this.groups, values[this.groupSlot], () => new Map<unknown, number>());
    const count = group.get(values[this.valueSlot]) ?? 0;
    if (count === 0) this.groupsAbove[group.size] = (this.groupsAbove[group.size] ?? 0) + 1;
    group.set(values[this.valueSlot], count + 1);
  }

  remove({ values }: Fact): void {
    const group = present(this.groups.get(values[this.groupSlot]));
    const count = present(group.get(values[this.valueSlot]));
    if (count > 1) {
      group.set(values[this.valueSlot], count - 1);
      return;
    }
    group.delete(values[this.valueSlot]);
    this.groupsAbove[group.size] = present(this.groupsAbove[group.size]) - 1;
    if (this.groupsAbove.at(-1) === 0) this.groupsAbove.pop();
    if (group.size === 0) this.groups.delete(values[this.groupSlot]);
  }
}
