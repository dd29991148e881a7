// Functions on text.
import { isUtf8 } from 'node:buffer';
import { evaluationError, hasCode } from '../../../common/errors.js';
import { quote } from '../../../common/names.js';
import { characterCount, indexOfText, sliceCharacters } from '../../../common/text.js';
import { compileRegex, type Regex } from '../../patterns/regex.js';
import type { Search } from '../../patterns/search.js';
import { fromXPath } from '../../patterns/xpath.js';
import type { Run } from '../../run.js';
import type { Expr } from '../../tree.js';
import { BOOLEAN, listType, NUMBER, STRING, type Type } from '../../types.js';
import { textOf, type Value } from '../runtime/values.js';
import { type Definition, define } from './signature.js';

const FLAGS = /^[smixq]*$/;
const MATCH_COST = 4;

function regexOf(pattern: string, flags: string, payer?: Run): Regex {
  if (!FLAGS.test(flags)) throw evaluationError(`${quote(flags)} is not a set of the flags s, m, i, x and q`);
  return compileRegex(fromXPath(pattern, flags), payer);
}

function checkPattern(flagsAt: number): { check(args: readonly Expr[]): string | undefined } {
  return {
    check(args) {
      const [pattern, flags] = [args[1], args[flagsAt]].map((arg) => (arg?.kind === 'literal' ? arg.value : undefined));
      const areFlagsKnown = (args[flagsAt]?.kind ?? 'literal') === 'literal';
      try {
        if (typeof pattern === 'string' && areFlagsKnown) regexOf(pattern, typeof flags === 'string' ? flags : '');
        return undefined;
      } catch (error) {
        if (hasCode(error, 'evaluation_error')) return error.message;
        throw error;
      }
    },
  };
}

function prepared(run: Run, pattern: string, flags = ''): Regex | null {
  run.spend(8 + pattern.length * 8 + flags.length);
  if (!FLAGS.test(flags)) return run.warn('the flags of a pattern are s, m, i, x and q, so the result is null');
  return regexOf(pattern, flags, run);
}

/** The text between matches, with what `between` makes of each match. */
function cut(run: Run, text: string, regex: Regex | null, between?: (match: Search) => string): string[] | null {
  if (regex === null) return null;
  if (regex.test(run, ''))
    return run.warn('a pattern that matches empty text cannot split or replace, so the result is null');
  const search = regex.search(run, text);
  const parts: string[] = [];
  let end = 0;
  while (search.find()) {
    run.spend(MATCH_COST);
    parts.push(text.slice(end, search.start));
    if (between) parts.push(between(search));
    end = search.end;
  }
  parts.push(text.slice(end));
  return parts;
}

/** Plain text, and the numbers of groups. */
function piecesOf(run: Run, replacement: string): (string | number)[] {
  run.spendOnText(replacement.length);
  const pieces: (string | number)[] = [];
  let end = 0;
  for (const { 1: plain, 2: digit, index } of replacement.matchAll(/\\([\\$])|\$(\d)/g)) {
    run.spend(MATCH_COST);
    pieces.push(replacement.slice(end, index), plain ?? Number(digit));
    end = index + 2;
  }
  return [...pieces, replacement.slice(end)];
}

function replace(run: Run, text: string, pattern: string, replacement: string, flags?: string): Value {
  const regex = prepared(run, pattern, flags);
  const pieces = flags?.includes('q') ? [replacement] : piecesOf(run, replacement);
  const fill = (match: Search): string => {
    let filled = '';
    for (const piece of pieces) {
      const part = typeof piece === 'string' ? piece : match.group(piece);
      run.spendOnText(part.length);
      filled += part;
    }
    return filled;
  };
  return cut(run, text, regex, fill)?.join('') ?? null;
}

function extract(run: Run, text: string, pattern: string): Value {
  const search = prepared(run, pattern)?.search(run, text);
  const found: string[] = [];
  while (search?.find()) {
    run.spend(MATCH_COST);
    found.push(search.group(0));
  }
  return found;
}

