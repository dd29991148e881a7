// Makes a value's definition from a table's rows, however they were written.

import { once } from '../../common/collections.js';
import { looseFinder } from '../../common/names.js';
import type { Steps } from '../../common/steps.js';
import { constraintsOn } from '../../expression/constraints.js';
import { contextOf } from '../../expression/feel/lower/collections.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import { indexConditions } from '../../expression/indexing/build.js';
import type { Run } from '../../expression/run.js';
import { and, call, choose, type Expr, firstArm, list, literal, NOTHING, UNKNOWN } from '../../expression/tree.js';
import { ANY, type Type } from '../../expression/types.js';
import type { Branch, Cell, Cells, Choice, ColumnReading, Definition } from '../model.js';
import { Absences } from './absences.js';
import { Lookup, NO_ROW, type Row, slotFiller } from './lookup.js';
import type { NearMisses } from './near-misses.js';
import type { HitPolicy } from './options.js';
import { POLICIES } from './policies.js';
import type { Slots } from './slots.js';

export interface Table {
  readonly file: string;
  readonly headerLine: number;
  readonly policy: HitPolicy;
  /** The type of each result, in one row. */
  readonly fields: ReadonlyMap<string, Type>;
  readonly slots: Slots;
  readonly rows: readonly Row[];
  textOf(position: number): string;
  /** For a plain table. */
  readonly columns?: readonly ColumnReading[];
  readonly nearMisses?: NearMisses;
  readonly readsClock?: boolean;
}

export function resultOf(keys: readonly string[], outputs: readonly Expr[]): Expr {
  const values = outputs.flatMap((output) => (output.kind === 'literal' ? [output.value as Value] : []));
  return values.length === outputs.length ? literal(new Context(keys, values)) : contextOf(keys, outputs);
}

function hasNull(values: readonly Cell[]): boolean {
  for (let index = 0; index < values.length; index++) if (values[index] === null) return true;
  return false;
}

type Combine = (run: Run, positions: readonly number[], results: readonly Cell[]) => Context;

function combinerOf({ policy, rows, file }: Table, keys: readonly string[]): Combine | undefined {
  if (policy === 'first') return undefined;
  return (run, positions, results) =>
    POLICIES[policy].combine(run, {
      keys,
      results: results as readonly Context[],
      placeOf: (hit) => `${rows[positions[hit] ?? 0]?.place} of ${file}`,
    });
}

function meaningOf({ rows, policy }: Table, combine: Combine | undefined, type: Type): Expr {
  if (combine === undefined)
    return firstArm(
      rows.map(({ tests, result }) => ({ condition: and(tests), result })),
      literal(NO_ROW, type),
      type,
    );
  const apply = (run: Run, results: readonly Value[]): Value => {
    const positions = [...results.keys()].filter((position) => results[position] !== null);
    return combine(
      run,
      positions,
      positions.map((position) => results[position] as Value),
    );
  };
  const results = list(rows.map(({ tests, result }) => choose(and(tests), result, NOTHING, ANY)));
  return call({ apply, needsRun: true, mayFail: policy === 'unique' }, [results], type);
}

export function* defineTable(name: string, table: Table): Steps<Definition> {
  const { file, policy, slots, rows, nearMisses, textOf } = table;
  const keys = [...table.fields.keys()];
  const fields = new Map(
    [...table.fields].map(([key, type]) => [key, policy === 'first' ? type : POLICIES[policy].typeOf(type)]),
  );
  const type: Type = {
    kind: 'context',
    fields,
    headerNamed: table.columns && looseFinder(keys.map((key) => [key, key] as const)),
  };
  const combine = combinerOf(table, keys);
  const lookup = new Lookup(yield* indexConditions(rows, ({ tests }) => constraintsOn(slots.row, tests)), keys);

  const fill = slotFiller(slots);
  const absences = new Absences(file, slots, rows);
  const warn = (run: Run, values: readonly Cell[], answering: Row | undefined): void => {
    nearMisses?.warn(run, values, answering);
    absences.warn(run, values, answering);
  };
  const first = (run: Run, frame: Cells): Cell => {
    const values = fill(run, frame);
    const position = lookup.first(run, values);
    if (position === UNKNOWN) return UNKNOWN;
    if (nearMisses?.watchesTypes || hasNull(values))
      warn(run, values, position === undefined ? undefined : rows[position]);
    return position === undefined ? absences.noRow(run, values) : lookup.outputs(run, position, values);
  };
  const all = (run: Run, frame: Cells): Cell => {
    const values = fill(run, frame);
    const fired = lookup.all(run, values);
    warn(run, values, undefined);
    if (fired === UNKNOWN) return UNKNOWN;
    const results = fired.map((position) => lookup.outputs(run, position, values));
    const answer = results.includes(UNKNOWN) ? UNKNOWN : (combine as Combine)(run, fired, results);
    return answer === NO_ROW ? absences.noRow(run, values) : answer;
  };
  const idOf = ({ line, address }: Row): string => `${name}/${address ?? line}`;
  const branchOf = (row: Row, index: number): Branch => {
    const at = { file: file, line: row.line, column: 1 };
    return { id: idOf(row), kind: 'row', at, text: textOf(index), condition: and(row.tests), result: row.result };
  };

  return {
    kind: 'table',
    type,
    columns: table.columns,
    readsClock: table.readsClock === true,
    expr: once(() => meaningOf(table, combine, type)),
    computation: combine ? all : first,
    choice: (): Choice => ({
      at: { file: file, line: table.headerLine, column: 1 },
      mode: combine ? 'all' : 'first',
      branches: rows.map(branchOf),
    }),
    text: `${name} is given by ${policy === 'first' ? 'the first row' : POLICIES[policy].words} of ${file} that matches`,
    trace({ frame }) {
      const values = fill(frame.run, frame);
      const found = combine ? lookup.all(frame.run, values) : lookup.first(frame.run, values);
      const positions = found === UNKNOWN ? [] : [found ?? []].flat();
      const fired = positions.map((position) => rows[position] as Row);
      const words = positions
        .slice(0, 10)
        .map((position) => `${rows[position]?.place} of ${file}: ${textOf(position)}`);
      const text =
        found === UNKNOWN ? 'which row matches is not known yet' : words.join('; ') || `no row of ${file} matches`;
      return { text, details: { rows: fired.map(({ line }) => line) }, taken: fired.map(idOf) };
    },
  };
}
