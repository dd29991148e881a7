// What struck-out cells, totals, placeholders and merged rows mean to a sheet, by the layout of its table.
import type { Diagnostics } from '../../common/diagnostics.js';
import { findTable, HEADER_CELL } from './headers.js';
import { CellAt, type Notice, type Sheet, type SheetRow } from './sheet.js';
import { isTotalsRow } from './totals.js';

export const RECALCULATE = 'open the file in a spreadsheet program, recalculate it and save it';
export const PLACEHOLDER = `this formula was never calculated, and its result is the placeholder of the program that wrote the file; ${RECALCULATE}`;

/** Under `in:` headers every row counts, so one that its owner would not count carries a doubt. */
function withDoubts(sheet: Sheet, headerAt: number, diagnostics: Diagnostics): Sheet {
  const headers = sheet.rows[headerAt]?.cells ?? [];
  const columns = [...headers.keys()].filter((index) => HEADER_CELL.test(headers[index] ?? ''));
  const body = sheet.rows.slice(headerAt + 1);
  const notices: Notice[] = [...(sheet.notices ?? [])];
  const doubted = (row: SheetRow, position: number): SheetRow => {
    const isTotal = row.isTotal || (position === body.length - 1 && isTotalsRow(body, position));
    if (row.marks === undefined && !isTotal) return row;
    const at = (index: number): CellAt => new CellAt(sheet, row, index, diagnostics);
    const struck = columns.find((index) => row.marks?.[index]?.isStruck);
    const placeholders = columns.filter((index) => row.marks?.[index]?.isPlaceholder);
    const counts = 'but under "in:" headers it counts; delete it if it should not';
    const doubts = [
      ...(struck === undefined ? [] : [at(struck).worded(`this is struck out, ${counts}`)]),
      ...(isTotal ? [at(row.cells.findIndex(Boolean)).worded(`this is a row of totals, ${counts}`)] : []),
    ];
    for (const index of placeholders) {
      const { file, line, column } = at(index);
      const message = at(index).worded(PLACEHOLDER);
      // In a test it also bears on the replies that pass its row by, so every reply tells of the first.
      const isFirstTest = !/^out/i.test(headers[index] ?? '') && notices.length === (sheet.notices?.length ?? 0);
      if (isFirstTest) notices.push({ file, line, column, code: 'suspicious_cell', message });
      else doubts.push(message);
    }
    return doubts.length > 0 ? { ...row, doubts } : row;
  };
  return { ...sheet, rows: [...sheet.rows.slice(0, headerAt + 1), ...body.map(doubted)], notices };
}

/** The lower part of a row whose every cell is merged downwards. */
function continues(row: SheetRow, above: SheetRow | undefined): boolean {
  return (
    row.marks !== undefined &&
    row.cells.length === above?.cells.length &&
    row.cells.every((text, index) => text === above.cells[index] && (text === '' || row.marks?.[index]?.isFromAbove))
  );
}

function withoutStruckCells(row: SheetRow): SheetRow {
  return { ...row, cells: row.cells.map((text, index) => (row.marks?.[index]?.isStruck ? '' : text)) };
}

export function withMarksApplied(sheet: Sheet, diagnostics: Diagnostics): Sheet {
  const start = findTable(sheet.rows);
  if (start?.layout === 'prefixed') return withDoubts(sheet, start.index, diagnostics);
  const rows = sheet.rows
    // An option that is struck out is not set.
    .map((row, index) => (index < (start?.index ?? 0) ? withoutStruckCells(row) : row))
    .filter((row, index) => !continues(row, sheet.rows[index - 1]));
  return { ...sheet, rows };
}
