// Decision diagrams: each node cuts one axis into pieces, and equal diagrams are the same object.

import { gapOf } from '../../common/collections.js';
import { pace } from '../../common/deadline.js';
import type { Declared } from '../../expression/declared/declared.js';
import type { Comparison, Native } from '../../expression/tree.js';
import type { Type } from '../../expression/types.js';
import type { AxisOf } from './axis.js';
import { BEYOND, NULL_POSITION, type Stretch } from './line.js';

/** A value that is not a constant. The solver knows nothing of it but that it is the same wherever it stands. */
export interface Term {
  readonly type: Type;
  /** The free things that it depends on, such as a model's inputs, by number. */
  readonly sources: ReadonlySet<number>;
  readonly isNullable: boolean;
  readonly readsClock?: boolean;
  /** The free thing that it is, or that it is the number or date in. */
  readonly source?: number | undefined;
  readonly declared?: Declared | undefined;
  readonly call?: { readonly native: Native; readonly args: readonly Node[] };
  readonly comparison?: { readonly operator: Comparison; readonly args: readonly Node[] };
  axis?: Axis;
}

export type Axis = AxisOf<Term>;

const NO_CHILDREN: readonly Node[] = [];

/** A leaf is a constant `value`, a `term`, or a `tuple` of leaves. */
export class Node {
  value: unknown = undefined;
  term: Term | undefined = undefined;
  tuple: readonly Node[] | undefined = undefined;
  /** The next node with this one's hash. */
  twin: Node | undefined = undefined;
  readonly order: number;
  /** Whether `NONE` is among its leaves. */
  readonly isPartial: boolean;

  constructor(
    readonly id: number,
    readonly axis?: Axis,
    /** Where each child after the first begins. */
    readonly cuts: readonly number[] = [],
    readonly children = NO_CHILDREN,
  ) {
    this.order = axis?.order ?? Number.POSITIVE_INFINITY;
    this.isPartial = id === 0 || children.some((child) => child.isPartial);
  }

  get isConstant(): boolean {
    return this.axis === undefined && this.term === undefined && this.tuple === undefined && this.id !== 0;
  }

  childAt(position: number): Node {
    return this.children[gapOf(this.cuts, position)] as Node;
  }

  stretchOf(index: number): Stretch {
    return [
      this.cuts[index - 1] ?? this.axis?.line.ceiling(NULL_POSITION) ?? NULL_POSITION,
      this.cuts[index] ?? BEYOND,
    ];
  }
}

/** The leaf where a diagram says nothing. */
export const NONE = new Node(0);

/** Thrown when the budget is spent. */
export const TOO_HARD = Symbol('too hard');

/** Undefined if the work was too much, or too deep. */
export function unlessTooHard<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error === TOO_HARD || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Gives the result for two diagrams, or undefined to look inside them. It must give one for two leaves. */
type Rule = (a: Node, b: Node) => Node | undefined;
type Operation = (a: Node, b: Node) => Node;

export const WORK_PER_STEP = 16;
const MOST_NODES = 2 ** 26;

export class Diagrams {
  private readonly byHash = new Map<number, Node>();

  /** A store that will meet the leaves of another starts its ids after that one's. */
  constructor(
    public steps: number,
    public nextId = 1,
  ) {}

  spend(steps: number): void {
    pace(steps * WORK_PER_STEP);
    this.steps -= steps;
    if (this.steps < 0 || this.nextId >= MOST_NODES) throw TOO_HARD;
  }

  leaf(content: Partial<Pick<Node, 'value' | 'term' | 'tuple'>>): Node {
    this.spend(1);
    return Object.assign(new Node(this.nextId++), content);
  }

  /** The cuts must be valid positions, and the children must ask only about later axes. */
  node(axis: Axis, allCuts: readonly number[], allChildren: readonly Node[]): Node {
    this.spend(allChildren.length);
    let cuts = allCuts;
    let children = allChildren;
    if (allChildren.some((child, index) => index > 0 && child === allChildren[index - 1])) {
      cuts = allCuts.filter((_, index) => allChildren[index + 1] !== allChildren[index]);
      children = allChildren.filter((child, index) => index === 0 || child !== allChildren[index - 1]);
    }
    let hash = axis.order;
    for (let index = 0; index < children.length; index++) {
      const cut = index > 0 ? (cuts[index - 1] as number) : 0;
      hash =
        (Math.imul(hash ^ (children[index] as Node).id, 0x9e3779b1) + ((cut * 1024) | 0) + (hash >>> 13)) & 0x3fffffff;
    }
    if (children.length === 1) return children[0] as Node;
    const first = this.byHash.get(hash);
    for (let known = first; known !== undefined; known = known.twin) {
      if (known.axis === axis && isAlike(known, cuts, children)) return known;
      this.spend(1);
    }
    const made = new Node(this.nextId++, axis, cuts, children);
    made.twin = first;
    this.byHash.set(hash, made);
    return made;
  }

  /** From each start, in rising order, to the next. Pieces with no valid position are dropped. */
  pieces(axis: Axis, pieces: readonly (readonly [start: number, leaf: Node])[]): Node {
    const starts = pieces.map(([start]) => axis.line.ceiling(start));
    const kept = [...pieces.keys()].filter((index) => (starts[index] as number) < (starts[index + 1] ?? BEYOND));
    if (kept.length === 0) throw TOO_HARD;
    return this.node(
      axis,
      kept.slice(1).map((index) => starts[index] as number),
      kept.map((index) => pieces[index]?.[1] as Node),
    );
  }

