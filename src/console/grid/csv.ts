// Cells to and from the text of a CSV file or a clipboard.
import type { Cells } from './cells.js';

export function csvOf(cells: Cells, separator: string): string {
  const needsQuotes = (text: string): boolean => text.includes(separator) || /["\n\r\t]/.test(text);
  const written = (text: string): string => (needsQuotes(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return cells.map((row) => `${row.map(written).join(separator)}\n`).join('');
}

const LIKE_A_FORMULA = /^\s*[=+\-@＝＋－＠]/;
const HARMLESS = /^-[\d.,]*$/;

/** For a spreadsheet to open. A tab keeps it from running a cell as a formula, and Rulewell trims that off again. */
export function csvToExport(cells: Cells, separator: string): string {
  const guarded = (text: string): string => (LIKE_A_FORMULA.test(text) && !HARMLESS.test(text) ? `\t${text}` : text);
  return `\ufeff${csvOf(
    cells.map((row) => row.map(guarded)),
    separator,
  )}`;
}

/** A spreadsheet quotes a copied cell only if it has a tab or a line break. Any other quotes are the cell's own. */
const COPIED_CELL = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|[^\t\n]*)(\t|\n|$)/y;

export function cellsOfClipboard(given: string): Cells {
  const text = given.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const rows: string[][] = [[]];
  COPIED_CELL.lastIndex = 0;
  for (;;) {
    const [whole = '', quoted, end = ''] = COPIED_CELL.exec(text) ?? [];
    const isWrapped = quoted !== undefined && /[\t\n]/.test(quoted);
    rows.at(-1)?.push(isWrapped ? quoted.replaceAll('""', '"') : whole.slice(0, whole.length - end.length));
    if (end === '') return rows;
    if (end === '\n') rows.push([]);
  }
}

export function clipboardOf(cells: Cells): string {
  const written = (text: string): string => (/[\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return cells.map((row) => row.map(written).join('\t')).join('\n');
}
