// The cells of one evaluation. Each value is computed when first read, and once.

import { hasCode, messageOf, placed } from '../common/errors.js';
import type { Json } from '../common/json.js';
import { quote } from '../common/names.js';
import { type Value, valueToJson } from '../expression/feel/runtime/values.js';
import { compileExpression, FRAME } from '../expression/generate.js';
import type { Blaming } from '../expression/notes.js';
import type { Run } from '../expression/run.js';
import { cellsOf, type Expr, UNKNOWN, type Variable } from '../expression/tree.js';
import type { Cell, Cells, Model, ModelValue } from './model.js';

/** By cell index. An input that is unknown, and every value, is undefined. */
export type Known = (Value | undefined)[];

/** The current item, in a constraint with `each`. */
export const ITEM: Variable = { name: 'item' };

export function computationOf(expr: Expr): (run: Run, frame: Cells, item?: Value) => Cell {
  return compileExpression<Cell>([FRAME, ITEM], expr, 'own');
}

const computations = new WeakMap<Expr, ReturnType<typeof computationOf>>();

export class Frame implements Cells, Blaming {
  /** The inputs that evaluation has met, in order: the unknown ones, or with `hidden` all of them. */
  met: number[] | undefined = undefined;
  /** Set once the solver has settled the answer, to say how. */
  settle: ((expr: Expr) => Cell) | undefined = undefined;

  /** Takes `cells` for its own. `hidden` holds inputs that are to be noted when first read. */
  constructor(
    readonly run: Run,
    readonly model: Model,
    readonly cells: (Cell | undefined)[],
    private readonly hidden?: Known,
  ) {}

  static watching(run: Run, model: Model, known: Known): Frame {
    return new Frame(
      run,
      model,
      known.map((value, index) => (index < model.inputs.length ? undefined : value)),
      known,
    );
  }

  read(index: number): Cell {
    const cell = this.cells[index];
    return cell === undefined ? this.compute(index) : cell;
  }

  compute(index: number): Cell {
    const { inputs, values } = this.model;
    const cell = index < inputs.length ? this.meet(index) : this.derive(values[index - inputs.length] as ModelValue);
    this.cells[index] = cell;
    return cell;
  }

  private meet(index: number): Cell {
    this.met ??= [];
    this.met.push(index);
    const value = this.hidden?.[index];
    if (value !== undefined) return value;
    const { dmn, inputs } = this.model;
    return dmn?.asking ? this.run.warn(`${quote(inputs[index]?.name ?? '')} was not given, so it is null`) : UNKNOWN;
  }

  private derive(value: ModelValue): Cell {
    const { run } = this;
    const outer = run.place;
    run.place = value.name;
    try {
      return value.computation(run, this);
    } catch (error) {
      if (error === UNKNOWN) return UNKNOWN;
      if (this.model.dmn && hasCode(error, 'evaluation_error')) return run.warn(`${error.message}, so it is null`);
      // Only the innermost value is named.
      throw messageOf(error).startsWith('computing ') ? error : placed(error, `computing ${value.name}`);
    } finally {
      run.place = outer;
    }
  }

  /** A DMN value may hold a function, which must not cost the reply its other values. */
  jsonOf(value: Value): Json {
    return valueToJson(this.run, value, this.model.dmn !== undefined);
  }

  absentBehind(index: number): string[] {
    const { inputs, values } = this.model;
    const nulls = new Set([index]);
    for (const cell of nulls) {
      const definition = values[cell - inputs.length]?.definition;
      const parts = definition && definition.kind !== 'table' ? cellsOf(definition.expr()) : [];
      for (const part of parts) if (this.cells[part] === null) nulls.add(part);
    }
    this.run.spend(nulls.size * 8);
    return [...nulls].flatMap((cell) => inputs[cell]?.name ?? []);
  }

  /** As `evaluate`, but known wherever the unknown inputs cannot change it. */
  judge(expr: Expr): Cell {
    const cell = this.evaluate(expr);
    return cell === UNKNOWN && this.settle ? this.settle(expr) : cell;
  }

  /** For an expression that is not a value of the model. */
  evaluate(expr: Expr, item: Value = null): Cell {
    const computation = computations.get(expr) ?? computationOf(expr);
    computations.set(expr, computation);
    try {
      return computation(this.run, this, item);
    } catch (error) {
      if (error === UNKNOWN) return UNKNOWN;
      throw error;
    }
  }
}
