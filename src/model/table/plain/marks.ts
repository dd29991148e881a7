// What a plain table makes of a workbook's struck-out, merged and uncalculated cells.
import { UNSAVED_FORMULA } from '../../../formats/sheets/cell-values.js';
import { PLACEHOLDER, RECALCULATE } from '../../../formats/sheets/marks.js';
import type { CellAt, SheetRow } from '../../../formats/sheets/sheet.js';

/** `columns` are those that decide: a note may say why the rest is struck, and a tall cell serves other rows too. */
export function isStruckOut({ cells, marks }: SheetRow, columns: readonly number[]): boolean {
  return (
    marks !== undefined &&
    columns.some((index) => marks[index]?.isStruck) &&
    columns.every((index) => !cells[index] || marks[index]?.isStruck || marks[index]?.isTall)
  );
}

/** A heading merged across conditions and results, or a gap that only a merged cell runs through. */
export function isSpacer(row: SheetRow, hasResult: (row: SheetRow) => boolean): boolean {
  const { cells, marks } = row;
  if (marks === undefined) return false;
  if (!hasResult(row)) return cells.every((text, index) => text === '' || marks[index]?.isFromAbove);
  const first = cells.findIndex(Boolean);
  const isOneCell = cells.every((text, index) => index <= first || text === '' || marks[index]?.isFromLeft);
  return isOneCell && !hasResult({ ...row, cells: cells.slice(0, first + 1) });
}

/** The further part of a wide column, or a column that is struck out from its header down. */
export function isNoColumn(header: SheetRow, rows: readonly SheetRow[], index: number): boolean {
  return (['isFromLeft', 'isStruck'] as const).some(
    (mark) =>
      header.marks?.[index]?.[mark] && rows.every(({ cells, marks }) => !cells[index] || marks?.[index]?.[mark]),
  );
}

/** Reports each cell of a header, and of the rules under it, that cannot be taken as it stands. */
export function checkMarks(
  header: SheetRow,
  rules: readonly SheetRow[],
  columns: readonly number[],
  cellAt: (row: SheetRow, index: number) => CellAt,
): void {
  const problemOf = (row: SheetRow, index: number): string | undefined => {
    const marks = row.marks?.[index];
    if (row.cells[index] === UNSAVED_FORMULA) return `this formula has no saved result; ${RECALCULATE}`;
    if (marks?.isPlaceholder) return PLACEHOLDER;
    if (marks?.isStruck)
      return 'this is struck out and the rest of its row is not, so either the cell is empty or the row is gone; clear the cell, or strike out the whole row';
    if (row === header) return undefined;
    if (marks?.isFromAbove && row.line === header.line + 1)
      return 'this header is merged into a row that has cells of its own; give each column one name, in one row';
    const isPair = row.stored?.[index] !== undefined && row.stored[index] === row.stored[index - 1];
    return isPair && header.marks?.[index]?.isFromLeft && !marks?.isFromLeft && columns[0] !== index
      ? 'this and the value beside it stand under one merged header; write them in one cell, as "18 to 25", or give each a header'
      : undefined;
  };
  for (const row of [header, ...rules]) {
    if (row.stored === undefined) return;
    for (const index of columns) {
      const problem = problemOf(row, index);
      if (problem) cellAt(row, index).error('invalid_value', problem);
      else if (row.marks?.[index]?.isSum)
        cellAt(row, index).warn(
          'this sums up the cells above it, and its row is read as a rule; if it is none, label it "Total"',
        );
    }
  }
}
