// Reads a table with `in:` headers, in the dialect of the Ruby gem csv_decision.
import type { Diagnostics } from '../../common/diagnostics.js';
import type { Steps } from '../../common/steps.js';
import { interned } from '../../common/text.js';
import { ANY, NULL, type Type, unify } from '../../expression/types.js';
import type { Sheet, SheetRow } from '../../formats/sheets/sheet.js';
import { isComment } from '../../formats/sheets/sheet.js';
import { resultOf, type Table } from './define.js';
import { isOutput, type Layout, readLayout } from './layout.js';
import { Row } from './lookup.js';
import { NearMisses } from './near-misses.js';
import { checkAggregated } from './policies.js';
import { RowDoubts } from './row-doubts.js';
import { RowReader } from './rows.js';
import type { TableHost } from './slots.js';
import { Twin } from './twin.js';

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

export function* readPrefixedTable(sheet: Sheet, host: TableHost, diagnostics: Diagnostics): Steps<Table | undefined> {
  const layout = readLayout(host.isInModel ? { ...sheet, isTyped: true } : sheet, host.isInModel, diagnostics);
  if (layout === undefined) return undefined;
  const keys = [...new Set(layout.columns.filter(isOutput).map((column) => interned(column.name)))];
  const types = keys.map(() => NULL);
  const reader = new RowReader(sheet, layout, host, diagnostics);
  const { slots, rereader } = reader;
  const doubts = new RowDoubts(sheet, layout, rereader, diagnostics);
  const kinds = keys.map(() => new Map<string, Type>());
  const rows: Row[] = [];
  for (const source of layout.rules) {
    const { tests, outputs } = reader.read(source);
    for (const [index, { type }] of outputs.entries()) {
      types[index] = unify(types[index] ?? NULL, type);
      kinds[index]?.set(type.kind, type);
    }
    doubts.note(rows.length, source, outputs);
    rows.push(new Row(source.line, tests, resultOf(keys, outputs), slots));
    yield;
  }
  reader.finish();
  for (const { name, header } of layout.columns.filter(isOutput)) {
    const found = [...(kinds[keys.indexOf(name)]?.values() ?? [])];
    checkAggregated(
      layout.options.policy,
      header,
      found.map((type) => typeOfColumn(sheet, layout, name, type)),
    );
  }
  return {
    file: sheet.file,
    headerLine: layout.headerLine,
    policy: layout.options.policy,
    fields: new Map(keys.map((key, index) => [key, typeOfColumn(sheet, layout, key, types[index] ?? NULL)])),
    slots,
    rows,
    textOf: (position) => describeRow(layout, layout.rules[position] as SheetRow),
    nearMisses: new NearMisses(slots, rereader.others.values()),
    twin: rereader.others.size === 0 ? undefined : yield* new Twin(sheet, layout, rereader, slots, rows).prepare(),
    doubts: doubts.byRow.size === 0 ? undefined : doubts.byRow,
  };
}
