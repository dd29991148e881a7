// Facts by the values of some of their slots.
import { getOrAdd } from '../../common/collections.js';
import type { Fact, View, ViewPlan } from '../program.js';
import { keyIn, type Slot, type Template } from '../template.js';
import { FactList } from './fact-list.js';
import { KeyMap } from './key-map.js';
import { extendKey } from './keys.js';

/** Lists this short are scanned, so that a stateless call builds no index at all. */
export const SCAN_LIMIT = 8;

const NO_FACTS: readonly Fact[] = [];

export class HashIndex implements View {
  /** Most keys have one fact, which needs no list of its own. */
  private readonly buckets = new KeyMap<FactList | [Fact]>();

  private readonly slots: readonly Slot[];

  constructor(
    template: Template,
    slots: readonly number[],
    /** A fact that it is unsure of is let in, to be found and told of. */
    private readonly admits?: (values: readonly unknown[]) => boolean | null,
  ) {
    this.slots = slots.map((index) => template.slots[index] as Slot);
  }

  /** One slot is its own key. */
  keyOf(values: readonly unknown[]): unknown {
    if (this.slots.length === 1) return keyIn(values, this.slots[0] as Slot);
    let key = 0;
    for (const slot of this.slots) key = extendKey(key, keyIn(values, slot));
    return key;
  }

  get(key: unknown): readonly Fact[] {
    const bucket = this.buckets.get(key);
    if (bucket === undefined) return NO_FACTS;
    return Array.isArray(bucket) ? bucket : bucket.facts;
  }

  add(fact: Fact): void {
    if (this.admits?.(fact.values) === false) return;
    const key = this.keyOf(fact.values);
    const bucket = this.buckets.get(key);
    if (bucket === undefined) this.buckets.set(key, [fact]);
    else if (Array.isArray(bucket)) {
      const list = new FactList(bucket);
      list.add(fact);
      this.buckets.set(key, list);
    } else bucket.add(fact);
  }

  remove(fact: Fact): void {
    if (this.admits?.(fact.values) === false) return;
    const key = this.keyOf(fact.values);
    const bucket = this.buckets.get(key);
    if (Array.isArray(bucket) || bucket?.size === 1) this.buckets.delete(key);
    else bucket?.noteRemoval();
  }
}

const sharedPlans = new WeakMap<Template, Map<string, ViewPlan<HashIndex>>>();

/** The one plan for an index on these slots, shared by every rule and query that wants it. */
export function indexOn(template: Template, slots: readonly number[]): ViewPlan<HashIndex> {
  const plans = sharedPlans.get(template) ?? new Map<string, ViewPlan<HashIndex>>();
  sharedPlans.set(template, plans);
  return getOrAdd(plans, slots.join(), () => ({ template, create: () => new HashIndex(template, slots) }));
}
