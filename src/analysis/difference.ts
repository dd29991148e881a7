// Finds an input on which two versions of a model differ, or proves that there is none.

import { getOrAdd } from '../common/collections.js';
import { canonicalJson, type JsonObject } from '../common/json.js';
import { describeDeclared } from '../expression/declared/describe.js';
import type { Run } from '../expression/run.js';
import { type Expr, NOTHING, TRUE } from '../expression/tree.js';
import { isNumeric } from '../expression/types.js';
import { cellOf } from '../model/assemble.js';
import { modelReadsClock } from '../model/clock.js';
import { anyWrites, FORMULAS, formulasOf } from '../model/constraints/reach.js';
import type { Constraint, Input, Model, ModelValue } from '../model/model.js';
import { takesAnyInput } from '../model/model.js';
import { blankDecision } from '../wire/blank-decision.js';
import type { Difference } from '../wire/publishing.js';
import { isFree } from './arithmetic/forms.js';
import type { Answering } from './examples.js';
import { anyValidInputs, inputsOf, unlessRefused } from './examples.js';
import { ANYWHERE, NONE, type Node, termsOf, unlessTooHard } from './solver/diagram.js';
import { acceptable, ModelSolver } from './solver/model-solver.js';
import type { SolverOptions } from './solver/solver.js';
import { nearestIn } from './solver/witness.js';

/** Where two formulas differ, they may still agree at 0 or 1. */
const TRIED_NUMBERS = [0, 7, 1234];

/** An input of the later model is the same free thing as its namesake in the earlier. */
class PairSolver extends ModelSolver {
  private readonly laterCells = new Map<number, Node>();
  private isInLater = false;

  constructor(
    run: Run,
    earlier: Model,
    private readonly later: Model,
    options: SolverOptions,
  ) {
    super(run, earlier, options);
  }

  /** By name, as the inputs that a witness sets. */
  get inputs(): readonly Input[] {
    return [
      ...this.model.inputs,
      ...this.model.blank.slice(this.model.inputs.length).map(() => undefined),
      ...this.later.inputs,
    ] as Input[];
  }

  private inModel<T>(isLater: boolean, build: () => T): T {
    const before = this.isInLater;
    this.isInLater = isLater;
    try {
      return build();
    } finally {
      this.isInLater = before;
    }
  }

  override cell(index: number): Node {
    if (!this.isInLater) return super.cell(index);
    return getOrAdd(this.laterCells, index, () => {
      const { later, model } = this;
      const [input, value] = [later.inputs[index], later.values[index - later.inputs.length]];
      if (value) return this.of(value.definition.expr());
      const twin = input && model.inputsByName.get(input.name);
      const shared = input
        ? twin?.declared.name === input.declared.name
          ? twin.index
          : undefined
        : model.table?.anyInputCell;
      return shared === undefined
        ? this.input(model.blank.length + index, input?.declared)
        : this.inModel(false, () => super.cell(shared));
    });
  }

  differing(earlier: Expr, later: Expr, where: Expr): Node {
    const { diagrams } = this;
    const [a, b] = [this.of(earlier), this.inModel(true, () => this.of(later))];
    const unlike = diagrams.operation((x, y) =>
      x === y ? NONE : x.axis || y.axis ? undefined : this.unlikeLeaves(x, y),
    );
    const region = diagrams.within(this.region(where), unlike(a, b));
    return this.arithmetic().isEmpty(region) ? NONE : region;
  }

  /** Two formulas that are written apart may still come to the same. */
  private unlikeLeaves(a: Node, b: Node): Node {
    const { diagrams, terms } = this;
    if (a === b) return NONE;
    if (!a.term && !b.term) return ANYWHERE;
    const isNumber = ({ term, value }: Node): boolean =>
      term ? isNumeric(term.type) : value === null || typeof value === 'number';
    if (isNumber(a) && isNumber(b))
      return diagrams.map(terms.compare('=', a, b), (leaf) => (leaf === terms.yes ? NONE : ANYWHERE));
    const [x, y] = [a, b].map(({ term }) => (term?.call?.native.role === 'context' ? term.call.args : undefined));
    if (x === undefined || y === undefined || x[0] !== y[0]) return ANYWHERE;
    return diagrams.firstOf(x.map((field, index) => this.unlikeLeaves(field, y[index] as Node)));
  }
}

