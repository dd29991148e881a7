// Reads a file as a sheet, by the kind that its name gives it.
import { Diagnostics } from '../../common/diagnostics.js';
import type { Limits } from '../../common/limits.js';
import { startOf } from '../../common/position.js';
import { finishInSlices } from '../../common/steps.js';
import { decodeText } from '../../formats/encodings.js';
import { dependsOnCodePage } from '../../formats/sheets/code-page.js';
import { readDelimited } from '../../formats/sheets/delimited.js';
import { fileOf, UNREADABLE_WORKBOOK, WORKBOOK_FILE } from '../../formats/sheets/file-names.js';
import type { Sheet } from '../../formats/sheets/sheet.js';

async function readTextSheet(path: string, bytes: Buffer, diagnostics: Diagnostics): Promise<Sheet | undefined> {
  const decoding = new Diagnostics();
  const text = decodeText(path, bytes, decoding);
  const notices = decoding.sorted();
  for (const notice of notices) diagnostics.add(notice);
  const sheet = text === undefined ? undefined : await finishInSlices(readDelimited(path, text, diagnostics));
  return sheet && notices.length > 0 && dependsOnCodePage(sheet) ? { ...sheet, notices } : sheet;
}

export async function readSheet(
  path: string,
  read: () => Promise<Buffer | undefined>,
  limits: Limits,
  diagnostics: Diagnostics,
): Promise<Sheet | undefined> {
  const [, kind] = UNREADABLE_WORKBOOK.exec(path) ?? [];
  if (kind !== undefined) {
    const mend = /numbers/i.test(kind) ? 'in Numbers, choose File, Export To, Excel' : 'open it, choose Save As';
    const message = `a .${kind.toLowerCase()} file cannot be read; ${mend}, and save it as .xlsx`;
    return diagnostics.error(startOf(fileOf(path)), 'unsupported', message);
  }
  const bytes = await read();
  if (bytes === undefined) return undefined;
  if (!WORKBOOK_FILE.test(path)) return readTextSheet(path, bytes, diagnostics);
  const { readWorkbook } = await import('../../formats/sheets/workbook.js');
  return finishInSlices(readWorkbook(path, bytes, limits, diagnostics));
}
