// Builds an index over conditions, and notes which of them its questions alone decide.
import { getOrAdd } from '../../common/collections.js';
import { type Steps, visitInSteps } from '../../common/steps.js';
import { interned } from '../../common/text.js';
import type { Constraints } from '../constraints.js';
import { ConditionIndex, type IndexNode } from './condition-index.js';
import { bestSplit, type Entry, type Split } from './splits.js';

const DEEPEST = 64;
/** An index of so few items stays in the cache, so it may spend memory to save steps. */
const FEW_ITEMS = 256;
const MOST_SHARED_CUTS = 10_000;
const NONE: readonly never[] = [];

/** What one question on the way to a leaf has shown: that the value is one of each entry's, or that it lies in a gap. */
interface Answer {
  readonly slot: number;
  readonly gap: { readonly low: number; readonly high: number } | undefined;
}

function answerTo({ slot, cuts }: Split, key: unknown): Answer {
  const gap = cuts && {
    low: cuts[(key as number) - 1] ?? Number.NEGATIVE_INFINITY,
    high: cuts[key as number] ?? Number.POSITIVE_INFINITY,
  };
  return { slot, gap };
}

function follows({ bySlot }: Entry, answers: readonly Answer[]): boolean {
  for (const [slot, wanted] of bySlot) {
    const shows = ({ gap }: Answer): boolean =>
      wanted.kind === 'values' ? !gap : gap !== undefined && gap.low >= wanted.low && gap.high <= wanted.high;
    if (!answers.some((answer) => answer.slot === slot && shows(answer))) return false;
  }
  return true;
}

class Builder {
  /** Questions with equal cuts share them, which keeps them in the cache. */
  private readonly cuts = new Map<string, readonly number[]>();

  private readonly isSmall: boolean;

  constructor(private readonly proven: Uint8Array) {
    this.isSmall = proven.length <= FEW_ITEMS;
  }

  private leaf(entries: readonly Entry[], answers: readonly Answer[]): IndexNode {
    for (const entry of entries) if (!entry.isWhole || !follows(entry, answers)) this.proven[entry.position] = 0;
    const positions = entries.map(({ position }) => position);
    return positions.length === 1 && !this.isSmall ? (positions[0] as number) : positions;
  }

  *node(entries: readonly Entry[], answers: readonly Answer[], depth: number): Steps<IndexNode> {
    const isValueKnown = (slot: number): boolean => answers.some((answer) => answer.slot === slot && !answer.gap);
    // Asking on about a single candidate may prove it.
    const split =
      (entries.length > 1 || (this.isSmall && entries[0]?.isWhole)) && depth < DEEPEST
        ? yield* bestSplit(entries, isValueKnown)
        : undefined;
    if (split === undefined) return this.leaf(entries, answers);
    const children = new Map<unknown, IndexNode>();
    for (const [key, group] of split.groups) {
      children.set(interned(key), yield* this.node(group, [...answers, answerTo(split, key)], depth + 1));
      if (children.size % 64 === 0) yield;
    }
    const rest = split.rest.length > 0 ? yield* this.node(split.rest, answers, depth + 1) : undefined;
    // One shape for every question, so that the lookup loop sees only one.
    const { slot, cuts } = split;
    if (cuts === undefined) return { slot, byValue: children, cuts: NONE, byGap: NONE, rest };
    const byGap = [children.get(0)];
    yield* visitInSteps(cuts, () => byGap.push(children.get(byGap.length)));
    const shared = cuts.length > MOST_SHARED_CUTS ? cuts : getOrAdd(this.cuts, cuts.join(), () => cuts);
    return { slot, byValue: undefined, cuts: shared, byGap, rest };
  }
}

export function* indexConditions<T>(
  items: readonly T[],
  constraintsOf: (item: T, position: number) => Constraints,
): Steps<ConditionIndex<T>> {
  const entries: Entry[] = [];
  for (const [position, item] of items.entries()) {
    const { bySlot, isWhole } = constraintsOf(item, position);
    entries.push({ bySlot, isWhole, position, copies: 1 });
    if (position % 16 === 0) yield;
  }
  const proven = new Uint8Array(items.length).fill(1);
  return new ConditionIndex(items, yield* new Builder(proven).node(entries, [], 0), proven);
}
