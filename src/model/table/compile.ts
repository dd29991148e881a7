// Compiles a sheet into a value's definition.

import { once } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { Steps } from '../../common/steps.js';
import { interned } from '../../common/text.js';
import { constraintsOn } from '../../expression/constraints.js';
import { contextOf } from '../../expression/feel/lower/collections.js';
import { Context, type Value } from '../../expression/feel/runtime/values.js';
import { indexConditions } from '../../expression/indexing/build.js';
import type { Run } from '../../expression/run.js';
import { and, call, choose, type Expr, firstArm, list, literal, NOTHING, UNKNOWN } from '../../expression/tree.js';
import { ANY, NULL, type Type, unify } from '../../expression/types.js';
import type { Sheet, SheetRow } from '../../formats/sheets/sheet.js';
import type { Branch, Cell, Cells, Choice, Definition } from '../model.js';
import { Absences } from './absences.js';
import { isComment, isOutput, type Layout, readLayout } from './layout.js';
import { accumulated, Lookup, NO_ROW, Row, slotFiller } from './lookup.js';
import { NearMisses } from './near-misses.js';
import { RowReader } from './rows.js';
import type { TableHost } from './slots.js';

const CONSTANT_MARK = /^[:=]?=\s*(?=(?:nil|true|false|[-+]?[\d.]+)$)/;

function describeRow({ columns }: Layout, { cells }: SheetRow): string {
  const filled = columns.flatMap((column) => {
    const text = cells[column.index] ?? '';
    return (text === '' && !isOutput(column)) || isComment(text) ? [] : [{ column, text }];
  });
  const tests = filled
    .filter(({ column }) => !isOutput(column))
    .map(({ column, text }) => {
      if (column.type === 'guard' || column.type === 'if') return text;
      return column.type === 'path' ? `within ${text}` : `${column.name} ${/^[<>=!]/.test(text) ? '' : 'is '}${text}`;
    });
  const outputs = filled
    .filter(({ column }) => isOutput(column))
    .map(
      ({ column, text }) =>
        `${column.name} is ${(column.type === 'out' ? text.replace(CONSTANT_MARK, '') : text) || '""'}`,
    );
  return `${tests.length === 0 ? 'in any case' : `when ${tests.join(' and ')}`}, ${outputs.join(' and ')}`;
}

function meaningOf(rows: readonly Row[], accumulates: boolean, type: Type): Expr {
  if (!accumulates)
    return firstArm(
      rows.map(({ tests, result }) => ({ condition: and(tests), result })),
      literal(NO_ROW, type),
      type,
    );
  return call(
    { apply: accumulated },
    [list(rows.map(({ tests, result }) => choose(and(tests), result, NOTHING, type)))],
    type,
  );
}

const LOOKS_TYPED = /^(true|false|[-+]?(0|[1-9]\d*)(\.\d+)?)$/i;
const ROWS_LOOKED_AT = 100;

/** Text that only lacks `typed` to be a number says so, since converting it at each use is the wrong mend. */
function typeOfColumn({ file }: Sheet, { options, columns, rules }: Layout, name: string, type: Type): Type {
  if (type.kind !== 'string' || options.isTyped) return type === NULL ? ANY : type;
  const column = columns.find((other) => other.type === 'out' && other.name === name);
  const lacksTyped =
    column && rules.slice(0, ROWS_LOOKED_AT).some(({ cells }) => LOOKS_TYPED.test(cells[column.index] ?? ''));
  return lacksTyped ? { ...type, advice: `add "typed" above the header of ${file}, or its bare cells are text` } : type;
}

function resultOf(keys: readonly string[], outputs: readonly Expr[]): Expr {
  const values = outputs.flatMap((output) => (output.kind === 'literal' ? [output.value as Value] : []));
  return values.length === outputs.length ? literal(new Context(keys, values)) : contextOf(keys, outputs);
}

function hasNull(values: readonly Cell[]): boolean {
  for (let index = 0; index < values.length; index++) if (values[index] === null) return true;
  return false;
}

