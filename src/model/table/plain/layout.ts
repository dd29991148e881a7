// Finds the columns and rules of a plain table, under a band or in a grid.
import type { Diagnostics } from '../../../common/diagnostics.js';
import {
  type Band,
  bandOf,
  type Corner,
  cornerOf,
  startsTable,
  type TableStart,
} from '../../../formats/sheets/headers.js';
import { withPlainSpaces } from '../../../formats/sheets/literals.js';
import { CellAt, isComment, type Sheet, type SheetRow } from '../../../formats/sheets/sheet.js';
import { isTotalsRow } from '../../../formats/sheets/totals.js';
import { checkMarks, isNoColumn, isSpacer, isStruckOut } from './marks.js';

export interface PlainColumn {
  readonly name: string;
  /** In each rule. */
  readonly index: number;
  readonly header: CellAt;
}

export interface PlainLayout {
  readonly headerLine: number;
  readonly conditions: readonly PlainColumn[];
  readonly results: readonly PlainColumn[];
  readonly rules: readonly SheetRow[];
  /** Where a rule's cell stands in the sheet. */
  cellAt(rule: SheetRow, column: PlainColumn): CellAt;
  /** In a grid, where a line has many rules. */
  addressOf?(rule: SheetRow): string;
}

const isBlank = ({ cells }: SheetRow): boolean => cells.every((text) => text === '');
const nameIn = (text: string): string => withPlainSpaces(text.replaceAll('\n', ' '));

/** A title or a footnote: one text, perhaps merged across the sheet, that is more than a word or a short test. */
function isCaption({ cells }: SheetRow): boolean {
  const [text = '', ...others] = new Set(cells.filter(Boolean));
  return others.length === 0 && /\p{L}{2}.* .*\p{L}{2}/u.test(text.slice(0, 200));
}

