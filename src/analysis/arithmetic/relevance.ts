// Which sources can change what some diagrams give. One that can is shown to by two points that differ in it alone.
import { isSame } from '../../expression/feel/runtime/comparison.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { UNKNOWN } from '../../expression/tree.js';
import { type Node, type Term, termsOf } from '../solver/diagram.js';
import type { Arithmetic } from './arithmetic.js';
import type { Point, Positions } from './point.js';
import { any } from './script.js';

/** By source. Points at which an input has mattered before are good places to look again. */
export type Landmarks = ReadonlyMap<number, number>[];

const MOST_LANDMARKS = 32;
const STROLL = 200;
const CLIMB = 1000;
/** A failure is taken to lie among so many of the last conditions that were asked. */
const LAST_ASKED = 3;
const HALVINGS = 8;
/** A landmark is passed over if fewer conditions are asked there than this share of the most. */
const SHALLOW = 0.85;

export interface Relevance {
  readonly sources: ReadonlySet<number>;
  /** Each of them was shown to matter. */
  readonly isExact: boolean;
  /** If none matters: what each diagram gives. */
  readonly values: readonly Value[] | undefined;
}

type Outcome = readonly Value[] | undefined;

const sourceOf = ({ sources }: Term): number => sources.values().next().value ?? -1;

class Search {
  /** Not yet shown to matter. */
  readonly open: Set<number>;
  readonly point: Point;
  private readonly extremes: ReadonlyMap<Term, readonly number[]>;

  constructor(
    private readonly arithmetic: Arithmetic,
    private readonly roots: readonly Node[],
    sources: Iterable<number>,
    private readonly landmarks: Landmarks,
  ) {
    this.open = new Set(sources);
    this.point = arithmetic.pointFor(roots);
    this.extremes = new Map(this.point.variables.map((variable) => [variable, this.point.extremesOf(variable)]));
  }

  outcome(): Outcome {
    const values: Value[] = [];
    for (const root of this.roots) {
      const leaf = this.point.leafOf(root);
      const value = leaf ? this.point.valueOfLeaf(leaf) : UNKNOWN;
      if (value === UNKNOWN) return undefined;
      values.push(value);
    }
    return values;
  }

  private differ(a: Outcome, b: Outcome): boolean {
    const { run } = this.arithmetic;
    run.work = run.limits.work;
    return (
      a !== undefined &&
      b !== undefined &&
      a.some((value, index) => value !== b[index] && !isSame(run, value, b[index] as Value))
    );
  }

  /** Moves each open variable to its extremes, and to `also`. Returns whether any mattered. */
  private look(also?: (variable: Term) => number): boolean {
    const { point, open } = this;
    const [here, before] = [this.outcome(), open.size];
    for (const [variable, extremes] of this.extremes) {
      const source = sourceOf(variable);
      if (!open.has(source)) continue;
      const from = point.get(variable);
      for (const position of also ? [...extremes, also(variable)] : extremes) {
        point.set(variable, position);
        if (position !== from && this.differ(here, this.outcome()) && open.delete(source)) break;
      }
      point.set(variable, from);
    }
    return open.size < before;
  }

  private remember(): void {
    const inputs = this.point.variables.filter(
      ({ source, call, axis }) => source !== undefined && !call && axis?.scale !== 'named',
    );
    this.landmarks.unshift(new Map(inputs.map((variable) => [variable.source as number, this.point.get(variable)])));
    this.landmarks.splice(MOST_LANDMARKS);
  }

  /** The conditions that are asked on the way to the outcome. */
  private asked(): Term[] {
    const asked: Term[] = [];
    for (const root of this.roots) this.point.leafOf(root, asked);
    return asked;
  }

  private variableOf({ sources }: Term): Term | undefined {
    const own = this.point.variables.filter((variable) => sources.has(sourceOf(variable)));
    return own.length > 0 ? this.point.pick(own) : undefined;
  }

  /** Where one failure decides, inputs matter only once all else passes. This mends the failures, first to last. */
  private climb(): void {
    const { point, open } = this;
    const here = this.outcome();
    let asked = this.asked();
    for (let step = 0; step < CLIMB && asked.length > 0; step++) {
      const variable = this.variableOf(point.pick(asked.slice(-LAST_ASKED)));
      if (variable === undefined) return;
      const from = point.get(variable);
      point.set(variable, step % 3 === 0 ? point.drawn(variable) : point.nudged(variable));
      if (this.differ(here, this.outcome())) {
        open.delete(sourceOf(variable));
        this.look();
        this.remember();
        return;
      }
      const further = this.asked();
      if (further.length < asked.length) point.set(variable, from);
      else asked = further;
    }
  }

  /** Halves the way to where the outcome changes. Beside that edge, each input of the condition that makes it matters. */
  private approach(variable: Term, here: Outcome, [inside, outside]: [number, number]): void {
    const { point } = this;
    const canHalve = point.axisOf(variable).isOrdered && Number.isFinite(outside - inside);
    for (let round = 0; canHalve && round < HALVINGS; round++) {
      const middle = point.near(variable, Number(((inside + outside) / 2).toPrecision(6)));
      if (middle === inside || middle === outside) break;
      point.set(variable, middle);
      if (this.differ(here, this.outcome())) outside = middle;
      else inside = middle;
    }
    for (const position of [outside, inside]) {
      point.set(variable, position);
      if (this.look()) this.remember();
    }
  }

