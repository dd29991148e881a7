// The one way that a load reads files: within the limits, once each, and remembering what it read.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { getOrAdd, isDefined } from '../../common/collections.js';
import { Diagnostics, type Recording } from '../../common/diagnostics.js';
import type { DocumentNode, ScalarNode } from '../../common/document.js';
import { hasCode, systemCode } from '../../common/errors.js';
import { describeLimit, type Limits } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import { type Position, startOf } from '../../common/position.js';
import { finishInSlices } from '../../common/steps.js';
import { compareText } from '../../common/text.js';
import { asciiOf, decodeText } from '../../formats/encodings.js';
import { fileOf } from '../../formats/sheets/file-names.js';
import type { Sheet } from '../../formats/sheets/sheet.js';
import type { XmlElement } from '../../formats/xml/element.js';
import { isAbsolute } from './jail.js';
import { readSheet } from './sheet.js';
import { type FileSource, joinPath, type Listed } from './source.js';
import { readYaml } from './yaml.js';

export { DMN_FILE } from '../../formats/xml/file-names.js';

export const YAML_FILE = /\.ya?ml$/i;

/** Hidden files, and the lock files that office programs leave beside an open one. */
const NOT_CONTENT = /^(\.|~\$)/;

/** These say which files to read, so no compiler sees them. */
export const SELECTION_KEYS = ['include', 'ignore'];

/** Links can make a tree endless. */
const MOST_WALKED = 5000;
const DEEPEST = 12;
const HEAD_BYTES = 64 * 1024;

/** A leading `_` says that a file or folder is left out on purpose. */
export function isSetAside(path: string): boolean {
  return /(^|\/)_[^/]*$/.test(path);
}

export function isWithin(path: string, outer: string): boolean {
  return outer === '' || path === outer || path.startsWith(`${outer}/`);
}

/** What came of reading a YAML file. */
export interface Reading {
  readonly bytes: Buffer;
  readonly document: DocumentNode | undefined;
  readonly reported: Recording;
}

export class RulesetReader {
  readonly contents = new Map<string, Buffer>();
  /** Files and folders that are passed over, unless something refers to them. */
  readonly ignored = new Map<string, { isFolder: boolean }>();
  /** The files that `find` has found, and those read as XML. */
  readonly referred = new Set<string>();
  readonly readings = new Map<string, Reading>();
  /** The paths whose readings are those of an earlier load. */
  readonly recalled = new Set<string>();
  /** Read, and not yet part of the ruleset. */
  private readonly peeked = new Map<string, Buffer>();
  private peekedBytes = 0;
  private readonly documents = new Map<string, Promise<DocumentNode | undefined>>();
  private readonly sheets = new Map<string, Promise<Sheet | undefined>>();
  private readonly elements = new Map<string, Promise<XmlElement | undefined>>();
  private readonly skimmed = new Map<string, Promise<XmlElement | undefined>>();
  private bytesLeft: number;

  constructor(
    private readonly source: FileSource,
    readonly limits: Limits,
    readonly diagnostics: Diagnostics,
    /** From an earlier load, by path. One is used in place of a file that still has its bytes. */
    private readonly earlier?: ReadonlyMap<string, Reading>,
  ) {
    this.bytesLeft = Math.min(limits.rulesetBytes, 2 ** 31);
  }

  /** Turns a refusal by the jail or the system into a diagnostic, which names no path of the server. */
  private async attempt<T>(path: string, at: Position, action: () => Promise<T>): Promise<T | undefined> {
    try {
      return await action();
    } catch (error) {
      const code = hasCode(error, 'invalid_ruleset_path') ? 'it is not inside the ruleset root' : systemCode(error);
      if (code === undefined) throw error;
      return this.diagnostics.error(at, 'unreadable_file', `${quote(path || '.')} cannot be read: ${code}`);
    }
  }

  /** In name order. */
  async list(folder: string): Promise<Listed[]> {
    const listed = (await this.attempt(folder, startOf(folder), () => this.source.list(folder))) ?? [];
    return listed.filter(({ name }) => !NOT_CONTENT.test(name)).sort((a, b) => compareText(a.name, b.name));
  }

  async filesIn(folder: string, pattern: RegExp): Promise<string[]> {
    const listed = await this.list(folder);
    return listed
      .filter(({ name, isFolder }) => !isFolder && pattern.test(name))
      .map(({ name }) => joinPath(folder, name))
      .filter((path) => !this.isIgnored(path));
  }

  isIgnored(path: string): boolean {
    return [...this.ignored.keys()].some((outer) => isWithin(path, outer));
  }

  /** Reads the same source, and reports to nobody. */
  scout(): RulesetReader {
    return new RulesetReader(this.source, this.limits, new Diagnostics());
  }

  /** As `list`, for a folder that the ruleset can do without. */
  survey(folder: string): Promise<Listed[]> {
    return this.scout().list(folder);
  }

  /** The files under a folder, nearest first, but for those that are ignored or set aside. */
  async walk(start: string): Promise<string[]> {
    const [folders, paths]: [string[], string[]] = [[start], []];
    for (const folder of folders) {
      if (folders.length + paths.length > MOST_WALKED) break;
      for (const { name, isFolder } of await this.survey(folder)) {
        const path = joinPath(folder, name);
        if (isSetAside(name) || name === 'node_modules' || this.isIgnored(path)) continue;
        if (!isFolder) paths.push(path);
        else if (path.split('/').length <= DEEPEST) folders.push(path);
      }
    }
    return paths;
  }

  /** The start of a file, or undefined if it cannot be read. */
  async head(path: string): Promise<Buffer | undefined> {
    const known = this.contents.get(path);
    const bytes = known ?? (await this.scout().attempt(path, startOf(path), () => this.source.read(path, HEAD_BYTES)));
    return bytes?.subarray(0, HEAD_BYTES);
  }

