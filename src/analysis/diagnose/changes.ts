// The smallest change of inputs that makes a goal true.

import { isDefined } from '../../common/collections.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import type { Expr } from '../../expression/tree.js';
import type { Known } from '../../model/frame.js';
import type { Model } from '../../model/model.js';
import { nearestBy } from '../arithmetic/nearest.js';
import { unlessRefused } from '../examples.js';
import { solverOfRequests } from '../solver/constrained-solver.js';
import type { Axis } from '../solver/diagram.js';
import { nodesOf, termsOf, unlessTooHard } from '../solver/diagram.js';
import { BEYOND, LOWEST, NULL_POSITION } from '../solver/line.js';
import { ModelSolver } from '../solver/model-solver.js';
import { distanceOn, nearestIn, type Witness } from '../solver/witness.js';

export interface Search {
  /** Best first. Each still has to be verified. */
  readonly candidates: readonly Witness[];
  /** Whether no smaller change exists. */
  readonly isExact: boolean;
}

const SMALL_DOMAIN = 64;
const FINEST_STEP = 0.01;
const WIDEST_STRIDE = 2 ** 50;

/** Moves one input that the solver cannot reason about, and lets the solver place those that it can. */
class Probing {
  private stepsLeft: number;

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    private readonly goal: Expr,
    private readonly known: Known,
    private readonly pinned: ReadonlySet<number>,
    steps: number,
  ) {
    this.stepsLeft = steps;
  }

  solve(moved?: readonly [number, Value]): Witness | undefined {
    if (this.stepsLeft <= 0) return undefined;
    const { known, pinned, model } = this;
    const fixed = known.map((value, index) =>
      index === moved?.[0] ? moved[1] : pinned.has(index) || index > model.inputs.length ? value : undefined,
    );
    const { solver, accepting } = solverOfRequests(this.run, model, { steps: this.stepsLeft, knowsClock: true }, fixed);
    const witness = unlessTooHard(() => nearestIn(accepting(solver.region(this.goal)), (source) => known[source]));
    this.stepsLeft = solver.diagrams.steps - known.length;
    if (witness === undefined || witness.assumptions > 0) return undefined;
    return moved ? { ...witness, changes: [moved, ...witness.changes] } : witness;
  }

  private at(axis: Axis, from: number, position: number): Witness | undefined {
    const value = unlessRefused(this.run, () => axis.valueAt(position));
    const witness = value === undefined ? undefined : this.solve([axis.term.source as number, value]);
    return witness && { ...witness, distance: witness.distance + distanceOn(axis, from, position) };
  }

  /** Strides out in one direction, doubling, then halves its way back to the nearest position that does as well. */
  private along(axis: Axis, from: number, direction: number, cuts: readonly number[]): Witness | undefined {
    const unit = axis.line.isWhole ? 1 : FINEST_STEP;
    const positionAt = (stride: number): number =>
      axis.line.nearest(
        [LOWEST, BEYOND],
        Number((Math.round(from / unit + direction * stride) * unit).toPrecision(15)),
      );
    const strides = cuts.flatMap((cut) =>
      [-1, 0, 1].map((nudge) => Math.round(((cut - from) * direction) / unit) + nudge),
    );
    for (let stride = 1; stride < WIDEST_STRIDE; stride = Math.ceil(stride * 1.5)) strides.push(stride);
    let best: [near: number, far: number, Witness] | undefined;
    let previous = 0;
    for (const stride of strides.filter((other) => other > 0).sort((a, b) => a - b)) {
      const witness =
        positionAt(stride) === positionAt(previous) && previous > 0
          ? undefined
          : this.at(axis, from, positionAt(stride));
      if (witness && witness.changes.length < (best?.[2].changes.length ?? BEYOND)) best = [previous, stride, witness];
      if (best?.[2].changes.length === 1) break;
      previous = stride;
    }
    while (best && best[1] - best[0] > 1) {
      const middle = Math.floor((best[0] + best[1]) / 2);
      const witness = this.at(axis, from, positionAt(middle));
      best =
        witness && witness.changes.length <= best[2].changes.length
          ? [best[0], middle, witness]
          : [middle, best[1], best[2]];
    }
    return best?.[2];
  }

  moving(axis: Axis, cuts: readonly number[]): (Witness | undefined)[] {
    const from = axis.positionOf(this.known[axis.term.source as number] ?? null);
    if (axis.isOrdered)
      return [1, -1].map((direction) => this.along(axis, from === NULL_POSITION ? 0 : from, direction, cuts));
    return (axis.line.enumerate(1000) ?? cuts).map((position) => this.at(axis, from, position));
  }
}

/** `locked` are the cells of the inputs that must stay. */
export function searchChanges(
  run: Run,
  model: Model,
  goal: Expr,
  known: Known,
  locked: ReadonlySet<number>,
  steps: number,
): Search {
  const held = locked.size === 0 ? undefined : known.map((value, index) => (locked.has(index) ? value : undefined));
  const attempts = [1, SMALL_DOMAIN].map((mostEnumerated) => () => {
    const { solver, accepting } = solverOfRequests(run, model, { steps, knowsClock: true, mostEnumerated }, held);
    const arithmetic = solver.arithmetic();
    const whole = accepting(solver.region(goal));
    const region = arithmetic.bearsOn(whole) ? arithmetic.pruned(whole) : whole;
    const terms = [...termsOf(region)];
    const variables = terms.flatMap((term) => [...arithmetic.forms.variablesOf(arithmetic.forms.of(term))]);
    return {
      region,
      arithmetic,
      isLinear: variables.every(({ source }) => source !== undefined),
      hard: new Set(terms.flatMap(({ source, sources }) => (source === undefined ? [...sources] : []))),
    };
  });
  let general: ReturnType<(typeof attempts)[number]> | undefined;
  for (const attempt of attempts) if (!general?.isLinear) general = unlessTooHard(attempt) ?? general;
  if (general?.hard.size === 0)
    return { candidates: [nearestIn(general.region, (source) => known[source]) ?? []].flat(), isExact: true };

  const linear = general?.isLinear ? general : undefined;
  const nearest = linear && unlessTooHard(() => nearestBy(linear.arithmetic, linear.region, (source) => known[source]));
  if (nearest?.isExact) return { candidates: nearest.witness ? [nearest.witness] : [], isExact: true };

  const pinned = general?.hard ?? new Set(model.inputs.keys());
  const probing = new Probing(run, model, goal, known, new Set([...pinned, ...locked]), steps);
  const lines = new ModelSolver(run, model, { steps, knowsClock: true });
  const nodes = general ? [...nodesOf(general.region)] : [];
  const candidates = [nearest?.witness, probing.solve()];
  for (const source of [...pinned].filter((index) => !locked.has(index))) {
    const node = unlessTooHard(() => lines.cell(source));
    const axis = node?.axis ?? node?.term?.axis;
    const cuts = new Set(
      nodes.flatMap((other) => (other.axis?.term.source === source && axis?.isOrdered ? other.cuts : [])),
    );
    if (axis) candidates.push(...probing.moving(axis, [...cuts]));
  }
  const found = candidates
    .filter(isDefined)
    .sort((a, b) => a.changes.length - b.changes.length || a.distance - b.distance);
  return { candidates: found, isExact: false };
}
