// The quick reader's place in a text, and the scalars that it is sure of.
import type { ScalarNode } from '../../common/document.js';
import { losesDigits } from '../../common/json.js';

/** The text is beyond the quick reader, whether or not it is valid. */
export class Unsure extends Error {}

const NEWLINE = 10;
const SPACE = 32;
const HASH = 35;
const COLON = 58;

const INDICATORS = '-?:,[]{}#&*!|>\'"%@`';
const FLOW_INDICATORS = new Set([...',[]{}'].map((character) => character.charCodeAt(0)));
const WORDS = new Map<string, null | boolean>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
]);
const LONGEST_WORD = 5;
const NUMBER = /^(?:[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?|0x[\da-fA-F]+)$/;
const BLOCK_HEADER = /([|>])(-?) *\n( +)[^ \n]/y;

function valueOfPlain(text: string): ScalarNode['value'] {
  const word = text.length <= LONGEST_WORD ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  if (text.charCodeAt(0) > COLON) return text;
  if (text.startsWith('0o')) throw new Unsure();
  return NUMBER.test(text) && !losesDigits(text) ? Number(text) : text;
}

/** JSON's escapes mean the same in YAML, which has more. */
function unescaped(quoted: string): string {
  try {
    return JSON.parse(quoted);
  } catch {
    throw new Unsure();
  }
}

/** The text must end in a line feed, and hold no tab or carriage return. */
export class Scanner {
  offset = 0;
  line = 1;
  /** The last line passed that starts with `#`. */
  marginCommentLine = 0;
  private lineStart = 0;

  constructor(
    readonly file: string,
    private readonly text: string,
  ) {}

  get column(): number {
    return this.offset - this.lineStart + 1;
  }

  /** Empty at the end. */
  get next(): string {
    return this.text.charAt(this.offset);
  }

  private isBlankAt(offset: number): boolean {
    const code = this.text.charCodeAt(offset);
    return code === SPACE || code === NEWLINE;
  }

  /** Whether this character comes next, with a blank after it. */
  isAtMark(mark: string): boolean {
    return this.next === mark && this.isBlankAt(this.offset + 1);
  }

  skipSpaces(): void {
    while (this.text.charCodeAt(this.offset) === SPACE) this.offset++;
  }

  private startLineAt(offset: number): void {
    this.offset = this.lineStart = offset;
    this.line++;
  }

  /** Passes spaces, comments and line ends. Returns whether it left the line. */
  skipBlanks(): boolean {
    const { text, line } = this;
    for (;;) {
      this.skipSpaces();
      const code = text.charCodeAt(this.offset);
      const isComment = code === HASH && (this.offset === 0 || this.isBlankAt(this.offset - 1));
      if (code !== NEWLINE && !isComment) return this.line > line;
      if (isComment && this.column === 1) this.marginCommentLine = this.line;
      this.startLineAt(text.indexOf('\n', this.offset) + 1);
    }
  }

  /** The value that is left out here. */
  nothing(): ScalarNode {
    const { file, line, column } = this;
    return { kind: 'scalar', file, line, column, value: null, text: '', style: 'plain', verbatim: true };
  }

  /** A plain or quoted scalar, as far as this line has it. */
  scalar(isInFlow: boolean): ScalarNode {
    const { file, line, column, offset, next } = this;
    if (next !== '"' && next !== "'") {
      const text = this.plain(isInFlow);
      return { kind: 'scalar', file, line, column, value: valueOfPlain(text), text, style: 'plain', verbatim: true };
    }
    const text = this.quoted(next);
    const verbatim = !text.includes('\n') && this.text.startsWith(text, offset + 1);
    return { kind: 'scalar', file, line, column, value: text, text, style: 'quoted', verbatim };
  }

  private endsPlain(offset: number, isInFlow: boolean): boolean {
    return this.isBlankAt(offset) || (isInFlow && FLOW_INDICATORS.has(this.text.charCodeAt(offset)));
  }

  private plain(isInFlow: boolean): string {
    const { text, offset: start, next } = this;
    const isSign = (next === '-' || next === '?') && !this.endsPlain(start + 1, true);
    if (!isSign && INDICATORS.includes(next)) throw new Unsure();
    let end = start;
    for (let index = start; ; index++) {
      const code = text.charCodeAt(index);
      if (code === SPACE) continue;
      if (code === NEWLINE || (isInFlow && FLOW_INDICATORS.has(code))) break;
      if (code === COLON ? this.endsPlain(index + 1, isInFlow) : code === HASH && index > end) break;
      end = index + 1;
    }
    this.offset = end;
    return text.slice(start, end);
  }

  private quoted(quote: '"' | "'"): string {
    const { text, offset: start } = this;
    let hasEscapes = false;
    let end = start + 1;
    for (; ; end++) {
      const character = text[end];
      if (character === '\n' || character === undefined) throw new Unsure();
      if (quote === '"' ? character === '\\' : character === "'" && text[end + 1] === "'") {
        hasEscapes = true;
        end++;
      } else if (character === quote) break;
    }
    this.offset = end + 1;
    const inner = text.slice(start + 1, end);
    if (!hasEscapes) return inner;
    return quote === '"' ? unescaped(`"${inner}"`) : inner.replaceAll("''", "'");
  }

  /** `|` or `>`, in a collection that starts at column `outer`. Stops at the end of its last line. */
  blockScalar(outer: number): ScalarNode {
    const { text: all, file, line, column } = this;
    BLOCK_HEADER.lastIndex = this.offset;
    const [, mode, strip, margin = ''] = BLOCK_HEADER.exec(all) ?? [];
    if (margin.length < outer) throw new Unsure();
    const lines: string[] = [];
    this.offset = all.indexOf('\n', this.offset);
    while (this.offset + 1 < all.length) {
      const end = all.indexOf('\n', this.offset + 1);
      const written = all.slice(this.offset + 1, end);
      const isBlank = /^ *$/.test(written);
      if (!isBlank && !written.startsWith(margin)) break;
      const content = written.slice(margin.length);
      // Spaces beyond the margin have rules of their own in folded text, and on a line with nothing else.
      if (content.startsWith(' ') && (isBlank || mode === '>')) throw new Unsure();
      lines.push(content);
      this.startLineAt(this.offset + 1);
      this.offset = end;
    }
    while (lines.at(-1) === '') lines.pop();
    const joined = lines.join('\n');
    const body = mode === '>' ? joined.replace(/\n(\n*)/g, (_, breaks: string) => breaks || ' ') : joined;
    const text = strip ? body : `${body}\n`;
    return { kind: 'scalar', file, line, column, value: text, text, style: 'block', verbatim: false };
  }
}
