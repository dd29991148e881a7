// Tells a row of totals from a rule.
import { type Literal, numberLiteral, withPlainSpaces } from './literals.js';
import type { SheetRow } from './sheet.js';

const LABEL = /^(?:(?:grand |sub-?)?totals?|sum):?$/i;

/** Beside a formula that sums up, a label need only hint at it. */
const LOOSE_LABEL =
  /total|\b(?:sum|summe|somme|somma|suma|soma|totaal|average|mean|count)\b|gesamt|ergebnis|razem|итог|[合小总總][計计]|^all$/i;

export function hasTotalsLabel({ cells }: SheetRow): boolean {
  return LABEL.test(cells.find(Boolean) ?? '');
}

/** A bundle may be priced as the sum of its parts, so a row with a name of its own is no total. */
export function isFormulaTotal({ cells, stored, marks }: SheetRow): boolean {
  const first = marks?.findIndex((each) => each?.isSum) ?? -1;
  const labels = cells.filter((text, index) => index < first && text !== '' && !marks?.[index]?.isFromAbove);
  const isLabel = (text: string, index: number): boolean =>
    index < first && stored?.[index] === undefined && LOOSE_LABEL.test(text);
  return first >= 0 && (labels.length === 0 || cells.some(isLabel));
}

function sumsOf(rows: readonly SheetRow[], index: number): number[] {
  const readings = rows.map(({ cells, stored }): Literal['readings'] => {
    const text = withPlainSpaces(cells[index] ?? '');
    return stored?.[index] === 'number' ? { only: Number(text) } : (numberLiteral(text)?.readings ?? {});
  });
  return (['point', 'comma'] as const).map((mark) =>
    readings.reduce((sum, each) => sum + Number(each.only ?? each[mark] ?? 0), 0),
  );
}

/** "Total" may be a kind of cover, so without a workbook's formula the row must also add up the rows above it. */
export function isTotalsRow(rows: readonly SheetRow[], position: number): boolean {
  const row = rows[position] as SheetRow;
  if (row.isTotal) return true;
  if (position < 2 || !hasTotalsLabel(row)) return false;
  return row.cells.some((_, index) => {
    const [own, above] = [sumsOf([row], index), sumsOf(rows.slice(0, position), index)];
    return own.some((sum, mark) => sum !== 0 && Math.abs(sum - (above[mark] as number)) <= Math.abs(sum) * 1e-9);
  });
}

/** The subtotals, each of the rows since the last, and a final total of all the others. */
export function totalsAmong(rows: readonly SheetRow[]): Set<SheetRow> {
  const totals = new Set<SheetRow>();
  let start = 0;
  for (const [position, row] of rows.entries()) {
    if (!row.isTotal && !hasTotalsLabel(row)) continue;
    const isLast = position === rows.length - 1;
    const scopes = [rows.slice(start, position + 1), ...(isLast ? [rows.filter((each) => !totals.has(each))] : [])];
    if (scopes.some((scope) => isTotalsRow(scope, scope.length - 1))) totals.add(row);
    start = position + 1;
  }
  return totals;
}
