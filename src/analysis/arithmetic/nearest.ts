// The fewest changes that reach a region with arithmetic in it, and of those the smallest.
import type { Value } from '../../expression/feel/runtime/values.js';
import { NONE, type Node, type Term } from '../solver/diagram.js';
import { BEYOND, LOWEST, NULL_POSITION } from '../solver/line.js';
import { distanceOn, type Witness, widthOf } from '../solver/witness.js';
import type { Arithmetic } from './arithmetic.js';
import type { Positions } from './point.js';
import { asWritten, inSmt } from './rationals.js';
import { all, type Script } from './script.js';

export interface Nearest {
  readonly witness: Witness | undefined;
  /** No smaller change exists; or, with no witness, none at all. */
  readonly isExact: boolean;
}

const MOST_HALVINGS = 80;
const number = (value: number): string => inSmt(asWritten(value));

class Approach {
  private readonly script: Script;
  private readonly inside: string;
  /** Where each variable that has a value stands now. */
  private readonly from = new Map<Term, number>();

  constructor(
    private readonly arithmetic: Arithmetic,
    region: Node,
    currentOf: (source: number) => Value | undefined,
  ) {
    this.script = arithmetic.script();
    this.inside = this.script.region(region);
    for (const variable of this.script.symbols.keys()) {
      const current = variable.source === undefined ? undefined : currentOf(variable.source);
      const seen =
        current !== undefined && variable.call ? (variable.call.native.apply(current as never) as Value) : current;
      if (seen !== undefined) this.from.set(variable, arithmetic.terms.axisOf(variable).positionOf(seen));
    }
  }

  get hasUnknowns(): boolean {
    return this.from.size < this.script.symbols.size;
  }

  private stays(variable: Term): string {
    const [from, { position, isNull }] = [this.from.get(variable), this.script.variable(variable)];
    if (from === undefined) return 'false';
    return from === NULL_POSITION ? isNull : `(and (not ${isNull}) (= ${position} ${number(from)}))`;
  }

  /** As `distanceOn`, summed. `at` gives where a variable has gone. */
  private distance(at: (variable: Term) => { position: string; isNull: string }): string {
    const parts = [...this.from].map(([variable, from]) => {
      const [axis, { position, isNull }] = [this.arithmetic.terms.axisOf(variable), at(variable)];
      if (from === NULL_POSITION) return `(ite ${isNull} 0.0 1.0)`;
      const gap = `(- ${position} ${number(from)})`;
      const size = axis.isOrdered
        ? `(/ (ite (< ${gap} 0.0) (- ${gap}) ${gap}) ${number(widthOf(axis, from))})`
        : `(ite (= ${gap} 0.0) 0.0 1.0)`;
      return `(ite ${isNull} 2.0 ${size})`;
    });
    return `(+ 0.0 0.0 ${parts.join(' ')})`;
  }

  moved(positions: Positions): Term[] {
    return [...positions].flatMap(([variable, to]) => (this.from.get(variable) === to ? [] : [variable]));
  }

  distanceTo(positions: Positions): number {
    const { terms } = this.arithmetic;
    const known = this.moved(positions).filter((variable) => this.from.has(variable));
    return known.reduce(
      (sum, variable) =>
        sum + distanceOn(terms.axisOf(variable), this.from.get(variable) ?? 0, positions.get(variable) ?? 0),
      0,
    );
  }

  private ask(...claims: string[]): Positions | 'impossible' | 'unknown' {
    const found = this.arithmetic.ask([this.script], all([this.inside, ...claims]));
    return typeof found === 'string' ? found : (found[0] as Positions);
  }

  private atMost(count: number): string {
    return this.from.size === 0
      ? 'true'
      : `((_ at-most ${count}) ${[...this.from.keys()].map((variable) => `(not ${this.stays(variable)})`).join(' ')})`;
  }

  /** An amount moves by cents, and a rate by hundredths of a per cent. */
  private grid(finer: number): string {
    const scale = (variable: Term): number => {
      const { line } = this.arithmetic.terms.axisOf(variable);
      return finer * (line.below(BEYOND) - line.ceiling(LOWEST) <= 1 ? 10_000 : 100);
    };
    return this.arithmetic.onGrid(this.script, scale, (variable) => this.stays(variable));
  }

  /** Halves the distance until nothing is nearer. */
  private closeIn(claims: readonly string[], first: Positions): [Positions, isExact: boolean] {
    const distance = this.script.define(
      'Real',
      this.distance((variable) => this.script.variable(variable)),
    );
    let [best, least] = [first, 0];
    for (let round = 0; round < MOST_HALVINGS; round++) {
      const most = this.distanceTo(best);
      const fixed = (variable: Term): { position: string; isNull: string } => {
        const to = best.get(variable) ?? 0;
        return { position: number(to === NULL_POSITION ? 0 : to), isNull: String(to === NULL_POSITION) };
      };
      // Z3 favours edges, so what it has found is often the nearest already.
      const isWhole = round % 3 === 0 || most - least <= most * 1e-9;
      const middle = Number(((least + most) / 2).toPrecision(12));
      const found = this.ask(...claims, `(< ${distance} ${isWhole ? this.distance(fixed) : number(middle)})`);
      if (found === 'unknown' || (found === 'impossible' && isWhole)) return [best, found === 'impossible'];
      if (found === 'impossible') least = middle;
      else best = found;
    }
    return [best, false];
  }

  search(): [Positions | undefined, isExact: boolean] {
    const anywhere = this.ask();
    if (typeof anywhere === 'string') return [undefined, anywhere === 'impossible'];
    let isExact = true;
    for (let count = 0; count <= this.from.size; count++) {
      const few = this.atMost(count);
      if (this.ask(few) === 'impossible') continue;
      for (const finer of [1, 10_000]) {
        const claims = [few, this.grid(finer)];
        const found = this.ask(...claims);
        if (typeof found === 'string') continue;
        const [best, isNearest] = this.closeIn(claims, found);
        return [best, isExact && isNearest];
      }
      isExact = false;
    }
    return [undefined, false];
  }
}

/** An input with no current value is always given one. */
export function nearestBy(
  arithmetic: Arithmetic,
  region: Node,
  currentOf: (source: number) => Value | undefined,
): Nearest {
  const approach = new Approach(arithmetic, region, currentOf);
  const [positions, isExact] = approach.search();
  const point = arithmetic.pointFor([region]);
  if (positions === undefined) {
    for (const _ of arithmetic.strains(point))
      if ((point.leafOf(region) ?? NONE) !== NONE) return { witness: undefined, isExact: false };
    return { witness: undefined, isExact };
  }
  point.moveTo(positions);
  const moved = approach.moved(positions).filter((variable) => point.variables.includes(variable));
  const witness = { ...arithmetic.witnessAt(point, moved), distance: approach.distanceTo(positions) };
  return { witness, isExact: isExact && !approach.hasUnknowns };
}
