// Opens a workbook, and picks the sheet that a path stands for.
import type { Diagnostics } from '../../common/diagnostics.js';
import { hasCode, messageOf } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import { startOf } from '../../common/position.js';
import type { Steps } from '../../common/steps.js';
import { Archive } from './archive.js';
import { splitSheetPath } from './file-names.js';
import type { Tab } from './grid.js';
import { findTable, HEADER_CELL, hasHeader } from './headers.js';
import { withMarksApplied } from './marks.js';
import { tabsOfOds } from './ods.js';
import type { Notice, Sheet } from './sheet.js';
import { tabsOfXlsx } from './xlsx.js';

const MOST_LISTED = 20;

const listed = (sheets: readonly Pick<Sheet, 'name'>[]): string =>
  sheets
    .slice(0, MOST_LISTED)
    .map(({ name = '' }) => quote(name))
    .join(', ');
const causeOf = (error: unknown): string =>
  error instanceof RangeError ? 'it is cut short or damaged' : messageOf(error);

function* sheetOf(file: string, tab: Tab): Steps<Sheet> {
  return { file, name: tab.name, rows: yield* tab.rows(), isTyped: true, mayHaveDecimalCommas: false };
}

/** Undefined for a sheet of data or of notes, even one with a line like "If: in doubt, ask". */
function tableKindOf({ rows }: Sheet): 'prefixed' | 'plain' | undefined {
  const start = findTable(rows);
  if (start?.layout !== 'prefixed') return start && 'plain';
  const headers = rows[start.index]?.cells.filter((text) => HEADER_CELL.test(text)) ?? [];
  return headers.length > 1 || headers.some((text) => /^out/i.test(text)) ? 'prefixed' : undefined;
}

function* firstTable(file: string, tabs: readonly Tab[]): Steps<Sheet> {
  const sheets: Sheet[] = [];
  const tables = new Map<Sheet, 'prefixed' | 'plain'>();
  const problems: string[] = [];
  for (const tab of tabs) {
    try {
      const sheet = yield* sheetOf(file, tab);
      const kind = tableKindOf(sheet);
      sheets.push(sheet);
      if (kind) tables.set(sheet, kind);
    } catch (error) {
      // A vast sheet of workings further on must not stop the table from serving.
      if (!sheets.some(hasHeader)) throw error;
      problems.push(`sheet ${quote(tab.name)} and any after it could not be searched for tables (${causeOf(error)})`);
      break;
    }
  }
  // A sheet with `in:` headers was written for this service, perhaps beside the one that it was made from.
  const [chosen] = [...tables].find(([, kind]) => kind === 'prefixed') ?? [...tables][0] ?? [];
  const sheet = chosen ?? sheets.find(hasHeader) ?? sheets.find(({ rows }) => rows.length > 0) ?? sheets[0];
  if (sheet === undefined) throw new Error('it has no visible sheet');
  const unread = [...tables.keys()].filter((other) => other !== sheet);
  if (unread.length > 0) problems.unshift(`there are also tables in ${listed(unread)}`);
  const mend = `name the one that is meant, as in ${quote(`${file}#${sheet.name}`)}`;
  const message = `no sheet is named, so ${listed([sheet])} serves, but ${problems.join(', and ')}; ${mend}`;
  const notices: Notice[] = problems.length > 0 ? [{ ...startOf(file), code: 'ignored_file', message }] : [];
  const tableNames = [...tables.keys()].map(({ name = '' }) => name);
  return { ...sheet, notices, tableNames, others: sheets.filter((other) => other !== sheet) };
}

/** `path` may name a sheet. */
export function* readWorkbook(
  path: string,
  bytes: Buffer,
  limits: Limits,
  diagnostics: Diagnostics,
): Steps<Sheet | undefined> {
  const { file, sheet: name } = splitSheetPath(path);
  try {
    const archive = new Archive(bytes, limits);
    const tabs = yield* (/\.ods$/i.test(file) ? tabsOfOds : tabsOfXlsx)(archive);
    const visible = tabs.filter(({ isHidden }) => !isHidden);
    if (name === undefined) return withMarksApplied(yield* firstTable(path, visible), diagnostics);
    if (tabs.length === 0) throw new Error('it has no sheet');
    const loose = (text: string): string => text.trim().normalize().toLowerCase();
    const tab = tabs.find((each) => each.name === name) ?? tabs.find((each) => loose(each.name) === loose(name));
    if (tab) return withMarksApplied(yield* sheetOf(path, tab), diagnostics);
    const message = `there is no sheet ${quote(name)}; the sheets are ${listed(visible)}`;
    return diagnostics.error(startOf(file), 'unknown_name', message);
  } catch (error) {
    const message = `this cannot be read as a workbook (${causeOf(error)}); save it as .xlsx, without a password`;
    return diagnostics.error(startOf(file), hasCode(error, 'limit_exceeded') ? 'limit_exceeded' : 'syntax', message);
  }
}
