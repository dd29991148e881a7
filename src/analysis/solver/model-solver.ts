// The solver over a model: its free things are the inputs that are not known.

import { getOrAdd } from '../../common/collections.js';
import type { Declared } from '../../expression/declared/declared.js';
import { isIn } from '../../expression/feel/runtime/comparison.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import {
  and,
  call,
  compare,
  type Expr,
  FALSE,
  isTrue,
  member,
  NOTHING,
  not,
  or,
  type Primitive,
  TRUE,
  UNKNOWN,
} from '../../expression/tree.js';
import { BOOLEAN } from '../../expression/types.js';
import { cellOf } from '../../model/assemble.js';
import { Frame, type Known } from '../../model/frame.js';
import type { Constraint, Input, Model } from '../../model/model.js';
import type { Node } from './diagram.js';
import { Solver, type SolverOptions } from './solver.js';

export class ModelSolver extends Solver {
  private readonly cells = new Map<number, Node>();
  private frame: Frame | undefined;

  /** Without `known`, every input is free. */
  constructor(
    run: Run,
    readonly model: Model,
    options: SolverOptions,
    known?: Known,
  ) {
    super(run, options);
    // A DMN model that is not asked would take each free input for null.
    this.frame = known && new Frame(this.run, model.dmn?.asking ?? model, known.slice());
  }

  cell(index: number): Node {
    return getOrAdd(this.cells, index, () => {
      const { frame, model } = this;
      const [input, value] = [model.inputs[index], model.values[index - model.inputs.length]];
      const concrete = frame && this.attempt(() => frame.read(index));
      if (concrete && concrete.value !== UNKNOWN) return concrete;
      return value ? this.of(value.definition.expr()) : this.input(index, input?.declared);
    });
  }

  /** Gives an input another meaning, and forgets the values that were worked out from the one before. */
  protected assign(index: number, meaning: Node): void {
    const { frame, model, cells } = this;
    this.diagrams.spend(model.blank.length >> 2);
    for (const value of model.values) cells.delete(value.index);
    cells.set(index, meaning);
    if (frame === undefined) return;
    const known = frame.cells.map((cell, other) => (other < model.inputs.length ? cell : undefined));
    known[index] = meaning.isConstant ? (meaning.value as Value) : undefined;
    this.frame = new Frame(this.run, model, known);
  }

  /** A standalone table has one more cell, for whether there is any input. */
  protected input(index: number, declared: Declared | undefined): Node {
    return this.variable(index, declared?.type ?? BOOLEAN, declared);
  }

  protected free({ index }: Extract<Expr, { kind: 'cell' | 'slot' }>): Node {
    return this.cell(index);
  }
}

function among(input: Input, { expr }: NonNullable<Constraint['guard']>): Expr {
  const value = cellOf(input);
  const isListed = (list: Expr): Expr => {
    if (list.kind === 'if')
      return {
        ...list,
        arms: list.arms.map((arm) => ({ ...arm, result: isListed(arm.result) })),
        otherwise: isListed(list.otherwise),
        type: BOOLEAN,
      };
    const isPlain =
      list.kind === 'literal' && Array.isArray(list.value) && list.value.every((item) => typeof item !== 'object');
    return isPlain
      ? member(value, list.value as Primitive[])
      : call({ apply: isIn, needsRun: true }, [value, list], BOOLEAN);
  };
  return or([compare('=', value, NOTHING), isListed(expr)]);
}

/** What one constraint demands where it applies, without those nested in it. */
export function demandOf({ input, effects }: Constraint): Expr {
  return and([
    effects.check ? compare('!=', effects.check.expr, FALSE) : TRUE,
    effects.one_of && input ? among(input, effects.one_of) : TRUE,
    effects.require && input ? compare('!=', cellOf(input), NOTHING) : TRUE,
  ]);
}

/** What constraints that write nothing demand of the inputs, as far as that is a plain condition. */
export function acceptable(constraints: readonly Constraint[]): Expr {
  const demands = constraints.map((constraint): Expr => {
    const { guard, each, inner } = constraint;
    if (each) return TRUE;
    const demanded = and([demandOf(constraint), acceptable(inner)]);
    return guard ? or([not(isTrue(guard.expr)), demanded]) : demanded;
  });
  return and(demands);
}
