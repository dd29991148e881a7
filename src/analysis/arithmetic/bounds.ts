// The least and the most that a form can be. This is cheap, and settles most of what can be settled.
//
// The ends are worked out by the arithmetic that evaluation uses, which never reverses an order. So rounding breaks no bound.
import { getOrAdd } from '../../common/collections.js';
import { LIBRARY } from '../../expression/feel/library/index.js';
import { over, plus, times } from '../../expression/feel/runtime/fractions.js';
import type { Run } from '../../expression/run.js';
import type { Axis, Diagrams, Node, Term } from '../solver/diagram.js';
import { BEYOND, LOWEST, NULL_POSITION } from '../solver/line.js';
import { compared, type Terms } from '../solver/terms.js';
import type { Form, Forms, Relation, Rounding } from './forms.js';

/** With `low` above `high`, it is only ever null. */
interface Span {
  readonly low: number;
  readonly high: number;
  readonly mayBeNull: boolean;
}

const ONLY_NULL: Span = { low: BEYOND, high: -BEYOND, mayBeNull: true };
/** Past this, an end is as good as none. */
const FAR = 1e300;
const isEmpty = ({ low, high }: Span): boolean => low > high;

export function rounded(run: Run, how: Rounding, value: number, places: number): number {
  const apply = LIBRARY.get(how)?.[0]?.native.apply as (run: Run, n: number, places: number) => number;
  return apply(run, value, places);
}

export class Bounds {
  private readonly spans = new Map<Form | Relation, Span>();

  constructor(
    private readonly run: Run,
    private readonly forms: Forms,
    private readonly terms: Terms,
  ) {}

  private ofVariable(term: Term): Span {
    const { line, scale } = this.terms.axisOf(term);
    const mayBeNull = line.has(NULL_POSITION);
    if (scale === 'listed' || scale === 'named') return { low: -BEYOND, high: BEYOND, mayBeNull };
    const [low, high] = [line.ceiling(LOWEST), line.below(BEYOND)];
    return low === BEYOND
      ? ONLY_NULL
      : { low: low < -FAR ? -BEYOND : low, high: high > FAR ? BEYOND : high, mayBeNull };
  }

  /** Infinity times zero stands for a large number times zero. */
  private end(exact: typeof plus, rough: number, a: number, b: number): number {
    if (Number.isNaN(rough)) return 0;
    return Math.abs(rough) < FAR && Number.isFinite(a) && Number.isFinite(b) ? exact(this.run, a, b) : rough;
  }

  private ofParts(form: Exclude<Form, { kind: 'constant' | 'null' | 'variable' }>, parts: readonly Span[]): number[] {
    const [a, b] = parts as [Span, Span];
    const [lows, highs] = [parts.map(({ low }) => low), parts.map(({ high }) => high)];
    const corners = (combine: (x: number, y: number) => number): number[] =>
      [a.low, a.high].flatMap((x) => [combine(x, b.low), combine(x, b.high)]);
    switch (form.kind) {
      case 'sum':
        return [lows, highs].map((ends) => ends.reduce((x, y) => this.end(plus, x + y, x, y)));
      case 'min':
      case 'max':
        return [lows, highs].map((ends) => Math[form.kind === 'min' ? 'min' : 'max'](...ends));
      case 'times':
        return corners((x, y) => this.end(times, x * y, x, y));
      case 'round':
        return [a.low, a.high].map((x) => (Math.abs(x) < FAR ? rounded(this.run, form.how, x, form.places) : x));
      default: {
        if (a.low === 0 && a.high === 0) return [0];
        if (b.low < 0 && b.high > 0) return [-BEYOND, BEYOND];
        // A divisor that reaches zero comes as near to it as one likes.
        const beside = (y: number): number => y || (b.high > 0 ? Number.MIN_VALUE : -Number.MIN_VALUE);
        return corners((x, y) => this.end(over, x / beside(y), x, beside(y)));
      }
    }
  }

  /** False is 0 and true is 1, as on its axis. */
  private ofRelation({ operator }: Relation, [a, b]: readonly [Span, Span]): Span {
    const mayBeNull = a.mayBeNull || b.mayBeNull;
    const isEquality = operator === '=' || operator === '!=';
    if (isEquality && mayBeNull) return { low: 0, high: 1, mayBeNull: false };
    if (isEmpty(a) || isEmpty(b)) return ONLY_NULL;
    const signs = [a.low < b.high && -1, a.low <= b.high && b.low <= a.high && 0, a.high > b.low && 1];
    const outcomes = signs.flatMap((sign) => (sign === false ? [] : Number(compared(operator, sign, 0))));
    return { low: Math.min(...outcomes), high: Math.max(...outcomes), mayBeNull };
  }

  private of(form: Form | Relation): Span {
    return getOrAdd(this.spans, form, () => {
      if (form.kind === 'constant') return { low: form.value, high: form.value, mayBeNull: false };
      if (form.kind === 'null') return ONLY_NULL;
      if (form.kind === 'variable') return this.ofVariable(form.term);
      const parts = form.parts.map((part) => this.of(part));
      if (form.kind === 'relation') return this.ofRelation(form, parts as [Span, Span]);
      const divisor = form.kind === 'ratio' ? parts[1] : undefined;
      if (parts.some(isEmpty) || (divisor?.low === 0 && divisor.high === 0)) return ONLY_NULL;
      const ends = this.ofParts(form, parts);
      const mayBeNull =
        parts.some((part) => part.mayBeNull) || (divisor !== undefined && divisor.low <= 0 && divisor.high >= 0);
      return { low: Math.min(...ends), high: Math.max(...ends), mayBeNull };
    });
  }

  /** Whether each child can be reached. */
  private reachable(node: Node, axis: Axis): boolean[] | undefined {
    const form = this.forms.of(axis.term);
    if (form.kind === 'variable' || (form.kind !== 'relation' && !axis.isOrdered)) return undefined;
    const { low, high, mayBeNull } = this.of(form);
    return node.children.map((_, index) => {
      const [start, end] = node.stretchOf(index);
      const first = axis.line.ceiling(Math.max(start, LOWEST));
      return (mayBeNull && start === NULL_POSITION) || (low <= high && first < end && low < end && high >= first);
    });
  }

  private ofLeaf(leaf: Node): Node {
    const form = leaf.term?.type.kind === 'number' ? this.forms.of(leaf.term) : undefined;
    const span = form && form.kind !== 'variable' ? this.of(form) : undefined;
    if (span && isEmpty(span)) return this.terms.neither;
    return span && span.low === span.high && Math.abs(span.low) < FAR && !span.mayBeNull
      ? this.terms.constant(span.low + 0)
      : leaf;
  }

  /** Without the branches that cannot be taken. */
  pruned(diagrams: Diagrams, root: Node): Node {
    const done = new Map<Node, Node>();
    const visit = (node: Node): Node =>
      getOrAdd(done, node, () => {
        const { axis, cuts, children } = node;
        if (axis === undefined) return this.ofLeaf(node);
        const reachable = this.reachable(node, axis);
        // One that cannot be reached joins its neighbour.
        let kept = Math.max(reachable?.indexOf(true) ?? 0, 0);
        const visited = children.map((_, index) => {
          if (reachable?.[index] !== false) kept = index;
          return visit(children[kept] as Node);
        });
        return diagrams.node(axis, cuts, visited);
      });
    return visit(root);
  }
}
