// Functions on text.
import { evaluationError, hasCode } from '../../../common/errors.js';
import { quote } from '../../../common/names.js';
import { characterCount, sliceCharacters } from '../../../common/text.js';
import { compileRegex, type Regex, spendOnMatch } from '../../regex.js';
import type { Run } from '../../run.js';
import type { Expr } from '../../tree.js';
import { BOOLEAN, listType, NUMBER, STRING, type Type } from '../../types.js';
import { textOf, type Value } from '../runtime/values.js';
import { type Definition, define } from './signature.js';

const FLAGS = /^[smixq]*$/;
const PATTERN_PART = /\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|./gs;

/** Patterns are XPath's, which differ from RE2's in a few places. */
function regexOf(pattern: string, flags: string | null = null): Regex {
  const set = flags ?? '';
  if (!FLAGS.test(set)) throw evaluationError(`${quote(set)} is not a set of the flags s, m, i, x and q`);
  if (!set.includes('q') && /-\[|\\[pP]\{\s*I\s*s|\\[icIC0]/.test(pattern.replaceAll('\\\\', ''))) {
    throw evaluationError(
      'class subtraction, Unicode blocks, octal escapes and XML name classes are not supported in patterns',
    );
  }
  const spaced = set.includes('x')
    ? pattern.replace(/\[(?:\\.|[^\]\\])*\]|\s/gs, (part) => (part.length > 1 ? part : ''))
    : pattern;
  const body = set.includes('q')
    ? pattern.replace(/[^\w\s\P{ASCII}]/gu, '\\$&')
    : spaced.replace(PATTERN_PART, (part) => (part === '.' && !set.includes('s') ? '[^\\n\\r]' : part));
  const modes = set.replace(/[xq]/g, '');
  return compileRegex(modes === '' ? body : `(?${modes})${body}`);
}

function checkPattern(flagsAt: number): { check(args: readonly Expr[]): string | undefined } {
  return {
    check(args) {
      const [pattern, flags] = [args[1], args[flagsAt]].map((arg) => (arg?.kind === 'literal' ? arg.value : undefined));
      try {
        if (typeof pattern === 'string') regexOf(pattern, typeof flags === 'string' ? flags : null);
        return undefined;
      } catch (error) {
        if (hasCode(error, 'evaluation_error')) return error.message;
        throw error;
      }
    },
  };
}

function prepared(run: Run, text: string, pattern: string, flags?: string): Regex | null {
  if (!FLAGS.test(flags ?? '')) return run.warn('the flags of a pattern are s, m, i, x and q, so the result is null');
  run.spend(pattern.length * 8);
  const regex = regexOf(pattern, flags);
  spendOnMatch(run, regex, text);
  return regex;
}

/** The text between matches, with what `between` makes of each match. */
function cut(
  run: Run,
  text: string,
  regex: Regex | null,
  between: (group: (index: number) => string) => string[],
): string[] | null {
  if (regex === null) return null;
  if (regex.test(''))
    return run.warn('a pattern that matches empty text cannot split or replace, so the result is null');
  const parts: string[] = [];
  let left = text.length;
  for (const { before, group } of regex.matches(text)) {
    // Each search may run to the end of the text.
    run.spend(16 + (left >> 6));
    left -= before.length + (group?.(0).length ?? 0);
    parts.push(before, ...(group ? between(group) : []));
  }
  return parts;
}

function replace(run: Run, text: string, pattern: string, replacement: string, flags?: string): Value {
  const fill = (group: (index: number) => string): string[] => {
    run.spendOnText(replacement.length * (1 + group(0).length));
    return [
      flags?.includes('q')
        ? replacement
        : replacement.replace(/\\([\\$])|\$(\d)/g, (_, plain, digit) => plain ?? group(Number(digit))),
    ];
  };
  return cut(run, text, prepared(run, text, pattern, flags), fill)?.join('') ?? null;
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
    text.slice(0, Math.max(text.indexOf(part), 0)),
  ),
  onText('substring after(string: string, match: string)', STRING, (text, part: string) =>
    text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
  ),
  onText('contains(string: string, match: string)', BOOLEAN, (text, part: string) => text.includes(part)),
  onText('starts with(string: string, match: string)', BOOLEAN, (text, part: string) => text.startsWith(part)),
  onText('ends with(string: string, match: string)', BOOLEAN, (text, part: string) => text.endsWith(part)),
  define('string join(list: list<string>, delimiter?: string|null)', STRING, join),
  define(
    'matches(input: string, pattern: string, flags?: string|null)',
    BOOLEAN,
    (run, text: string, pattern: string, flags?: string) => prepared(run, text, pattern, flags)?.test(text) ?? null,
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
    (run, text: string, pattern: string) => cut(run, text, prepared(run, text, pattern), () => []),
    checkPattern(2),
  ),
];
