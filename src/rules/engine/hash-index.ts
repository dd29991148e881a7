// Facts by the values of some of their slots.
import { getOrAdd } from '../../common/collections.js';
import type { Fact, View, ViewPlan } from '../program.js';
import { keyIn, type Slot, type Template } from '../template.js';
import { FactList } from './fact-list.js';

/** Lists this short are scanned, so that a stateless call builds no index at all. */
export const SCAN_LIMIT = 8;

const NO_FACTS: readonly Fact[] = [];
const SEED = Math.floor(Math.random() * 2 ** 30);
const asFloat = new Float64Array(1);
const asWords = new Int32Array(asFloat.buffer);

function mix(hash: number, word: number): number {
  const mixed = Math.imul(hash ^ word, 0x5bd1e995);
  return mixed ^ (mixed >>> 15);
}

/** Folds one more value into a key of several. Keys may collide: whoever looks one up checks the values. */
export function extendKey(key: number, value: unknown): number {
  let hash = key ^ SEED;
  if (typeof value === 'number' && (value | 0) === value) hash = mix(mix(hash, value), 0);
  else if (typeof value === 'number') {
    asFloat[0] = value;
    hash = mix(mix(hash, asWords[0] as number), asWords[1] as number);
  } else {
    const text = String(value);
    for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
    hash = mix(hash, text.length);
  }
  return hash & 0x3fffffff;
}

export class HashIndex implements View {
  private readonly buckets = new Map<unknown, FactList>();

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
    return this.buckets.get(key)?.facts ?? NO_FACTS;
  }

  add(fact: Fact): void {
    if (this.admits?.(fact.values) === false) return;
    const key = this.keyOf(fact.values);
    const bucket = this.buckets.get(key);
    if (bucket) bucket.add(fact);
    else this.buckets.set(key, new FactList([fact]));
  }

  remove(fact: Fact): void {
    if (this.admits?.(fact.values) === false) return;
    const key = this.keyOf(fact.values);
    const bucket = this.buckets.get(key);
    if (bucket?.size === 1) this.buckets.delete(key);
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