  /** For one open input: the conditions that stand in for it at one of its extremes, or else its own. */
  private inTheWay(terms: readonly Term[]): Term[] {
    const { point } = this;
    const source = point.pick([...this.open]);
    const own = terms.filter(({ sources }) => sources.has(source));
    const variable = point.variables.find((other) => sourceOf(other) === source);
    if (variable === undefined) return own;
    const from = point.get(variable);
    const ways = (this.extremes.get(variable) ?? []).map((position) => {
      point.set(variable, position);
      return this.asked();
    });
    point.set(variable, from);
    const others = ways.flat().filter((term) => ways.some((way) => !way.includes(term)));
    return others.length > 0 ? others : own;
  }

  /** Wanders among the points with this outcome, since an input may matter only while others do not stand in for it. */
  private stroll(): void {
    const { point, open } = this;
    const here = this.outcome();
    const terms = this.roots.flatMap((root) => [...termsOf(root)]);
    for (let step = 0; step < STROLL && open.size > 0; step++) {
      const variable = this.variableOf(point.pick(step % 4 === 3 ? terms : this.inTheWay(terms)));
      if (variable === undefined) continue;
      const [from, to] = [point.get(variable), step % 2 === 0 ? point.drawn(variable) : point.nudged(variable)];
      point.set(variable, to);
      if (this.differ(here, this.outcome())) {
        open.delete(sourceOf(variable));
        if (step % 3 === 0) this.approach(variable, here, [from, to]);
        point.set(variable, from);
      } else if (this.look()) this.remember();
    }
  }

  tryPoints(): void {
    const { point, open, landmarks } = this;
    let wasFruitful = false;
    let [deepest, depth] = [point.snapshot(), 0];
    for (const [rank, landmark] of [...landmarks.entries()]) {
      if (open.size === 0) return;
      for (const variable of point.variables) {
        const position = variable.call ? undefined : landmark.get(variable.source ?? -1);
        if (position !== undefined) point.set(variable, position);
      }
      // Where the outcome comes early, few inputs have had a say.
      const { length } = this.asked();
      if (length > depth) [deepest, depth] = [point.snapshot(), length];
      if (length < depth * SHALLOW || !this.look()) continue;
      wasFruitful = true;
      landmarks.unshift(...landmarks.splice(rank, 1));
    }
    if (open.size === 0) return;
    point.moveTo(deepest);
    if (!wasFruitful) this.climb();
    if (this.look((variable) => point.drawn(variable))) this.remember();
    this.stroll();
  }

  /** Moves to `to` one variable at a time. Each step that changes the outcome shows that its source matters. */
  private walk(to: Positions): void {
    const { point, open } = this;
    for (const [variable, position] of to) {
      const here = this.outcome();
      point.set(variable, position);
      if (!this.differ(here, this.outcome())) continue;
      open.delete(sourceOf(variable));
      this.look();
      this.remember();
    }
  }

  /** Looks for two points with different outcomes that differ only in these sources. */
  private prove(sources: readonly number[]): 'impossible' | 'unknown' | 'found' {
    const { arithmetic, point, roots, open } = this;
    const first = arithmetic.script();
    const second = first.varying(sources);
    const unlike = roots.flatMap((root) => {
      const [a, b] = [first.outcome(root), second.outcome(root)];
      return [`(distinct ${a[0]} ${b[0]})`, `(distinct ${a[1]} ${b[1]})`];
    });
    const before = open.size;
    const shows = ([from, to]: Positions[]): boolean => {
      point.moveTo(from as Positions);
      this.walk(to as Positions);
      return open.size < before;
    };
    const found = arithmetic.solve([first, second], any(unlike), shows, { isShown: false });
    return typeof found === 'string' ? found : 'found';
  }

  /** The open sources that are proved to make no difference. Often that is all of them, which one proof shows. */
  needless(): number[] {
    const { open } = this;
    while (open.size > 1) {
      const verdict = this.prove([...open]);
      if (verdict === 'impossible') return [...open];
      if (verdict === 'unknown') break;
    }
    return [...open].filter((source) => open.has(source) && this.prove([source]) === 'impossible');
  }

  /** Rounding may make one matter that the real numbers would not. */
  strain(): void {
    for (const _ of this.arithmetic.strains(this.point)) this.look((variable) => this.point.near(variable, 1));
  }
}

/** `roots` have been pruned. A source of a term that is not understood is taken to matter. */
export function relevanceOf(arithmetic: Arithmetic, roots: readonly Node[], landmarks: Landmarks): Relevance {
  const terms = roots.flatMap((root) => [...termsOf(root)]);
  const sourcesOf = (some: readonly Term[]): number[] => some.flatMap(({ sources }) => [...sources]);
  const loose = terms.flatMap((term) => arithmetic.forms.looseIn(term));
  const [mentioned, assumed] = [new Set(sourcesOf(terms)), new Set(sourcesOf(loose))];
  if (!roots.some((root) => arithmetic.bearsOn(root)))
    return { sources: mentioned, isExact: loose.length === 0, values: undefined };

  const search = new Search(
    arithmetic,
    roots,
    [...mentioned].filter((source) => !assumed.has(source)),
    landmarks,
  );
  const { open } = search;
  search.tryPoints();
  const proved = search.needless();
  if (proved.length > 0) search.strain();
  const needless = proved.filter((source) => open.has(source));
  const sources = new Set([...mentioned].filter((source) => !needless.includes(source)));
  const values = sources.size === 0 && loose.length === 0 ? search.outcome() : undefined;
  if (sources.size === 0 && values === undefined) return { sources: mentioned, isExact: false, values };
  return { sources, isExact: loose.length === 0 && needless.length === open.size, values };
}