export function* compileTable(
  name: string,
  sheet: Sheet,
  host: TableHost,
  diagnostics: Diagnostics,
): Steps<Definition | undefined> {
  const layout = readLayout(host.isInModel ? { ...sheet, isTyped: true } : sheet, host.isInModel, diagnostics);
  if (layout === undefined) return undefined;
  const { accumulates } = layout.options;
  const keys = [...new Set(layout.columns.filter(isOutput).map((column) => interned(column.name)))];
  const types = keys.map(() => (accumulates ? ANY : NULL));
  const reader = new RowReader(sheet, layout, host, diagnostics);
  const { slots } = reader;
  const nearMisses = new NearMisses(slots, layout.options.isTyped);
  const rows: Row[] = [];
  for (const source of layout.rules) {
    const { tests, outputs } = reader.read(source);
    for (const [index, output] of outputs.entries()) types[index] = unify(types[index] ?? NULL, output.type);
    const row = new Row(source.line, tests, resultOf(keys, outputs), slots);
    nearMisses.note(row);
    rows.push(row);
    yield;
  }
  reader.finish();
  nearMisses.finish();
  const lookup = new Lookup(yield* indexConditions(rows, ({ tests }) => constraintsOn(slots.row, tests)), keys);

  const fill = slotFiller(slots);
  const absences = new Absences(sheet.file, slots, rows);
  const warn = (run: Run, values: readonly Cell[], answering: Row | undefined): void => {
    nearMisses.warn(run, values, answering);
    absences.warn(run, values, answering);
  };
  const first = (run: Run, frame: Cells): Cell => {
    const values = fill(run, frame);
    const position = lookup.first(run, values);
    if (position === UNKNOWN) return UNKNOWN;
    if (nearMisses.watchesTypes || hasNull(values))
      warn(run, values, position === undefined ? undefined : rows[position]);
    return position === undefined ? absences.noRow(run, values) : lookup.outputs(run, position, values);
  };
  const all = (run: Run, frame: Cells): Cell => {
    const values = fill(run, frame);
    const fired = lookup.all(run, values);
    warn(run, values, undefined);
    if (fired !== UNKNOWN && fired.length === 0) return absences.noRow(run, values);
    const results: Cell[] =
      fired === UNKNOWN ? [fired] : fired.map((position) => lookup.outputs(run, position, values));
    return results.includes(UNKNOWN) ? UNKNOWN : accumulated(results);
  };
  const idOf = ({ line }: Pick<Row, 'line'>): string => `${name}/${line}`;
  const textOf = (index: number): string => describeRow(layout, layout.rules[index] as SheetRow);
  const branchOf = (row: Row, index: number): Branch => {
    const at = { file: sheet.file, line: row.line, column: 1 };
    return { id: idOf(row), kind: 'row', at, text: textOf(index), condition: and(row.tests), result: row.result };
  };
  const type: Type = {
    kind: 'context',
    fields: new Map(keys.map((key, index) => [key, typeOfColumn(sheet, layout, key, types[index] ?? NULL)])),
  };

  return {
    kind: 'table',
    type,
    expr: once(() => meaningOf(rows, accumulates, type)),
    computation: accumulates ? all : first,
    choice: (): Choice => ({
      at: { file: sheet.file, line: layout.headerLine, column: 1 },
      mode: accumulates ? 'all' : 'first',
      branches: rows.map(branchOf),
    }),
    text: `${name} is given by ${accumulates ? 'every row' : 'the first row'} of ${sheet.file} that matches`,
    trace({ frame }) {
      const values = fill(frame.run, frame);
      const found = accumulates ? lookup.all(frame.run, values) : lookup.first(frame.run, values);
      const positions = found === UNKNOWN ? [] : [found ?? []].flat();
      const fired = positions.map((position) => rows[position] as Row);
      const words = positions
        .slice(0, 10)
        .map((position) => `line ${rows[position]?.line} of ${sheet.file}: ${textOf(position)}`);
      const text =
        found === UNKNOWN
          ? 'which row matches is not known yet'
          : words.join('; ') || `no row of ${sheet.file} matches`;
      return { text, details: { rows: fired.map(({ line }) => line) }, taken: fired.map(idOf) };
    },
  };
}
