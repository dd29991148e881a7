// Finds the rows of a table that fire, through an index that keeps their order.
import { type ConditionIndex, candidatesIn, type Indexed } from '../../expression/condition-index.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import { compileExpression, FRAME, FunctionWriter } from '../../expression/generate.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, UNKNOWN } from '../../expression/tree.js';
import type { Cell, Cells } from '../model.js';
import type { Slots } from './slots.js';

type RowFunction = (run: Run, slots: readonly Cell[]) => Cell;

export const NO_ROW = new Context([], []);

export class Row implements Indexed {
  private compiledTest: RowFunction | undefined = undefined;
  private compiledResult: RowFunction | undefined = undefined;
  private readonly constant: Value | undefined;

  constructor(
    readonly line: number,
    readonly tests: readonly Expr[],
    readonly result: Expr,
    public constraints: Indexed['constraints'],
    private readonly slots: Slots,
  ) {
    this.constant = result.kind === 'literal' ? (result.value as Value) : undefined;
  }

  get order(): number {
    return this.line;
  }

  /** Code is written on first use: most rows of a large table wait long for theirs. */
  test(run: Run, values: readonly Cell[]): Cell {
    this.compiledTest ??= compileExpression<Cell>([this.slots.row], and(this.tests));
    run.spend(1);
    return this.compiledTest(run, values);
  }

  outputs(run: Run, values: readonly Cell[]): Cell {
    if (this.constant !== undefined) return this.constant;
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

/** With two or more rows, each output is the list of theirs. */
export function accumulated(results: readonly Cell[]): Context {
  const rows = results.filter((result) => result instanceof Context);
  const [first = NO_ROW] = rows;
  return rows.length < 2
    ? first
    : new Context(
        first.keys,
        first.keys.map((_, index) => rows.map(({ values }) => values[index] ?? null)),
      );
}

export class Lookup {
  constructor(
    private readonly rows: readonly Row[],
    private readonly index: ConditionIndex<Row>,
  ) {}

  private candidates(run: Run, values: readonly Cell[]): readonly Row[] {
    for (const value of values) if (value === UNKNOWN) return this.rows;
    const rows = candidatesIn(this.index, values);
    run.spend(rows.length >> 3);
    return rows;
  }

  first(run: Run, values: readonly Cell[]): Row | undefined | typeof UNKNOWN {
    for (const row of this.candidates(run, values)) {
      const fires = row.test(run, values);
      if (fires === UNKNOWN) return UNKNOWN;
      if (fires === true) return row;
    }
    return undefined;
  }

  all(run: Run, values: readonly Cell[]): Row[] | typeof UNKNOWN {
    const fired: Row[] = [];
    for (const row of this.candidates(run, values)) {
      const fires = row.test(run, values);
      if (fires === UNKNOWN) return UNKNOWN;
      if (fires === true) fired.push(row);
    }
    return fired;
  }
}
