// Reads the common subset of YAML into the document that `parseYaml` gives, and declines the rest and every error.
import type { DocumentNode, Entry, ScalarNode } from '../../common/document.js';
import type { Limits } from '../../common/limits.js';
import type { Steps } from '../../common/steps.js';
import { Scanner, Unsure } from './scanner.js';

/** Tabs, controls, other line ends, a byte order mark, and the marks between documents. */
const UNUSUAL = /[^\n -~\u00a0-\u2027\u202a-\ufefe\uff00-\ufffd]|\n(?:---|\.\.\.)|^(?:---|\.\.\.)/;
const START_MARK = /^((?: *(?:#.*)?\n){0,100})--- *\n/;
/** YAML allows 1024 characters from the start of a key to its colon. */
const LONGEST_KEY = 1000;
const DEEPEST = 100;
const FEW_KEYS = 16;
const ITEMS_PER_STEP = 256;

/** The entries of one mapping. */
class Entries {
  private readonly all: Entry[] = [];
  private keys: Set<string> | undefined = undefined;

  add(key: ScalarNode, value: DocumentNode): void {
    const { all } = this;
    if (all.length === FEW_KEYS) this.keys = new Set(all.map((entry) => entry.key.text));
    const isRepeated = this.keys?.has(key.text) ?? all.some((entry) => entry.key.text === key.text);
    if (isRepeated || key.text === '<<') throw new Unsure();
    this.keys?.add(key.text);
    all.push({ key, value });
  }

  /** A copy has no room to spare, which in small mappings would be most of the memory. */
  done(): Entry[] {
    return this.all.slice();
  }
}

/**
 * `outer` is the column of the block collection around a node, or 0 at the top. A block node is read up to the next
 * thing that is not blank, and a flow node up to its own end.
 */
class QuickReader {
  private items = 0;
  /** The line of the last dash. */
  private dashLine = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly deepest: number,
  ) {}

  *document(): Steps<DocumentNode> {
    const { scanner } = this;
    scanner.skipBlanks();
    const root = yield* this.block(0, 0);
    if (scanner.next !== '' || root.kind === 'scalar') throw new Unsure();
    return root;
  }

  /** Counts an item of a collection, and tells whether a step is due. */
  private count(depth: number): boolean {
    if (depth >= this.deepest) throw new Unsure();
    return ++this.items % ITEMS_PER_STEP === 0;
  }

  private endLine<T>(node: T): T {
    if (!this.scanner.skipBlanks()) throw new Unsure();
    return node;
  }

  private isAtFlow(): boolean {
    const { next } = this.scanner;
    return next === '[' || next === '{';
  }

  /** Whether a block collection at this column goes on. A line further in would continue a scalar, or is an error. */
  private goesOn(column: number): boolean {
    const { scanner } = this;
    if (scanner.next === '') return false;
    if (scanner.column > column) throw new Unsure();
    return scanner.column === column;
  }

  /** A node that starts its line, or follows a dash. */
  private *block(outer: number, depth: number): Steps<DocumentNode> {
    const { scanner } = this;
    if (scanner.isAtMark('-')) return yield* this.blockList(depth);
    if (this.isAtFlow()) return this.endLine(yield* this.flow(outer, depth));
    const scalar = scanner.scalar(false);
    if (scanner.isAtMark(':')) return yield* this.blockMapping(scalar, depth);
    // Under a comment that is further out, the full reader lets a plain scalar run on into the lines after it.
    if (scalar.line !== this.dashLine) throw new Unsure();
    return this.endLine(scalar);
  }

  private *blockList(depth: number): Steps<DocumentNode> {
    const { scanner } = this;
    const { file, line, column } = scanner;
    const items: DocumentNode[] = [];
    do {
      if (this.count(depth)) yield;
      this.dashLine = scanner.line;
      scanner.offset++;
      const isBelow = scanner.skipBlanks();
      if (scanner.column <= column) throw new Unsure();
      const isText = !isBelow && (scanner.next === '|' || scanner.next === '>');
      items.push(isText ? this.endLine(scanner.blockScalar(column)) : yield* this.block(column, depth + 1));
    } while (this.goesOn(column) && scanner.isAtMark('-'));
    return { kind: 'list', file, line, column, items };
  }

  private *blockMapping(first: ScalarNode, depth: number): Steps<DocumentNode> {
    const { scanner } = this;
    const { file, line, column } = first;
    const entries = new Entries();
    for (let key = first; ; key = scanner.scalar(false)) {
      if (this.count(depth)) yield;
      if (!scanner.isAtMark(':') || scanner.column - column > LONGEST_KEY) throw new Unsure();
      scanner.offset++;
      scanner.skipSpaces();
      const { next } = scanner;
      if (next === '\n' || next === '#') entries.add(key, yield* this.valueBelow(column, depth + 1));
      else if (this.isAtFlow()) entries.add(key, this.endLine(yield* this.flow(column, depth + 1)));
      else if (next === '|' || next === '>') entries.add(key, this.endLine(scanner.blockScalar(column)));
      else entries.add(key, this.endLine(scanner.scalar(false)));
      if (!this.goesOn(column)) return { kind: 'mapping', file, line, column, entries: entries.done() };
    }
  }

  private *valueBelow(outer: number, depth: number): Steps<DocumentNode> {
    const { scanner } = this;
    const nothing = scanner.nothing();
    scanner.skipBlanks();
    const isInside = scanner.column > outer || (scanner.column === outer && scanner.isAtMark('-'));
    return isInside ? yield* this.block(outer, depth) : nothing;
  }

  private skipInFlow(outer: number): void {
    const { scanner } = this;
    const { line } = scanner;
    // After a plain scalar, the full reader refuses a comment at the very start of a line.
    if (scanner.skipBlanks() && (scanner.column <= outer || scanner.marginCommentLine > line)) throw new Unsure();
  }

  private flowKey(outer: number): ScalarNode {
    const { scanner } = this;
    const key = scanner.scalar(true);
    if (key.style === 'quoted' ? scanner.next !== ':' : !scanner.isAtMark(':')) throw new Unsure();
    scanner.offset++;
    this.skipInFlow(outer);
    return key;
  }

  private *flow(outer: number, depth: number): Steps<DocumentNode> {
    const { scanner } = this;
    const { file, line, column } = scanner;
    const entries = scanner.next === '{' ? new Entries() : undefined;
    const closing = entries ? '}' : ']';
    const items: DocumentNode[] = [];
    scanner.offset++;
    this.skipInFlow(outer);
    while (scanner.next !== closing) {
      if (this.count(depth)) yield;
      const key = entries && this.flowKey(outer);
      const value = this.isAtFlow() ? yield* this.flow(outer, depth + 1) : scanner.scalar(true);
      if (key) entries?.add(key, value);
      else items.push(value);
      this.skipInFlow(outer);
      if (scanner.next === closing) break;
      if (scanner.next !== ',') throw new Unsure();
      scanner.offset++;
      this.skipInFlow(outer);
    }
    scanner.offset++;
    return entries
      ? { kind: 'mapping', file, line, column, entries: entries.done() }
      : { kind: 'list', file, line, column, items };
  }
}

/** Undefined if the text is for `parseYaml` to read. */
export function* readQuickly(file: string, written: string, limits: Limits): Steps<DocumentNode | undefined> {
  const ended = written.endsWith('\n') ? written : `${written}\n`;
  const text = ended.replace(START_MARK, '$1\n');
  yield;
  if (UNUSUAL.test(text)) return undefined;
  yield;
  try {
    // Near the limit, it is for the full reader to count the levels.
    return yield* new QuickReader(new Scanner(file, text), Math.min(limits.yamlDepth - 2, DEEPEST)).document();
  } catch (error) {
    if (error instanceof Unsure) return undefined;
    throw error;
  }
}
