// Finds the rows of a table that fire, through an index that keeps their order.

import { mapInSteps, type Steps } from '../../common/steps.js';
import { constraintsOn } from '../../expression/constraints.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import { compileExpression, FRAME, FunctionWriter } from '../../expression/generate.js';
import { indexConditions } from '../../expression/indexing/build.js';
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
    /** Where a line may hold many rules: a grid's cell, or the number that DMN gives a rule. */
    readonly address?: string | number,
  ) {}

  get place(): string {
    const { address, line } = this;
    return address === undefined ? `line ${line}` : `${typeof address === 'number' ? 'rule' : 'cell'} ${address}`;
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

const MOST_WAYS = 8;

/** The ways to pass the tests, with one side of each `or`, since an index can use neither side of one. */
function waysOf(tests: readonly Expr[]): (readonly Expr[])[] {
  let ways: (readonly Expr[])[] = [[]];
  for (const test of tests) {
    const sides = test.kind === 'or' && ways.length * test.operands.length <= MOST_WAYS ? test.operands : [test];
    ways = ways.flatMap((way) => sides.map((side) => [...way, side]));
  }
  return ways;
}

export function* lookupOf(rows: readonly Row[], { row }: Slots, keys: readonly string[]): Steps<Lookup> {
  if (!rows.some(({ tests }) => tests.some(({ kind }) => kind === 'or')))
    return new Lookup(rows, yield* indexConditions(rows, ({ tests }) => constraintsOn(row, tests)), undefined, keys);
  const ways = yield* mapInSteps(rows, ({ tests }) => waysOf(tests));
  const owners = ways.flatMap((ofRow, position) => ofRow.map(() => position));
  return new Lookup(rows, yield* indexConditions(ways.flat(), (tests) => constraintsOn(row, tests)), owners, keys);
}

/** Rows are known by their positions. */
export class Lookup {
  private readonly everyEntry: readonly number[];
  /** The outputs of constant rows, side by side: a row's own objects are seldom in cache. */
  readonly constants: (Value | undefined)[] = [];

  constructor(
    readonly rows: readonly Row[],
    readonly index: ConditionIndex<unknown>,
    /** The row of each entry in the index, if some rows have several. */
    private readonly owners: readonly number[] | undefined,
    readonly keys: readonly string[],
  ) {
    this.everyEntry = [...index.items.keys()];
    for (const { result } of rows)
      for (let column = 0; column < keys.length; column++)
        this.constants.push(result.kind === 'literal' ? (result.value as Context).values[column] : undefined);
  }

  outputs(run: Run, position: number, values: readonly Cell[]): Cell {
    const { keys, constants } = this;
    const start = position * keys.length;
    if (constants[start] === undefined) return (this.rows[position] as Row).outputs(run, values);
    const outputs = new Array<Value>(keys.length);
    for (let column = 0; column < keys.length; column++) outputs[column] = constants[start + column] as Value;
    return new Context(keys, outputs);
  }

  /** The index cannot help while a value is unknown, which is the one symbol among them. */
  private candidates(run: Run, values: readonly Cell[]): readonly number[] {
    for (const value of values) if (typeof value === 'symbol') return this.everyEntry;
    const entries = this.index.candidates(values);
    run.spend(entries.length >> 3);
    return entries;
  }

  positionOf(entry: number): number {
    return this.owners === undefined ? entry : (this.owners[entry] as number);
  }

  private fires(run: Run, entry: number, values: readonly Cell[], isIndexed: boolean): Cell {
    return (isIndexed && this.index.proves(entry)) || (this.rows[this.positionOf(entry)] as Row).test(run, values);
  }

  first(run: Run, values: readonly Cell[]): number | undefined | typeof UNKNOWN {
    const entries = this.candidates(run, values);
    for (const entry of entries) {
      const fires = this.fires(run, entry, values, entries !== this.everyEntry);
      if (fires === true) return this.positionOf(entry);
      if (fires === UNKNOWN) return UNKNOWN;
    }
    return undefined;
  }

  all(run: Run, values: readonly Cell[]): number[] | typeof UNKNOWN {
    const entries = this.candidates(run, values);
    const fired: number[] = [];
    for (const entry of entries) {
      const fires = this.fires(run, entry, values, entries !== this.everyEntry);
      if (fires === true && fired.at(-1) !== this.positionOf(entry)) fired.push(this.positionOf(entry));
      if (fires === UNKNOWN) return UNKNOWN;
    }
    run.spend(fired.length);
    return fired;
  }
}
