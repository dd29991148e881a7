// The solver over a model whose constraints have run: an input stands for what they leave in it.
import { accepted, type Declared, fits } from '../../expression/declared/declared.js';
import { isList, type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { call, cellsOf, type Expr, isTrue, type Native, not } from '../../expression/tree.js';
import { BOOLEAN, type Type } from '../../expression/types.js';
import { cellOf } from '../../model/assemble.js';
import { anyWrites, formulasOf, isWrite, membersOf } from '../../model/constraints/reach.js';
import { ITEM, type Known } from '../../model/frame.js';
import type { Constraint, Input, Model } from '../../model/model.js';
import { ANYWHERE, NONE, type Node, nodesOf, unlessTooHard } from './diagram.js';
import { acceptable, demandOf, ModelSolver } from './model-solver.js';
import type { SolverOptions } from './solver.js';

const APPEND: Native = { apply: (earlier: Value, item: Value) => [...(isList(earlier) ? earlier : []), item] };
const STORED_AS_IT_IS: readonly Declared['name'][] = ['boolean', 'integer', 'number', 'string', 'enum'];

/** Writing reads a value by the input's type, so that text may become a date. */
function stored({ name, declared }: Input, value: Expr): Expr {
  const apply = (run: Run, written: Value): Value => {
    const json = valueToJson(run, written);
    return fits(run, declared, json) ? accepted(run, declared, name, json) : null;
  };
  return STORED_AS_IT_IS.includes(declared.name) ? value : call({ apply, needsRun: true }, [value], declared.type);
}

export class ConstrainedSolver extends ModelSolver {
  /** For an input that `given` lacks: true where a constraint requires it and none writes it. */
  readonly requiring = new Map<Input, Node>();
  /** Where each input has been written. */
  private readonly written = new Map<Input, Node>();
  private refused = NONE;

  /** `given` holds the inputs before any constraint. Throws if the work is too hard. */
  constructor(
    run: Run,
    model: Model,
    options: SolverOptions & { readonly notesRefusals: boolean },
    private readonly given?: Known,
  ) {
    super(run, model, options, given);
    for (const constraint of model.constraints)
      this.apply(constraint, ANYWHERE, this.terms.neither, options.notesRefusals);
  }

  /** The part of a region in which no constraint is broken. */
  accepting(region: Node): Node {
    return this.diagrams.within(this.outside(this.refused), region);
  }

  private outside(region: Node): Node {
    return this.diagrams.map(region, (leaf) => (leaf === NONE ? ANYWHERE : NONE));
  }

  private put(region: Node, top: Node, under: Node): Node {
    return this.diagrams.overlay(this.diagrams.within(region, top), under);
  }

  private write(input: Input, region: Node, value: Node): void {
    const { no } = this.terms;
    this.assign(input.index, this.put(region, value, this.cell(input.index)));
    this.written.set(input, this.diagrams.overlay(region, this.written.get(input) ?? NONE));
    this.requiring.set(input, this.put(region, no, this.requiring.get(input) ?? no));
  }

  private require(input: Input, region: Node, whether: Node): void {
    if ((this.given?.[input.index] ?? null) !== null) return;
    const { yes, no } = this.terms;
    const required = this.diagrams.map(whether, (leaf) => (leaf === yes ? ANYWHERE : NONE));
    const lacking = this.diagrams.within(region, this.outside(this.written.get(input) ?? NONE));
    this.requiring.set(input, this.put(this.diagrams.within(lacking, required), yes, this.requiring.get(input) ?? no));
  }

  private apply(constraint: Constraint, region: Node, item: Node, notesRefusals: boolean): void {
    const { diagrams, terms } = this;
    const { each } = constraint;
    if (!notesRefusals && !membersOf(constraint).some((member) => isWrite(member) || member.effects.require)) return;
    const lists = each ? this.apart(ITEM, item, () => this.of(each.expr)) : undefined;
    if (lists === undefined) this.applyOnce(constraint, region, item, notesRefusals);
    for (const list of lists ? [...nodesOf(lists)].filter(({ axis }) => axis === undefined) : []) {
      const part = diagrams.within(
        region,
        diagrams.map(lists as Node, (leaf) => (leaf === list ? ANYWHERE : NONE)),
      );
      const items = list.value as Value;
      if (list.term) this.applyBlindly(constraint, part, [list, item]);
      else if (isList(items))
        for (const next of items) this.applyOnce(constraint, part, terms.constant(next), notesRefusals);
    }
  }

  private applyOnce(constraint: Constraint, outer: Node, item: Node, notesRefusals: boolean): void {
    const { guard, input, effects, inner } = constraint;
    const within = (region: Node, condition: Expr): Node =>
      this.diagrams.within(
        region,
        this.apart(ITEM, item, () => this.region(condition)),
      );
    const region = guard ? within(outer, guard.expr) : outer;
    if (region === NONE) return;
    if (input) {
      const appended = effects.append && call(APPEND, [cellOf(input), effects.append.expr], input.declared.type);
      for (const value of [effects.set?.expr, appended])
        if (value)
          this.write(
            input,
            region,
            this.apart(ITEM, item, () => this.of(stored(input, value))),
          );
      if (effects.require) this.require(input, region, this.terms.yes);
    }
    if (notesRefusals)
      this.refused = this.diagrams.overlay(this.refused, within(region, not(isTrue(demandOf(constraint)))));
    for (const next of inner) this.apply(next, region, item, notesRefusals);
  }

  /** Over a list that is not known, each effect is some function of all that the constraint reads. */
  private applyBlindly(constraint: Constraint, region: Node, from: readonly Node[]): void {
    const read = new Set(formulasOf([constraint]).flatMap((formula) => [...cellsOf(formula)]));
    const parts = [...from, ...[...read].map((index) => this.cell(index))];
    const something = (type: Type, ...more: Node[]): Node =>
      this.terms.derived(Symbol(), [...parts, ...more], { type, isNullable: true });
    for (const member of membersOf(constraint)) {
      const { input, effects } = member;
      if (input && isWrite(member))
        this.assign(
          input.index,
          this.put(region, something(input.declared.type, this.cell(input.index)), this.cell(input.index)),
        );
      if (input && effects.require) this.require(input, region, this.terms.truth(something(BOOLEAN)));
    }
  }
}

/** A solver whose free things are what a request gives, and the part of a region that the constraints accept. */
export function solverOfRequests(
  run: Run,
  model: Model,
  options: SolverOptions,
  given?: Known,
): { solver: ModelSolver; accepting(region: Node): Node } {
  const constrained = anyWrites(model.constraints)
    ? unlessTooHard(() => new ConstrainedSolver(run, model, { ...options, notesRefusals: true }, given))
    : undefined;
  if (constrained) return { solver: constrained, accepting: (region) => constrained.accepting(region) };
  const solver = new ModelSolver(run, model, options, given);
  const demanded = acceptable(model.constraints);
  return { solver, accepting: (region) => solver.diagrams.within(solver.region(demanded), region) };
}
