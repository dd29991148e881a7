// Regular expressions that run in linear time, so that no pattern can stall the service.

import { LRUCache } from 'lru-cache';
import { RE2JS } from 're2js';
import { once } from '../common/collections.js';
import { evaluationError, messageOf } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Run } from './run.js';
import {
  asksForBoundaries,
  hasForeignWords,
  patternForTags,
  startsCharacter,
  tagged,
  untagged,
  withUnicodeClasses,
} from './unicode-words.js';

export type TextTest = (run: Run, text: string) => boolean;

const LONGEST_PATTERN = 8192;
const PLAIN_TEXT = /^(\^?)([\w /:@,;=<>!"'%&~#-]*)$/;

/** The text from the end of one match to the start of the next, and the groups of that next one. */
export interface Match {
  readonly before: string;
  /** Good until the next match is sought. Undefined after the last. */
  readonly group: ((index: number) => string) | undefined;
}

function parsed(pattern: string, written = pattern): RE2JS {
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    const hint = /\(\?<?[=!]|\\[1-9]/.test(written) ? '; look-around and back-references are not supported' : '';
    const cause = messageOf(error).replace('error parsing regexp: ', '');
    throw evaluationError(`${quote(written)} is not a valid regular expression (${cause})${hint}`);
  }
}

export class Regex {
  private readonly written: RE2JS;
  /** Slow to compile, and needed only for text beyond ASCII. Undefined if the pattern does not speak of words. */
  private readonly forAnyScript: (() => RE2JS) | undefined;
  private readonly usesTags: boolean;
  readonly size: number;

  constructor(pattern: string) {
    this.written = parsed(pattern);
    this.size = this.written.programSize();
    const widened = withUnicodeClasses(pattern);
    this.usesTags = asksForBoundaries(widened);
    const rewritten = this.usesTags ? patternForTags(widened) : widened;
    this.forAnyScript = rewritten === pattern ? undefined : once(() => parsed(rewritten, pattern));
  }

  private searchOf(text: string): { regex: RE2JS; searched: string; isTagged: boolean } {
    if (this.forAnyScript === undefined || !hasForeignWords(text))
      return { regex: this.written, searched: text, isTagged: false };
    return { regex: this.forAnyScript(), searched: this.usesTags ? tagged(text) : text, isTagged: this.usesTags };
  }

  test(text: string): boolean {
    const { regex, searched } = this.searchOf(text);
    return regex.test(searched);
  }

  testExact(text: string): boolean {
    const { regex, searched } = this.searchOf(text);
    return regex.testExact(searched);
  }

  *matches(text: string): Generator<Match, void> {
    const { regex, searched, isTagged } = this.searchOf(text);
    const read = isTagged ? untagged : String;
    const matcher = regex.matcher(searched);
    const group = (index: number): string => read(index <= matcher.groupCount() ? (matcher.group(index) ?? '') : '');
    let end = 0;
    while (matcher.find()) {
      // Among the tags of one character, only an empty match can start.
      if (isTagged && !startsCharacter(searched, matcher.start())) continue;
      yield { before: read(searched.slice(end, matcher.start())), group };
      end = matcher.end();
    }
    yield { before: read(searched.slice(end)), group: undefined };
  }
}

const compiled = new LRUCache<string, Regex>({ maxSize: 200_000, sizeCalculation: (regex) => regex.size });

/** Throws an evaluation error that says what is wrong with a bad pattern. */
export function compileRegex(pattern: string): Regex {
  let regex = compiled.get(pattern);
  if (regex !== undefined) return regex;
  if (pattern.length > LONGEST_PATTERN) throw evaluationError(`a pattern may have ${LONGEST_PATTERN} characters`);
  regex = new Regex(pattern);
  compiled.set(pattern, regex);
  return regex;
}

/** Matching costs up to the length of the text times the size of the pattern. */
export function spendOnMatch(run: Run, regex: Regex, text: string): void {
  run.spend(4 + text.length * Math.ceil(regex.size / 16));
}

/** Rewrites the few forms that Python reads differently from RE2. */
function fromPython(pattern: string): string {
  const space = '\\t-\\r\\x1c-\\x1f\\x85\\pZ';
  const inSet: Record<string, string> = { '\\d': '\\p{Nd}', '\\D': '\\P{Nd}', '\\s': space };
  const alone: Record<string, string> = {
    ...inSet,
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
