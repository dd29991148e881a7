// One value for each variable of some diagrams, at which they are evaluated by the functions that requests use.
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { getOrAdd } from '../../common/collections.js';
import { hasCode } from '../../common/errors.js';
import { applyNative } from '../../expression/feel/lower/context.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { UNKNOWN } from '../../expression/tree.js';
import { type Axis, type Diagrams, type Node, type Term, termsOf } from '../solver/diagram.js';
import { BEYOND, LOWEST, NULL_POSITION } from '../solver/line.js';
import { compared, type Terms } from '../solver/terms.js';
import { isFree } from './forms.js';

/** By variable: its place on its axis. */
export type Positions = ReadonlyMap<Term, number>;

const SCALARS = ['boolean', 'integer', 'number', 'string', 'symbol', 'date', 'datetime'];
const NUDGES = [0.01, 0.2, 0.6, 0.9, 0.998, 1.002, 1.1, 1.5, 4, 100];
const WORK_PER_CALL = 10_000;
/** Where a domain has no end, values are drawn up to here. */
const REACH = { number: 1e7, date: 40_000, datetime: 4e12, listed: 1e7, named: 4 };

/** A slot keeps a time or a list as text, and the functions that read it take no other text. */
function mayBeEncoded({ term }: Node): boolean {
  return term?.source !== undefined && term.declared === undefined && term.axis?.scale === 'named';
}

export class Point {
  /** In the order met. */
  readonly variables: Term[] = [];
  private readonly positions = new Map<Term, number>();
  private readonly values = new Map<Term, Value | typeof UNKNOWN>();
  private readonly dependents = new Map<Term, Term[]>();
  private readonly random = xoroshiro128plus(1);

  constructor(
    private readonly run: Run,
    private readonly diagrams: Diagrams,
    private readonly terms: Terms,
    roots: readonly Node[],
  ) {
    const under = new Map<Term, ReadonlySet<Term>>();
    const variablesUnder = (term: Term): ReadonlySet<Term> =>
      getOrAdd(under, term, () => {
        const inner = isFree(term) ? [] : ((term.comparison ?? term.call)?.args ?? []);
        const isVariable = isFree(term) && (term.axis !== undefined || SCALARS.includes(term.type.kind));
        const found = new Set(
          isVariable ? [term] : inner.flatMap((arg) => (arg.term ? [...variablesUnder(arg.term)] : [])),
        );
        if (isVariable) this.variables.push(term);
        for (const variable of found) getOrAdd(this.dependents, variable, () => []).push(term);
        return found;
      });
    for (const root of roots) for (const term of termsOf(root)) variablesUnder(term);
    for (const variable of this.variables) this.positions.set(variable, this.near(variable, 0));
  }

  axisOf(variable: Term): Axis {
    return this.terms.axisOf(variable);
  }

  near(variable: Term, target: number): number {
    const { line } = this.axisOf(variable);
    return line.ceiling(LOWEST) === BEYOND ? NULL_POSITION : line.nearest([LOWEST, BEYOND], target);
  }

  /** Its ends, or every value of a short list; and null last. */
  extremesOf(variable: Term): number[] {
    const { line, scale } = this.axisOf(variable);
    const listed = scale === 'listed' ? line.enumerate(16) : undefined;
    const ends = [-REACH[scale], REACH[scale]].map((end) => this.near(variable, end));
    return listed ?? (line.has(NULL_POSITION) ? [...ends, NULL_POSITION] : ends);
  }

  /** An end as often as a value between, and a small one of those as often as a large one. */
  drawn(variable: Term): number {
    const extremes = this.extremesOf(variable);
    const [low = 0, high = 0] = extremes;
    const [kind, share] = [uniformInt(this.random, 0, 3), uniformInt(this.random, 0, 1000) / 1000];
    if (kind < 2 || !Number.isFinite(high - low)) return this.pick(extremes);
    const target = kind === 2 ? low + share * (high - low) : low + (high - low) ** share;
    return this.near(variable, high - low > 100 ? Math.round(target) : Math.round(target * 100) / 100);
  }

  /** A little or a long way from where it is, up or down. */
  nudged(variable: Term): number {
    const [from, factor] = [this.get(variable), this.pick(NUDGES)];
    return from === 0 || from === NULL_POSITION || !this.axisOf(variable).isOrdered
      ? this.drawn(variable)
      : this.near(variable, Number((from * factor).toPrecision(6)));
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[uniformInt(this.random, 0, items.length - 1)] as Item;
  }

  get(variable: Term): number {
    return this.positions.get(variable) as number;
  }

  set(variable: Term, position: number): void {
    if (this.positions.get(variable) === position || !this.dependents.has(variable)) return;
    this.positions.set(variable, position);
    for (const term of this.dependents.get(variable) ?? []) this.values.delete(term);
  }

  moveTo(positions: Positions): void {
    for (const [variable, position] of positions) this.set(variable, position);
  }

  snapshot(): Positions {
    return new Map(this.positions);
  }

  private compute(term: Term): Value | typeof UNKNOWN {
    const { call, comparison } = term;
    const position = this.positions.get(term);
    if (position !== undefined) {
      const axis = this.axisOf(term);
      const value = axis.valueAt(position);
      return position === NULL_POSITION ||
        (SCALARS.includes(term.type.kind) && axis.takes(value)) ||
        axis.names(position)
        ? value
        : UNKNOWN;
    }
    const args = isFree(term) ? undefined : (comparison ?? call)?.args.map((arg) => this.valueOfLeaf(arg));
    if (args === undefined || args.includes(UNKNOWN) || term.readsClock) return UNKNOWN;
    if (comparison) return compared(comparison.operator, args[0], args[1]);
    if (call?.args.some(mayBeEncoded)) return UNKNOWN;
    [this.run.work, this.run.pauseAt, this.run.warnings] = [WORK_PER_CALL, 0, undefined];
    return call ? (applyNative(this.run, call.native, args) as Value) : UNKNOWN;
  }

  /** Unknown for what cannot be evaluated by itself, such as a loop, and for what fails. */
  private valueOfTerm(term: Term): Value | typeof UNKNOWN {
    let value = this.values.get(term);
    if (value !== undefined) return value;
    try {
      value = this.compute(term);
    } catch (error) {
      if (!hasCode(error, 'evaluation_error', 'limit_exceeded')) throw error;
      value = UNKNOWN;
    }
    this.values.set(term, value);
    return value;
  }

  valueOfLeaf({ term, value }: Node): Value | typeof UNKNOWN {
    return term ? this.valueOfTerm(term) : (value as Value);
  }

  /** Undefined if that cannot be told. `asked` gets the terms on the way. */
  leafOf(root: Node, asked?: Term[]): Node | undefined {
    this.diagrams.spend(1);
    let node = root;
    for (let { axis } = node; axis; { axis } = node) {
      asked?.push(axis.term);
      const value = this.valueOfTerm(axis.term);
      const position = this.positions.get(axis.term);
      if (value === UNKNOWN && (position === undefined || axis.scale !== 'named')) return undefined;
      node = node.childAt(position ?? axis.positionOf(value as Value));
    }
    return node;
  }
}