  /** As `node`, for children that may ask about any axis. */
  private select(axis: Axis, cuts: readonly number[], children: readonly Node[]): Node {
    if (children.every((child) => child.order > axis.order)) return this.node(axis, cuts, children);
    const parts = [...new Set(children)].map((child) =>
      this.within(
        this.node(
          axis,
          cuts,
          children.map((other) => (other === child ? ANYWHERE : NONE)),
        ),
        child,
      ),
    );
    return this.firstOf(parts);
  }

  operation(rule: Rule): Operation {
    const known = new Map<number, Node>();
    const apply: Operation = (a, b) => {
      const key = a.id * MOST_NODES + b.id;
      const areLeaves = a.axis === undefined && b.axis === undefined;
      let result = (areLeaves ? known.get(key) : undefined) ?? rule(a, b) ?? known.get(key);
      if (result !== undefined && !areLeaves) return result;
      result ??= this.zip(a, b, apply);
      known.set(key, result);
      return result;
    };
    return apply;
  }

  private zip(a: Node, b: Node, apply: Operation): Node {
    const axis = (a.order <= b.order ? a.axis : b.axis) as Axis;
    const isOnA = a.axis === axis;
    const isOnB = b.axis === axis;
    if (!isOnB)
      return this.select(
        axis,
        a.cuts,
        a.children.map((child) => apply(child, b)),
      );
    if (!isOnA)
      return this.select(
        axis,
        b.cuts,
        b.children.map((child) => apply(a, child)),
      );
    const cuts: number[] = [];
    const children: Node[] = [];
    for (let i = 0, j = 0; ; ) {
      children.push(apply(a.children[i] as Node, b.children[j] as Node));
      const nextOfA = i < a.cuts.length ? (a.cuts[i] as number) : BEYOND;
      const nextOfB = j < b.cuts.length ? (b.cuts[j] as number) : BEYOND;
      const cut = Math.min(nextOfA, nextOfB);
      if (cut === BEYOND) return this.select(axis, cuts, children);
      cuts.push(cut);
      if (nextOfA === cut) i++;
      if (nextOfB === cut) j++;
    }
  }

  /** `value` where `region` says anything, and `NONE` elsewhere. */
  readonly within = this.operation((region, value) =>
    region === NONE || value === NONE ? NONE : region.isPartial ? undefined : value,
  );

  /** `top`, and `under` wherever that says nothing. */
  readonly overlay = this.operation((top, under) =>
    top === NONE ? under : top.isPartial && under !== NONE ? undefined : top,
  );

  /** What the two agree on. */
  readonly agreement = this.operation((a, b) =>
    a === b ? a : a === NONE || b === NONE || (!a.axis && !b.axis) ? NONE : undefined,
  );

  /** Halving keeps the diagrams on the way small. */
  fold(items: readonly Node[], empty: Node, combine: Operation): Node {
    if (items.length < 2) return items[0] ?? empty;
    const middle = items.length >> 1;
    return combine(this.fold(items.slice(0, middle), empty, combine), this.fold(items.slice(middle), empty, combine));
  }

  firstOf(items: readonly Node[]): Node {
    return this.fold(items, NONE, this.overlay);
  }

  /** Puts a diagram in the place of each leaf. */
  map(root: Node, replace: (leaf: Node) => Node): Node {
    if (root.axis === undefined) return replace(root);
    const known = new Map<Node, Node>();
    const visit = (node: Node): Node => {
      const result =
        known.get(node) ?? (node.axis ? this.select(node.axis, node.cuts, node.children.map(visit)) : replace(node));
      known.set(node, result);
      return result;
    };
    return visit(root);
  }

  /** A diagram whose leaves are tuples, one for each way that the parts can come out together. */
  together(parts: readonly Node[]): Node {
    const join: Operation = (a, b) => {
      const pair = this.operation((x, y) =>
        x.axis || y.axis ? undefined : this.leaf({ tuple: [...(x.tuple ?? []), ...(y.tuple ?? [])] }),
      );
      return pair(a, b);
    };
    if (parts.every(({ axis }) => axis === undefined)) return this.leaf({ tuple: parts });
    return this.fold(
      parts.map((part) => this.map(part, (leaf) => this.leaf({ tuple: [leaf] }))),
      NONE,
      join,
    );
  }

  /** Follows each axis that has a position. The result's nodes belong to this store. */
  restrict(root: Node, positionOf: (axis: Axis) => number | undefined): Node {
    const known = new Map<Node, Node>();
    const visit = (node: Node): Node => {
      if (node.axis === undefined) return node;
      const position = positionOf(node.axis);
      if (position !== undefined) return visit(node.childAt(position));
      const result = known.get(node) ?? this.node(node.axis, node.cuts, node.children.map(visit));
      known.set(node, result);
      return result;
    };
    return visit(root);
  }
}

/** The leaf of a region that has nothing more to say. Its id is the last, which no store reaches. */
export const ANYWHERE = new Node(MOST_NODES - 1);

/** One function for both lists would have V8 turn each list of cuts into one of objects. */
function isAlike(node: Node, cuts: readonly number[], children: readonly Node[]): boolean {
  if (node.children.length !== children.length) return false;
  for (let index = 0; index < children.length; index++) if (node.children[index] !== children[index]) return false;
  for (let index = 0; index < cuts.length; index++) if (node.cuts[index] !== cuts[index]) return false;
  return true;
}

/** Every node once, leaves too. */
export function nodesOf(root: Node): Set<Node> {
  const found = new Set([root]);
  for (const node of found) for (const child of node.tuple ?? node.children) found.add(child);
  return found;
}

/** The terms that a diagram asks about or ends in. */
export function termsOf(root: Node): Set<Term> {
  const terms = new Set<Term>();
  for (const node of nodesOf(root)) {
    const term = node.axis?.term ?? node.term;
    if (term) terms.add(term);
  }
  return terms;
}
