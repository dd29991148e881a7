// Counts, sums and the like, kept up as facts come and go.

import { getOrAdd } from '../../common/collections.js';
import { pace } from '../../common/deadline.js';
import { hasCode } from '../../common/errors.js';
import { Heap } from '../../common/heap.js';
import { DEFAULT_LIMITS } from '../../common/limits.js';
import { instantKey } from '../../expression/clips/moments.js';
import { divide, finite } from '../../expression/feel/runtime/arithmetic.js';
import { order } from '../../expression/feel/runtime/comparison.js';
import { FeelDateTime } from '../../expression/feel/runtime/temporal.js';
import { Context, isList, kindOf, sourceOf, type Value } from '../../expression/feel/runtime/values.js';
import { Run } from '../../expression/run.js';
import type { AggregateKind, Fact, Facts, View } from '../program.js';
import { ExactSum } from './exact-sum.js';

/** An earlier request may have paid for its facts already, and a restored session must be able to catch up. */
const EARLIER_FACTS_DISCOUNT = 10;

const CHANGE_STEPS = 16;

/** For the heap, which outlives any request. Its comparisons are paid for when a value is added. */
function scratchRun(): Run {
  return new Run(0, DEFAULT_LIMITS);
}

/** With each instant in its one spelling. */
function respelt(run: Run, value: Value): Value {
  run.spend(1);
  const each = (parts: readonly Value[]): Value[] => parts.map((part) => respelt(run, part));
  if (value instanceof FeelDateTime) return [instantKey(value), 'instant'];
  if (value instanceof Context) return new Context(value.keys, each(value.values));
  return isList(value) ? each(value) : value;
}

interface Tally {
  readonly value: Value;
  count: number;
}

/** One aggregate over one group of facts. Nulls are left out, but for `list`. */
export class Accumulator {
  /** Of all its facts, whatever they gave. */
  size = 0;
  private count = 0;
  private sum: ExactSum | undefined = undefined;
  private tallies: Map<unknown, Tally> | undefined = undefined;
  private extremes: Heap<Tally> | undefined = undefined;
  private items: Map<number, Value> | undefined = undefined;

  constructor(private readonly kind: AggregateKind) {}

  /** `sign` is 1 to add the fact's value and -1 to take it away. */
  change(run: Run, id: number, value: Value, sign: number): void {
    const { kind } = this;
    // Only this can fail, so it comes before any change.
    const isTallied = value !== null && (kind === 'min' || kind === 'max' || kind === 'distinct');
    const key = isTallied ? this.keyOf(run, value) : undefined;
    this.size += sign;
    if (kind === 'list') {
      this.items ??= new Map();
      if (sign > 0) this.items.set(id, value);
      else this.items.delete(id);
    }
    if (value === null || kind === 'list') return;
    this.count += sign;
    if (kind === 'sum' || kind === 'mean') {
      this.sum ??= new ExactSum();
      this.sum.add(run, value as number, sign);
    } else if (isTallied) this.tally(key, value, sign);
  }

  private keyOf(run: Run, value: Value): unknown {
    if (typeof value === 'number') return value;
    if (typeof value === 'string') run.spendOnText(value.length);
    return `${kindOf(value)} ${typeof value === 'string' ? value : sourceOf(run, this.kind === 'distinct' ? respelt(run, value) : value)}`;
  }

  private tally(key: unknown, value: Value, sign: number): void {
    this.tallies ??= new Map();
    const tally = getOrAdd(this.tallies, key, () => ({ value, count: 0 }));
    tally.count += sign;
    if (tally.count === 0) this.tallies.delete(key);
    if (this.kind === 'distinct') return;
    const direction = this.kind === 'min' ? 1 : -1;
    const compare = (a: Value, b: Value): number =>
      typeof a === 'number' && typeof b === 'number' ? a - b : (order(scratchRun(), a, b) ?? 0);
    this.extremes ??= new Heap((a, b) => direction * compare(a.value, b.value) < 0);
    if (sign > 0 && tally.count === 1) this.extremes.push(tally);
    // Values that have gone stay in the heap until they reach its top, or are the majority.
    if (this.extremes.items.length > 2 * this.tallies.size + 8) this.extremes.reset([...this.tallies.values()]);
  }

  result(run: Run, memory: Facts): Value {
    const { kind, count, extremes } = this;
    if (kind === 'list') {
      run.spend(this.size);
      return [...(this.items ?? [])].sort(([a], [b]) => a - b).map(([, value]) => value);
    }
    if (count < this.size) memory.isUnsure = true;
    if (kind === 'count' || kind === 'distinct') return kind === 'count' ? count : (this.tallies?.size ?? 0);
    if (kind === 'sum') return finite(run, this.sum?.valueIn(run) ?? 0);
    if (kind === 'mean') return count === 0 ? null : divide(run, finite(run, this.sum?.valueIn(run) ?? 0), count);
    while (extremes?.items[0]?.count === 0) extremes.pop();
    return extremes?.items[0]?.value ?? null;
  }
}

/** A fact's group and value, or false if it does not count, or null if a condition is. */
export type Contribution = (run: Run, values: Fact['values']) => readonly [key: unknown, value: Value] | false | null;

/** One value is its own key. */
export function groupKey(...values: unknown[]): unknown {
  return values.length === 1 ? values[0] : JSON.stringify(values);
}

export class Groups implements View {
  private readonly groups = new Map<unknown, Accumulator>();
  /** Facts whose contribution fails. While there is one, so does every reading. */
  private readonly failures = new Map<Fact, Error>();
  /** Facts that have come (1) or gone (-1) since the last reading. The next one works them in, and pays for it. */
  private readonly pending = new Map<Fact, number>();
  /** How many facts made a condition null, or raised a warning. */
  private unsure = 0;

  constructor(
    private readonly kind: AggregateKind,
    private readonly contribution: Contribution,
  ) {}

  /** If it throws, nothing has changed. */
  private change(run: Run, fact: Fact, sign: number): void {
    if (this.failures.delete(fact)) return;
    try {
      const contribution = this.contribution(run, fact.values);
      if (contribution) {
        const [key, value] = contribution;
        const group = this.groups.get(key) ?? new Accumulator(this.kind);
        group.change(run, fact.id, value, sign);
        if (group.size === 0) this.groups.delete(key);
        else this.groups.set(key, group);
      }
      if (contribution === null || run.warnings) this.unsure += sign;
    } catch (error) {
      if (!hasCode(error, 'evaluation_error', 'validation_error')) throw error;
      this.failures.set(fact, error);
    }
  }

  private catchUp(run: Run): void {
    for (const [fact, sign] of this.pending) {
      // A fact's warnings and fractions are its own, so that taking it away undoes just what adding it did.
      const own = new Run(0, run.limits);
      this.change(own, fact, sign);
      this.pending.delete(fact);
      const spent = Number.isFinite(own.work) ? run.limits.work - own.work : 0;
      pace(spent + CHANGE_STEPS);
      run.spend(fact.assertedAt < run.now ? Math.floor(spent / EARLIER_FACTS_DISCOUNT) : spent);
    }
  }

  add(fact: Fact): void {
    if (!this.pending.delete(fact)) this.pending.set(fact, 1);
  }

  remove(fact: Fact): void {
    if (!this.pending.delete(fact)) this.pending.set(fact, -1);
  }

  result(run: Run, memory: Facts, key: unknown): Value {
    if (this.pending.size > 0) this.catchUp(run);
    for (const failure of this.failures.values()) throw failure;
    if (this.unsure > 0) memory.isUnsure = true;
    return (this.groups.get(key) ?? new Accumulator(this.kind)).result(run, memory);
  }
}
