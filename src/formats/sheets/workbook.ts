// Reads the first sheet with a header from an .xlsx file.
//
// The readers on npm hide merged cells, errors or formulas without a result, each of which would widen a rule.

import { posix } from 'node:path';
import type { Diagnostics } from '../../common/diagnostics.js';
import { hasCode, messageOf } from '../../common/errors.js';
import type { Limits } from '../../common/limits.js';
import { startOf } from '../../common/position.js';
import type { Steps } from '../../common/steps.js';
import { DAY, FeelDateTime, FeelTime } from '../../expression/feel/runtime/temporal.js';
import { numberText } from '../../expression/feel/runtime/values.js';
import { Archive, type Attributes } from './archive.js';
import { HEADER_CELL, hasHeader } from './headers.js';
import type { Sheet, SheetRow } from './sheet.js';

interface Book {
  readonly sheets: string[];
  readonly strings: string[];
  /** By style. */
  readonly isDate: boolean[];
  /** Days from the workbook's day 0 to 1970. */
  epoch: number;
}

const MOST_COLUMNS = 1024;
const MOST_MERGED_CELLS = 2_000_000;
const BUILT_IN_DATES = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

/** Gathers the runs of a rich text, without their phonetic guides. */
class RichText {
  private text = '';
  private isPhonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.isPhonetic = false;
    if (name === 't' && !this.isPhonetic) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return unescaped(text);
  }
}

function* readBook(archive: Archive): Steps<Book> {
  const book: Book = { sheets: [], strings: [], isDate: [], epoch: 25_569 };
  const targets = new Map<string | undefined, string>();
  yield* archive.read('xl/_rels/workbook.xml.rels', {
    open(_name, { Id, Type, Target = '' }) {
      for (const key of [Id, Type?.split('/').at(-1)])
        targets.set(key, Target.startsWith('/') ? Target.slice(1) : posix.join('xl', Target));
    },
  });
  yield* archive.read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr' && /^(1|true)$/.test(attributes.date1904 ?? '')) book.epoch = 24_107;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      if (name === 'sheet' && !/hidden/i.test(attributes.state ?? '')) book.sheets.push(targets.get(id) ?? '');
    },
  });
  const rich = new RichText();
  yield* archive.read(targets.get('sharedStrings') ?? 'xl/sharedStrings.xml', {
    open: (name) => rich.open(name),
    close: (name, text) => (name === 'si' ? book.strings.push(rich.take()) : rich.close(name, text)),
  });
  const formats = new Map<string, string>();
  let isInCellStyles = false;
  yield* archive.read(targets.get('styles') ?? 'xl/styles.xml', {
    open(name, { numFmtId = '0', formatCode = '' }) {
      if (name === 'numFmt') formats.set(numFmtId, formatCode.replace(/"[^"]*"|\[[^\][]*\]|[\\_*].|General/gi, ''));
      isInCellStyles ||= name === 'cellXfs';
      if (name === 'xf' && isInCellStyles)
        book.isDate.push(
          formats.has(numFmtId) ? /[ymdhs]/i.test(formats.get(numFmtId) ?? '') : BUILT_IN_DATES.test(numFmtId),
        );
    },
  });
  return book;
}

function dateText(serial: number, { epoch }: Book): string {
  const seconds = Math.round(serial * DAY);
  if (seconds >= 0 && seconds < DAY) return String(new FeelTime(seconds));
  return String(FeelDateTime.at(seconds - epoch * DAY, 0, { offset: null, zone: null })).replace('T00:00:00', '');
}

function cellText({ t: type, s: style }: Attributes, saved: string, book: Book): string {
  if (type === 's') return book.strings[Number(saved)] ?? '#REF!';
  if (type === 'b') return String(saved === '1' || saved === 'true');
  if (type === 'd') return saved.replace(/T00:00:00(\.0+)?Z?$/, '');
  if (type === 'e' || type === 'str' || !Number.isFinite(Number.parseFloat(saved))) return unescaped(saved);
  // A spreadsheet shows 15 digits, so its 0.1 + 0.2 is 0.3.
  const number = Number.isSafeInteger(Number(saved)) ? Number(saved) : Number(Number(saved).toPrecision(15));
  return book.isDate[Number(style)] ? dateText(number, book) : numberText(number);
}