/** A `#` may also begin a value, as in `#1` or `#FF0000`. */
function isCommentRow(sheet: Sheet, row: SheetRow, diagnostics: Diagnostics): boolean {
  const index = row.cells.findIndex(Boolean);
  const text = row.cells[index] ?? '';
  if (!isComment(text)) return false;
  if (/^#\s|^#$/.test(text) || row.cells.findLastIndex(Boolean) === index) return true;
  if (/^#\d/.test(text)) return false;
  new CellAt(sheet, row, index, diagnostics).doubt(
    'this row is taken for a comment, and may be a rule; put a space after the # of a comment, or quotes around a value',
  );
  return true;
}

/** The rows under the header that are meant as rules. `width` is where the header ends, and `deciding` the columns that are no notes. */
function rowsUnder(
  sheet: Sheet,
  headerAt: number,
  width: number,
  deciding: readonly number[],
  hasResult: (row: SheetRow) => boolean,
  diagnostics: Diagnostics,
): SheetRow[] {
  const below = sheet.rows.slice(headerAt + 1).filter((row) => !isBlank(row) && !isCommentRow(sheet, row, diagnostics));
  const second = below.findIndex(startsTable);
  const rows = second < 0 ? below : below.slice(0, second);
  const firstCellOf = (row: SheetRow): CellAt => new CellAt(sheet, row, row.cells.findIndex(Boolean), diagnostics);
  if (second >= 0)
    firstCellOf(below[second] as SheetRow).doubt(
      'a second table begins here, and is not read; give it a sheet of its own',
    );

  // What stands apart at the end, with no result of its own, is the next table's title or this one's footnotes.
  const isNote = (row: SheetRow): boolean =>
    (second >= 0 && !hasResult(row)) || (isCaption(row) && (!hasResult(row) || row.cells.filter(Boolean).length > 1));
  const lastRule = rows.findLastIndex((row) => !isNote(row));
  const apart = rows.findIndex((row, index) => index > lastRule && row.line > (rows[index - 1]?.line ?? row.line) + 1);
  const rules = (apart < 0 ? rows : rows.slice(0, apart)).filter(
    (row) => !row.isStruck && !isStruckOut(row, deciding) && !isSpacer(row, hasResult),
  );
  if (rules.length > 0 && isTotalsRow(rules, rules.length - 1)) rules.pop();
  // Dashes under the header, for units or as a line, would otherwise answer everything with nothing.
  if (rules.length > 1 && deciding.every((index) => /^[-–—=]*$/.test(rules[0]?.cells[index] ?? ''))) rules.shift();

  for (const row of rules) {
    const beyond = row.cells.length > width ? row.cells.findIndex((text, index) => index >= width && text !== '') : -1;
    if (beyond < 0) continue;
    const mend = sheet.separator
      ? `put quotes around a cell that has a "${sheet.separator}" in it, or give this column a header`
      : 'give this column a header, under Notes if it decides nothing';
    new CellAt(sheet, row, beyond, diagnostics).error('syntax', `this row runs past the header; ${mend}`);
  }
  return rules.filter((row) => !row.isTotal);
}

function bandLayout(sheet: Sheet, bandAt: number, diagnostics: Diagnostics): PlainLayout | undefined {
  const bandRow = sheet.rows[bandAt] as SheetRow;
  const header = sheet.rows[bandAt + 1];
  if (header === undefined || isBlank(header)) {
    const at = new CellAt(sheet, bandRow, bandRow.cells.findIndex(Boolean), diagnostics);
    return at.error('syntax', 'the names of the columns must stand directly under this');
  }
  const width = Math.max(...[bandRow, header].map(({ cells }) => cells.findLastIndex(Boolean) + 1));
  const columns: Record<Band | 'unplaced', PlainColumn[]> = { conditions: [], results: [], notes: [], unplaced: [] };
  let band: Band | undefined;
  for (let index = 0; index < width; index++) {
    band = bandOf(bandRow.cells[index] ?? '') ?? band;
    const name = nameIn(header.cells[index] ?? '');
    // A header that says it holds notes is no condition, whatever band runs over it.
    const isNotes = band === 'notes' || (band !== 'results' && bandOf(name) === 'notes');
    columns[isNotes ? 'notes' : name && band ? band : 'unplaced'].push({
      name,
      index,
      header: new CellAt(sheet, header, index, diagnostics),
    });
  }
  const indexesOf = (among: readonly PlainColumn[]): number[] => among.map(({ index }) => index);
  const isFilled = (row: SheetRow, among: readonly PlainColumn[]): boolean =>
    among.some(({ index }) => row.cells[index]);
  const deciding = indexesOf([...columns.conditions, ...columns.results]);
  const rows = rowsUnder(sheet, bandAt + 1, width, deciding, (row) => isFilled(row, columns.results), diagnostics);
  const isColumn = ({ index }: PlainColumn): boolean => !isNoColumn(header, rows, index);
  const [conditions, results] = [columns.conditions.filter(isColumn), columns.results.filter(isColumn)];
  checkMarks(
    header,
    rows,
    indexesOf([...conditions, ...results]),
    (row, index) => new CellAt(sheet, row, index, diagnostics),
  );
  for (const { name, index, header: cell } of columns.unplaced) {
    const row = rows.find(({ cells }) => cells[index]);
    if (row && name)
      cell.error('syntax', 'no word of the band stands over this column; write If, Then or Notes above it');
    else if (row)
      new CellAt(sheet, row, index, diagnostics).error(
        'syntax',
        'this column has no header; name it, or write Notes in the band above it',
      );
  }
  if (results.length === 0)
    return new CellAt(
      sheet,
      bandRow,
      bandRow.cells.findIndex((text) => bandOf(text) === 'results'),
      diagnostics,
    ).error('syntax', 'no column has a name under this');
  return {
    headerLine: header.line,
    conditions,
    results,
    rules: rows.filter((row) => isFilled(row, conditions) || isFilled(row, results)),
    cellAt: (rule, { index }) => new CellAt(sheet, rule, index, diagnostics),
  };
}

/** One cell of a grid's body, with the tests at its side and above it as the first two of three cells. */
interface Crossing extends SheetRow {
  readonly source: SheetRow;
  readonly index: number;
}

function gridLayout(sheet: Sheet, topAt: number, diagnostics: Diagnostics): PlainLayout {
  const top = sheet.rows[topAt] as SheetRow;
  const corner = cornerOf(top) as Corner;
  const header = new CellAt(sheet, top, corner.index, diagnostics);
  const width = top.cells.findLastIndex(Boolean) + 1;
  const deciding = [...top.cells.keys()].filter(
    (index) => index >= corner.index && index < width && bandOf(top.cells[index] ?? '') !== 'notes',
  );
  const hasResult = ({ cells }: SheetRow): boolean => cells.slice(corner.index + 1).some(Boolean);
  const rows = rowsUnder(sheet, topAt, width, deciding, hasResult, diagnostics);
  const across = deciding.filter(
    (index) =>
      index > corner.index && [top, ...rows].some(({ cells }) => cells[index]) && !isNoColumn(top, rows, index),
  );
  checkMarks(top, rows, [corner.index, ...across], (row, index) => new CellAt(sheet, row, index, diagnostics));
  const originsOf = (row: SheetRow, index: number): [SheetRow, number][] => [
    [row, corner.index],
    [top, index],
    [row, index],
  ];
  const rules = rows.flatMap((source) =>
    across.map((index): Crossing => {
      const origins = originsOf(source, index);
      const cells = origins.map(([row, at]) => row.cells[at] ?? '');
      const stored = origins.map(([row, at]) => row.stored?.[at]);
      return { line: source.line, cells, stored, source, index };
    }),
  );
  const [side, above, result] = [corner.side, corner.top, corner.result].map((name, index) => ({
    name: nameIn(name),
    index,
    header,
  })) as [PlainColumn, PlainColumn, PlainColumn];
  const cellAt = (rule: SheetRow, column: PlainColumn): CellAt => {
    const { source, index } = rule as Crossing;
    return new CellAt(sheet, ...(originsOf(source, index)[column.index] as [SheetRow, number]), diagnostics);
  };
  return {
    headerLine: top.line,
    conditions: [side, above],
    results: [result],
    rules,
    cellAt,
    addressOf: (rule) => cellAt(rule, result).address,
  };
}

export function readPlainLayout(
  sheet: Sheet,
  { layout, index }: TableStart,
  diagnostics: Diagnostics,
): PlainLayout | undefined {
  return layout === 'grid' ? gridLayout(sheet, index, diagnostics) : bandLayout(sheet, index, diagnostics);
}
