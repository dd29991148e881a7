// What generated code needs to answer from a table by itself, where the first row that passes answers.
import type { FunctionWriter } from '../../expression/generate.js';
import { writeFirstProven } from '../../expression/indexing/inline.js';
import type { Run } from '../../expression/run.js';
import type { Expr } from '../../expression/tree.js';
import type { Cell, DirectRows } from '../model.js';
import type { Lookup } from './lookup.js';
import type { Slots } from './slots.js';
import type { Twin } from './twin.js';

interface Parts {
  readonly slots: Slots;
  readonly twin?: Twin | undefined;
  readonly doubts?: ReadonlyMap<number, readonly string[]> | undefined;
}

const isOwnJson = (value: unknown): boolean => value === null || (value !== undefined && typeof value !== 'object');

/** `filled` are the slots that the table itself reads. */
export function directRowsOf({ slots, twin, doubts }: Parts, lookup: Lookup, filled: readonly Expr[]): DirectRows {
  const { keys, index, constants: results } = lookup;
  const isSimple = Uint8Array.from({ length: lookup.rows.length }, (_, position) =>
    Number(
      results.slice(position * keys.length, (position + 1) * keys.length).every(isOwnJson) && !doubts?.has(position),
    ),
  );
  // One place on, so that "no entry" has a place too.
  const sureRows = Int32Array.from([-1, ...index.items.keys()], (entry) => {
    const position = entry < 0 ? -1 : lookup.positionOf(entry);
    return isSimple[position] === 1 && (twin?.agreesOn(position) ?? true) ? position : -1;
  });
  const search = (run: Run, values: readonly Cell[]): number => {
    const position = lookup.first(run, values);
    return typeof position === 'number' && isSimple[position] === 1 && !twin?.mayDiffer(values, position)
      ? position
      : -1;
  };
  const writeSearch = (writer: FunctionWriter, values: readonly string[]): string => {
    const sure = writer.hold(`${writer.constant(sureRows)}[${writeFirstProven(writer, index, values)} + 1]`);
    return writer.hold(`${sure} >= 0 ? ${sure} : ${writer.constant(search)}(run, [${values.join()}])`);
  };
  return { row: slots.row, slots: filled, keys, results, writeSearch };
}
