// Gives patterns the words of every script, where RE2 knows only those of ASCII.
import { tokensOf } from './tokens.js';

const WORD = String.raw`\pL\pM\pN_`;
/** Spelt out, since one class cannot hold the opposite of another. */
const NOT_WORD = String.raw`\pZ\pS\pC\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}\x{203F}\x{2040}\x{2054}\x{FE33}\x{FE34}\x{FE4D}-\x{FE4F}\x{FF3F}`;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;
const FOREIGN_WORD_CHARACTER = /(?!\w)[\p{L}\p{M}\p{N}]/u;

const ALONE = new Map([
  ['\\w', `[${WORD}]`],
  ['\\W', `[^${WORD}]`],
]);
const IN_CLASS = new Map([
  ['\\w', WORD],
  ['\\W', NOT_WORD],
  ['[:word:]', WORD],
  ['[:alpha:]', String.raw`\pL\pM`],
  ['[:alnum:]', String.raw`\pL\pM\pN`],
  ['[:upper:]', String.raw`\p{Lu}`],
  ['[:lower:]', String.raw`\p{Ll}`],
]);

/** Without any, RE2's own classes are right. */
export function hasForeignWords(text: string): boolean {
  return /[^ -~]/.test(text) && FOREIGN_WORD_CHARACTER.test(text);
}

const ASCII_WORDS = Array.from({ length: 128 }, (_, code) => WORD_CHARACTER.test(String.fromCharCode(code)));

export function isWordCharacter(code: number): boolean {
  return code < 128 ? ASCII_WORDS[code] === true : WORD_CHARACTER.test(String.fromCodePoint(code));
}

export function withUnicodeClasses(pattern: string): string {
  if (!/\\[wW]|\[:/.test(pattern)) return pattern;
  const widened = (token: string): string =>
    token.startsWith('[')
      ? token.replace(/\[:[a-z]+:\]|\\./gs, (part) => IN_CLASS.get(part) ?? part)
      : (ALONE.get(token) ?? token);
  return tokensOf(pattern).map(widened).join('');
}
