// Chooses the question that best sorts some conditions.
import { gapOf, getOrAdd } from '../../common/collections.js';
import { type Steps, visitInSteps } from '../../common/steps.js';
import type { Constraints } from '../constraints.js';

/** An item with lists of values is filed under each. This bounds how far that can multiply. */
const MOST_COPIES = 16;
const FILINGS_PER_STEP = 1000;

export interface Entry extends Constraints {
  readonly position: number;
  readonly copies: number;
}

export interface Split {
  readonly slot: number;
  readonly cuts: readonly number[] | undefined;
  /** By value; or, with cuts, by the gap that holds the whole range. */
  readonly groups: Map<unknown, Entry[]>;
  readonly rest: Entry[];
}

function* splitByValue(entries: readonly Entry[], slot: number): Steps<Split> {
  const split: Split = { slot, cuts: undefined, groups: new Map(), rest: [] };
  let filings = 0;
  for (const entry of entries) {
    const constraint = entry.bySlot.get(slot);
    const values = constraint?.kind === 'values' ? constraint.values : undefined;
    if (values === undefined || (entry.copies > 1 && values.size > 1 && entry.copies * values.size > MOST_COPIES)) {
      split.rest.push(entry);
      continue;
    }
    const filed = values.size === 1 ? entry : { ...entry, copies: entry.copies * values.size };
    for (const value of values) {
      getOrAdd(split.groups, value, () => []).push(filed);
      if (++filings % FILINGS_PER_STEP === 0) yield;
    }
  }
  return split;
}

function* splitAt(entries: readonly Entry[], slot: number, cuts: readonly number[]): Steps<Split> {
  const split: Split = { slot, cuts, groups: new Map(), rest: [] };
  yield* visitInSteps(entries, (entry) => {
    const range = entry.bySlot.get(slot);
    const gap = range?.kind === 'range' ? gapOf(cuts, range.low) : 0;
    const isWithin = range?.kind === 'range' && range.high <= (cuts[gap] ?? Number.POSITIVE_INFINITY);
    (isWithin ? getOrAdd(split.groups, gap, () => []) : split.rest).push(entry);
  });
  return split;
}

/** At every end, which suits bands that lie side by side; and at the middle one, for ranges that overlap. */
function* splitsByRange(entries: readonly Entry[], slot: number): Steps<Split[]> {
  const ends: number[] = [];
  yield* visitInSteps(entries, ({ bySlot }) => {
    const constraint = bySlot.get(slot);
    if (constraint?.kind !== 'range') return;
    if (Number.isFinite(constraint.low)) ends.push(constraint.low);
    if (Number.isFinite(constraint.high)) ends.push(constraint.high);
  });
  if (ends.length === 0) return [];
  const sorted = new Float64Array(ends).sort();
  const every: number[] = [];
  for (const end of sorted) if (end !== every[every.length - 1]) every.push(end + 0);
  const splits = [
    yield* splitAt(entries, slot, every),
    yield* splitAt(entries, slot, [sorted[ends.length >> 1] as number]),
  ];
  // One that keeps everything together would be chosen again for ever.
  return splits.filter(({ groups, rest }) => groups.size > 1 || rest.length > 0);
}

/** How many candidates a lookup can expect to be left with, if it may also miss every group. */
function expectedCandidates({ groups, rest }: Split): number {
  let filed = 0;
  for (const group of groups.values()) filed += group.length;
  return rest.length + filed / (groups.size + 1);
}

export function* bestSplit(
  entries: readonly Entry[],
  isValueKnown: (slot: number) => boolean,
): Steps<Split | undefined> {
  const slots = new Set<number>();
  yield* visitInSteps(entries, ({ bySlot }) => {
    for (const slot of bySlot.keys()) slots.add(slot);
  });
  let best: Split | undefined;
  let fewest = entries.length;
  for (const slot of slots) {
    for (const split of [
      ...(isValueKnown(slot) ? [] : [yield* splitByValue(entries, slot)]),
      ...(yield* splitsByRange(entries, slot)),
    ]) {
      const candidates = expectedCandidates(split);
      if (candidates < fewest) [best, fewest] = [split, candidates];
    }
    if (entries.length * slots.size > 100) yield;
  }
  return best;
}
