// Finds the rows of a table that fire, through an index that keeps their order.

import { Context, type Value } from '../../expression/feel/runtime/values.js';
import { compileExpression, FRAME, FunctionWriter } from '../../expression/generate.js';
import type { ConditionIndex } from '../../expression/indexing/condition-index.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, UNKNOWN } from '../../expression/tree.js';
import type { Cell, Cells } from '../model.js';
import type { Slots } from './slots.js';

type RowFunction = (run: Run, slots: readonly Cell[]) => Cell;

export const NO_ROW = new Context([], []);

export class Row {
  private compiledTest: RowFunction | undefined = undefined;
  private compiledResult: RowFunction | undefined = undefined;

  constructor(
    readonly line: number,
    readonly tests: readonly Expr[],
    readonly result: Expr,
    private readonly slots: Slots,
    /** In a grid, where a line has many rules. */
    readonly address?: string,
  ) {}

  get place(): string {
    return this.address ? `cell ${this.address}` : `line ${this.line}`;
  }

  /** Code is written on first use: most rows of a large table wait long for theirs. */
  test(run: Run, values: readonly Cell[]): Cell {
    this.compiledTest ??= compileExpression<Cell>([this.slots.row], and(this.tests));
    run.spend(1);
    return this.compiledTest(run, values);
  }

  outputs(run: Run, values: readonly Cell[]): Cell {
    this.compiledResult ??= compileExpression<Cell>([this.slots.row], this.result);
    return this.compiledResult(run, values);
  }
}

export function slotFiller({ row, definitions }: Slots): (run: Run, frame: Cells) => Cell[] {
  const writer = new FunctionWriter();
  const frame = writer.bind(FRAME);
  const values = writer.bind(row, writer.hold(`[${definitions.map(() => 'null').join()}]`));
  for (const [index, definition] of definitions.entries()) writer.store(`${values}[${index}]`, definition);
  writer.line(`return ${values};`);
  return writer.finish([frame], 'own');
}

/** Rows are known by their positions. */
export class Lookup {
  private readonly everyPosition: readonly number[];
  /** The outputs of constant rows, side by side: a row's own objects are seldom in cache. */
  private readonly constants: (Value | undefined)[] = [];

  constructor(
    private readonly index: ConditionIndex<Row>,
    private readonly keys: readonly string[],
  ) {
    this.everyPosition = [...index.items.keys()];
    for (const { result } of index.items)
      for (let column = 0; column < keys.length; column++)
        this.constants.push(result.kind === 'literal' ? (result.value as Context).values[column] : undefined);
  }

  outputs(run: Run, position: number, values: readonly Cell[]): Cell {
    const { keys, constants } = this;
    const start = position * keys.length;
    if (constants[start] === undefined) return (this.index.items[position] as Row).outputs(run, values);
    const outputs = new Array<Value>(keys.length);
    for (let column = 0; column < keys.length; column++) outputs[column] = constants[start + column] as Value;
    return new Context(keys, outputs);
  }

  /** The index cannot help while a value is unknown, which is the one symbol among them. */
  private candidates(run: Run, values: readonly Cell[]): readonly number[] {
    for (const value of values) if (typeof value === 'symbol') return this.everyPosition;
    const positions = this.index.candidates(values);
    run.spend(positions.length >> 3);
    return positions;
  }

  private fires(run: Run, position: number, values: readonly Cell[], isIndexed: boolean): Cell {
    return (isIndexed && this.index.proves(position)) || (this.index.items[position] as Row).test(run, values);
  }

  first(run: Run, values: readonly Cell[]): number | undefined | typeof UNKNOWN {
    const positions = this.candidates(run, values);
    for (const position of positions) {
      const fires = this.fires(run, position, values, positions !== this.everyPosition);
      if (fires === true) return position;
      if (fires === UNKNOWN) return UNKNOWN;
    }
    return undefined;
  }

  all(run: Run, values: readonly Cell[]): number[] | typeof UNKNOWN {
    const positions = this.candidates(run, values);
    const fired: number[] = [];
    for (const position of positions) {
      const fires = this.fires(run, position, values, positions !== this.everyPosition);
      if (fires === true) fired.push(position);
      if (fires === UNKNOWN) return UNKNOWN;
    }
    run.spend(fired.length);
    return fired;
  }
}
