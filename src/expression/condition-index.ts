// Narrows many conditions to the few that a row of values could meet, by hashing and halving.
import { getOrAdd } from '../common/collections.js';
import type { Steps } from '../common/steps.js';
import { interned } from '../common/text.js';
import type { Constraints } from './constraints.js';

export interface Indexed {
  readonly constraints: Constraints;
  /** Never falls from one item to the next. */
  readonly order: number;
}

const NONE: readonly never[] = [];

function merged<T extends Indexed>(a: readonly T[], b: readonly T[]): readonly T[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const items = new Array<T>(a.length + b.length);
  for (let inA = 0, inB = 0; inA + inB < items.length; ) {
    const isFromA = inB === b.length || (inA < a.length && (a[inA] as T).order <= (b[inB] as T).order);
    items[inA + inB] = (isFromA ? a[inA++] : b[inB++]) as T;
  }
  return items;
}

/** A leaf is its candidates, in the order given. */
export type ConditionIndex<T> = readonly T[] | Question<T>;

interface Question<T> {
  readonly slot: number;
  readonly byValue: ReadonlyMap<unknown, ConditionIndex<T>> | undefined;
  readonly pivot: number;
  /** Ranges that end before the pivot, and those that start at or after it. */
  readonly below: ConditionIndex<T> | undefined;
  readonly above: ConditionIndex<T> | undefined;
  /** Whatever this question does not sort. */
  readonly rest: ConditionIndex<T> | undefined;
}

const isLeaf: <T>(index: ConditionIndex<T>) => index is readonly T[] = Array.isArray;

/** In order, and each once: every item that `row` could meet. */
export function candidatesIn<T extends Indexed>(
  index: ConditionIndex<T> | undefined,
  row: readonly unknown[],
): readonly T[] {
  let found: readonly T[] = NONE;
  for (let node = index; node !== undefined; ) {
    if (isLeaf(node)) return merged(node, found);
    if (node.rest !== undefined) found = merged(found, candidatesIn(node.rest, row));
    const value = row[node.slot];
    if (node.byValue !== undefined) node = node.byValue.get(value);
    else node = typeof value !== 'number' ? undefined : value < node.pivot ? node.below : node.above;
  }
  return found;
}

const DEEPEST = 64;
/** An item with lists of values is filed under each. This bounds how far that can multiply. */
const MOST_COPIES = 16;

interface Placed<T> {
  readonly item: T;
  readonly copies: number;
}

interface Split<T> {
  readonly slot: number;
  readonly pivot: number | undefined;
  /** By value; or, with a pivot, by whether the range lies below it. */
  readonly groups: Map<unknown, Placed<T>[]>;
  readonly rest: Placed<T>[];
}

function splitByValue<T extends Indexed>(entries: readonly Placed<T>[], slot: number): Split<T> {
  const split: Split<T> = { slot, pivot: undefined, groups: new Map(), rest: [] };
  for (const entry of entries) {
    const constraint = entry.item.constraints.get(slot);
    const values = constraint?.kind === 'values' ? constraint.values : undefined;
    if (values === undefined || (entry.copies > 1 && values.size > 1 && entry.copies * values.size > MOST_COPIES)) {
      split.rest.push(entry);
      continue;
    }
    const filed = values.size === 1 ? entry : { item: entry.item, copies: entry.copies * values.size };
    for (const value of values) getOrAdd(split.groups, value, () => []).push(filed);
  }
  return split;
}

function splitByRange<T extends Indexed>(entries: readonly Placed<T>[], slot: number): Split<T> | undefined {
  const ends: number[] = [];
  for (const { item } of entries) {
    const constraint = item.constraints.get(slot);
    if (constraint?.kind !== 'range') continue;
    if (Number.isFinite(constraint.low)) ends.push(constraint.low);
    if (Number.isFinite(constraint.high)) ends.push(constraint.high);
  }
  const pivot = Float64Array.from(ends).sort()[ends.length >> 1];
  if (pivot === undefined) return undefined;
  const split: Split<T> = { slot, pivot, groups: new Map(), rest: [] };
  for (const entry of entries) {
    const range = entry.item.constraints.get(slot);
    const isAside = range?.kind === 'range' && (range.high < pivot || range.low >= pivot);
    if (isAside) getOrAdd(split.groups, range.high < pivot, () => []).push(entry);
    else split.rest.push(entry);
  }
  return split;
}

/** How many candidates a lookup can expect to be left with, if it may also miss every group. */
function expectedCandidates<T>({ groups, rest }: Split<T>): number {
  let filed = 0;
  for (const group of groups.values()) filed += group.length;
  return rest.length + filed / (groups.size + 1);
}

function* bestSplit<T extends Indexed>(entries: readonly Placed<T>[], asked: number[]): Steps<Split<T> | undefined> {
  const slots = new Set<number>();
  for (const { item } of entries) for (const slot of item.constraints.keys()) slots.add(slot);
  let best: Split<T> | undefined;
  let fewest = entries.length;
  for (const slot of slots) {
    const byValue = asked.includes(slot) ? undefined : splitByValue(entries, slot);
    const byRange = splitByRange(entries, slot);
    // A range split that keeps everything together would be chosen again for ever.
    const isHalving = byRange !== undefined && (byRange.groups.size === 2 || byRange.rest.length > 0);
    for (const split of [byValue, isHalving ? byRange : undefined]) {
      if (split === undefined) continue;
      const candidates = expectedCandidates(split);
      if (candidates < fewest) [best, fewest] = [split, candidates];
    }
    if (entries.length > 100) yield;
  }
  return best;
}

function* build<T extends Indexed>(entries: Placed<T>[], asked: number[], depth: number): Steps<ConditionIndex<T>> {
  const split = entries.length > 1 && depth < DEEPEST ? yield* bestSplit(entries, asked) : undefined;
  if (split === undefined) return entries.map(({ item }) => item);
  const nowAsked = split.pivot === undefined ? [...asked, split.slot] : asked;
  const children = new Map<unknown, ConditionIndex<T>>();
  for (const [key, group] of split.groups) {
    children.set(interned(key), yield* build(group, nowAsked, depth + 1));
    if (children.size % 64 === 0) yield;
  }
  const rest = split.rest.length > 0 ? yield* build(split.rest, nowAsked, depth + 1) : undefined;
  // One shape for every question, so that the lookup loop sees only one.
  const { slot, pivot } = split;
  return pivot === undefined
    ? { slot, byValue: children, pivot: 0, below: undefined, above: undefined, rest }
    : { slot, byValue: undefined, pivot, below: children.get(true), above: children.get(false), rest };
}

export function indexConditions<T extends Indexed>(items: readonly T[]): Steps<ConditionIndex<T>> {
  const entries = items.map((item) => ({ item, copies: 1 }));
  return build(entries, [], 0);
}
