// Reads a CSV or TSV file, whichever separator it was saved with.
import { CsvError, parse } from 'csv-parse/sync';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { Steps } from '../../common/steps.js';
import { COLUMN_TYPE } from './headers.js';
import type { Sheet, SheetRow } from './sheet.js';

const SEPARATORS = [',', ';', '\t', '|'];
const HEADER_START = new RegExp(String.raw`(^|[,;\t|])[ "]{0,8}(?:${COLUMN_TYPE})[^\S\n]{0,8}:`, 'gim');
/** In a plain table, the mark before Then, or after a grid's corner. */
const BAND = /([,;\t|])[ "]{0,8}(?:then|results?|outputs?|actions?):?[ "]{0,8}(?:\1|$)/im;
const CORNER = /^[^\n\\]{1,200}\\(?:[^\n,;\t|"(]|\([^\n)]{0,40}\)){1,200}"?([,;\t|])/m;
/** Small, since the parser takes some 20 microseconds over each row whose width is not that of the first. */
const CHUNK = 2048;
const QUOTING: Record<string, string> = {
  CSV_QUOTE_NOT_CLOSED: 'a quote is opened and never closed',
  INVALID_OPENING_QUOTE:
    'a quote stands inside a cell; put the whole cell in quotes, with no space before them, and double the inner one',
  CSV_INVALID_CLOSING_QUOTE: 'text follows the closing quote of a cell; double a quote that is part of the text',
};

/** The one that parts the header's cells; in a file of plain data, the one in most of its first lines. */
function separatorOf(file: string, text: string): string {
  const head = text.slice(0, 65_536);
  const marks = [...head.matchAll(HEADER_START)].map((match) => match[1]);
  const beside = marks.some(Boolean) ? undefined : (BAND.exec(head) ?? CORNER.exec(head))?.[1];
  if (beside) return beside;
  const lines = text
    .slice(0, 4096)
    .replace(/"[^"]*"/g, '')
    .split('\n')
    .filter((line) => /[,;\t|]/.test(line));
  const evidence = marks.length > 0 ? marks : lines.flatMap((line) => [...new Set(line)]);
  const count = (separator: string): number => evidence.filter((mark) => mark === separator).length;
  return SEPARATORS.reduce(
    (best, separator) => (count(separator) > count(best) ? separator : best),
    /\.tsv$/i.test(file) ? '\t' : ',',
  );
}

/** The end of a line, or else of a cell, that is not inside quotes and is about a chunk on from `start`. */
function chunkEnd(text: string, start: number, delimiter: string): number {
  let isQuoted = false;
  for (let index = start; index < text.length; index++) {
    if (text[index] === '"') isQuoted = !isQuoted;
    else if (text[index] === '\n' && !isQuoted && index - start >= CHUNK) return index + 1;
    else if (text[index] === delimiter && !isQuoted && index - start >= 2 * CHUNK) return index + 1;
  }
  return text.length;
}

export function* readDelimited(file: string, text: string, diagnostics: Diagnostics): Steps<Sheet | undefined> {
  const delimiter = separatorOf(file, text);
  const rows: SheetRow[] = [];
  let line = 1;
  /** The cells so far of a row that is longer than a chunk. */
  let begun: string[] = [];
  let lastLine = 1;
  const addRow = (more: string[]): null => {
    lastLine = begun.length > 0 ? lastLine : line;
    for (const cell of more) {
      begun.push(cell.trim());
      if (cell.includes('\n')) line += cell.split('\n').length - 1;
    }
    rows.push({ line: lastLine, cells: begun });
    [line, begun] = [line + 1, []];
    return null;
  };
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = chunkEnd(text, start, delimiter);
    try {
      parse(text.slice(start, end), { delimiter, record_delimiter: '\n', relax_column_count: true, on_record: addRow });
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const column = typeof error.index === 'number' ? begun.length + error.index + 1 : 1;
      return diagnostics.error(
        { file, line, column },
        'syntax',
        `this is not valid CSV: ${QUOTING[error.code] ?? error.code}`,
      );
    }
    if (end < text.length && text[end - 1] === delimiter) {
      // The row goes on, and the empty cell after the cut is not one of its own.
      begun = rows.pop()?.cells as string[];
      begun.pop();
      line--;
    }
    yield;
  }
  return { file, separator: delimiter, rows, isTyped: false, mayHaveDecimalCommas: delimiter !== ',' };
}
