// Reads the sheets of an .ods file.
import type { Steps } from '../../common/steps.js';
import { DAY } from '../../expression/feel/runtime/temporal.js';
import type { Archive, Attributes, XmlListener } from './archive.js';
import {
  codeCell,
  durationCell,
  EPOCHS,
  isoCell,
  marked,
  momentCell,
  rounded,
  type StoredCell,
  UNSAVED_FORMULA,
  withoutStruck,
} from './cell-values.js';
import { sumsAbove } from './formulas.js';
import { Grid, MOST_COLUMNS, type Tab } from './grid.js';
import { OdsStyles } from './ods-styles.js';

/** Their text is no part of the cell that they are anchored in. */
const ASIDES = ['annotation', 'frame', 'custom-shape', 'shapes', 'g', 'rect', 'ellipse', 'line', 'dde-links'];
const MOST_SPACES = 100;

interface WrittenCell {
  readonly attributes: Attributes;
  readonly style: string | undefined;
  /** Whether the cell, and then each span that is open within it, is struck out. */
  readonly strikes: boolean[];
  paragraphs: number;
  isInParagraph: boolean;
  whole: string;
  unstruck: string;
}

/** A repeated cell, kept short until its sheet is wanted. */
interface Block {
  readonly line: number;
  readonly index: number;
  readonly down: number;
  readonly across: number;
  readonly cell: StoredCell;
}

const countOf = (written: string | undefined): number => Math.max(Math.floor(Number(written)) || 1, 1);

