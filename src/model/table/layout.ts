// Finds a table's options, header, defaults and rules.

import type { Diagnostics } from '../../common/diagnostics.js';
import { startOf } from '../../common/position.js';
import { HEADER_CELL } from '../../formats/sheets/headers.js';
import { CellAt, isComment, isSpreadsheetError, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';
import { type Options, readOptions } from './options.js';

export type ColumnType =
  'in' | 'in/text' | 'set' | 'set/nil?' | 'set/blank?' | 'guard' | 'out' | 'out/text' | 'if' | 'path';

export interface Column {
  readonly type: ColumnType;
  readonly name: string;
  readonly index: number;
  readonly header: CellAt;
}

export interface Layout {
  readonly options: Options;
  readonly headerLine: number;
  /** In cells, the empty ones too. */
  readonly headerWidth: number;
  readonly columns: readonly Column[];
  readonly defaults: SheetRow | undefined;
  readonly rules: readonly SheetRow[];
}

export const NAME = String.raw`[\p{L}\p{N}_][\p{L}\p{M}\p{N}_:/!?]*`;
const COLUMN_NAME = new RegExp(`^${NAME}$`, 'u');
export const isSet = ({ type }: Column): boolean => type.startsWith('set');
export const isOutput = ({ type }: Column): boolean => type.startsWith('out');
export const isInput = (column: Column): boolean => column.type.startsWith('in') || isSet(column);

/** The cell's text, or "" for a comment. */
export function contentOf(cell: CellAt): string {
  if (isSpreadsheetError(cell.text))
    return cell.error('invalid_value', 'this is a spreadsheet error; mend the formula') ?? '';
  return isComment(cell.text) ? '' : cell.text;
}

function readColumn(header: CellAt, allowsDots: boolean): Column | undefined {
  const text = contentOf(header);
  if (text === '') return undefined;
  const [, written, rest = ''] = HEADER_CELL.exec(text) ?? [];
  if (written === undefined)
    return header.error(
      'syntax',
      'a header cell must be like "in: name" or "out: name"; leave it empty to ignore the column',
    );
  const [type, name] = [written.toLowerCase() as ColumnType, rest.replace(/\s/g, '_')];
  const needsNoName = type === 'if' || (name === '' && (type === 'guard' || type === 'path'));
  if (needsNoName || (allowsDots ? name.split('.') : [name]).every((part) => COLUMN_NAME.test(part))) {
    return { type, name, index: header.column - 1, header };
  }
  return header.error('syntax', "a column's name must be letters, digits and underscores");
}

function checkNames(columns: readonly Column[]): void {
  const inputs = new Set(columns.filter(isInput).map(({ name }) => name));
  const outputs = new Set<string>();
  for (const { name, header } of columns.filter(isOutput)) {
    if (outputs.has(name) || inputs.has(name))
      header.error('duplicate_name', `another ${outputs.has(name) ? 'output' : 'input'} has this name`);
    outputs.add(name);
  }
}

export function readLayout(sheet: Sheet, allowsDots: boolean, diagnostics: Diagnostics): Layout | undefined {
  const rows = sheet.rows.filter(({ cells }) => cells.some((text) => text !== '' && !isComment(text)));
  const headerAt = rows.findIndex(({ cells }) => cells.some((text) => HEADER_CELL.test(text)));
  const header = rows[headerAt];
  if (header === undefined) {
    return diagnostics.error(
      startOf(sheet.file),
      'syntax',
      'it is not said which columns are results; above the header, write If over the first condition and Then over the first result',
    );
  }
  const errorsBefore = diagnostics.errorCount;
  const columns = header.cells.flatMap(
    (_, index) => readColumn(new CellAt(sheet, header, index, diagnostics), allowsDots) ?? [],
  );
  checkNames(columns);
  if (!columns.some(isOutput) && diagnostics.errorCount === errorsBefore)
    columns.at(-1)?.header.doubt('the table has no output column, so every answer is empty; head a column "out: name"');
  const setting = columns.find(isSet);
  const defaults = setting && rows[headerAt + 1];
  if (setting && !defaults)
    return setting.header.error('syntax', 'a set column needs a row of defaults under the header');
  const options = readOptions(sheet, rows.slice(0, headerAt), false, diagnostics);
  return {
    options,
    headerLine: header.line,
    headerWidth: header.cells.length,
    columns,
    defaults,
    rules: rows.slice(headerAt + (defaults ? 2 : 1)),
  };
}
