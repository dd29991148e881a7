// Searches with the meaning that Fathom, written in Python, gives a pattern.
import { indexOfText } from '../../common/text.js';
import type { Run } from '../run.js';
import { compileRegex } from './regex.js';

export type TextTest = (run: Run, text: string) => boolean;

const PLAIN_TEXT = /^(\^?)([\w /:@,;=<>!"'%&~#-]*)$/;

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
  return pattern.replace(/\\u[\da-fA-F]{4}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]?|\$|\{,(?=\d+\})/gs, (part) =>
    part.startsWith('[')
      ? part.replace(/\\u[\da-fA-F]{4}|\\./gs, (inner) => rewrite(inner, inSet))
      : rewrite(part, alone),
  );
}

/** The search is unanchored. `payer` is as for `compileRegex`. */
export function compileSearch(pattern: string, payer?: Run): TextTest {
  payer?.spend(16 + pattern.length * 8);
  const [, anchor, plain] = PLAIN_TEXT.exec(pattern) ?? [];
  if (plain !== undefined) {
    return (run, text) => {
      run.spendOnText(anchor ? plain.length : text.length);
      return anchor ? text.startsWith(plain) : indexOfText(text, plain) >= 0;
    };
  }
  const regex = compileRegex(fromPython(pattern), payer);
  return (run, text) => regex.test(run, text);
}