  /**
   * A look at a file, which neither makes it part of the ruleset nor reports on it. With `sign`, only if its text has
   * that, which spares most files a second parse.
   */
  async peek(path: string, sign?: RegExp): Promise<DocumentNode | undefined> {
    const bytes = this.contents.get(path) ?? (await this.scout().bytes(path));
    if (bytes === undefined) return undefined;
    this.peekedBytes += bytes.length;
    if (this.peekedBytes <= this.limits.rulesetBytes) this.peeked.set(path, bytes);
    const text = sign?.test(asciiOf(bytes)) === false ? undefined : decodeText(path, bytes, new Diagnostics());
    return text === undefined ? undefined : readYaml(path, text, this.limits, new Diagnostics());
  }

  /** Undefined if the file is absent, or if an error was reported. */
  private async load(path: string, at: Position): Promise<Buffer | undefined> {
    if (this.contents.has(path) || this.bytesLeft < 0) return this.contents.get(path);
    const bytes = this.peeked.get(path) ?? (await this.attempt(path, at, () => this.source.read(path, this.bytesLeft)));
    if (bytes === undefined) return undefined;
    this.bytesLeft -= bytes.length;
    if (this.bytesLeft >= 0 && this.contents.size < this.limits.rulesetFiles) {
      this.contents.set(path, bytes);
      return bytes;
    }
    const limit = describeLimit(this.limits, this.bytesLeft < 0 ? 'rulesetBytes' : 'rulesetFiles');
    this.bytesLeft = -1;
    return this.diagnostics.error(at, 'limit_exceeded', limit);
  }

  private async firstOf(paths: readonly string[], at: Position, missing: string): Promise<string | undefined> {
    const errorsBefore = this.diagnostics.errorCount;
    for (const path of paths) {
      // A request has no other place to name a sheet than in the name of the file that it gives.
      for (const file of new Set([fileOf(path), path])) {
        if (await this.load(file, at)) return path;
        if (this.diagnostics.errorCount > errorsBefore || this.bytesLeft < 0) return undefined;
      }
    }
    return this.diagnostics.error(at, 'unreadable_file', missing);
  }

  /** The path of the file that a ruleset names, looked for in each folder in turn. */
  async find(reference: ScalarNode, folders: readonly string[]): Promise<string | undefined> {
    const { text } = reference;
    if (isAbsolute(text))
      return this.diagnostics.error(reference, 'unreadable_file', `${quote(text)} must be a relative path`);
    const paths = [...new Set(folders.map((folder) => joinPath(folder, text)))];
    const path = await this.firstOf(paths, reference, `there is no file ${paths.map(fileOf).map(quote).join(' or ')}`);
    if (path !== undefined) this.referred.add(path).add(fileOf(path));
    return path;
  }

  /** The bytes that have been read for a path, which may name a sheet. */
  held(path: string): Buffer | undefined {
    return this.contents.get(fileOf(path)) ?? this.contents.get(path);
  }

  async bytes(path: string): Promise<Buffer | undefined> {
    // Files in memory come at once, and many small ones would otherwise be parsed in one stretch.
    await nextTurn();
    await this.firstOf([path], startOf(path), `${quote(path)} is not a regular file`);
    return this.held(path);
  }

  async text(path: string): Promise<string | undefined> {
    const bytes = await this.bytes(path);
    return bytes && decodeText(path, bytes, this.diagnostics);
  }

  sheet(path: string): Promise<Sheet | undefined> {
    return getOrAdd(this.sheets, path, () => readSheet(path, () => this.bytes(path), this.limits, this.diagnostics));
  }

  /** The root element. */
  xml(path: string): Promise<XmlElement | undefined> {
    this.referred.add(path);
    return getOrAdd(this.elements, path, async () => {
      const bytes = await this.bytes(path);
      const { parseXml } = await import('../../formats/xml/parse.js');
      return bytes && finishInSlices(parseXml(path, bytes, this.diagnostics));
    });
  }

  /** A look at a DMN file's root, as far as its imports, which neither makes it part of the ruleset nor reports on it. */
  skim(path: string): Promise<XmlElement | undefined> {
    return getOrAdd(this.skimmed, path, async () => {
      const bytes = this.contents.get(path) ?? (await this.scout().bytes(path));
      const { skimXml } = await import('../../formats/xml/parse.js');
      return bytes && finishInSlices(skimXml(path, bytes, 'import'));
    });
  }

  /** Every document that has been read. */
  async parsed(): Promise<DocumentNode[]> {
    return (await Promise.all(this.documents.values())).filter(isDefined);
  }

  private async read(path: string, bytes: Buffer): Promise<Reading> {
    const diagnostics = new Diagnostics();
    const reported = diagnostics.record();
    const text = decodeText(path, bytes, diagnostics);
    const document = text === undefined ? undefined : await readYaml(path, text, this.limits, diagnostics);
    if (document?.kind !== 'mapping') return { bytes, document, reported };
    const entries = document.entries.filter(({ key }) => !SELECTION_KEYS.includes(key.text));
    return { bytes, document: { ...document, entries }, reported };
  }

  document(path: string): Promise<DocumentNode | undefined> {
    return getOrAdd(this.documents, path, async () => {
      const bytes = await this.bytes(path);
      if (bytes === undefined) return undefined;
      const earlier = this.earlier?.get(path);
      const isSame = earlier?.bytes.equals(bytes) === true;
      if (isSame) this.recalled.add(path);
      const reading = isSame ? { ...earlier, bytes } : await this.read(path, bytes);
      this.readings.set(path, reading);
      await finishInSlices(this.diagnostics.replay(reading.reported));
      return reading.document;
    });
  }
}
