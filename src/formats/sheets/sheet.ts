// A table's file as rows of text, and how messages point at a cell.
import type { DiagnosticCode, Diagnostics } from '../../common/diagnostics.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';

export interface SheetRow {
  /** In the file, from 1. */
  readonly line: number;
  /** Trimmed. */
  readonly cells: readonly string[];
}

export interface Sheet {
  readonly file: string;
  readonly rows: readonly SheetRow[];
  /** From a workbook, whose numbers are numbers. */
  readonly isTyped: boolean;
  /** Saved where a comma is the decimal mark, to judge by its separator. */
  readonly mayHaveDecimalCommas: boolean;
}

export const COLUMN_TYPE = String.raw`in/text|in|out/text|out|set/nil\?|set/blank\?|set|guard|if|path`;
export const HEADER_CELL = new RegExp(String.raw`^(${COLUMN_TYPE})\s*:\s*(.*)$`, 'is');

export function hasHeader({ rows }: Pick<Sheet, 'rows'>): boolean {
  return rows.some(({ cells }) => cells.some((cell) => HEADER_CELL.test(cell)));
}

function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** One cell. Its `column` is that of the sheet, from 1. */
export class CellAt implements Position {
  readonly line: number;
  readonly column: number;
  readonly text: string;

  constructor(
    readonly file: string,
    row: SheetRow,
    index: number,
    private readonly diagnostics: Diagnostics,
  ) {
    [this.line, this.column, this.text] = [row.line, index + 1, row.cells[index] ?? ''];
  }

  private worded(problem: string): string {
    return `cell ${columnLetters(this.column - 1)}${this.line}, ${quote(this.text)}: ${problem}`;
  }

  error(code: DiagnosticCode, problem: string): undefined {
    return this.diagnostics.error(this, code, this.worded(problem));
  }

  warn(problem: string): void {
    this.diagnostics.warn(this, 'suspicious_cell', this.worded(problem));
  }
}
