// A table's file as rows of text, and how messages point at a cell.
import type { Diagnostic, DiagnosticCode, Diagnostics } from '../../common/diagnostics.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import { columnLetters } from '../../common/text.js';

/** What a workbook holds a cell as. Its text is then in one spelling: `1200.5`, `2024-12-31`, `PT36H`, `09:30:00`, `true`. */
export type StoredKind = 'number' | 'date' | 'time' | 'duration' | 'boolean' | 'text';

/** What a workbook says of a cell, beyond its value. */
export interface CellMarks {
  /** All of it. Its text is kept. */
  readonly isStruck?: boolean | undefined;
  /** A formula whose saved result only stands in for one. */
  readonly isPlaceholder?: boolean | undefined;
  /** A formula that sums up the cells above it. */
  readonly isSum?: boolean | undefined;
  /** A number that is shown in percent. */
  readonly isPercent?: boolean | undefined;
  /** Part of a cell that is merged over several rows. */
  readonly isTall?: boolean | undefined;
  /** A copy of a merged cell that begins further up. */
  readonly isFromAbove?: boolean | undefined;
  /** A copy of a merged cell that begins further left. */
  readonly isFromLeft?: boolean | undefined;
  /** The value behind a code or a duration, as `501` for `00501`, which a table with `in:` headers matches too. */
  readonly unformatted?: string | undefined;
}

/** A doubt about how a file was read, to be raised once something uses it. */
export type Notice = Omit<Diagnostic, 'severity'>;

export interface SheetRow {
  /** In the file, from 1. */
  readonly line: number;
  /** Trimmed. */
  readonly cells: readonly string[];
  /** By cell; undefined for typed text, which is read as in a CSV file. `text` is text whatever it looks like, as `1.10` or `00501`. */
  readonly stored?: readonly (StoredKind | undefined)[] | undefined;
  readonly marks?: readonly (CellMarks | undefined)[] | undefined;
  readonly isStruck?: boolean | undefined;
  /** Its formulas add up the rows above it. */
  readonly isTotal?: boolean | undefined;
  /** To be told in a reply that rests on this row. */
  readonly doubts?: readonly string[];
}

export interface Sheet {
  readonly file: string;
  /** In its workbook. */
  readonly name?: string | undefined;
  /** Undefined for a workbook. */
  readonly separator?: string | undefined;
  readonly rows: readonly SheetRow[];
  /** From a workbook, whose numbers are numbers. */
  readonly isTyped: boolean;
  /** Saved where a comma is the decimal mark, to judge by its separator. */
  readonly mayHaveDecimalCommas: boolean;
  readonly notices?: readonly Notice[] | undefined;
  /** If no sheet was named: the workbook's other visible sheets. */
  readonly others?: readonly Sheet[] | undefined;
  /** If no sheet was named: all those that hold tables. */
  readonly tableNames?: readonly string[] | undefined;
}

/** As Excel and LibreOffice write them, in English and in the larger European languages. */
const SPREADSHEET_ERROR = /^(#[¡¿]?[\p{Lu}][\p{Lu}/0_]*[!?]|#(N\/[ADB]|NV|N\/D|GETTING_DATA|Н\/Д)|Err:5\d\d)$/u;

export function isSpreadsheetError(text: string): boolean {
  return SPREADSHEET_ERROR.test(text);
}

export function isComment(text: string): boolean {
  return text.startsWith('#') && !SPREADSHEET_ERROR.test(text);
}

/** One cell. Its `column` is that of the sheet, from 1. */
export class CellAt implements Position {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly text: string;

  constructor(
    private readonly sheet: Pick<Sheet, 'file' | 'name'>,
    row: SheetRow,
    index: number,
    private readonly diagnostics: Diagnostics,
  ) {
    [this.file, this.line, this.column, this.text] = [sheet.file, row.line, index + 1, row.cells[index] ?? ''];
  }

  /** As `C7`. */
  get address(): string {
    return `${columnLetters(this.column - 1)}${this.line}`;
  }

  worded(problem: string): string {
    const { name } = this.sheet;
    return `cell ${this.address}${name === undefined ? '' : ` of sheet ${quote(name)}`}, ${quote(this.text)}: ${problem}`;
  }

  error(code: DiagnosticCode, problem: string): undefined {
    return this.diagnostics.error(this, code, this.worded(problem));
  }

  warn(problem: string): void {
    this.diagnostics.warn(this, 'suspicious_cell', this.worded(problem));
  }

  /** A warning that every reply of the table tells of. */
  doubt(problem: string): void {
    this.diagnostics.doubt(this, 'suspicious_cell', this.worded(problem));
  }
}
