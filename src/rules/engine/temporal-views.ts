// Views that answer the temporal operators without walking the facts.

import { getOrAdd } from '../../common/collections.js';
import { present } from '../../common/errors.js';
import { SortedNumbers } from '../../common/sorted-numbers.js';
import type { Fact, View } from '../program.js';
import { keyIn, type Slot } from '../template.js';

const NO_TIMES = new SortedNumbers();

/** For each value of one slot, the sorted times that another slot holds. */
export class Timelines implements View {
  private readonly byValue = new Map<unknown, SortedNumbers>();

  constructor(
    private readonly valueSlot: Slot,
    private readonly timeSlot: number,
  ) {}

  timesOf(value: unknown): Pick<SortedNumbers, 'first' | 'count'> {
    return this.byValue.get(value) ?? NO_TIMES;
  }

  add({ values }: Fact): void {
    getOrAdd(this.byValue, keyIn(values, this.valueSlot), () => new SortedNumbers()).add(Number(values[this.timeSlot]));
  }

  remove({ values }: Fact): void {
    const times = this.byValue.get(keyIn(values, this.valueSlot));
    times?.remove(Number(values[this.timeSlot]));
    if (times?.isEmpty) this.byValue.delete(keyIn(values, this.valueSlot));
  }
}

/** Follows the most distinct values that one slot takes within any group. */
export class DistinctCounts implements View {
  private readonly groups = new Map<unknown, Map<unknown, number>>();
  /** Item n is how many groups have more than n distinct values. */
  private readonly groupsAbove: number[] = [];

  constructor(
    private readonly groupSlot: Slot,
    private readonly valueSlot: Slot,
  ) {}

  get largest(): number {
    return this.groupsAbove.length;
  }

  add({ values }: Fact): void {
    const group = getOrAdd(this.groups, keyIn(values, this.groupSlot), () => new Map<unknown, number>());
    const count = group.get(keyIn(values, this.valueSlot)) ?? 0;
    if (count === 0) this.groupsAbove[group.size] = (this.groupsAbove[group.size] ?? 0) + 1;
    group.set(keyIn(values, this.valueSlot), count + 1);
  }

  remove({ values }: Fact): void {
    const group = present(this.groups.get(keyIn(values, this.groupSlot)));
    const count = present(group.get(keyIn(values, this.valueSlot)));
    if (count > 1) {
      group.set(keyIn(values, this.valueSlot), count - 1);
      return;
    }
    group.delete(keyIn(values, this.valueSlot));
    this.groupsAbove[group.size] = present(this.groupsAbove[group.size]) - 1;
    if (this.groupsAbove.at(-1) === 0) this.groupsAbove.pop();
    if (group.size === 0) this.groups.delete(keyIn(values, this.groupSlot));
  }
}
