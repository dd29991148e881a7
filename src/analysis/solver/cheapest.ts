// The cheapest set of questions whose answers could settle a diagram.
//
// This is not the shortest path through it, which may pass questions that make no difference. At each node we either
// ask, and take the best answer, or do not, and keep only what all its answers agree on.
import { type Diagrams, NONE, type Node, termsOf } from './diagram.js';

export interface Questions {
  readonly cost: number;
  /** By source. */
  readonly asked: readonly number[];
}

const NOTHING_TO_ASK: Questions = { cost: 0, asked: [] };

export class QuestionSearch {
  /** The best set, or a cost that the best is known to reach at least. */
  private readonly known = new Map<Node, Questions | number>();

  private readonly cheapestQuestion: number;

  constructor(
    private readonly diagrams: Diagrams,
    /** By source. One that is not here needs no asking. */
    private readonly costs: ReadonlyMap<number, number>,
  ) {
    this.cheapestQuestion = Math.min(...costs.values());
  }

  adding(questions: Questions, sources: Iterable<number>): Questions {
    let { cost, asked } = questions;
    for (const source of sources) {
      const price = asked.includes(source) ? undefined : this.costs.get(source);
      if (price !== undefined) [cost, asked] = [cost + price, [source, ...asked]];
    }
    return { cost, asked };
  }

  /** The best set that costs less than `bound`. */
  best(node: Node, bound = Number.POSITIVE_INFINITY): Questions | undefined {
    if (node === NONE || bound <= 0) return undefined;
    let found = this.known.get(node);
    if (found === undefined || (typeof found === 'number' && found < bound)) {
      // One that costs more is not known to be the best: cheaper ones were sought only below the bound.
      const best = this.search(node, bound);
      found = best && best.cost < bound ? best : bound;
      this.known.set(node, found);
    }
    return typeof found !== 'number' && found.cost < bound ? found : undefined;
  }

  private search(node: Node, bound: number): Questions | undefined {
    const { axis, children } = node;
    this.diagrams.spend(1 + children.length);
    if (axis === undefined)
      return node.isConstant
        ? NOTHING_TO_ASK
        : this.adding(
            NOTHING_TO_ASK,
            [...termsOf(node)].flatMap(({ sources }) => [...sources]),
          );
    const { sources, source } = axis.term;
    // A term's inputs may be asked for again further down, and then cost nothing here.
    const price = source === undefined ? 0 : (this.costs.get(source) ?? 0);
    let best: Questions | undefined;
    for (const child of children) if (child.isConstant) best ??= this.adding(NOTHING_TO_ASK, sources);
    for (const child of best ? [] : children) {
      const rest = this.best(child, Math.min(bound, best?.cost ?? bound) - price);
      const asked = rest && this.adding(rest, sources);
      if (asked && asked.cost < (best?.cost ?? bound)) best = asked;
    }
    const limit = Math.min(bound, best?.cost ?? bound);
    // Some question is needed, or the node would be a leaf.
    const unasked =
      limit > this.cheapestQuestion ? this.best(children.reduce(this.diagrams.agreement), limit) : undefined;
    return unasked ?? best;
  }
}
