// Text by code point, where JavaScript would count UTF-16 units.

const SURROGATE = /[\ud800-\udfff]/;

export function characterCount(text: string): number {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

export function sliceCharacters(text: string, start: number, end?: number): string {
  return SURROGATE.test(text) ? [...text].slice(start, end).join('') : text.slice(start, end);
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