function daysIn(duration: string): number {
  const [, sign, ...parts] = /^(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?$/.exec(duration) ?? [];
  if (sign === undefined) throw new Error('a time in it is damaged');
  const seconds = [DAY, 3600, 60, 1].reduce((sum, unit, index) => sum + unit * Number(parts[index] ?? 0), 0);
  return (sign ? -seconds : seconds) / DAY;
}

/** Undefined for text and for errors. */
function storedValue({ attributes, style, whole }: WrittenCell, styles: OdsStyles): StoredCell | undefined {
  if (attributes['calcext:value-type'] === 'error') return undefined;
  switch (attributes['office:value-type']) {
    case 'float':
    case 'percentage':
    case 'currency': {
      const number = Number(attributes['office:value']);
      // A boolean that came from another format is saved as a number.
      if (/^(TRUE|FALSE)$/.test(whole) || /^of:=(TRUE|FALSE)\(\)$/.test(attributes['table:formula'] ?? ''))
        return { text: String(number !== 0), stored: 'boolean' };
      if (!Number.isFinite(number)) return { text: '#NUM!' };
      const value = codeCell(rounded(number), whole.trim());
      return attributes['office:value-type'] === 'percentage' ? marked(value, { isPercent: true }) : value;
    }
    case 'date':
      return isoCell(attributes['office:date-value'] ?? '#VALUE!');
    case 'time': {
      const days = daysIn(attributes['office:time-value'] ?? '');
      const isElapsed = styles.kindOf(style) === 'duration' || days >= 1 || days < 0;
      return (isElapsed ? durationCell : momentCell)(days, EPOCHS[1900]);
    }
    case 'boolean':
      return { text: String(attributes['office:boolean-value'] === 'true'), stored: 'boolean' };
    default: {
      const isUnsaved = attributes['table:formula'] !== undefined && attributes['office:string-value'] === undefined;
      return isUnsaved && whole === '' ? { text: UNSAVED_FORMULA } : undefined;
    }
  }
}

function cellOf(cell: WrittenCell, styles: OdsStyles): StoredCell {
  // A formula whose result is empty text has an empty paragraph and no value.
  const isEmpty = cell.paragraphs > 0 && cell.whole === '' && !cell.attributes['office:value-type'];
  const value = isEmpty ? undefined : storedValue(cell, styles);
  if (value) return cell.strikes[0] ? marked(value, { isStruck: true }) : value;
  const given = cell.paragraphs === 0 ? cell.attributes['office:string-value'] : undefined;
  const unstruck = given === undefined || cell.strikes[0] ? cell.unstruck : given;
  return withoutStruck(given ?? cell.whole, unstruck, styles.kindOf(cell.style) === 'text');
}

function* rowsOf(grid: Grid, blocks: readonly Block[]): ReturnType<Tab['rows']> {
  for (const { line, index, down, across, cell } of blocks) {
    if (down * across > 1) grid.spend((down - 1) * (index + across) + across);
    for (let row = line; row < line + down; row++) {
      for (let column = index; column < index + across; column++) grid.set(row, column, cell);
      yield;
    }
  }
  return yield* grid.rows();
}

class ContentReader implements XmlListener {
  readonly tabs: Tab[] = [];
  private grid = new Grid();
  private blocks: Block[] = [];
  private columnStyles: (string | undefined)[] = [];
  private row = { line: 1, down: 0, index: 0, style: undefined as string | undefined };
  private cell: WrittenCell | undefined = undefined;
  private asides = 0;

  constructor(private readonly styles: OdsStyles) {}

  private openTable(attributes: Attributes): void {
    const [grid, blocks]: [Grid, Block[]] = [new Grid(), []];
    [this.grid, this.blocks, this.columnStyles] = [grid, blocks, []];
    this.row = { line: 1, down: 0, index: 0, style: undefined };
    this.tabs.push({
      name: attributes['table:name'] ?? `Sheet${this.tabs.length + 1}`,
      isHidden: this.styles.get(attributes['table:style-name'], 'isHidden') === true,
      rows: () => rowsOf(grid, blocks),
    });
  }

  private openInCell(cell: WrittenCell, name: string, attributes: Attributes): void {
    if (name === 'p') cell.isInParagraph = true;
    if ((name === 'p' && cell.paragraphs++ > 0) || name === 'line-break') this.text('\n');
    if (name === 's' || name === 'tab') this.text(' '.repeat(Math.min(countOf(attributes['text:c']), MOST_SPACES)));
    if (name === 'span')
      cell.strikes.push(this.styles.get(attributes['text:style-name'], 'isStruck') ?? cell.strikes.at(-1) === true);
  }

  open(name: string, attributes: Attributes): void {
    if (ASIDES.includes(name)) this.asides++;
    if (this.asides > 0) return;
    const inherited = attributes['table:default-cell-style-name'];
    if (this.cell) this.openInCell(this.cell, name, attributes);
    else if (name === 'table') this.openTable(attributes);
    else if (name === 'table-column') {
      const count = countOf(attributes['table:number-columns-repeated']);
      this.columnStyles.push(...Array(Math.min(count, MOST_COLUMNS - this.columnStyles.length)).fill(inherited));
    } else if (name === 'table-row') {
      const down = countOf(attributes['table:number-rows-repeated']);
      this.row = { line: this.row.line + this.row.down, down, index: 0, style: inherited };
    } else if (name.endsWith('table-cell')) {
      const style = attributes['table:style-name'] ?? this.row.style ?? this.columnStyles[this.row.index];
      const strikes = [this.styles.get(style, 'isStruck') === true];
      this.cell = { attributes, style, strikes, paragraphs: 0, isInParagraph: false, whole: '', unstruck: '' };
    } else this.styles.open(name, attributes);
  }

  text(text: string): void {
    const { cell } = this;
    if (!cell?.isInParagraph || this.asides > 0) return;
    cell.whole += text;
    if (!cell.strikes.at(-1)) cell.unstruck += text;
  }

  private closeCell(written: WrittenCell, isCovered: boolean): void {
    const { attributes } = written;
    const { line, down, index } = this.row;
    const across = countOf(attributes['table:number-columns-repeated']);
    this.row.index += across;
    this.cell = undefined;
    // What a merged cell covers is kept in the file, though nobody sees it.
    const value = isCovered ? undefined : cellOf(written, this.styles);
    if (!value?.text) return;
    const isSum = sumsAbove(attributes['table:formula'] ?? '', line, index);
    this.blocks.push({ line, index, down, across, cell: isSum ? marked(value, { isSum }) : value });
    const bottom = line + countOf(attributes['table:number-rows-spanned']) - 1;
    const right = index + countOf(attributes['table:number-columns-spanned']) - 1;
    if (bottom > line || right > index) this.grid.merge({ top: line, left: index, bottom, right });
  }

  close(name: string): void {
    const { cell } = this;
    if (ASIDES.includes(name)) this.asides--;
    if (cell === undefined || this.asides > 0) return;
    if (name === 'span') cell.strikes.pop();
    if (name === 'p') cell.isInParagraph = false;
    if (name.endsWith('table-cell')) this.closeCell(cell, name !== 'table-cell');
  }
}

export function* tabsOfOds(archive: Archive): Steps<Tab[]> {
  const styles = new OdsStyles();
  yield* archive.read('styles.xml', styles);
  const content = new ContentReader(styles);
  yield* archive.read('content.xml', content);
  return content.tabs;
}
