import { type Diagnostics, describeDiagnostic } from '../../common/diagnostics.js';
import type { Expr } from '../../expression/tree.js';
import { startsTable } from '../../formats/sheets/headers.js';
import { chosenValue, describeReadings, numberLiteral, withPlainSpaces } from '../../formats/sheets/literals.js';
import { CellAt, isComment, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';
import { numberIn } from './cell-functions.js';
import { type Column, isOutput, type Layout } from './layout.js';
import { describeThousands } from './other-readings.js';
import type { Rereader } from './rereader.js';

/** Of one kind, at load. A reply tells of its own row whatever the count. */
const MOST_REPORTED = 20;
const SECOND_TABLE =
  'a second table begins here, and its rows are read as rules of the first; move it to a sheet or a file of its own';

/** In the place of a position, for the doubts of a reply that no row answers. */
export const NO_POSITION = -1;

export class RowDoubts {
  /** By position, for the rows that have any. */
  readonly byRow = new Map<number, readonly string[]>();
  private readonly outputs: readonly Column[];
  private readonly reported = new Map<unknown, number>();
  private secondTable: string | undefined = undefined;

  constructor(
    private readonly sheet: Sheet,
    private readonly layout: Layout,
    private readonly rereader: Rereader,
    private readonly diagnostics: Diagnostics,
  ) {
    this.outputs = layout.columns.filter(isOutput);
  }

  /** Call for each row, in order. */
  note(position: number, row: SheetRow, results: readonly Expr[]): void {
    const doubts = [...(row.doubts ?? [])];
    if (row.cells.some(mayStartTable) && startsTable(row)) {
      this.secondTable = this.raise(row, row.cells.findIndex(Boolean), 'table', SECOND_TABLE);
      // The request may have been meant for it.
      this.byRow.set(NO_POSITION, [this.secondTable]);
    }
    if (this.secondTable) doubts.push(this.secondTable);
    const stray = this.strayIn(row);
    if (stray >= 0)
      doubts.push(
        this.raise(
          row,
          stray,
          'stray',
          `this is past the last column, so it is ignored; if a "${this.sheet.separator}" has split a cell, put that cell in quotes, and if this is a note, start it with #`,
        ),
      );
    for (const [index, column] of this.outputs.entries()) {
      const problem = column.type === 'out' && this.problemOf(row.cells[column.index] ?? '', column, results[index]);
      if (problem) doubts.push(this.raise(row, column.index, column, problem));
    }
    if (doubts.length > 0) this.byRow.set(position, doubts);
  }

  private raise(row: SheetRow, index: number, kind: unknown, problem: string): string {
    const cell = new CellAt(this.sheet, row, index, this.diagnostics);
    const count = this.reported.get(kind) ?? 0;
    this.reported.set(kind, count + 1);
    if (count < MOST_REPORTED) cell.warn(problem);
    return describeDiagnostic({ ...cell, message: cell.worded(problem) });
  }

  /** A spreadsheet pads the header when it saves such a file again, so the rest of a number is stray there too. */
  private strayIn({ cells }: SheetRow): number {
    const { columns, headerWidth } = this.layout;
    const end = (columns.at(-1)?.index ?? 0) + 1;
    if (cells.length <= end || this.sheet.separator === undefined) return -1;
    const isSplit = this.sheet.separator === ',' && /\d,\d{3}(?:\.\d+)?$/.test(`${cells[end - 1]},${cells[end]}`);
    if (isSplit) return end;
    const stray = cells.findIndex((text, index) => index >= headerWidth && text !== '');
    return isComment(cells[stray] ?? '') ? -1 : stray;
  }

  private problemOf(text: string, { name }: Column, result: Expr | undefined): string | undefined {
    const { isTyped, policy } = this.layout.options;
    if (result?.kind !== 'literal' || policy === 'count') return undefined;
    if (typeof result.value === 'number') {
      const whole = this.rereader.thousandsIn(text);
      return whole && describeThousands(text, whole);
    }
    const isAmount = isTyped && typeof result.value === 'string' && /\d/.test(text) && numberIn(text) === null;
    const amount = isAmount ? numberLiteral(withPlainSpaces(text)) : undefined;
    // With letters alone, as `1E5` or `EUR100`, it is as likely a code.
    if (amount === undefined || /^\w+$/.test(text)) return undefined;
    const number = amount.readings.only ?? chosenValue(amount, this.rereader.conventions());
    const mend = `head the column "out/text: ${name}" if the text is meant`;
    return number === undefined
      ? `this result is text, and as a number ${describeReadings(amount).split(';')[0]}; write the number bare, or ${mend}`
      : `this result is text, though it reads as the number ${number}; write ${number}, or ${mend}`;
  }
}

/** Spares most rows the closer look. */
function mayStartTable(text: string): boolean {
  return /[:\\]|^(?:then|result|output|action)/i.test(text);
}
