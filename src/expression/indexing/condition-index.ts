// Narrows many conditions to the few that a row of values could meet, by hashing and halving.
//
// It deals in positions, not items, since with many items each object on the way is a cache miss.
import { gapOf } from '../../common/collections.js';

/** A leaf is the position of its one candidate, or those of several in rising order. */
export type IndexNode = number | readonly number[] | Question;

export interface Question {
  readonly slot: number;
  readonly byValue: ReadonlyMap<unknown, IndexNode> | undefined;
  /** Where each gap after the first begins. */
  readonly cuts: readonly number[];
  readonly byGap: readonly (IndexNode | undefined)[];
  /** Whatever this question does not sort. */
  readonly rest: IndexNode | undefined;
}

const NONE: readonly number[] = [];

function merged(a: readonly number[], b: readonly number[]): readonly number[] {
  if (a.length === 0 || b.length === 0) return a.length === 0 ? b : a;
  const positions = new Array<number>(a.length + b.length);
  for (let inA = 0, inB = 0; inA + inB < positions.length; ) {
    const isFromA = inB === b.length || (inA < a.length && (a[inA] as number) < (b[inB] as number));
    positions[inA + inB] = (isFromA ? a[inA++] : b[inB++]) as number;
  }
  return positions;
}

const isList: (node: IndexNode) => node is readonly number[] = Array.isArray;

export function isLeaf(node: IndexNode): node is Exclude<IndexNode, Question> {
  return typeof node === 'number' || isList(node);
}

function childOf({ byValue, byGap, cuts }: Question, value: unknown): IndexNode | undefined {
  if (byValue !== undefined) return byValue.get(value);
  return typeof value === 'number' ? byGap[gapOf(cuts, value)] : undefined;
}

function candidatesUnder(root: IndexNode, row: readonly unknown[]): readonly number[] {
  let found = NONE;
  for (let node: IndexNode | undefined = root; node !== undefined; ) {
    if (typeof node === 'number') return merged([node], found);
    if (isList(node)) return merged(node, found);
    if (node.rest !== undefined) found = merged(found, candidatesUnder(node.rest, row));
    node = childOf(node, row[node.slot]);
  }
  return found;
}

export class ConditionIndex<T> {
  constructor(
    readonly items: readonly T[],
    readonly root: IndexNode,
    private readonly proven: Uint8Array,
  ) {}

  /** In order, and each once: the position of every item that `row` could meet. */
  candidates(row: readonly unknown[]): readonly number[] {
    return candidatesUnder(this.root, row);
  }

  /** The first item that `row` meets, if the index alone shows which that is; else -1. */
  firstProven(row: readonly unknown[]): number {
    let node: IndexNode | undefined = this.root;
    while (node !== undefined && !isLeaf(node)) {
      if (node.rest !== undefined) return -1;
      node = childOf(node, row[node.slot]);
    }
    return node === undefined ? -1 : this.provenOf(node);
  }

  provenOf(leaf: Exclude<IndexNode, Question>): number {
    const first = typeof leaf === 'number' ? leaf : leaf[0];
    return first !== undefined && this.proves(first) ? first : -1;
  }

  /** Whether every row that has this candidate meets it, so that it needs no test. */
  proves(position: number): boolean {
    return this.proven[position] === 1;
  }
}
