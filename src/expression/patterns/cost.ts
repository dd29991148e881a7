// What compiling a pattern will cost, in steps, told from its text: a few characters can ask for a great deal.
import { tokensOf } from './tokens.js';

const BASE = 100;
const PER_CHARACTER = 16;
const PER_INSTRUCTION = 8;
/** Letters are some 700 ranges, which are copied and sorted. Digits and spaces are few. */
const PER_LARGE_CLASS = 2000;
const PER_SMALL_CLASS = 200;
/** Ignoring case visits each character of a range, up to the last that has a case. */
const LAST_CASED = 0x1e943;
const PER_FOLDED_CLASS = 200;
const MOST_REPEATS = 1000;

/** A count copies what stands before it. */
function instructionsIn(tokens: readonly string[]): number {
  const outer: number[] = [];
  let [total, last] = [0, 0];
  for (const token of tokens) {
    if (token === '(') {
      outer.push(total);
      [total, last] = [2, 0];
    } else if (token === ')') [total, last] = [total + (outer.pop() ?? 0), total];
    else if (/^\{\d/.test(token)) {
      const counts = (token.match(/\d+/g) ?? []).map(Number);
      // A larger count is refused before anything is copied.
      const copies = Math.max(...counts) > MOST_REPEATS ? 1 : Math.max(...counts, 1);
      [total, last] = [total + (last + 1) * copies - last, (last + 1) * copies];
    } else [total, last] = [total + 1, 1];
  }
  return outer.reduce((sum, count) => sum + count, total);
}

function costOfFolding(token: string): number {
  let cost = /^(\[|\\[a-z])/i.test(token) ? PER_FOLDED_CLASS : 0;
  for (const [, hex, character] of token.matchAll(/-(?:\\x\{([\da-fA-F]+)|\\?(\P{ASCII}))/gu))
    cost += Math.min(character?.codePointAt(0) ?? Number.parseInt(hex ?? '0', 16), LAST_CASED) >> 1;
  return cost;
}

export function costOfCompiling(pattern: string): number {
  const tokens = tokensOf(pattern);
  const ignoresCase = /\(\?[a-zA-Z]*i/.test(pattern);
  let cost = BASE + pattern.length * PER_CHARACTER + instructionsIn(tokens) * PER_INSTRUCTION;
  for (const [, isSmall] of pattern.matchAll(/\\[pP](\{?[NZ]\w?\b)?/g))
    cost += (isSmall ? PER_SMALL_CLASS : PER_LARGE_CLASS) * (ignoresCase ? 2 : 1);
  if (ignoresCase) for (const token of tokens) if (token.length > 1) cost += costOfFolding(token);
  return cost;
}
