// The leaves of diagrams: constants, and the terms that stand for what is not known.

import { getOrAdd } from '../../common/collections.js';
import { after } from '../../common/doubles.js';
import { MIRRORED } from '../../expression/constraints.js';
import { Context, isList, isTemporal, kindOf, type Value } from '../../expression/feel/runtime/values.js';
import type { Comparison } from '../../expression/tree.js';
import { BOOLEAN } from '../../expression/types.js';
import { AxisOf } from './axis.js';
import type { Axis } from './diagram.js';
import { type Diagrams, type Node, type Term, termsOf } from './diagram.js';
import { LOWEST, NULL_POSITION } from './line.js';

export function compared(operator: Comparison, a: unknown, b: unknown): boolean | null {
  if (operator === '=' || operator === '!=') return (a === b) === (operator === '=');
  if (typeof a !== 'number' || typeof b !== 'number') return null;
  return operator === '<' ? a < b : operator === '<=' ? a <= b : operator === '>' ? a > b : a >= b;
}

export class Terms {
  private readonly primitives = new Map<unknown, Node>();
  private readonly byKey = new Map<string, Node>();
  private readonly identities = new Map<unknown, number>();
  private axisCount = 0;
  readonly yes: Node;
  readonly no: Node;
  readonly neither: Node;

  constructor(private readonly diagrams: Diagrams) {
    [this.yes, this.no, this.neither] = [this.constant(true), this.constant(false), this.constant(null)];
  }

  identity(thing: unknown): number {
    return getOrAdd(this.identities, thing, () => this.identities.size);
  }

  private keyOf(value: Value): string {
    this.diagrams.spend(1);
    if (typeof value !== 'object' || value === null)
      return typeof value === 'function' ? `#${this.identity(value)}` : `${JSON.stringify(value)}`;
    if (isList(value)) return `[${value.map((item) => this.keyOf(item))}]`;
    if (value instanceof Context) return `{${this.keyOf(value.keys)}${this.keyOf(value.values)}}`;
    return isTemporal(value) ? `${kindOf(value)} ${value}` : `#${this.identity(value)}`;
  }

  constant(value: unknown): Node {
    const make = (): Node => this.diagrams.leaf({ value });
    return typeof value === 'object' && value !== null
      ? getOrAdd(this.byKey, this.keyOf(value as Value), make)
      : getOrAdd(this.primitives, value, make);
  }

  /** A term made from `parts`, which are any diagrams. The same `what` and parts give the same term. */
  derived(what: unknown, parts: readonly Node[], rest: Omit<Term, 'sources'>): Node {
    return getOrAdd(this.byKey, `${this.identity(what)}(${parts.map(({ id }) => id)})`, () => {
      const inner = parts.flatMap((part) => [...termsOf(part)]);
      const sources = new Set(inner.flatMap((term) => [...term.sources]));
      this.diagrams.spend(sources.size + inner.length);
      return this.diagrams.leaf({
        term: { ...rest, sources, readsClock: rest.readsClock || inner.some((term) => term.readsClock) },
      });
    });
  }

  axisOf(term: Term, isValid: (value: Value) => boolean = () => true): Axis {
    term.axis ??= new AxisOf(this.axisCount++, term, term.type, term.declared, isValid);
    return term.axis;
  }

  /** The given leaf where the term is each value, and `otherwise` elsewhere. */
  cases(term: Term, leaves: Iterable<readonly [Value, Node]>, otherwise: Node): Node {
    const axis = this.axisOf(term);
    const placed = [...leaves].flatMap(([value, leaf]) => {
      const position = axis.place(value);
      return position === undefined ? [] : [[position, leaf] as const];
    });
    const pieces = placed
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .flatMap(([position, leaf]) => [
        [position, leaf] as const,
        [position === NULL_POSITION ? LOWEST : after(position), otherwise] as const,
      ]);
    return this.diagrams.pieces(axis, [[NULL_POSITION, otherwise], ...pieces]);
  }

  /** True, false, or null for anything else. */
  truth(leaf: Node): Node {
    if (leaf.term)
      return this.cases(
        leaf.term,
        [
          [true, this.yes],
          [false, this.no],
        ],
        this.neither,
      );
    return leaf === this.yes || leaf === this.no ? leaf : this.neither;
  }

  compare(operator: Comparison, a: Node, b: Node): Node {
    if (!a.term)
      return b.term ? this.compare(MIRRORED[operator], b, a) : this.constant(compared(operator, a.value, b.value));
    const isEquality = operator === '=' || operator === '!=';
    // A date is compared through its ordinal, which is its position on its own axis.
    const term = (a.term.call?.native.role === 'ordinal' && a.term.call.args[0]?.term) || a.term;
    if (b.term || (!isEquality && !this.axisOf(term).isOrdered)) {
      const isNullable = !isEquality && (a.term.isNullable || b.term?.isNullable !== false);
      return this.truth(
        this.derived(operator, [a, b], { type: BOOLEAN, isNullable, comparison: { operator, args: [a, b] } }),
      );
    }
    const [axis, bound] = [this.axisOf(term), b.value];
    const outcome = (value: unknown): Node => this.constant(compared(operator, value, bound));
    if (!axis.isOrdered || typeof bound !== 'number' || (term === a.term && axis.scale !== 'number')) {
      return isEquality ? this.cases(term, [[bound as Value, outcome(bound)]], outcome(undefined)) : this.neither;
    }
    const [below, above] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    return this.diagrams.pieces(axis, [
      [NULL_POSITION, outcome(null)],
      [LOWEST, outcome(below)],
      [bound, outcome(bound)],
      [after(bound), outcome(above)],
    ]);
  }
}
