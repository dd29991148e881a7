// Decides what diagrams cannot: whether their conditions on sums and ratios can hold together.
//
// Bounds come first, then points that are tried, and Z3 last. Whatever it finds is evaluated before it is believed.
import { after } from '../../common/doubles.js';
import type { Run } from '../../expression/run.js';
import { type Diagrams, NONE, type Node, type Term, termsOf } from '../solver/diagram.js';
import { NULL_POSITION } from '../solver/line.js';
import type { Terms } from '../solver/terms.js';
import { sourceValueAt, type Witness } from '../solver/witness.js';
import { Bounds } from './bounds.js';
import { Forms, isFree } from './forms.js';
import { Point, type Positions } from './point.js';
import { all, Script } from './script.js';
import { type Verdict, Z3 } from './z3.js';

const SAMPLES = 24;
/** Where sums lose digits. A proof over the real numbers is tried at these before it is claimed. */
const FARTHEST = 1e20;
const STRAINING = [FARTHEST, -FARTHEST, 1e-20];
/** A share of a domain that uses every digit of a number. */
const LONG_SHARE = Math.SQRT1_2 / 3;
/** Values that a person would write come first. */
const GRIDS = [100, 1e6];

export type Found = Witness | 'impossible' | 'unknown';

export class Arithmetic {
  readonly forms: Forms;
  readonly z3: Z3;
  private readonly bounds: Bounds;

  /** `run` is the solver's own, and knows the fractions behind the constants. Z3 gets the share of its budget that `steps` is of the solver's. */
  constructor(
    readonly run: Run,
    readonly terms: Terms,
    readonly diagrams: Diagrams,
    steps: number,
  ) {
    this.forms = new Forms(run);
    this.z3 = new Z3((run.limits.proofSteps * steps) / run.limits.solverSteps);
    this.bounds = new Bounds(this.run, this.forms, terms);
  }

  /** Whether it asks about, or ends in, arithmetic that is understood. */
  bearsOn(root: Node): boolean {
    for (const term of termsOf(root)) if (!isFree(term) && this.forms.of(term).kind !== 'variable') return true;
    return false;
  }

  pruned(root: Node): Node {
    [this.run.work, this.run.pauseAt] = [Number.POSITIVE_INFINITY, 0];
    return this.bounds.pruned(this.diagrams, root);
  }

  pointFor(roots: readonly Node[]): Point {
    return new Point(this.run, this.diagrams, this.terms, roots);
  }

  script(): Script {
    return new Script(this.run, this.forms, this.terms);
  }

  /** One set of positions for each script. */
  ask(scripts: readonly Script[], claim: string): Positions[] | Exclude<Verdict, readonly number[]> {
    const symbols = scripts.flatMap((script) => [...script.symbols.values()]);
    const values = this.z3.solve(
      scripts[0]?.lines ?? [],
      claim,
      symbols.flatMap(({ position, isNull }) => [position, isNull]),
    );
    if (typeof values === 'string') return values;
    let next = 0;
    const take = (variable: Term): [Term, number] => {
      next += 2;
      return [variable, values[next - 1] ? NULL_POSITION : (values[next - 2] as number)];
    };
    return scripts.map((script) => new Map([...script.symbols.keys()].map(take)));
  }

  /** That each variable with a fraction is a multiple of one over `scale`, unless `spared` holds of it. */
  onGrid(script: Script, scale: (variable: Term) => number, spared = (_variable: Term): string => 'false'): string {
    const fractional = [...script.symbols].filter(([term]) => isFree(term) && !this.terms.axisOf(term).line.isWhole);
    return all(
      fractional.map(
        ([term, { position }]) =>
          `(or ${spared(term)} (= (* ${scale(term)}.0 ${position}) (to_real ${script.declare('Int')})))`,
      ),
    );
  }

  /** A point at which `claim` holds and that `isReal` accepts. Z3's own may be a third, which no request can send. */
  solve(
    scripts: readonly Script[],
    claim: string,
    isReal: (found: Positions[]) => boolean,
    { isShown } = { isShown: true },
  ): Positions[] | 'impossible' | 'unknown' {
    const exact = this.ask(scripts, claim);
    if (typeof exact === 'string') return exact;
    const isPlain = exact.every((positions) =>
      [...positions.values()].every((at) => Math.round(at * 100) / 100 === at),
    );
    if ((isPlain || !isShown) && isReal(exact)) return exact;
    for (const scale of GRIDS) {
      const found = this.ask(scripts, all([claim, ...scripts.map((script) => this.onGrid(script, () => scale))]));
      if (typeof found !== 'string' && isReal(found)) return found;
    }
    return isReal(exact) ? exact : 'unknown';
  }

  /** Each variable alone at a strain, and then all together. */
  *strains(point: Point): Generator<void> {
    const { variables } = point;
    const numbers = variables.filter((variable) => point.axisOf(variable).scale === 'number');
    const strained = new Map(numbers.map((variable) => [variable, this.strainsOf(point, variable)]));
    for (const start of [0, 1])
      for (const kind of strained.values().next().value?.keys() ?? [])
        for (const some of [...numbers.map((variable) => [variable]), numbers]) {
          for (const variable of variables)
            point.set(
              variable,
              (some.includes(variable) ? strained.get(variable)?.[kind] : undefined) ?? point.near(variable, start),
            );
          yield;
        }
  }

  /** The very large and the very small, the last numbers before each end, and one with all its digits. */
  private strainsOf(point: Point, variable: Term): number[] {
    const { line } = point.axisOf(variable);
    const far = STRAINING.map((target) => point.near(variable, target));
    const [high = 0, low = 0] = far;
    const inside = [
      line.ceiling(after(low)),
      line.below(high),
      line.ceiling(Math.max(low, 0) + Math.min(high - low, 1) * LONG_SHARE),
    ];
    const ends = [line.ceiling(-FARTHEST), line.below(after(FARTHEST))];
    return [...far, ...[...ends, ...inside].map((position) => (Number.isFinite(position) ? position : low))];
  }

  witnessAt(point: Point, variables = point.variables): Witness {
    const changes = variables.flatMap((variable) =>
      variable.source === undefined
        ? []
        : [[variable.source, sourceValueAt(point.axisOf(variable), point.get(variable))] as const],
    );
    return { changes, assumptions: variables.length - changes.length, distance: 0 };
  }

  /** Values for the region's variables that lie in it. */
  find(whole: Node): Found {
    const region = this.pruned(whole);
    if (region === NONE) return 'impossible';
    const point = this.pointFor([whole]);
    const isInside = (): boolean => (point.leafOf(whole) ?? NONE) !== NONE;
    for (let sample = 0; sample < SAMPLES; sample++) {
      if (isInside()) return this.witnessAt(point);
      for (const variable of point.variables) point.set(variable, point.drawn(variable));
    }
    if (!this.bearsOn(region)) return 'unknown';
    const script = this.script();
    const found = this.solve([script], script.region(region), ([positions = new Map()]) => {
      point.moveTo(positions);
      return isInside();
    });
    if (typeof found !== 'string') return this.witnessAt(point);
    for (const _ of this.strains(point)) if (isInside()) return this.witnessAt(point);
    return found;
  }

  /** Proved to hold nowhere. */
  isEmpty(region: Node): boolean {
    return region === NONE || (this.bearsOn(region) && this.find(region) === 'impossible');
  }
}
