// What every reader of XML shares: names, and how much it takes at once.

/** Characters for one step of a parser. */
export const CHUNK = 16 * 1024;
/** A parser's time for each tag, and the stack of what walks the elements, grow with the depth. */
export const DEEPEST = 256;

export const localName = (name: string): string => name.slice(name.indexOf(':') + 1);

export const prefixOf = (name: string): string => name.slice(0, Math.max(name.indexOf(':'), 0));
