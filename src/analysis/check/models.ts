// Proves what is wrong with a model or table: conditions never true, hidden branches, gaps and overlaps.

import { type Diagnostic, Diagnostics } from '../../common/diagnostics.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Run } from '../../expression/run.js';
import { isTrue, TRUE } from '../../expression/tree.js';
import { cellOf } from '../../model/assemble.js';
import { modelReadsClock } from '../../model/clock.js';
import type { Frame } from '../../model/frame.js';
import type { Branch, Choice, Model, ModelValue } from '../../model/model.js';
import { anyValidInputs, frameFor, inputsOf, unlessRefused } from '../examples.js';
import { solverOfRequests } from '../solver/constrained-solver.js';
import { ANYWHERE, NONE, type Node, nodesOf, unlessTooHard } from '../solver/diagram.js';
import type { ModelSolver } from '../solver/model-solver.js';
import type { SolverOptions } from '../solver/solver.js';
import { nearestIn, type Witness } from '../solver/witness.js';
import { gapsIn } from './gaps.js';
import { byGroup, coverOf, MOST_OVERLAPS, reportOverlaps } from './overlaps.js';

/** For one table, tree or list of cases. */
const MOST_GAPS = 10;

/** How a choice is reached: as a region, and as conditions to verify an example by. */
interface Approach {
  readonly region: Node;
  readonly taken: readonly (readonly [Choice, Branch])[];
}

class ValueCheck {
  constructor(
    private readonly run: Run,
    private readonly solver: ModelSolver,
    private readonly accepting: (region: Node) => Node,
    private readonly value: ModelValue,
    private readonly diagnostics: Diagnostics,
  ) {}

  check(): true {
    const { solver, value } = this;
    const choice = value.definition.choice?.();
    if (choice?.advice) this.diagnostics.warn(choice.at, 'suspicious_cell', choice.advice);
    if (choice) this.checkChoice(choice, { region: ANYWHERE, taken: [] });
    const expr = choice || value.definition.type.kind !== 'boolean' ? TRUE : value.definition.expr();
    if (expr.kind !== 'literal' && solver.arithmetic().isEmpty(solver.region(cellOf(value)))) {
      this.diagnostics.warn(value.at, 'never_true', `${quote(value.name)} is true for no valid input`);
    }
    return true;
  }

  private checkChoice(choice: Choice, approach: Approach): void {
    const { solver, diagnostics } = this;
    const { diagrams } = solver;
    const regions = choice.branches.map(({ condition }) => solver.region(condition));
    const labels = choice.branches.map((branch) => diagrams.leaf({ value: branch }));
    const marked =
      choice.mode === 'first'
        ? regions.map((region, index) => diagrams.within(region, labels[index] as Node))
        : regions;
    const cover = choice.mode === 'unique' ? coverOf(diagrams, byGroup(diagrams, choice, regions)) : undefined;
    if (cover && cover.twice !== NONE) this.findOverlaps(choice, this.accepting(cover.twice));
    const answered = choice.mode === 'criteria' ? ANYWHERE : (cover?.once ?? diagrams.firstOf(marked));
    const winners = diagrams.within(approach.region, answered);
    const reached = nodesOf(winners);
    const arithmetic = solver.arithmetic();
    const regionOf = (index: number): Node =>
      diagrams.map(winners, (leaf) => (leaf === labels[index] ? ANYWHERE : NONE));
    const isIntricate = choice.mode === 'first' && arithmetic.bearsOn(winners);
    for (const [index, branch] of choice.isShared ? [] : choice.branches.entries()) {
      const what = `this ${branch.kind === 'branch' ? 'answer' : branch.kind} (${branch.text.slice(0, 100)})`;
      const isHidden =
        choice.mode === 'first' &&
        (!reached.has(labels[index] as Node) || (isIntricate && arithmetic.isEmpty(regionOf(index))));
      if ((isHidden || choice.mode !== 'first') && arithmetic.isEmpty(regions[index] as Node))
        diagnostics.warn(branch.at, 'never_true', `${what} holds for no valid input`);
      else if (isHidden) {
        diagnostics.warn(
          branch.at,
          'unreachable',
          `${what} is never reached, because earlier ones take all its inputs`,
        );
      } else if (branch.next) {
        this.checkChoice(branch.next, { region: regionOf(index), taken: [...approach.taken, [choice, branch]] });
      }
    }
    const unanswered = diagrams.within(
      diagrams.within(approach.region, solver.region(choice.expected ?? TRUE)),
      diagrams.map(answered, (leaf) => (leaf === NONE ? ANYWHERE : NONE)),
    );
    if (unanswered !== NONE) this.reportGaps(choice, approach, this.accepting(unanswered));
  }

