// Narrows many conditions to the few that a row of values could meet, by hashing and halving.
import { getOrAdd } from '../common/collections.js';
import type { Steps } from '../common/steps.js';
import type { Constraints } from './constraints.js';

export interface Indexed {
  readonly constraints: Constraints;
}

/** One class for every node, so that the lookup loop sees one shape. */
export class ConditionIndex<T> {
  /** A leaf's candidates, in the order given. */
  items: readonly T[] | undefined = undefined;
  slot = 0;
  byValue: Map<unknown, ConditionIndex<T>> | undefined = undefined;
  pivot = 0;
  /** Ranges that end before the pivot, and those that start at or after it. */
  below: ConditionIndex<T> | undefined = undefined;
  above: ConditionIndex<T> | undefined = undefined;
  /** Whatever this node's question does not sort. */
  rest: ConditionIndex<T> | undefined = undefined;

  /** Adds the leaves that hold every item that `row` could meet. No item is in two of them. */
  collect(row: readonly unknown[], leaves: (readonly T[])[]): void {
    for (let node: ConditionIndex<T> | undefined = this; node !== undefined; node = node.rest) {
      if (node.items !== undefined) {
        leaves.push(node.items);
        return;
      }
      const value = row[node.slot];
      if (node.byValue !== undefined) node.byValue.get(value)?.collect(row, leaves);
      else if (typeof value === 'number') (value < node.pivot ? node.below : node.above)?.collect(row, leaves);
    }
  }
}

const LEAF_SIZE = 3;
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
  const node = new ConditionIndex<T>();
  const split = entries.length > LEAF_SIZE && depth < DEEPEST ? yield* bestSplit(entries, asked) : undefined;
  if (split === undefined) {
    node.items = entries.map(({ item }) => item);
    return node;
  }
  const nowAsked = split.pivot === undefined ? [...asked, split.slot] : asked;
  const children = new Map<unknown, ConditionIndex<T>>();
  for (const [key, group] of split.groups) {
    children.set(key, yield* build(group, nowAsked, depth + 1));
    if (children.size % 64 === 0) yield;
  }
  node.slot = split.slot;
  if (split.pivot === undefined) node.byValue = children;
  else [node.pivot, node.below, node.above] = [split.pivot, children.get(true), children.get(false)];
  if (split.rest.length > 0) node.rest = yield* build(split.rest, nowAsked, depth + 1);
  return node;
}

export function indexConditions<T extends Indexed>(items: readonly T[]): Steps<ConditionIndex<T>> {
  const entries = items.map((item) => ({ item, copies: 1 }));
  return build(entries, [], 0);
}
