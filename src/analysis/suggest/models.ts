// Requests that show where a model draws its lines, and what its tests have not reached.
import type { JsonObject } from '../../common/json.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, isTrue, not } from '../../expression/tree.js';
import { flatInputs, type Inputs, readInputs } from '../../model/inputs.js';
import type { Branch, Choice, Model } from '../../model/model.js';
import { isFree } from '../arithmetic/forms.js';
import { nearestBy } from '../arithmetic/nearest.js';
import { searchChanges } from '../diagnose/changes.js';
import { anyValidInputs, frameFor, inputsOf, unlessRefused } from '../examples.js';
import { solverOfRequests } from '../solver/constrained-solver.js';
import { type Node, termsOf, unlessTooHard } from '../solver/diagram.js';
import type { ModelSolver } from '../solver/model-solver.js';
import { nearestIn, type Witness } from '../solver/witness.js';
import { edgesOf, sidesOf, whereItMatters } from './edges.js';

export interface Suggestion {
  /** What it is there to show. */
  readonly name: string;
  readonly question: { readonly inputs: JsonObject } | { readonly facts: { template: string; data: JsonObject }[] };
}

/** Each branch, with the condition on which it is the one taken. */
function* waysTo(choice: Choice | undefined, before: readonly Expr[]): Generator<[Branch, () => Expr]> {
  const { branches = [], mode } = choice ?? {};
  for (const [index, branch] of branches.entries()) {
    const earlier = (): Expr[] =>
      mode === 'first' ? branches.slice(0, index).map(({ condition }) => not(isTrue(condition))) : [];
    yield [branch, () => and([...before, ...earlier(), branch.condition])];
    if (branch.next) yield* waysTo(branch.next, [...before, ...earlier(), branch.condition]);
  }
}

class Suggester {
  private readonly solver: ModelSolver;
  private readonly accepting: (region: Node) => Node;
  /** The owner's fullest test, so that the other inputs look like real ones. */
  private readonly base: JsonObject;

  constructor(
    private readonly run: Run,
    private readonly model: Model,
    tested: readonly Inputs[],
    private readonly steps: number,
  ) {
    ({ solver: this.solver, accepting: this.accepting } = solverOfRequests(run, model, { steps, knowsClock: true }));
    const valid = tested.filter((inputs) => unlessRefused(run, (fresh) => readInputs(fresh, model, inputs)));
    const [fullest = []] = valid.map((inputs) => [...flatInputs(model, inputs)]).sort((a, b) => b.length - a.length);
    this.base = { ...anyValidInputs(run, model), ...(Object.fromEntries(fullest) as JsonObject) };
  }

  private moved(
    from: JsonObject | undefined,
    find: (known: ReturnType<typeof readInputs>) => Witness | undefined,
  ): JsonObject | undefined {
    return unlessRefused(this.run, (run) => {
      const witness = from && unlessTooHard(() => find(readInputs(run, this.model, from)));
      return witness && { ...from, ...inputsOf(run, this.model, witness) };
    });
  }

  private into(region: Node, from: JsonObject | undefined): JsonObject | undefined {
    const arithmetic = this.solver.arithmetic();
    return this.moved(from, (known) =>
      arithmetic.bearsOn(region)
        ? nearestBy(arithmetic, region, (source) => known[source]).witness
        : nearestIn(region, (source) => known[source]),
    );
  }

  private meeting(goal: Expr, from: JsonObject | undefined): JsonObject | undefined {
    const found = this.moved(
      from,
      (known) => searchChanges(this.run, this.model, goal, known, new Set(), this.steps / 64).candidates[0],
    );
    return found && unlessRefused(this.run, (run) => frameFor(run, this.model, found).evaluate(goal)) === true
      ? found
      : undefined;
  }

  /** Going over, back and over again ends with a request on each side, as near to the other as can be. */
  private *across(cross: (side: 0 | 1, from: JsonObject | undefined) => JsonObject | undefined): Generator<Suggestion> {
    const below = cross(0, cross(1, this.base));
    const above = cross(1, below);
    if (below === undefined || above === undefined) return;
    const changed = Object.keys(above).filter((name) => above[name] !== below[name]);
    for (const inputs of changed.length === 0 ? [] : [below, above])
      yield {
        name: `at a boundary: ${changed.map((name) => `${name} is ${JSON.stringify(inputs[name])}`).join(' and ')}`,
        question: { inputs },
      };
  }

  *boundaries(): Generator<Suggestion> {
    const { solver, model } = this;
    const { diagrams } = solver;
    const targets = new Set([...(model.decision ? [model.decision] : []), ...model.outputs]);
    for (const { index } of targets) {
      const root = unlessTooHard(() => solver.cell(index));
      for (const edge of root ? edgesOf(root) : []) {
        const matters = unlessTooHard(() => this.accepting(whereItMatters(diagrams, root as Node, edge)));
        const sides =
          matters && unlessTooHard(() => sidesOf(diagrams, edge).map((side) => diagrams.within(side, matters)));
        if (sides) yield* this.across((side, from) => this.into(sides[side] as Node, from));
      }
    }
  }

  /** A condition that the solver cannot see into, such as one on an age in years, is searched by trying values. */
  *hiddenBoundaries(): Generator<Suggestion> {
    const { solver } = this;
    for (const { definition } of this.model.values)
      for (const [{ condition }] of definition.kind === 'table' ? [] : waysTo(definition.choice?.(), [])) {
        const terms = [...(unlessTooHard(() => termsOf(solver.region(condition))) ?? [])];
        if (terms.every((term) => isFree(term) || solver.arithmetic().forms.looseIn(term).length === 0)) continue;
        yield* this.across((side, from) => this.meeting(side === 1 ? condition : not(isTrue(condition)), from));
      }
  }

  *reaching(unreached: ReadonlySet<string>): Generator<Suggestion> {
    for (const { definition } of this.model.values)
      for (const [{ id, kind }, goal] of waysTo(definition.choice?.(), [])) {
        const inputs = unreached.has(id) ? this.meeting(goal(), this.base) : undefined;
        if (inputs) yield { name: `no test reaches the ${kind} ${id}`, question: { inputs } };
      }
  }
}

/** `tested` are the inputs of the tests that there are. */
export function* suggestForModel(
  run: Run,
  model: Model,
  tested: readonly Inputs[],
  unreached: ReadonlySet<string>,
  steps: number,
): Generator<Suggestion> {
  const suggester = new Suggester(run, model, tested, steps);
  yield* suggester.reaching(unreached);
  yield* suggester.boundaries();
  yield* suggester.hiddenBoundaries();
}
