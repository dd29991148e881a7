// Reads the sheets of an .xlsx or .xlsm file.
//
// The readers on npm hide merged cells, errors or formulas without a result, each of which would widen a rule.
import { posix } from 'node:path';
import type { Steps } from '../../common/steps.js';
import type { Archive, Attributes } from './archive.js';
import {
  codeCell,
  durationCell,
  EPOCHS,
  isoCell,
  marked,
  momentCell,
  numberCell,
  rounded,
  type StoredCell,
  typedCell,
  UNSAVED_FORMULA,
  withoutStruck,
} from './cell-values.js';
import { placeOf, sumsAbove } from './formulas.js';
import { type Area, Grid, type Tab } from './grid.js';
import type { SheetRow } from './sheet.js';
import { type CellStyle, inPattern, isOn, isTrue, PLAIN_STYLE, readStyles } from './xlsx-styles.js';

interface Runs {
  whole: string;
  /** Without the runs that are struck out. */
  unstruck: string;
  /** The same in a cell whose own font is struck out, which runs with no font take. */
  unstruckInStruckCell: string;
}

interface Book {
  readonly strings: Runs[];
  styles: CellStyle[];
  epoch: number;
  /** Its writer left the formulas for a spreadsheet to work out. */
  isUncalculated: boolean;
}

interface WrittenCell {
  readonly attributes: Attributes;
  saved?: string;
  formula?: Attributes;
  isSum?: boolean;
}

const unescaped = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
const noRuns = (): Runs => ({ whole: '', unstruck: '', unstruckInStruckCell: '' });

/** Gathers the runs of a rich text, without their phonetic guides. */
class RichText {
  private runs = noRuns();
  private isPhonetic = false;
  private font: 'inherited' | 'plain' | 'struck' = 'inherited';

  open(name: string, attributes: Attributes): void {
    if (name === 'rPh') this.isPhonetic = true;
    if (name === 'rPr') this.font = 'plain';
    if (name === 'strike' && isOn(attributes)) this.font = 'struck';
  }

  close(name: string, written: string): void {
    if (name === 'rPh') this.isPhonetic = false;
    if (name === 'r') this.font = 'inherited';
    if (name !== 't' || this.isPhonetic) return;
    const text = unescaped(written);
    this.runs.whole += text;
    if (this.font !== 'struck') this.runs.unstruck += text;
    if (this.font === 'plain') this.runs.unstruckInStruckCell += text;
  }

  take(): Runs {
    const { runs } = this;
    this.runs = noRuns();
    return runs;
  }
}

function savedValue(type: string | undefined, saved: string, { format }: CellStyle, { epoch }: Book): StoredCell {
  if (type === 'b') return { text: String(isTrue(saved)), stored: 'boolean' };
  if (type === 'd') return isoCell(saved.trim());
  if (type === 'e' || type === 'str' || saved.trim() === '' || !Number.isFinite(Number(saved)))
    return typedCell(unescaped(saved), format.kind === 'text');
  const number = rounded(Number(saved));
  switch (format.kind) {
    case 'moment':
      return momentCell(number, epoch);
    case 'duration':
      return durationCell(number, epoch);
    case 'code':
      return codeCell(number, inPattern(number, format.pattern));
    case 'percent':
      return marked(numberCell(number), { isPercent: true });
    case 'number':
    case 'text':
      return numberCell(number);
  }
}

function cellOf({ attributes, saved, formula, isSum }: WrittenCell, inline: Runs, book: Book): StoredCell {
  const style = book.styles[Number(attributes.s ?? 0)] ?? PLAIN_STYLE;
  const runs = saved === undefined ? inline : attributes.t === 's' ? book.strings[Number(saved)] : undefined;
  if (runs && (runs.whole !== '' || formula === undefined)) {
    const unstruck = style.isStruck ? runs.unstruckInStruckCell : runs.unstruck;
    return withoutStruck(runs.whole, unstruck, style.format.kind === 'text');
  }
  const value =
    saved === undefined
      ? { text: UNSAVED_FORMULA }
      : attributes.t === 's'
        ? { text: runs?.whole ?? '#REF!' }
        : savedValue(attributes.t, saved, style, book);
  const isPlaceholder = book.isUncalculated && formula !== undefined && attributes.t !== 's' && Number(saved) === 0;
  const isStruck = style.isStruck && value.text !== '';
  return isPlaceholder || isStruck || isSum ? marked(value, { isPlaceholder, isStruck, isSum }) : value;
}

function areaOf(range: string): Area {
  const [first = '', last = first] = range.split(':');
  const [[top, left], [bottom, right]] = [placeOf(first), placeOf(last)];
  return { top, left, bottom, right };
}

function* readRows(archive: Archive, path: string, book: Book): Steps<SheetRow[]> {
  const [grid, rich] = [new Grid(), new RichText()];
  /** A formula that was filled across is written once, and the others give its number. */
  const sharedSums = new Set<string | undefined>();
  let [line, index] = [0, 0];
  let cell: WrittenCell = { attributes: {} };
  yield* archive.read(path, {
    open(name, attributes) {
      rich.open(name, attributes);
      if (name === 'row') [line, index] = [Number(attributes.r ?? line + 1), -1];
      if (name === 'c') [cell, index] = [{ attributes }, attributes.r ? placeOf(attributes.r)[1] : index + 1];
      if (name === 'f') cell.formula = attributes;
      if (name === 'mergeCell') grid.merge(areaOf(attributes.ref ?? ''));
    },
    close(name, text) {
      rich.close(name, text);
      if (name === 'v' && (text !== '' || cell.attributes.t === 'str')) cell.saved = text;
      if (name === 'f') {
        const shared = cell.formula?.si;
        cell.isSum = text === '' ? sharedSums.has(shared) : sumsAbove(text, line, index);
        if (cell.isSum && shared !== undefined) sharedSums.add(shared);
      }
      if (name === 'c') grid.set(line, index, cellOf(cell, rich.take(), book));
    },
  });
  return yield* grid.rows();
}

export function* tabsOfXlsx(archive: Archive): Steps<Tab[]> {
  const book: Book = { strings: [], styles: [], epoch: EPOCHS[1900], isUncalculated: false };
  const targets = new Map<string | undefined, string>();
  yield* archive.read('xl/_rels/workbook.xml.rels', {
    open(_name, { Id, Type, Target = '' }) {
      for (const key of [Id, Type?.split('/').at(-1)])
        targets.set(key, Target.startsWith('/') ? Target.slice(1) : posix.join('xl', Target));
    },
  });
  const tabs: Tab[] = [];
  yield* archive.read('xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr' && isTrue(attributes.date1904)) book.epoch = EPOCHS[1904];
      if (name === 'calcPr') book.isUncalculated = isTrue(attributes.fullCalcOnLoad);
      if (name !== 'sheet') return;
      const path = targets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1]) ?? '';
      tabs.push({
        name: unescaped(attributes.name ?? `Sheet${tabs.length + 1}`),
        isHidden: /hidden/i.test(attributes.state ?? ''),
        rows: () => readRows(archive, path, book),
      });
    },
  });
  const rich = new RichText();
  yield* archive.read(targets.get('sharedStrings') ?? 'xl/sharedStrings.xml', {
    open: (name, attributes) => rich.open(name, attributes),
    close: (name, text) => (name === 'si' ? book.strings.push(rich.take()) : rich.close(name, text)),
  });
  book.styles = yield* readStyles(archive, targets.get('styles') ?? 'xl/styles.xml');
  return tabs;
}
