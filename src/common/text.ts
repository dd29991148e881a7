// Text by code point, where JavaScript would count UTF-16 units.

const SURROGATE = /[\ud800-\udfff]/;

/** The index that lies so many characters on from another, or the end. */
function advance(text: string, from: number, characters: number): number {
  let index = from;
  for (let left = characters; left > 0 && index < text.length; left--)
    index += (text.codePointAt(index) as number) > 0xffff ? 2 : 1;
  return index;
}

export function characterCount(text: string): number {
  if (!SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let index = 0; index < text.length; index = advance(text, index, 1)) count++;
  return count;
}

/** A negative `start` counts back from the end. */
export function sliceCharacters(text: string, start: number, end?: number): string {
  if (!SURROGATE.test(text)) return text.slice(start, end);
  const first = start < 0 ? Math.max(characterCount(text) + start, 0) : start;
  const from = advance(text, 0, first);
  return text.slice(from, end === undefined ? undefined : advance(text, from, end - first));
}

/** V8 prepares its search for so much of a needle, and may compare all the rest at each place in the text. */
const LONGEST_NATIVE_NEEDLE = 250;

/** As `indexOf`, in linear time: Knuth, Morris and Pratt. */
export function indexOfText(text: string, needle: string): number {
  if (needle.length <= LONGEST_NATIVE_NEEDLE || needle.length > text.length) return text.indexOf(needle);
  const borders = new Int32Array(needle.length + 1);
  const extend = (matched: number, code: number): number => {
    let length = matched;
    while (length > 0 && needle.charCodeAt(length) !== code) length = borders[length] as number;
    return needle.charCodeAt(length) === code ? length + 1 : 0;
  };
  for (let index = 1; index < needle.length; index++)
    borders[index + 1] = extend(borders[index] as number, needle.charCodeAt(index));
  for (let index = 0, matched = 0; index < text.length; index++) {
    matched = extend(matched, text.charCodeAt(index));
    if (matched === needle.length) return index + 1 - matched;
  }
  return -1;
}

/** -1, 0 or 1. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let index = 0;
  while (a.charCodeAt(index) === b.charCodeAt(index)) index++;
  return (a.codePointAt(index) ?? -1) < (b.codePointAt(index) ?? -1) ? -1 : 1;
}

const LONGEST_INTERNED = 64;

/** The same value. V8 keeps one copy of each property name, and compares those by address. */
export function interned<T>(value: T): T {
  if (typeof value !== 'string' || value.length > LONGEST_INTERNED) return value;
  const holder = Object.create(null);
  holder[value] = true;
  return Object.keys(holder)[0] as T;
}

export function shellWord(text: string): string {
  return /^[\w./:-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** A spreadsheet's name for the column at this index, from 0. */
export function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}
