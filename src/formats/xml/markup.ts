// Holds the tokens of htmlparser2, which forgives anything, to the grammar of XML.
import { QuoteType, type TokenizerCallbacks } from 'htmlparser2';
import { quote } from '../../common/names.js';
import type { XmlElement } from './element.js';
import { RAW_BRACKET, type XmlSource } from './source.js';
import { TreeBuilder } from './tree.js';

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_.·-]*(?::[\p{L}_][\p{L}\p{M}\p{N}_.·-]*)?$/u;
const CLOSING_END = /\s*>/y;
const NO_ATTRIBUTES: ReadonlyMap<string, string> = new Map();

/** Text is taken to be whatever lies between two pieces of markup, so nothing that the tokenizer skips is lost. */
export class Markup implements TokenizerCallbacks {
  private readonly tree: TreeBuilder;
  /** Those that were found to be valid. Elements share these strings. */
  private readonly names = new Map<string, string>();
  /** All before this index has been read. */
  private done = 0;
  /** The opening tag that is being read, if one is. */
  private tag: string | undefined = undefined;
  private tagStart = 0;
  private attributes: Map<string, string> | undefined = undefined;
  private attribute = '';
  private attributeStart = 0;

  constructor(private readonly source: XmlSource) {
    this.tree = new TreeBuilder(source);
  }

  private nameAt(start: number, end: number): string | undefined {
    const name = this.source.text.slice(start, end);
    if (!this.names.has(name) && NAME.test(name)) this.names.set(name, name);
    return this.names.get(name);
  }

  /** Markup stands from `start` to `end`, after any text. */
  private pass(start: number, end: number): void {
    const { source, done } = this;
    if (start > done) this.tree.addText(source.unescaped(source.text.slice(done, start), done), done);
    this.done = end;
  }

  /** Passes markup whose last character is at `last`. */
  private passEnclosed(opening: string, closing: string, start: number, last: number): void {
    const first = start - opening.length;
    this.pass(first, last + 1);
    if (!this.source.text.startsWith(opening, first)) this.source.fail(start, RAW_BRACKET);
    if (!this.source.text.startsWith(closing, last + 1 - closing.length))
      this.source.fail(first, `this "${opening}" is never closed by "${closing}"`);
  }

  private failInTag(index: number, problem: string): never {
    return this.source.fail(index, `in ${quote(`<${this.tag}>`)}, ${problem}`);
  }

  onopentagname(start: number, end: number): void {
    this.pass(start - 1, end);
    this.tag = this.nameAt(start, end) ?? this.source.fail(start - 1, RAW_BRACKET);
    this.tagStart = start - 1;
    this.attributes = undefined;
    this.attribute = '';
  }

  onattribname(start: number, end: number): void {
    const { text } = this.source;
    const name = this.nameAt(start, end);
    this.attribute = name ?? text.slice(start, end);
    this.attributeStart = start;
    if (this.attribute.includes('<')) this.source.fail(this.tagStart, `this tag lacks its ">"; ${RAW_BRACKET}`);
    if (name === undefined || !/^\s+$/.test(text.slice(this.done, start)))
      this.failInTag(
        start,
        `${quote(this.attribute)} cannot stand here; a quote inside a value must be written &quot;`,
      );
    if (this.attributes?.has(name)) this.failInTag(start, `the attribute ${quote(name)} is given twice`);
    this.done = end;
  }

  onattribend(quoted: QuoteType, end: number): void {
    const { source, attribute } = this;
    if (quoted === QuoteType.NoValue)
      this.failInTag(this.attributeStart, `the attribute ${quote(attribute)} has no value; ${RAW_BRACKET}`);
    if (quoted === QuoteType.Unquoted)
      this.failInTag(this.attributeStart, `the value of ${quote(attribute)} must be in quotes`);
    const start = source.text.indexOf(quoted === QuoteType.Double ? '"' : "'", this.done) + 1;
    const raw = source.text.slice(start, end - 1);
    if (raw.includes('<'))
      source.fail(start, `the value of ${quote(attribute)} lacks its closing quote, or has a "<" that must be &lt;`);
    this.attributes ??= new Map();
    this.attributes.set(attribute, source.unescaped(raw.replace(/[\t\n]/g, ' '), start));
    this.done = end;
  }

  private enter(last: number, closing: string): string {
    const tag = this.tag ?? '';
    if (this.source.text.slice(this.done, last + 1).trimStart() !== closing)
      this.failInTag(this.done, 'a "/" may stand only just before the ">"');
    this.tree.enter(tag, this.attributes ?? NO_ATTRIBUTES, this.tagStart, last + 1);
    this.tag = undefined;
    this.done = last + 1;
    return tag;
  }

  onopentagend(last: number): void {
    this.enter(last, '>');
  }

  onselfclosingtag(last: number): void {
    this.tree.leave(this.enter(last, '/>'), this.tagStart);
  }

  onclosetag(start: number, end: number): void {
    const { text } = this.source;
    const first = text.lastIndexOf('</', start - 2);
    CLOSING_END.lastIndex = end;
    const isWhole = CLOSING_END.test(text) && first === start - 2;
    this.pass(first, CLOSING_END.lastIndex);
    if (!isWhole) this.source.fail(first, 'a closing tag must be "</", a name and ">"');
    this.tree.leave(text.slice(start, end), first);
  }

  oncdata(start: number, last: number): void {
    this.passEnclosed('<![CDATA[', ']]>', start, last);
    this.tree.addText(this.source.text.slice(start, last - 2), start);
  }

  oncomment(start: number, last: number): void {
    if (this.source.text.startsWith('<!--', start - 4)) this.passEnclosed('<!--', '-->', start, last);
  }

  onprocessinginstruction(start: number, end: number): void {
    this.passEnclosed('<?', '?>', start, end + 1);
  }

  ondeclaration(start: number, last: number): void {
    this.passEnclosed('<!', '>', start, last);
    const declaration = this.source.text.slice(start, last);
    if (this.tree.root || !declaration.startsWith('DOCTYPE'))
      this.source.fail(start - 2, '"<!" must open a comment, a CDATA section, or a DOCTYPE before the root');
    if (declaration.includes('<'))
      this.source.fail(start - 2, 'a DOCTYPE that declares entities or anything else is not read', 'unsupported');
  }

  onattribdata(): void {}
  onattribentity(): void {}
  ontext(): void {}
  ontextentity(): void {}
  onend(): void {}

  get root(): XmlElement | undefined {
    return this.tree.root;
  }

  /** Whether the tag at `index` has been read to its end. */
  hasPassed(index: number): boolean {
    return (this.tag === undefined ? this.done : this.tagStart) > index;
  }

  /** For when the tokenizer has ended. */
  finish(): void {
    const { source, tree } = this;
    const end = source.text.trimEnd().length;
    if (this.tag !== undefined)
      source.fail(this.tagStart, `${quote(`<${this.tag}`)} never ends: a quote is left open, or the file is cut short`);
    const open = tree.describeOpen();
    if (open !== undefined) source.fail(end, `${open} is never closed; the file may be cut short`);
    if (!tree.root && source.text.includes('<', this.done)) source.fail(end, 'the file is cut short');
    this.pass(source.text.length, source.text.length);
    if (!tree.root) source.fail(0, 'the file holds no XML element');
  }
}
