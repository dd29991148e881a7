// Parses YAML into a document with positions, refusing whatever YAML would silently misread.
import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isScalar,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
  type Scalar,
} from 'yaml';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { DocumentNode, Entry, ScalarNode } from '../../common/document.js';
import { losesDigits } from '../../common/json.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';

const STANDARD_TAG = /^tag:yaml\.org,2002:(str|int|float|bool|null|map|seq)$/;
const QUOTE_IT = 'if this is one value, put all of it in single quotes';

const HINTS: Record<string, string> = {
  BLOCK_AS_IMPLICIT_KEY: `a value cannot hold ": " unquoted; ${QUOTE_IT}`,
  BAD_SCALAR_START: QUOTE_IT,
  UNEXPECTED_TOKEN: QUOTE_IT,
  BAD_DQ_ESCAPE: 'in single quotes a backslash is plain text',
  TAB_AS_INDENT: 'indent with spaces',
};

interface Anchored {
  readonly node: DocumentNode;
  readonly size: number;
  readonly height: number;
}

class Converter {
  private readonly anchors = new Map<string, Anchored>();
  /** Nodes so far, counting each alias as all that it repeats. */
  private size = 0;
  private repeated = 0;
  private deepest = 0;

  constructor(
    private readonly text: string,
    private readonly at: (offset: number) => Position,
    private readonly limits: Limits,
    private readonly diagnostics: Diagnostics,
  ) {}

  convert(node: ParsedNode | null, fallback: Position, depth: number): DocumentNode {
    if (node === null) return nothing(fallback);
    const at = this.at(node.range[0]);
    if (isAlias(node)) return this.repeat(node.source, at, depth) ?? nothing(at);
    if (node.tag !== undefined && !STANDARD_TAG.test(node.tag)) {
      this.diagnostics.error(at, 'syntax', `YAML reads ${quote(node.tag)} as a tag and drops it; ${QUOTE_IT}`);
    }
    const { size, deepest } = this;
    this.size++;
    this.deepest = depth;
    const converted = this.content(node, at, depth + 1);
    if (node.anchor)
      this.anchors.set(node.anchor, { node: converted, size: this.size - size, height: this.deepest - depth });
    this.deepest = Math.max(this.deepest, deepest);
    return converted;
  }

  private content(
    node: Exclude<ParsedNode, { source: string; resolve: unknown }>,
    at: Position,
    depth: number,
  ): DocumentNode {
    if (isScalar(node)) return this.scalar(node, at);
    const { file, line, column } = at;
    if (!isMap(node))
      return { kind: 'list', file, line, column, items: node.items.map((item) => this.convert(item, at, depth)) };
    const entries = new Map<string, Entry>();
    const merged: DocumentNode[] = [];
    for (const pair of node.items) {
      const key = this.convert(pair.key, at, depth);
      const value = this.convert(pair.value, key, depth);
      if (key.kind !== 'scalar') this.diagnostics.error(key, 'syntax', `a key must be text; ${QUOTE_IT}`);
      else if (key.text === '<<' && key.style === 'plain')
        merged.push(...(value.kind === 'list' ? value.items : [value]));
      else if (entries.has(key.text))
        this.diagnostics.error(key, 'duplicate_name', `the key ${quote(key.text)} is given twice`);
      else entries.set(key.text, { key, value });
    }
    for (const other of merged) {
      if (other.kind !== 'mapping') this.diagnostics.error(other, 'syntax', '"<<" can merge only mappings');
      else for (const entry of other.entries) if (!entries.has(entry.key.text)) entries.set(entry.key.text, entry);
    }
    return { kind: 'mapping', file, line, column, entries: [...entries.values()] };
  }

  private repeat(name: string, at: Position, depth: number): DocumentNode | undefined {
    const { limits, diagnostics } = this;
    const anchored = this.anchors.get(name);
    if (anchored === undefined) {
      return diagnostics.error(
        at,
        'syntax',
        `YAML reads *${name} as an alias, and no &${name} stands before it; ${QUOTE_IT}`,
      );
    }
    if (this.repeated > limits.yamlAliasNodes) return undefined;
    this.size += anchored.size;
    this.repeated += anchored.size;
    this.deepest = Math.max(this.deepest, depth + anchored.height);
    if (this.repeated > limits.yamlAliasNodes)
      return diagnostics.error(at, 'limit_exceeded', describeLimit(limits, 'yamlAliasNodes'));
    if (depth + anchored.height > limits.yamlDepth)
      return diagnostics.error(at, 'limit_exceeded', describeLimit(limits, 'yamlDepth'));
    return anchored.node;
  }

  private scalar(node: Scalar.Parsed, { file, line, column }: Position): ScalarNode {
    const text = node.source;
    const style = node.type === 'PLAIN' ? 'plain' : node.type?.startsWith('QUOTE') ? 'quoted' : 'block';
    const verbatim =
      style !== 'block' &&
      !text.includes('\n') &&
      this.text.startsWith(text, node.range[0] + (style === 'quoted' ? 1 : 0));
    const isExact = typeof node.value === 'number' && !losesDigits(text.replace(/^0o/, ''));
    const value =
      isExact || node.value === null || typeof node.value === 'boolean' ? (node.value as ScalarNode['value']) : text;
    return { kind: 'scalar', file, line, column, value, text, style, verbatim };
  }
}

function nothing({ file, line, column }: Position): ScalarNode {
  return { kind: 'scalar', file, line, column, value: null, text: '', style: 'plain', verbatim: false };
}

/** An empty file is a null scalar. Undefined means that an error was reported. */
export function parseYaml(
  file: string,
  text: string,
  limits: Limits,
  diagnostics: Diagnostics,
): DocumentNode | undefined {
  const lines = new LineCounter();
  lines.addNewLine(0);
  const at = (offset: number): Position => {
    const { line, col } = lines.linePos(offset);
    return { file, line, column: col };
  };
  const parser = new Parser(lines.addNewLine);
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    // The parser's stack also holds the document and the scalar being read.
    if (parser.stack.length > limits.yamlDepth + 2) {
      return diagnostics.error(at(parser.offset), 'limit_exceeded', describeLimit(limits, 'yamlDepth'));
    }
  }
  for (const token of parser.end()) tokens.push(token);

  const errorsBefore = diagnostics.errorCount;
  const documents = [...new Composer({ uniqueKeys: false, schema: 'core', merge: false }).compose(tokens)];
  let lastLine = 0;
  for (const { code, message, pos } of documents.flatMap((document) => document.errors)) {
    // One slip makes the parser stumble several times on the same line.
    if (at(pos[0]).line === lastLine) continue;
    lastLine = at(pos[0]).line;
    diagnostics.error(
      at(pos[0]),
      'syntax',
      `this is not valid YAML: ${[message, HINTS[code] ?? []].flat().join('; ')}`,
    );
  }
  const [first, second] = documents.filter(
    ({ contents }) => contents && !(isScalar(contents) && contents.value === null),
  );
  if (second)
    diagnostics.error(
      at(second.range[0]),
      'syntax',
      'a file may hold one YAML document; move this one to its own file',
    );
  if (diagnostics.errorCount > errorsBefore) return undefined;
  const root = new Converter(text, at, limits, diagnostics).convert(first?.contents ?? null, at(0), 0);
  return diagnostics.errorCount > errorsBefore ? undefined : root;
}
