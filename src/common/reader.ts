// Reads typed values out of a document, reporting each misfit and carrying on.
import { isDefined } from './collections.js';
import type { Diagnostics } from './diagnostics.js';
import { type DocumentNode, type Entry, isNull, type MappingNode, type ScalarNode } from './document.js';
import { losesDigits } from './json.js';
import { didYouMean, nearMiss, quote } from './names.js';

export interface Shape {
  /** How messages name the mapping: "a rule". */
  readonly what: string;
  readonly keys: readonly string[];
  readonly required?: readonly string[];
  /** An unknown key only warns, unless it is a near miss. */
  readonly lenient?: boolean;
  /** Keys that warn even where others are errors. */
  readonly ignored?: readonly string[];
  /** Keys that a lenient shape gained after its release. A near miss of one has always loaded, so it only warns. */
  readonly later?: readonly string[];
}

function describeNode(node: DocumentNode): string {
  if (node.kind === 'scalar') return node.value === null ? 'nothing' : quote(node.text);
  return node.kind === 'list' ? 'a list' : 'a mapping';
}

function truthOf(text: string): boolean | undefined {
  return /^(true|yes|on)$/i.test(text) ? true : /^(false|no|off)$/i.test(text) ? false : undefined;
}

export class Reader {
  constructor(readonly diagnostics: Diagnostics) {}

  private misfit(node: DocumentNode, what: string, wanted: string, hint = ''): undefined {
    return this.diagnostics.error(node, 'invalid_value', `${what} must be ${wanted}, not ${describeNode(node)}${hint}`);
  }

  fields(node: DocumentNode, shape: Shape): Fields | undefined {
    if (node.kind !== 'mapping') return this.misfit(node, shape.what, 'a mapping');
    const meant = node.entries
      .filter(({ key }) => !shape.keys.includes(key.text) && !shape.later?.includes(key.text))
      .map(({ key }) => this.reportUnknownKey(key, shape));
    const fields = new Fields(this, node);
    for (const key of shape.required ?? []) {
      if (!fields.has(key) && !meant.includes(key)) {
        this.diagnostics.error(node, 'missing_key', `${shape.what} needs ${quote(key)}`);
      }
    }
    return fields;
  }

  /** Returns the key that was probably meant. */
  private reportUnknownKey(key: ScalarNode, shape: Shape): string | undefined {
    const isIgnored = shape.ignored?.includes(key.text);
    const meant = isIgnored ? undefined : nearMiss(key.text, shape.keys);
    const problem = `${shape.what} has no key ${quote(key.text)}`;
    if (meant !== undefined) this.diagnostics.error(key, 'unknown_key', `${problem}; did you mean ${quote(meant)}?`);
    else if (nearMiss(key.text, shape.later ?? []))
      this.diagnostics.doubt(
        key,
        'unknown_key',
        `${problem}, so it is ignored${didYouMean(key.text, shape.later ?? [])}`,
      );
    else if (isIgnored || shape.lenient) this.diagnostics.warn(key, 'unknown_key', `${problem}, so it is ignored`);
    else this.diagnostics.error(key, 'unknown_key', `${problem}; it takes ${shape.keys.join(', ')}`);
    return meant;
  }

  entries(node: DocumentNode, what: string): readonly Entry[] {
    return (node.kind === 'mapping' ? node.entries : this.misfit(node, what, 'a mapping')) ?? [];
  }

  list(node: DocumentNode, what: string): readonly DocumentNode[] {
    return (node.kind === 'list' ? node.items : this.misfit(node, what, 'a list')) ?? [];
  }

  scalar(node: DocumentNode, what: string): ScalarNode | undefined {
    if (node.kind === 'scalar' && node.value !== null) return node;
    return this.misfit(node, what, 'text', isNull(node) ? '' : '; put it in quotes');
  }

  number(node: DocumentNode, what: string): number | undefined {
    if (node.kind !== 'scalar') return this.misfit(node, what, 'a number');
    if (/^[-+]?0\d+$/.test(node.text)) {
      return this.misfit(node, what, 'a number', '; some YAML readers take a leading zero as octal, so drop it');
    }
    if (/^[-+]?\d+$/.test(node.text) && losesDigits(node.text)) {
      return this.misfit(node, what, 'a number that can be held exactly');
    }
    // YAML 1.1, which Fathom reads, allows 1_000; and Fathom takes a number in quotes.
    const isNumeral = /^[-+]?\d[\d_]*(\.\d+)?$/.test(node.text);
    const value = typeof node.value === 'string' && isNumeral ? Number(node.text.replaceAll('_', '')) : node.value;
    return typeof value === 'number' && Number.isFinite(value) ? value : this.misfit(node, what, 'a number');
  }

  boolean(node: DocumentNode, what: string): boolean | undefined {
    return (node.kind === 'scalar' ? truthOf(node.text) : undefined) ?? this.misfit(node, what, 'true or false');
  }

  integer(node: DocumentNode, what: string): number | undefined {
    const value = this.number(node, what);
    return value === undefined || Number.isSafeInteger(value) ? value : this.misfit(node, what, 'a whole number');
  }

  choice<T extends string>(node: DocumentNode, what: string, options: readonly T[]): T | undefined {
    const text = node.kind === 'scalar' ? node.text : '';
    const chosen = options.find((option) => option === text);
    return chosen ?? this.misfit(node, what, `one of ${options.join(', ')}`, didYouMean(text, options));
  }
}

/** The keys of one mapping. A key set to null counts as absent. */
export class Fields {
  constructor(
    private readonly reader: Reader,
    readonly node: MappingNode,
  ) {}

  get(key: string): DocumentNode | undefined {
    const value = this.node.entries.find((entry) => entry.key.text === key)?.value;
    return value === undefined || isNull(value) ? undefined : value;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  private read<T>(key: string, as: (node: DocumentNode, what: string) => T): T | undefined {
    const node = this.get(key);
    return node && as.call(this.reader, node, `"${key}"`);
  }

  scalar(key: string): ScalarNode | undefined {
    return this.read(key, this.reader.scalar);
  }

  text(key: string): string | undefined {
    return this.scalar(key)?.text;
  }

  number(key: string): number | undefined {
    return this.read(key, this.reader.number);
  }

  integer(key: string): number | undefined {
    return this.read(key, this.reader.integer);
  }

  boolean(key: string): boolean | undefined {
    return this.read(key, this.reader.boolean);
  }

  choice<T extends string>(key: string, options: readonly T[]): T | undefined {
    return this.read(key, (node, what) => this.reader.choice(node, what, options));
  }

  /** For one of a shape's `later` keys: a value that `parse` makes nothing of is ignored, with a warning. */
  ifValid<T>(key: string, wanted: string, parse: (text: string) => T | undefined): T | undefined {
    const node = this.get(key);
    const value = node?.kind === 'scalar' ? parse(node.text) : undefined;
    if (node && value === undefined) {
      const message = `"${key}" must be ${wanted}, not ${describeNode(node)}, so it is ignored`;
      this.reader.diagnostics.doubt(node, 'invalid_value', message);
    }
    return value;
  }

  booleanIfValid(key: string): boolean | undefined {
    return this.ifValid(key, 'true or false', truthOf);
  }

  list(key: string): readonly DocumentNode[] {
    return this.read(key, this.reader.list) ?? [];
  }

  entries(key: string): readonly Entry[] {
    return this.read(key, this.reader.entries) ?? [];
  }

  scalars(key: string): ScalarNode[] {
    return this.list(key)
      .map((item) => this.reader.scalar(item, `an item of "${key}"`))
      .filter(isDefined);
  }
}
