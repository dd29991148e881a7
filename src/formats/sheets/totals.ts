// Tells a row of totals from a rule.
import { numberLiteral, withPlainSpaces } from './literals.js';
import type { SheetRow } from './sheet.js';

const LABEL = /^(?:(?:grand |sub-?)?totals?|sum):?$/i;

function sumsOf(rows: readonly SheetRow[], index: number): number[] {
  const readings = rows.map(({ cells }) => numberLiteral(withPlainSpaces(cells[index] ?? ''))?.readings ?? {});
  return (['point', 'comma'] as const).map((mark) =>
    readings.reduce((sum, each) => sum + Number(each.only ?? each[mark] ?? 0), 0),
  );
}

/** "Total" may be a kind of cover, so without a workbook's formula the row must also add up the rows above it. */
export function isTotalsRow(rows: readonly SheetRow[], position: number): boolean {
  const row = rows[position] as SheetRow;
  if (row.isTotal) return true;
  if (position < 2 || !LABEL.test(row.cells.find(Boolean) ?? '')) return false;
  return row.cells.some((_, index) => {
    const [own, above] = [sumsOf([row], index), sumsOf(rows.slice(0, position), index)];
    return own.some((sum, mark) => sum !== 0 && Math.abs(sum - (above[mark] as number)) <= Math.abs(sum) * 1e-9);
  });
}
