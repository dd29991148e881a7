// Regular expressions that run in linear time, so that no pattern can stall the service.
import { LRUCache } from 'lru-cache';
import { RE2JS } from 're2js';
import { evaluationError, messageOf } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Run } from './run.js';

export type TextTest = (run: Run, text: string) => boolean;

const LONGEST_PATTERN = 8192;
const PLAIN_TEXT = /^(\^?)([\w /:@,;=<>!"'%&~#-]*)$/;

const compiled = new LRUCache<string, RE2JS>({ maxSize: 200_000, sizeCalculation: (regex) => regex.programSize() });

/** Throws an evaluation error that says what is wrong with a bad pattern. */
export function compileRegex(pattern: string): RE2JS {
  let regex = compiled.get(pattern);
  if (regex !== undefined) return regex;
  if (pattern.length > LONGEST_PATTERN) throw evaluationError(`a pattern may have ${LONGEST_PATTERN} characters`);
  try {
    regex = RE2JS.compile(pattern);
  } catch (error) {
    const hint = /\(\?<?[=!]|\\[1-9]/.test(pattern) ? '; look-around and back-references are not supported' : '';
    const cause = messageOf(error).replace('error parsing regexp: ', '');
    throw evaluationError(`${quote(pattern)} is not a valid regular expression (${cause})${hint}`);
  }
  compiled.set(pattern, regex);
  return regex;
}

/** Matching costs up to the length of the text times the size of the pattern. */
export function spendOnMatch(run: Run, regex: RE2JS, text: string): void {
  run.spend(4 + text.length * Math.ceil(regex.programSize() / 16));
}

/** Rewrites the few forms that Python reads differently from RE2. */
function fromPython(pattern: string): string {
  const word = '\\pL\\pN_';
  const space = '\\t-\\r\\x1c-\\x1f\\x85\\pZ';
  const inSet: Record<string, string> = { '\\d': '\\p{Nd}', '\\D': '\\P{Nd}', '\\w': word, '\\s': space };
  const alone: Record<string, string> = {
    ...inSet,
    '\\w': `[${word}]`,
    '\\W': `[^${word}]`,
    '\\s': `[${space}]`,
    '\\S': `[^${space}]`,
    '\\Z': '\\z',
    '{,': '{0,',
    // Python's $ also matches before a last line feed; missing that would let "secret\n" slip past a denial.
    $: '(?:\\n?$)',
  };
  const rewrite = (part: string, table: Record<string, string>): string =>
    /^\\u/.test(part) ? `\\x{${part.slice(2)}}` : (table[part] ?? part);
  return pattern.replace(/\\u[\da-fA-F]{4}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\$|\{,(?=\d+\})/gs, (part) =>
    part.startsWith('[')
      ? part.replace(/\\u[\da-fA-F]{4}|\\./gs, (inner) => rewrite(inner, inSet))
      : rewrite(part, alone),
  );
}

/** An unanchored search with the meaning that Fathom, written in Python, gives the pattern. */
export function compileSearch(pattern: string): TextTest {
  const [, anchor, plain] = PLAIN_TEXT.exec(pattern) ?? [];
  if (plain !== undefined && anchor) return (_run, text) => text.startsWith(plain);
  if (plain !== undefined) {
    return (run, text) => {
      run.spendOnText(text.length);
      return text.includes(plain);
    };
  }
  const regex = compileRegex(fromPython(pattern));
  return (run, text) => {
    spendOnMatch(run, regex, text);
    return regex.test(text);
  };
}
