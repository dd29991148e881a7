// A ruleset's outline, with the cells of its sheets. Those are given even when it does not load, so that it can be mended.
import { type Outlined, outlineOf } from '../analysis/outline.js';
import { Diagnostics } from '../common/diagnostics.js';
import type { Run } from '../expression/run.js';
import { numberCell, rounded } from '../formats/sheets/cell-values.js';
import { fileOf, SHEET_FILE } from '../formats/sheets/file-names.js';
import { findTable } from '../formats/sheets/headers.js';
import type { Sheet, SheetRow } from '../formats/sheets/sheet.js';
import { readSheet } from '../ruleset/files/sheet.js';
import type { Load, RulesetFiles } from '../ruleset/load.js';
import type { Outline, SheetCells } from '../wire/editing.js';

export interface Outlining {
  /** `all` is for files that the caller sent. Otherwise only tables are shown, and no data. */
  readonly sheets: 'none' | 'tables' | 'all';
}

const NOTHING: Outlined = { schema: null, policy: null, parts: [], dependencies: [], tables: [], rowWords: new Map() };
/** A number would lose these characters. */
const LIKE_A_NUMBER = /^[-+]?\d[\d.]*$/;

/** In a plain table, what a workbook says by its formats, a CSV file says by quotes and comments. */
function asText({ cells, stored, isStruck, isTotal }: SheetRow): string[] | undefined {
  if (isStruck || isTotal) return [`# ${cells.filter(Boolean).join(' | ')}`];
  const isCode = (text: string, index: number): boolean =>
    stored?.[index] === 'text' && LIKE_A_NUMBER.test(text) && !/^0\d+$/.test(text);
  return cells.some(isCode) ? cells.map((text, index) => (isCode(text, index) ? `"${text}"` : text)) : undefined;
}

/** Whoever sees `0.125` where the workbook showed `12.5%` would type `8` for `8%`. */
function inPercent(row: SheetRow): SheetRow {
  const shown = (text: string, index: number): string =>
    row.marks?.[index]?.isPercent ? `${numberCell(rounded(Number(text) * 100)).text}%` : text;
  return { ...row, cells: row.cells.map(shown) };
}

function cellsOf(file: string, { rows, separator, isTyped, tableNames }: Sheet, { rowWords }: Outlined): SheetCells {
  const start = findTable(rows);
  const isRewritten = (index: number): boolean =>
    isTyped && start?.layout !== 'prefixed' && index > (start?.index ?? 0);
  return {
    file,
    separator: separator ?? null,
    ...(tableNames && { tables: [...tableNames] }),
    rows: rows
      .map((row, index) => (isRewritten(index) ? inPercent(row) : row))
      .map((row, index) => ({
        line: row.line,
        cells: [...row.cells],
        words: rowWords.get(file)?.get(row.line)?.join('; '),
        as_text: isRewritten(index) ? asText(row) : undefined,
      })),
  };
}

export async function outline(
  run: Run,
  { ruleset }: Load,
  { sheets }: Outlining,
  { files }: RulesetFiles,
): Promise<Outline> {
  const outlined = ruleset ? outlineOf(ruleset.program, ruleset.used) : NOTHING;
  const { rowWords: _, ...reply } = { version: ruleset?.version ?? null, ...outlined };
  if (sheets === 'none') return reply;
  const tables = outlined.tables.map(({ file }) => file);
  const isOther = (path: string): boolean =>
    SHEET_FILE.test(path) && !tables.some((table) => fileOf(table) === fileOf(path));
  const found: SheetCells[] = [];
  for (const path of new Set([...tables, ...(sheets === 'all' ? [...files.keys()].filter(isOther) : [])])) {
    const read = async (): Promise<Buffer | undefined> => files.get(fileOf(path)) ?? files.get(path);
    const sheet = await readSheet(path, read, run.limits, new Diagnostics());
    if (sheet) found.push(cellsOf(path, sheet, outlined));
  }
  return { ...reply, sheets: found };
}