function outcomeOf(outer: Run, answer: Answering, model: Model, inputs: JsonObject): JsonObject {
  const own = Object.fromEntries(
    Object.entries(inputs).filter(([name]) => takesAnyInput(model) || model.inputNamed(name)),
  );
  const reply = blankDecision('');
  const isAnswered = unlessRefused(outer, (run) => answer(run, model, own, {}, reply));
  return isAnswered ? { decision: reply.decision, outputs: reply.outputs as JsonObject } : { error: 'refused' };
}

function outlineOf({ input, guard, each, effects, inner }: Constraint): unknown {
  const parts = [guard, each, ...FORMULAS.map((key) => effects[key]), effects.require, effects.forbid];
  return [input?.name, parts.map(Boolean), inner.map(outlineOf)];
}

/** All that the solver does not compare. */
function frameOf(model: Model): string {
  const { table, dmn, inputs, outputs, decision, constraints } = model;
  // The order of an object's fields can show in an answer.
  const types = inputs.map(({ name, declared }) => [
    name,
    JSON.stringify({ ...describeDeclared(declared), description: undefined }),
  ]);
  const names = outputs.map(({ name }) => name).sort();
  return canonicalJson([
    table && takesAnyInput(model) ? null : [Object.fromEntries(types), table ? [] : names],
    !decision,
    model.agents?.text,
    dmn && [...dmn.services.keys()].sort(),
    constraints.map(outlineOf),
  ]);
}

function search(run: Run, earlier: Model, later: Model, options: SolverOptions, answer: Answering): Difference {
  const solver = new PairSolver(run, earlier, later, options);
  const namesakeOf = ({ name }: ModelValue): ModelValue | undefined =>
    earlier.table ? later.table && later.values[0] : later.valuesByName.get(name);
  const pairs = [
    ...(earlier.decision ? [[earlier.decision, later.decision] as const] : []),
    ...earlier.outputs.map((value) => [value, namesakeOf(value)] as const),
  ];
  // What a constraint writes need not meet the checks that came before it.
  const where = anyWrites(earlier.constraints) ? TRUE : acceptable(earlier.constraints);
  const laterFormulas = formulasOf(later.constraints);
  const regions = [
    ...pairs.map(([a, b]) => b && unlessTooHard(() => solver.differing(cellOf(a), cellOf(b), where))),
    ...formulasOf(earlier.constraints).map((a, index) =>
      unlessTooHard(() => solver.differing(a, laterFormulas[index] ?? NOTHING, TRUE)),
    ),
  ];
  if (regions.every((region) => region === NONE) && frameOf(earlier) === frameOf(later)) return { status: 'none' };

  const fillings = TRIED_NUMBERS.map((near) => ({
    ...anyValidInputs(run, later, near),
    ...anyValidInputs(run, earlier, near),
  }));
  for (const region of [...regions, ANYWHERE]) {
    const isPlain = region === undefined || [...termsOf(region)].every(isFree);
    const found = isPlain ? 'unknown' : unlessTooHard(() => solver.arithmetic().find(region));
    const witness = typeof found === 'object' ? found : region && nearestIn(region, () => undefined);
    const chosen = witness && unlessRefused(run, () => inputsOf(run, solver, witness));
    for (const inputs of chosen ? fillings.map((filling) => ({ ...filling, ...chosen })) : []) {
      const [before, after] = [outcomeOf(run, answer, earlier, inputs), outcomeOf(run, answer, later, inputs)];
      if (canonicalJson(before) !== canonicalJson(after)) return { status: 'found', inputs, before, after };
    }
  }
  return { status: 'unknown' };
}

/** With today as a constant, days can be counted from it. That can find a difference, but not prove that there never is one. */
function differenceOfValues(run: Run, earlier: Model, later: Model, steps: number, answer: Answering): Difference {
  const always = search(run, earlier, later, { steps, knowsClock: false }, answer);
  if (always.status !== 'unknown' || ![earlier, later].some(modelReadsClock)) return always;
  const today = search(run, earlier, later, { steps, knowsClock: true }, answer);
  return today.status === 'found' ? today : always;
}

/** A decision service has inputs of its own, so it can change while no decision does. */
export function differenceBetween(
  run: Run,
  earlier: Model,
  later: Model,
  steps: number,
  answer: Answering,
): Difference {
  let found = differenceOfValues(run, earlier, later, steps, answer);
  for (const [service, before] of earlier.dmn?.services ?? []) {
    const after = later.dmn?.services.get(service);
    if (found.status === 'found' || after === undefined) continue;
    const difference = differenceOfValues(run, before, after, steps, answer);
    if (difference.status !== 'none') found = difference.status === 'found' ? { ...difference, service } : difference;
  }
  return found;
}
