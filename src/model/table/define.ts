// Makes a value's definition from a table's rows, however they were written.

import { once } from '../../common/collections.js';
import { looseFinder } from '../../common/names.js';
import type { Steps } from '../../common/steps.js';
import { contextOf } from '../../expression/feel/lower/collections.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, FALSE, literal, UNKNOWN } from '../../expression/tree.js';
import type { Type } from '../../expression/types.js';
import type { Branch, Cell, Cells, Choice, ColumnReading, Definition } from '../model.js';
import { Absences, MOST_TRIED } from './absences.js';
import { directRowsOf } from './direct-rows.js';
import { type Lookup, lookupOf, NO_ROW, type Row, slotFiller } from './lookup.js';
import { meaningOf } from './meaning.js';
import type { NearMisses } from './near-misses.js';
import type { HitPolicy } from './options.js';
import { type Combine, isAggregate, POLICIES } from './policies.js';
import { NO_POSITION } from './row-doubts.js';
import type { Slots } from './slots.js';
import type { Answer, Fired, Twin } from './twin.js';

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
  readonly twin?: Twin | undefined;
  /** By position: what a reply that rests on the row must say. */
  readonly doubts?: ReadonlyMap<number, readonly string[]> | undefined;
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

function combinerOf({ policy, rows, file }: Table, keys: readonly string[]): Combine | undefined {
  if (policy === 'first') return undefined;
  return (run, positions, results) =>
    POLICIES[policy].combine(run, {
      keys,
      results: results as readonly Context[],
      placeOf: (hit) => `${rows[positions[hit] ?? 0]?.place} of ${file}`,
    });
}

const ACCUMULATES =
  '"accumulate" gives a list only when two or more rows pass; "hit policy: collect" gives one always, so callers need handle only one shape';

/** While an input is unknown, reasoning may yet settle the answer on any row that has not failed. */
function openRows({ rows, policy }: Table, run: Run, values: readonly Cell[]): number[] {
  const open: number[] = [];
  for (const [position, row] of rows.slice(0, MOST_TRIED).entries()) {
    const passes = row.test(run, values);
    if (passes === true || passes === UNKNOWN) open.push(position);
    if (passes === true && policy === 'first') break;
  }
  return open;
}

export function* defineTable(name: string, table: Table): Steps<Definition> {
  const { file, policy, slots, rows, nearMisses, twin, doubts, textOf } = table;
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
  const lookup = yield* lookupOf(rows, slots, keys);

  const fill = slotFiller(slots);
  // A twin may add slots of its own later.
  const filled = [...slots.definitions];
  const absences = new Absences(file, slots, rows);
  const warnOfNulls = (run: Run, values: readonly Cell[], answering: number | undefined): void => {
    nearMisses?.warn(run, values);
    absences.warn(run, values, answering);
  };
  const answer: Answer = (run, fired, values) => {
    const results = fired.map((position) => lookup.outputs(run, position, values));
    if (combine === undefined) return results[0] ?? NO_ROW;
    return results.includes(UNKNOWN) ? UNKNOWN : combine(run, fired, results);
  };
  const tellDoubts = (run: Run, fired: Fired, values: readonly Cell[]): void => {
    const positions = fired === UNKNOWN ? openRows(table, run, values) : fired;
    for (const position of positions.length === 0 ? [NO_POSITION] : positions) run.tell(doubts?.get(position) ?? []);
  };
  const firedOf = (found: ReturnType<Lookup['first']>): Fired =>
    found === UNKNOWN ? found : found === undefined ? [] : [found];
  const first = (run: Run, frame: Cells): Cell => {
    const values = fill(run, frame);
    const position = lookup.first(run, values);
    if (twin?.mayDiffer(values, position === UNKNOWN ? undefined : position))
      twin.warn(run, frame, firedOf(position), answer);
    if (doubts && (typeof position !== 'number' || doubts.has(position))) tellDoubts(run, firedOf(position), values);
    if (position === UNKNOWN) return UNKNOWN;
    if (hasNull(values)) warnOfNulls(run, values, position);
    return position === undefined ? absences.noRow(run, values) : lookup.outputs(run, position, values);
  };
  const all = (run: Run, frame: Cells): Cell => {
    const values = fill(run, frame);
    const fired = lookup.all(run, values);
    if (twin?.mayDiffer(values, undefined)) twin.warn(run, frame, fired, answer);
    if (doubts) tellDoubts(run, fired, values);
    warnOfNulls(run, values, undefined);
    const result = fired === UNKNOWN ? UNKNOWN : answer(run, fired, values);
    return result === NO_ROW ? absences.noRow(run, values) : result;
  };
  const computation = combine ? all : first;
  const idOf = ({ line, address }: Row): string => `${name}/${address ?? line}`;
  const branchOf = (row: Row, index: number): Branch => {
    const at = { file: file, line: row.line, column: 1 };
    return {
      id: idOf(row),
      kind: 'row',
      at,
      place: row.place,
      text: textOf(index),
      condition: and(row.tests),
      result: row.result,
    };
  };

  return {
    kind: 'table',
    type,
    columns: table.columns,
    readsClock: table.readsClock === true,
    expr: once(() => meaningOf(rows, policy, combine, type)),
    computation,
    direct: () => (combine ? undefined : directRowsOf(table, lookup, filled)),
    choice: (): Choice => ({
      at: { file: file, line: table.headerLine, column: 1 },
      mode: policy === 'first' || policy === 'unique' ? policy : 'all',
      advice: policy === 'accumulate' ? ACCUMULATES : undefined,
      // These answer even when no row passes, so they have no gaps.
      ...((policy === 'collect' || isAggregate(policy)) && { expected: FALSE }),
      passing(frame) {
        const fired = lookup.all(frame.run, fill(frame.run, frame));
        return fired === UNKNOWN ? [] : fired.map((position) => branchOf(rows[position] as Row, position));
      },
      passesNone(frame) {
        const fired = lookup.all(frame.run, fill(frame.run, frame));
        return fired !== UNKNOWN && fired.length === 0;
      },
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
