// Finds a table's options, header, defaults and rules.
import type { Diagnostics } from '../../common/diagnostics.js';
import { nearMiss, quote } from '../../common/names.js';
import { startOf } from '../../common/position.js';
import { CellAt, HEADER_CELL, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';

export type ColumnType =
  'in' | 'in/text' | 'set' | 'set/nil?' | 'set/blank?' | 'guard' | 'out' | 'out/text' | 'if' | 'path';

export interface Column {
  readonly type: ColumnType;
  readonly name: string;
  readonly index: number;
  readonly header: CellAt;
}

export interface Options {
  accumulates: boolean;
  regexpImplicit: boolean;
  isTyped: boolean;
}

export interface Layout {
  readonly options: Options;
  readonly headerLine: number;
  readonly columns: readonly Column[];
  readonly defaults: SheetRow | undefined;
  readonly rules: readonly SheetRow[];
}

export const NAME = String.raw`[\p{L}\p{N}_][\p{L}\p{M}\p{N}_:/!?]*`;
const COLUMN_NAME = new RegExp(`^${NAME}$`, 'u');
const OPTIONS: Record<string, Partial<Options>> = {
  first_match: { accumulates: false },
  accumulate: { accumulates: true },
  regexp_implicit: { regexpImplicit: true },
  typed: { isTyped: true },
  text_only: {},
  string_search: {},
};

/** As Excel and LibreOffice write them, in English and in the larger European languages. */
const SPREADSHEET_ERROR = /^(#[¡¿]?[\p{Lu}][\p{Lu}/0_]*[!?]|#(N\/[ADB]|NV|N\/D|GETTING_DATA|Н\/Д)|Err:5\d\d)$/u;

export const isSet = ({ type }: Column): boolean => type.startsWith('set');
export const isOutput = ({ type }: Column): boolean => type.startsWith('out');
export const isInput = (column: Column): boolean => column.type.startsWith('in') || isSet(column);

export function isComment(text: string): boolean {
  return text.startsWith('#') && !SPREADSHEET_ERROR.test(text);
}

/** The cell's text, or "" for a comment. */
export function contentOf(cell: CellAt): string {
  if (SPREADSHEET_ERROR.test(cell.text))
    return cell.error('invalid_value', 'this is a spreadsheet error; mend the formula') ?? '';
  return isComment(cell.text) ? '' : cell.text;
}

function readOptions(sheet: Sheet, rows: readonly SheetRow[], diagnostics: Diagnostics): Options {
  const options: Options = { accumulates: false, regexpImplicit: false, isTyped: sheet.isTyped };
  for (const row of rows) {
    for (const [index, text] of row.cells.entries()) {
      const meant = isComment(text) ? undefined : nearMiss(text, Object.keys(OPTIONS));
      if (meant === text.toLowerCase()) Object.assign(options, OPTIONS[meant]);
      else if (meant)
        new CellAt(sheet.file, row, index, diagnostics).warn(
          `this is not an option, so it is ignored; did you mean ${quote(meant)}?`,
        );
    }
  }
  return options;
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
      'the table has no header: a row with cells like "in: name" and "out: name"',
    );
  }
  const columns = header.cells.flatMap(
    (_, index) => readColumn(new CellAt(sheet.file, header, index, diagnostics), allowsDots) ?? [],
  );
  checkNames(columns);
  const setting = columns.find(isSet);
  const defaults = setting && rows[headerAt + 1];
  if (setting && !defaults)
    return setting.header.error('syntax', 'a set column needs a row of defaults under the header');
  const options = readOptions(sheet, rows.slice(0, headerAt), diagnostics);
  return { options, headerLine: header.line, columns, defaults, rules: rows.slice(headerAt + (defaults ? 2 : 1)) };
}
