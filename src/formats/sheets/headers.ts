// Finds where a table begins in a sheet, and in which of the three layouts.
import type { SheetRow } from './sheet.js';

export const COLUMN_TYPE = String.raw`in/text|in|out/text|out|set/nil\?|set/blank\?|set|guard|if|path`;
export const HEADER_CELL = new RegExp(String.raw`^(${COLUMN_TYPE})\s*:\s*(.*)$`, 'is');

export type Band = 'conditions' | 'results' | 'notes';

export interface TableStart {
  /** `prefixed`: headers like `in: age`. `band`: If and Then above the header. `grid`: `A \ B` in the corner. */
  readonly layout: 'prefixed' | 'band' | 'grid';
  /** Of the header's row; for a band, of the band's. */
  readonly index: number;
}

const BAND_WORD =
  /^(?:(if|when|conditions?|inputs?)|(then|results?|outputs?|actions?)|notes?|comments?|remarks?) ?:?$/i;
const CORNER = /^([^\\]{1,200})\\([^\\]{1,400})$/s;

export function bandOf(text: string): Band | undefined {
  const [word, isCondition, isResult] = BAND_WORD.exec(text) ?? [];
  return word === undefined ? undefined : isCondition ? 'conditions' : isResult ? 'results' : 'notes';
}

function isBand({ cells }: SheetRow): boolean {
  if (!cells.some((text) => text.length < 12 && bandOf(text) === 'results')) return false;
  const bands = cells.filter(Boolean).map(bandOf);
  return bands.includes('conditions') && !bands.includes(undefined);
}

export interface Corner {
  readonly index: number;
  readonly side: string;
  readonly top: string;
  readonly result: string;
}

export function cornerOf({ cells }: SheetRow): Corner | undefined {
  const index = cells.findIndex(Boolean);
  const [whole, side = '', rest = ''] = (cells[index]?.includes('\\') && CORNER.exec(cells[index])) || [];
  const [top = '', result = 'value'] = rest.split(/->|→|=>/).map((name) => name.trim());
  // A title that was merged across the sheet has itself beside it.
  const hasTests = cells.some((text) => text !== '' && text !== whole);
  return whole && side.trim() && top && result && hasTests ? { index, side: side.trim(), top, result } : undefined;
}

const hasPrefix = ({ cells }: SheetRow): boolean => cells.some((text) => HEADER_CELL.test(text));

/** With no cell that could stop it loading as a header. */
function isPrefixedHeader(row: SheetRow): boolean {
  return hasPrefix(row) && row.cells.every((text) => text === '' || text.startsWith('#') || HEADER_CELL.test(text));
}

/** Whether another table begins here, further down a sheet. A corner must look less like a path or a pattern than the first. */
export function startsTable(row: SheetRow): boolean {
  const isHeader = isPrefixedHeader(row) && row.cells.filter((text) => HEADER_CELL.test(text)).length > 1;
  return isHeader || isBand(row) || (cornerOf(row) !== undefined && row.cells.some((text) => text.includes(' \\ ')));
}

export function findTable(rows: readonly SheetRow[]): TableStart | undefined {
  const prefixed = rows.findIndex(hasPrefix);
  const band = rows.findIndex(isBand);
  const grid = rows.findIndex((row, index) => (band < 0 || index < band) && index < 50 && cornerOf(row) !== undefined);
  const isGrid = grid >= 0 && (band < 0 || startsTable(rows[grid] as SheetRow));
  const plain: TableStart | undefined = isGrid
    ? { layout: 'grid', index: grid }
    : band < 0
      ? undefined
      : { layout: 'band', index: band };
  // A plain table may have a note such as "Out: of stock", but a whole header of that form has always been the table.
  const isPrefixed = prefixed >= 0 && (plain === undefined || isPrefixedHeader(rows[prefixed] as SheetRow));
  return isPrefixed ? { layout: 'prefixed', index: prefixed } : plain;
}

export function hasHeader({ rows }: { readonly rows: readonly SheetRow[] }): boolean {
  return findTable(rows) !== undefined;
}
