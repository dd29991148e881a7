// Reads a ruleset's `include` and `ignore`, which say what is part of it beyond, or in spite of, its layout.

import { isDefined } from '../common/collections.js';
import { childOf, type DocumentNode, isNull, type ScalarNode } from '../common/document.js';
import { didYouMean, quote } from '../common/names.js';
import { SHEET_FILE } from '../formats/sheets/file-names.js';
import { isAbsolute } from './files/jail.js';
import { PLACEHOLDERS } from './files/placeholders.js';
import { DMN_FILE, isWithin, type RulesetReader, SELECTION_KEYS, YAML_FILE } from './files/reader.js';
import { folderOf, joinPath } from './files/source.js';

const MAY_SELECT = new RegExp(String.raw`\b(${SELECTION_KEYS.join('|')})["']?\s*:`);
/** Reading a small file is mostly waiting. */
const READ_AT_ONCE = 8;

export interface Selection {
  /** In the order listed. */
  readonly included: readonly string[];
  /** The files that have either key. */
  readonly declaring: ReadonlySet<string>;
}

class Selector {
  readonly included = new Set<string>();
  readonly declaring = new Set<string>();

  constructor(
    private readonly files: RulesetReader,
    private readonly folder: string,
  ) {}

  /** Rules may hold keys of any name, so a value that is no list of paths is not an error. */
  private listed(document: DocumentNode, key: string): ScalarNode[] {
    const node = childOf(document, key);
    if (node === undefined) return [];
    this.declaring.add(document.file);
    return (node.kind === 'list' ? node.items : isNull(node) ? [] : [node]).flatMap((item) => {
      if (item.kind === 'scalar' && item.value !== null) return [item];
      this.files.diagnostics.doubt(item, 'invalid_value', `"${key}" takes a list of paths, so this has no effect`);
      return [];
    });
  }

  private async find({ text }: ScalarNode): Promise<{ path: string; isFolder?: boolean; hint: string }> {
    const path = joinPath(this.folder, text.replaceAll('\\', '/'));
    if (isAbsolute(text)) return { path, hint: "; a path starts at the ruleset's folder" };
    if (path === this.folder) return { path, isFolder: true, hint: '' };
    const siblings = await this.files.survey(folderOf(path));
    const paths = siblings.map(({ name }) => joinPath(folderOf(path), name));
    const found = siblings[paths.indexOf(path)];
    if (found) return { path, isFolder: found.isFolder, hint: '' };
    return { path, hint: text.includes('*') ? '; name a folder, not a pattern' : didYouMean(path, paths) };
  }

  private async ignore(item: ScalarNode): Promise<void> {
    const { path, isFolder, hint } = await this.find(item);
    const problem = `"ignore" has ${quote(item.text)}, which matches nothing inside the ruleset root${hint}`;
    if (isFolder === undefined) this.files.diagnostics.warn(item, 'unreadable_file', problem);
    else this.files.ignored.set(path, { isFolder });
  }

  private async include(item: ScalarNode): Promise<string[]> {
    const { files } = this;
    const { path, isFolder, hint } = await this.find(item);
    const inside = isFolder ? (await files.walk(path)).filter((file) => YAML_FILE.test(file)) : [];
    const mayHoldRules = !SHEET_FILE.test(path) && !DMN_FILE.test(path);
    const paths = isFolder === false && mayHoldRules && !files.isIgnored(path) ? [path] : inside;
    const problem = `"include" has ${quote(item.text)}, which matches no file of rules inside the ruleset root${hint}`;
    if (paths.length === 0) files.diagnostics.doubt(item, 'unreadable_file', problem);
    return paths;
  }

  /** Returns the files that these newly include. */
  async read(paths: readonly string[]): Promise<string[]> {
    const { files } = this;
    const documents: DocumentNode[] = [];
    for (let start = 0; start < paths.length; start += READ_AT_ONCE) {
      const looks = paths.slice(start, start + READ_AT_ONCE).map((path) => files.peek(path, MAY_SELECT));
      documents.push(...(await Promise.all(looks)).filter(isDefined));
    }
    for (const document of documents) for (const item of this.listed(document, 'ignore')) await this.ignore(item);
    // A stored version must hold whatever says how to read it.
    for (const path of this.declaring) await files.bytes(path);
    const added: string[] = [];
    for (const document of documents.filter(({ file }) => !files.isIgnored(file)))
      for (const item of this.listed(document, 'include')) added.push(...(await this.include(item)));
    const fresh = [...new Set(added)].filter((path) => !this.included.has(path));
    for (const path of fresh) this.included.add(path);
    return fresh;
  }
}

/** Starts from `paths`. From then on, `files` passes over what is ignored. */
export async function select(files: RulesetReader, folder: string, paths: readonly string[]): Promise<Selection> {
  const selector = new Selector(files, folder);
  for (let next = paths; next.length > 0; ) next = await selector.read(next);
  return { included: [...selector.included].filter((path) => !files.isIgnored(path)), declaring: selector.declaring };
}

/** Leaves a trace of each ignored path among the ruleset's files, so that it still matches in a stored version. */
export function keepIgnored(files: RulesetReader): void {
  for (const [path, { isFolder }] of files.ignored) {
    if (![...files.contents.keys()].some((file) => isWithin(file, path)))
      files.contents.set(isFolder ? joinPath(path, '.ignored') : path, PLACEHOLDERS.ignored);
  }
}
