// Whether a table's answers depend on which code page its file is read in.
import { type Band, bandOf, findTable } from './headers.js';
import { isComment, type Sheet } from './sheet.js';

/** The signs that are left out are the same in the other Windows code pages, or are no part of a number's value. */
const UNSURE = /[^\p{ASCII}€\u00a0–—‘’“”…]/u;

export function dependsOnCodePage({ rows }: Sheet): boolean {
  const start = findTable(rows);
  let band: Band | undefined;
  const words = start?.layout === 'band' ? (rows[start.index]?.cells ?? []) : [];
  const bands = words.map((word) => {
    band = bandOf(word) ?? band;
    return band;
  });
  const isUnsure = (text: string, index: number): boolean =>
    UNSURE.test(text.replace(/[£¥](?= ?\d)/g, '')) && !isComment(text) && (bands[index] ?? band) !== 'notes';
  return rows.slice(start?.index).some(({ cells }) => cells.some(isUnsure));
}
