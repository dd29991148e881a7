// Rewrites XPath's patterns, which are FEEL's, as RE2's.
import { evaluationError } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { namedSet } from './character-sets.js';
import { recallMarker, subtractionMarker } from './markers.js';
import { LONGEST_PATTERN } from './regex.js';
import { tokensOf } from './tokens.js';

const MOST_SUBTRACTED = 8;
const LAST_RECALLED = 9;
const IN_CLASS = /\\[pP]\{[^}]*\}?|\\.|-\[/gsu;

/** The flag x leaves the spaces in a class alone. */
function withoutSpaces(pattern: string): string {
  return pattern.replace(/\[(?:\\.|[^\]\\])*\]?|\\\s*[[\\]|\s/gs, (part) =>
    part.startsWith('[') ? part : part.replace(/\s/g, ''),
  );
}

class Rewriter {
  private readonly tokens: readonly string[];
  private next = 0;
  private groupCount = 0;
  /** The groups that have not been closed, with 0 for one that does not capture. */
  private readonly open: number[] = [];

  constructor(
    private readonly pattern: string,
    private readonly flags: string,
  ) {
    this.tokens = tokensOf(flags.includes('x') ? withoutSpaces(pattern) : pattern);
  }

  rewritten(): string {
    let text = '';
    // What grows too long is refused when it is compiled.
    while (this.next < this.tokens.length && text.length <= LONGEST_PATTERN)
      text += this.part(this.tokens[this.next++] as string);
    return text;
  }

  private invalid(cause: string): Error {
    return evaluationError(`${quote(this.pattern)} is not a valid regular expression (${cause})`);
  }

  private part(token: string): string {
    if (token === '.') return this.flags.includes('s') ? token : '[^\\n\\r]';
    if (token === '(') this.open.push(/^\?(?!P?<)/.test(this.ahead(3)) ? 0 : ++this.groupCount);
    if (token === ')') this.open.pop();
    if (token.length === 1) return token;
    if (token.startsWith('[')) return this.characterClass(token);
    if (/^\\[1-9]/.test(token)) return this.backReference(token);
    const set = this.setOf(token);
    return set === undefined ? token : `[${set}]`;
  }

  private ahead(count: number): string {
    return this.tokens.slice(this.next, this.next + count).join('');
  }

  private setOf(escaped: string): string | undefined {
    if (escaped.startsWith('\\0')) throw this.invalid('there are no octal escapes');
    return namedSet(escaped);
  }

  /** The token of `[a-z-[aeiou]]` ends at its first closing bracket. */
  private characterClass(token: string): string {
    const classes: string[] = [];
    let [current, end] = ['', 0];
    for (const { 0: part, index } of token.matchAll(IN_CLASS)) {
      if (current.length > LONGEST_PATTERN) return current;
      current += token.slice(end, index);
      end = index + part.length;
      if (part === '-[' && token[end] !== ':') {
        if (current === '[' || current === '[^') throw this.invalid('a subtraction has nothing before it');
        classes.push(`${current}]`);
        current = '[';
      } else current += this.setOf(part) ?? part;
    }
    current += token.slice(end);
    if (classes.length === 0) return current;
    if (classes.length > MOST_SUBTRACTED) throw this.invalid(`subtractions may be nested ${MOST_SUBTRACTED} deep`);
    if (this.ahead(classes.length) !== ']'.repeat(classes.length))
      throw this.invalid('a subtraction must end its class');
    this.next += classes.length;
    return subtractionMarker([...classes, current], this.next);
  }

  private backReference(token: string): string {
    const [group, digits] = [Number(token[1]), token.slice(2)];
    // RE2 reads such as \101 as a character's octal code.
    if (group > this.groupCount && digits !== '') return token;
    if (group > this.groupCount || this.open.includes(group))
      throw this.invalid(`no group ${group} ends before \\${group}`);
    if (this.groupCount > LAST_RECALLED && /^\d/.test(digits + this.ahead(1)))
      throw this.invalid(`a back-reference can name groups 1 to ${LAST_RECALLED}`);
    if (/\(\?[a-zA-Z-]{0,8}i/.test(this.pattern)) throw this.invalid('with a back-reference, give i among the flags');
    return recallMarker(group, this.flags.includes('i'), this.next) + digits;
  }
}

/** `flags` are some of s, m, i, x and q. Throws an evaluation error for some bad patterns, and leaves the rest to RE2. */
export function fromXPath(pattern: string, flags: string): string {
  const body = flags.includes('q')
    ? pattern.replace(/[^\w\s\P{ASCII}]/gu, '\\$&')
    : new Rewriter(pattern, flags).rewritten();
  const modes = flags.replace(/[xq]/g, '');
  return modes === '' ? body : `(?${modes})${body}`;
}