  /** Inputs from distinct parts of the region, each with what `show` finds when they are really run. */
  private examplesIn<T>(region: Node, most: number, show: (frame: Frame) => T | undefined): [JsonObject, T][] {
    const { run, solver } = this;
    const { model } = solver;
    // An input that makes no difference may still be read on the way.
    const filling = anyValidInputs(run, model);
    const shownAt = (witness: Witness | undefined): [JsonObject, T][] => {
      const example = witness && unlessRefused(run, () => inputsOf(run, model, witness));
      for (const inputs of example ? [example, { ...filling, ...example }] : []) {
        const shown = unlessRefused(run, (fresh) => show(frameFor(fresh, model, inputs)));
        if (shown !== undefined) return [[inputs, shown]];
      }
      return [];
    };
    const arithmetic = solver.arithmetic();
    if (!arithmetic.bearsOn(region))
      // Some may not be real, where the solver has assumed too little.
      return gapsIn(solver.diagrams, region, most).flatMap((part) => shownAt(nearestIn(part, () => undefined)));
    const first = arithmetic.find(region);
    const parts = first === 'impossible' ? [] : gapsIn(solver.diagrams, arithmetic.pruned(region), most);
    const inPart = (part: Node): [JsonObject, T][] => {
      const found = arithmetic.find(solver.diagrams.within(part, region));
      return found === 'impossible' ? [] : shownAt(found === 'unknown' ? nearestIn(part, () => undefined) : found);
    };
    const examples = parts.flatMap(inPart);
    return examples.length > 0 || typeof first === 'string' ? examples : shownAt(first);
  }

  private findOverlaps(choice: Choice, region: Node): void {
    const examples = this.examplesIn(region, 5 * MOST_OVERLAPS, (frame) => {
      const [first, ...others] = choice.passing?.(frame) ?? [];
      const second = others.find(({ group }) => group === undefined || group !== first?.group);
      return first && second && [first, second];
    });
    reportOverlaps(choice, examples, this.diagnostics);
  }

  private reportGaps(choice: Choice, { taken }: Approach, region: Node): void {
    const { value } = this;
    const winnerOf = (frame: Frame, { branches }: Choice): Branch | undefined =>
      branches.find(({ condition }) => frame.evaluate(isTrue(condition)) !== false);
    const fallsIn = (frame: Frame): boolean => {
      // A table finds its rows far faster than trying each would.
      if (choice.passesNone) return choice.passesNone(frame) && frame.evaluate(choice.expected ?? TRUE) === true;
      return (
        taken.every(
          ([outer, branch]) => winnerOf(frame, outer) === branch && frame.evaluate(branch.condition) === true,
        ) && winnerOf(frame, choice) === undefined
      );
    };
    const found = this.examplesIn(region, 2 * MOST_GAPS, (frame) => fallsIn(frame) || undefined);
    const examples = new Map(found.map(([example]) => [JSON.stringify(example), example]));
    const { file, line, column } = choice.at;
    for (const [index, [text, example]] of [...examples].slice(0, MOST_GAPS).entries()) {
      const more = index === MOST_GAPS - 1 && examples.size > MOST_GAPS ? '; it has more gaps than are shown' : '';
      const message = `nothing in ${quote(value.name)} answers ${text.slice(0, 200)}${more}`;
      this.diagnostics.add({ severity: 'warning', code: 'gap', message, file, line, column, example });
    }
  }
}

function checkValues(run: Run, model: Model, options: SolverOptions, diagnostics: Diagnostics): void {
  const { solver, accepting } = solverOfRequests(run, model, options);
  const { z3 } = solver.arithmetic();
  for (const [position, value] of model.values.entries()) {
    // One hard value must leave some of the budget to the rest.
    const share = position === model.values.length - 1 ? solver.diagrams.steps : solver.diagrams.steps / 2;
    const rest = solver.diagrams.steps - share;
    solver.diagrams.steps = share;
    if (unlessTooHard(() => new ValueCheck(run, solver, accepting, value, diagnostics).check()) === undefined) {
      diagnostics.warn(
        value.at,
        'unchecked',
        `${quote(value.name)} is too intricate to check in full (RULEWELL_MAX_SOLVER_STEPS)`,
      );
    }
    if (z3.hasGivenUp) {
      const message = `the arithmetic in ${quote(value.name)} is too intricate to check in full (RULEWELL_MAX_PROOF_STEPS)`;
      diagnostics.warn(value.at, 'unchecked', message);
      z3.hasGivenUp = false;
    }
    solver.diagrams.steps = rest + Math.max(solver.diagrams.steps, 0);
  }
}

export function checkModel(run: Run, model: Model, steps: number, diagnostics: Diagnostics): void {
  checkValues(run, model, { steps, knowsClock: false }, diagnostics);
  if (!modelReadsClock(model)) return;
  // With today as a constant, days can be counted from it. An example that is found so is real; a proof is of today alone.
  const today = new Diagnostics();
  checkValues(run, model, { steps, knowsClock: true }, today);
  const keyOf = ({ code, file, line }: Diagnostic): string => `${code} ${line} ${file}`;
  const told = new Set(diagnostics.sorted().map(keyOf));
  for (const found of today.sorted()) if (found.example && !told.has(keyOf(found))) diagnostics.add(found);
}
