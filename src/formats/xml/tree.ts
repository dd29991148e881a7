// Builds elements from tags and text, and refuses those that do not nest as XML must.
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import type { XmlElement } from './element.js';
import type { XmlSource } from './source.js';
import { DEEPEST, localName, prefixOf } from './syntax.js';

const MOST_ELEMENTS = 1_000_000;
/** An element that declares a prefix gets its own copy of all that are in scope. */
const MOST_PREFIXES = 1_000_000;
const BUILT_IN: ReadonlyMap<string, string> = new Map([['xml', 'http://www.w3.org/XML/1998/namespace']]);

interface OpenElement extends XmlElement {
  readonly children: XmlElement[];
  text: string;
  textAt: Position;
}

const isDeclaration = (attribute: string): boolean => attribute === 'xmlns' || attribute.startsWith('xmlns:');

/** Each `start` is an index in the source. */
export class TreeBuilder {
  root: XmlElement | undefined = undefined;
  private readonly open: { tag: string; element: OpenElement }[] = [];
  private elementCount = 0;
  private prefixCount = 0;

  constructor(private readonly source: XmlSource) {}

  /** The innermost element that is still open, for a message. */
  describeOpen(): string | undefined {
    const last = this.open.at(-1);
    return last && `${quote(`<${last.tag}>`)} of line ${last.element.line}`;
  }

  private prefixesOf(attributes: ReadonlyMap<string, string>, start: number): ReadonlyMap<string, string> {
    const outer = this.open.at(-1)?.element.prefixes ?? BUILT_IN;
    let own: Map<string, string> | undefined;
    for (const [name, uri] of attributes) {
      if (!isDeclaration(name)) continue;
      const prefix = name.slice('xmlns:'.length);
      if (outer.get(prefix) === uri) continue;
      own ??= new Map(outer);
      own.set(prefix, uri);
    }
    this.prefixCount += own?.size ?? 0;
    if (this.prefixCount > MOST_PREFIXES)
      this.source.fail(start, `more than ${MOST_PREFIXES} bindings of namespace prefixes in XML`, 'limit_exceeded');
    return own ?? outer;
  }

  private namespaceOf(name: string, prefixes: ReadonlyMap<string, string>, start: number): string {
    const prefix = prefixOf(name);
    const uri = prefixes.get(prefix) ?? '';
    if (uri !== '' || prefix === '') return uri;
    return this.source.fail(start, `the prefix of ${quote(name)} is not declared; add ${quote(`xmlns:${prefix}`)}`);
  }

  enter(tag: string, attributes: ReadonlyMap<string, string>, start: number, end: number): void {
    const { source } = this;
    const parent = this.open.at(-1)?.element;
    if (parent === undefined && this.root)
      source.fail(start, `${quote(`<${tag}>`)} is a second root; all must be inside that of line ${this.root.line}`);
    if (this.open.length >= DEEPEST)
      source.fail(start, `more than ${DEEPEST} levels of nesting in XML`, 'limit_exceeded');
    if (++this.elementCount > MOST_ELEMENTS)
      source.fail(start, `more than ${MOST_ELEMENTS} elements in an XML file`, 'limit_exceeded');
    const prefixes = this.prefixesOf(attributes, start);
    const namespace = this.namespaceOf(tag, prefixes, start);
    for (const name of attributes.keys())
      if (name.includes(':') && !isDeclaration(name)) this.namespaceOf(name, prefixes, start);

    const { file, line, column } = source.at(start);
    const [name, textAt] = [localName(tag), source.at(end)];
    const element = { file, line, column, name, namespace, attributes, prefixes, children: [], text: '', textAt };
    parent?.children.push(element);
    this.root ??= element;
    this.open.push({ tag, element });
  }

  leave(tag: string, start: number): void {
    if (this.open.at(-1)?.tag !== tag) {
      const open = this.describeOpen();
      const problem = open === undefined ? 'closes nothing' : `does not match ${open}, which is still open`;
      this.source.fail(start, `${quote(`</${tag}>`)} ${problem}`);
    }
    this.open.pop();
  }

  addText(text: string, start: number): void {
    const element = this.open.at(-1)?.element;
    if (element) {
      if (element.text === '') element.textAt = this.source.at(start);
      element.text += text;
    } else if (/\S/.test(text)) {
      const problem = this.root ? 'text stands after the root element' : 'this is not XML: text stands before any tag';
      this.source.fail(start + text.search(/\S/), problem);
    }
  }
}
