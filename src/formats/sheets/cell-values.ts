// Spells a workbook's values in one way, whatever the file's format.
import { DAY, FeelDateTime, FeelTime } from '../../expression/feel/runtime/temporal.js';
import { numberText } from '../../expression/feel/runtime/values.js';
import type { CellMarks, StoredKind } from './sheet.js';

export interface StoredCell {
  readonly text: string;
  readonly stored?: StoredKind | undefined;
  readonly marks?: CellMarks | undefined;
}

/** Reads as a spreadsheet error, which is refused wherever the table uses the cell. */
export const UNSAVED_FORMULA = '#FORMULA_WITHOUT_A_SAVED_RESULT!';
/** Days from day 0 of a workbook to 1970, in its two date systems. */
export const EPOCHS = { 1900: 25_569, 1904: 24_107 } as const;

export function marked(cell: StoredCell, marks: CellMarks): StoredCell {
  return { ...cell, marks: { ...cell.marks, ...marks } };
}

/** A spreadsheet shows 15 digits, so its 0.1 + 0.2 is 0.3. */
export function rounded(number: number): number {
  return Number.isSafeInteger(number) ? number : Number(number.toPrecision(15));
}

export function numberCell(number: number): StoredCell {
  return { text: numberText(number), stored: 'number' };
}

/** A number that its format shows as a code, such as `00501` or `12345-6789`, is that text. */
export function codeCell(number: number, shown: string): StoredCell {
  const isCode = /^0\d[\d -]*$|^\d+(-\d+)+$/.test(shown) && Number(shown.replace(/\D/g, '')) === number;
  return isCode ? { text: shown, stored: 'text', marks: { unformatted: numberText(number) } } : numberCell(number);
}

/** `isText`: it has the format `@`, which people also use to stop `1-5` becoming a date, so most such cells are still read. */
export function typedCell(written: string, isText: boolean): StoredCell {
  const text = written.trim();
  const isNumeral = isText && text.length < 100 && /^[-+]?(\d+\.?|\d*\.\d+)(e[-+]?\d+)?$/i.test(text);
  return isNumeral && String(Number(text)) !== text ? { text, stored: 'text' } : { text };
}

export function momentCell(serial: number, epoch: number): StoredCell {
  const seconds = Math.round(serial * DAY);
  if (seconds >= 0 && seconds < DAY) return { text: String(new FeelTime(seconds)), stored: 'time' };
  return isoCell(String(FeelDateTime.at(seconds - epoch * DAY, 0, { offset: null, zone: null })));
}

export function isoCell(iso: string): StoredCell {
  return { text: iso.replace(/T00:00:00(\.0+)?Z?$/, ''), stored: /^\d\d:/.test(iso) ? 'time' : 'date' };
}

export function durationCell(days: number, epoch: number): StoredCell {
  const seconds = Math.round(Math.abs(days) * DAY);
  const parts = { H: Math.floor(seconds / 3600), M: Math.floor(seconds / 60) % 60, S: seconds % 60 };
  const written = Object.entries(parts).map(([letter, count]) => (count === 0 ? '' : `${count}${letter}`));
  const text = `${days < 0 ? '-' : ''}PT${written.join('') || '0S'}`;
  return { text, stored: 'duration', marks: { unformatted: momentCell(days, epoch).text } };
}

/** What is left of a cell's text once its struck-out characters are gone. With nothing left, it is kept and marked. */
export function withoutStruck(whole: string, unstruck: string, isText: boolean): StoredCell {
  const isStruck = unstruck.trim() === '' && whole.trim() !== '';
  return isStruck ? marked(typedCell(whole, isText), { isStruck }) : typedCell(unstruck, isText);
}
