// Under `in:` headers, the cells of a workbook whose format makes them a code or a duration.
import { simpleLiteral } from '../../expression/feel/lower/expression.js';
import { type Expr, or } from '../../expression/tree.js';
import { kindOfType, type Type } from '../../expression/types.js';
import type { CellAt, SheetRow } from '../../formats/sheets/sheet.js';

/** `00501` passes that text, and also the 501 that is behind it. `lower` makes the test for one spelling. */
export function formattedTest(row: SheetRow, index: number, input: Type, lower: (text: string) => Expr): Expr {
  const [shown = '', unformatted] = [row.cells[index], row.marks?.[index]?.unformatted];
  const kind = kindOfType(input);
  if (unformatted === undefined || kind === row.stored?.[index]) return lower(shown);
  return kind === 'any' || kind === 'string' ? or([lower(shown), lower(unformatted)]) : lower(unformatted);
}

/** An `out` cell that is stored as text. A model may do sums with it, so there it is read as any other. */
export function codeOutput(row: SheetRow, cell: CellAt, isInModel: boolean, lower: (text: string) => Expr): Expr {
  if (!isInModel) return simpleLiteral(cell.text);
  const value = lower(row.marks?.[cell.column - 1]?.unformatted ?? cell.text);
  if (value.type.kind === 'number')
    cell.warn('this is read as a number; to keep it as it is shown, head its column "out/text:"');
  return value;
}
