// A sheet as rows of text, and the edits that can be made to it. An edit shares every row that it leaves alone.
import type { SheetCells } from '../../wire/editing.js';

export type Cells = readonly (readonly string[])[];

export interface Spot {
  readonly row: number;
  readonly column: number;
}

export interface Area {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** A workbook leaves out its empty rows. They are put back, so that each row has the number that its owner sees. */
export function cellsOf({ rows, separator }: SheetCells, isAsText = false): Cells {
  if (separator !== null) return rows.map(({ cells }) => cells);
  const dense: (readonly string[])[] = [];
  for (const { line, cells, as_text } of rows) dense[line - 1] = (isAsText && as_text) || cells;
  return Array.from(dense, (cells) => cells ?? []);
}

/** Where each row begins in its file. In a CSV file, a cell may have several lines. */
export function linesOf(cells: Cells, isWorkbook: boolean): number[] {
  let line = 1;
  return cells.map((row) => {
    const own = line++;
    for (const text of isWorkbook ? [] : row) if (text.includes('\n')) line += text.split('\n').length - 1;
    return own;
  });
}

export function areaOf(a: Spot, b: Spot): Area {
  const [top, bottom] = [Math.min(a.row, b.row), Math.max(a.row, b.row)];
  return { top, bottom, left: Math.min(a.column, b.column), right: Math.max(a.column, b.column) };
}

export function within(cells: Cells, { top, left, bottom, right }: Area): Cells {
  return Array.from({ length: bottom - top + 1 }, (_, down) =>
    Array.from({ length: right - left + 1 }, (_cell, across) => cells[top + down]?.[left + across] ?? ''),
  );
}

/** The sheet grows to take it. */
export function withBlock(cells: Cells, { row, column }: Spot, block: Cells): Cells {
  const next = [...cells];
  for (const [down, texts] of block.entries()) {
    const own = [...(next[row + down] ?? [])];
    for (const [across, text] of texts.entries()) own[column + across] = text.trim();
    next[row + down] = Array.from(own, (text) => text ?? '');
  }
  return Array.from(next, (texts) => texts ?? []);
}

export function filled(cells: Cells, area: Area, text: string): Cells {
  const block = within(cells, area).map((row) => row.map(() => text));
  return withBlock(cells, { row: area.top, column: area.left }, block);
}

export function withRowsMoved(cells: Cells, { top, bottom }: Area, by: -1 | 1): Cells {
  if (top + by < 0 || bottom + Math.max(by, 0) >= cells.length) return cells;
  const moved = cells.slice(top, bottom + 1);
  const rest = cells.toSpliced(top, moved.length);
  return [...rest.slice(0, top + by), ...moved, ...rest.slice(top + by)];
}

export function withColumn(cells: Cells, column: number): Cells {
  return cells.map((row) => (row.length > column ? row.toSpliced(column, 0, '') : row));
}

export function withoutColumns(cells: Cells, { left, right }: Area): Cells {
  return cells.map((row) => row.toSpliced(left, right - left + 1));
}