function fromBase64(run: Run, text: string): Value {
  run.spendOnText(text.length * 4);
  const bytes = Buffer.from(text, 'base64');
  // Node passes over what is not Base64, so the text must be what its bytes would be written as.
  const written = bytes.toString('base64');
  return (written === text || written.replaceAll('=', '') === text) && isUtf8(bytes)
    ? bytes.toString()
    : run.warn(`${quote(text)} is not text in Base64, so it is null`);
}

function substring(text: string, start: number, length?: number): string {
  const position = Math.trunc(start);
  const from = position < 0 ? Math.max(characterCount(text) + position, 0) : Math.max(position - 1, 0);
  return sliceCharacters(text, from, length === undefined ? undefined : from + Math.max(Math.trunc(length), 0));
}

function join(run: Run, items: Value[], delimiter: string | null = null): Value {
  const texts = items.filter((item) => item !== null);
  run.spend(items.length);
  if (!texts.every((item) => typeof item === 'string'))
    return run.warn('string join met an item that is not text, so it is null');
  run.spendOnText(texts.reduce((length, text) => length + text.length + (delimiter?.length ?? 0), 0));
  return texts.join(delimiter ?? '');
}

function onText(signature: string, result: Type, compute: (text: string, ...rest: never[]) => Value): Definition {
  return define(signature, result, (run, text: string, ...rest: never[]) => {
    run.spendOnText(text.length * 2);
    return compute(text, ...rest);
  });
}

export const STRING_FUNCTIONS: readonly Definition[] = [
  define('string(from: any)', STRING, (run, value: Value) => (value === null ? null : textOf(run, value))),
  onText('substring(string: string, start position: number, length?: number)', STRING, substring),
  onText('string length(string: string)', NUMBER, characterCount),
  onText('upper case(string: string)', STRING, (text) => text.toUpperCase()),
  onText('lower case(string: string)', STRING, (text) => text.toLowerCase()),
  onText('substring before(string: string, match: string)', STRING, (text, part: string) =>
    text.slice(0, Math.max(indexOfText(text, part), 0)),
  ),
  onText('substring after(string: string, match: string)', STRING, (text, part: string) => {
    const index = indexOfText(text, part);
    return index < 0 ? '' : text.slice(index + part.length);
  }),
  onText('contains(string: string, match: string)', BOOLEAN, (text, part: string) => indexOfText(text, part) >= 0),
  onText('starts with(string: string, match: string)', BOOLEAN, (text, part: string) => text.startsWith(part)),
  onText('ends with(string: string, match: string)', BOOLEAN, (text, part: string) => text.endsWith(part)),
  onText('trim(string: string)', STRING, (text) => text.trim()),
  onText('is blank(string: string)', BOOLEAN, (text) => text.trim() === ''),
  onText('to base64(value: string)', STRING, (text) => Buffer.from(text).toString('base64')),
  define('from base64(value: string)', STRING, fromBase64),
  define('extract(string: string, pattern: string)', listType(STRING), extract, checkPattern(2)),
  define('extract(input: string, pattern: string)', listType(STRING), extract, checkPattern(2)),
  define('string join(list: list<string>, delimiter?: string|null)', STRING, join),
  define(
    'matches(input: string, pattern: string, flags?: string|null)',
    BOOLEAN,
    (run, text: string, pattern: string, flags?: string) => prepared(run, pattern, flags)?.test(run, text) ?? null,
    checkPattern(2),
  ),
  define(
    'replace(input: string, pattern: string, replacement: string, flags?: string|null)',
    STRING,
    replace,
    checkPattern(3),
  ),
  define(
    'split(string: string, delimiter: string)',
    listType(STRING),
    (run, text: string, pattern: string) => cut(run, text, prepared(run, pattern)),
    checkPattern(2),
  ),
];
