// A PDF's text, laid out so that a table keeps its columns and a note's mark stays apart from a number.
import { getDocumentProxy } from 'unpdf';

interface Piece {
  readonly str: string;
  /** Its last two are x and y. */
  readonly transform: readonly number[];
  readonly width: number;
  readonly height: number;
}

/** Narrower than any usual letter, so that text seldom runs past the column at which the next should start. */
const POINTS_PER_COLUMN = 4;

function laidOut(pieces: readonly Piece[]): string {
  const lines: string[] = [];
  const margin = pieces.reduce((least, { transform }) => Math.min(least, transform[4] ?? 0), Number.POSITIVE_INFINITY);
  let [line, baseline, size, end] = ['', Number.NaN, 0, 0];
  for (const { str, transform, width, height } of pieces) {
    const [x = 0, y = 0] = transform.slice(4);
    const rise = y - baseline;
    if (!(Math.abs(rise) < size * 0.7)) {
      lines.push(line);
      [line, baseline, size, end] = ['', y, height, margin];
    }
    const gap = x - end;
    if (gap > size * 1.2) line = `${line}  `.padEnd(Math.round((x - margin) / POINTS_PER_COLUMN));
    else if (gap > size * 0.15 && line !== '') line += ' ';
    line += y - baseline > size * 0.15 && height < size * 0.9 ? `[^${str}]` : str;
    end = x + width;
  }
  return [...lines, line].join('\n').trimEnd();
}

export async function textOfPdf(bytes: Buffer, warn: (problem: string) => void): Promise<string> {
  const document = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
  const pages: string[] = [];
  for (let number = 1; number <= document.numPages; number++) {
    const { items } = await (await document.getPage(number)).getTextContent();
    pages.push(laidOut(items.flatMap((item) => ('str' in item && item.str.trim() !== '' ? [item] : []))));
  }
  const blank = pages.flatMap((page, index) => (page === '' ? [index + 1] : []));
  if (blank.length > 0 && blank.length < pages.length)
    warn(`no text was found on page ${blank.join(', ')}; a scanned page is not read`);
  warn('a PDF does not say which words are struck out, so they are read with the rest');
  return pages.join('\n\n');
}
