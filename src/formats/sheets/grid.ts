// Gathers a workbook's cells into rows, spreading each merged cell over all that it covers.
import type { Steps } from '../../common/steps.js';
import { marked, type StoredCell } from './cell-values.js';
import { HEADER_CELL } from './headers.js';
import type { SheetRow } from './sheet.js';
import { isFormulaTotal } from './totals.js';

export const MOST_COLUMNS = 1024;
const MOST_COPIED_CELLS = 2_000_000;

/** Lines count from 1 and columns from 0. Both ends are in. */
export interface Area {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** One sheet of a workbook, which is read only if it is wanted. */
export interface Tab {
  readonly name: string;
  readonly isHidden: boolean;
  rows(): Steps<SheetRow[]>;
}

function rowOf(line: number, sparse: readonly (StoredCell | undefined)[]): SheetRow {
  const found = Array.from(sparse);
  const cells = found.map((cell) => cell?.text ?? '');
  const stored = found.map((cell) => cell?.stored);
  if (!found.some((cell) => cell?.marks)) return { line, cells, stored };
  const row = { line, cells, stored, marks: found.map((cell) => cell?.marks) };
  const isStruck = found.every((cell) => cell === undefined || cell.marks?.isStruck);
  return { ...row, isStruck, isTotal: isFormulaTotal(row) };
}

export class Grid {
  private readonly lines = new Map<number, (StoredCell | undefined)[]>();
  private readonly merges: Area[] = [];
  private copiesLeft = MOST_COPIED_CELLS;

  set(line: number, index: number, cell: StoredCell): void {
    if (cell.text === '' && !(cell.marks?.isPlaceholder && index < MOST_COLUMNS)) return;
    if (!(index >= 0 && index < MOST_COLUMNS && line > 0)) throw new Error(`a table may have ${MOST_COLUMNS} columns`);
    const cells = this.lines.get(line) ?? [];
    cells[index] = cell;
    this.lines.set(line, cells);
  }

  merge(area: Area): void {
    this.merges.push(area);
  }

  /** A few bytes of a file can ask for any number of copies. */
  spend(copies: number): void {
    this.copiesLeft -= copies;
    if (this.copiesLeft < 0) throw new Error('its merged or repeated cells cover too much');
  }

  /** An `in:` header merged sideways is one wide column, and one merged downwards is one tall row. */
  private *spread({ top, left, bottom, right }: Area): Steps<void> {
    const cell = this.lines.get(top)?.[left];
    if (cell === undefined || HEADER_CELL.test(cell.text)) return;
    const last = Math.min(right, MOST_COLUMNS - 1);
    this.spend(Math.abs((bottom - top + 1) * Math.max(last + 1, 1)));
    for (let line = top; line <= bottom; line++) {
      const down = { isTall: bottom > top, isFromAbove: line > top };
      const [first, further] = [marked(cell, down), marked(cell, { ...down, isFromLeft: true })];
      for (let index = left; index <= last; index++) this.set(line, index, index === left ? first : further);
      yield;
    }
  }

  *rows(): Steps<SheetRow[]> {
    for (const area of this.merges) {
      yield* this.spread(area);
      yield;
    }
    const rows: SheetRow[] = [];
    for (const [line, cells] of this.lines) if (rows.push(rowOf(line, cells)) % 16 === 0) yield;
    return rows.sort((a, b) => a.line - b.line);
  }
}