function placeOf(reference: string): [line: number, index: number] {
  const [, letters = '', digits] = /^([A-Z]+)(\d+)$/.exec(reference) ?? [];
  return [Number(digits), [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1];
}

class Grid {
  private readonly lines = new Map<number, string[]>();
  private mergedLeft = MOST_MERGED_CELLS;

  set(line: number, index: number, text: string): void {
    if (text === '') return;
    if (!(index >= 0 && index < MOST_COLUMNS && line > 0)) throw new Error(`a table may have ${MOST_COLUMNS} columns`);
    const cells = this.lines.get(line) ?? [];
    while (cells.length < index) cells.push('');
    cells[index] = text;
    this.lines.set(line, cells);
  }

  /** A header merged sideways is one wide column, and one merged downwards is one tall row. */
  *merge(range: string): Steps<void> {
    const [[top, left], [bottom, right]] = [range.split(':')[0], range.split(':').at(-1)].map((end) =>
      placeOf(end ?? ''),
    ) as [[number, number], [number, number]];
    const text = this.lines.get(top)?.[left] ?? '';
    if (text === '' || HEADER_CELL.test(text)) return;
    const last = Math.min(right, MOST_COLUMNS - 1);
    this.mergedLeft -= Math.abs((bottom - top + 1) * Math.max(last + 1, 1));
    if (this.mergedLeft < 0) throw new Error('its merged cells cover too much');
    for (let line = top; line <= bottom; line++) {
      for (let index = left; index <= last; index++) this.set(line, index, text);
      yield;
    }
  }

  get rows(): SheetRow[] {
    return [...this.lines].map(([line, cells]) => ({ line, cells })).sort((a, b) => a.line - b.line);
  }
}

function* readRows(archive: Archive, path: string, book: Book): Steps<SheetRow[]> {
  const [grid, rich] = [new Grid(), new RichText()];
  const merges: string[] = [];
  let [line, index] = [0, 0];
  let cell: { attributes: Attributes; saved?: string; hasFormula?: boolean } = { attributes: {} };
  yield* archive.read(path, {
    open(name, attributes) {
      rich.open(name);
      if (name === 'row') [line, index] = [Number(attributes.r ?? line + 1), -1];
      if (name === 'c') [cell, index] = [{ attributes }, attributes.r ? placeOf(attributes.r)[1] : index + 1];
      if (name === 'f') cell.hasFormula = true;
      if (name === 'mergeCell') merges.push(attributes.ref ?? '');
    },
    close(name, text) {
      rich.close(name, text);
      if (name === 'v' && (text !== '' || cell.attributes.t === 'str')) cell.saved = text;
      if (name !== 'c') return;
      const inline = rich.take() || (cell.hasFormula ? UNSAVED_FORMULA : '');
      grid.set(line, index, (cell.saved === undefined ? inline : cellText(cell.attributes, cell.saved, book)).trim());
    },
  });
  for (const range of merges) {
    yield* grid.merge(range);
    yield;
  }
  return grid.rows;
}

/** Reads as a spreadsheet error, which is refused wherever the table uses the cell. */
const UNSAVED_FORMULA = '#FORMULA_WITHOUT_A_SAVED_RESULT!';

export function* readWorkbook(
  file: string,
  bytes: Buffer,
  limits: Limits,
  diagnostics: Diagnostics,
): Steps<Sheet | undefined> {
  try {
    const archive = new Archive(bytes, limits);
    const book = yield* readBook(archive);
    let first: SheetRow[] | undefined;
    for (const path of book.sheets) {
      const rows = yield* readRows(archive, path, book);
      first = hasHeader({ rows }) ? rows : (first ?? rows);
      if (hasHeader({ rows })) break;
    }
    if (first === undefined) throw new Error('it has no visible sheet');
    return { file, rows: first, isTyped: true, mayHaveDecimalCommas: false };
  } catch (error) {
    const cause = error instanceof RangeError ? 'it is cut short or damaged' : messageOf(error);
    const message = `this cannot be read as a workbook (${cause}); save it as .xlsx, without a password`;
    return diagnostics.error(startOf(file), hasCode(error, 'limit_exceeded') ? 'limit_exceeded' : 'syntax', message);
  }
}
