// Finds the names of the rulesets under a root.

import { Diagnostics } from '../common/diagnostics.js';
import type { Limits } from '../common/limits.js';
import { WORKBOOK_FILE } from '../formats/sheets/file-names.js';
import { DiskSource } from './files/disk.js';
import { isWithin, RulesetReader, YAML_FILE } from './files/reader.js';
import { joinPath } from './files/source.js';
import {
  type Contents,
  contentsOfFolder,
  filesInRulesFolders,
  isSource,
  RULES_FOLDERS,
  selectionOf,
  standsAlone,
} from './layout.js';

/** Links can make a tree endless. */
const MOST_FOLDERS = 10_000;
const DEEPEST = 8;
const PARTS = new Set([...RULES_FOLDERS, 'hierarchies', 'tests']);

/** A workbook with several tables is a ruleset for each. */
async function namesIn(files: RulesetReader, path: string): Promise<string[]> {
  const sheets = (WORKBOOK_FILE.test(path) ? await files.sheet(path) : undefined)?.tableNames ?? [];
  return sheets.length > 1 ? sheets.map((sheet) => `${path}#${sheet}`) : [path];
}

async function namesOfFlatFiles(
  files: RulesetReader,
  folder: string,
  { rules, entries, spares }: Contents,
): Promise<string[]> {
  if (!rules.every(standsAlone)) return [folder];
  const alone = rules.map(({ file }) => file);
  for (const path of entries) alone.push(...(await namesIn(files, path)));
  if (folder === '' || alone.length > 1)
    for (const path of (await spares?.()) ?? []) alone.push(...(await namesIn(files, path)));
  const unreadable: string[] = [];
  for (const path of await files.filesIn(folder, YAML_FILE)) if (!(await files.document(path))) unreadable.push(path);
  const names = [...alone, ...unreadable];
  return names.length > 0 && alone.length <= 1 && folder !== '' ? [folder] : names;
}

interface Found {
  readonly names: string[];
  /** Those that start at a kind of file which is often only the source of another. */
  readonly sources: ReadonlySet<string>;
}

export class Discovery {
  private last: { source: DiskSource; found: Promise<Found> } | undefined = undefined;

  constructor(
    private readonly root: string,
    private readonly limits: Limits,
  ) {}

  async names(): Promise<string[]> {
    return (await this.found()).names;
  }

  /** Without the workbooks and DMN files that the others may have been made from, if there are others. */
  async mainNames(): Promise<string[]> {
    const { names, sources } = await this.found();
    const main = names.filter((name) => !sources.has(name));
    return main.length > 0 ? main : names;
  }

  private async found(): Promise<Found> {
    if (this.last === undefined || (await this.last.source.hasChanged())) {
      const source = new DiskSource(this.root, '');
      this.last = { source, found: this.walk(source) };
    }
    return this.last.found;
  }

  private async walk(source: DiskSource): Promise<Found> {
    const names: string[] = [];
    const sources = new Set<string>();
    const folders = [''];
    for (const folder of folders) {
      const files = new RulesetReader(source, this.limits, new Diagnostics());
      const isNested = (await filesInRulesFolders(files, folder)).length > 0;
      const flat = isNested ? undefined : await contentsOfFolder(files, folder, true);
      names.push(...(flat ? await namesOfFlatFiles(files, folder, flat) : [folder]));
      if (flat?.rules.length === 0 && flat.entries.length > 0 && flat.entries.every(isSource)) sources.add(folder);
      const included = flat?.rules.map(({ file }) => file) ?? (await selectionOf(files, folder)).included;
      if (folder.split('/').length >= DEEPEST) continue;
      for (const { name, isFolder } of await files.list(folder)) {
        const path = joinPath(folder, name);
        const isOwnPart = (isNested && PARTS.has(name)) || included.some((file) => isWithin(file, path));
        const isPassedOver = name === 'node_modules' || files.isIgnored(path);
        if (isFolder && !isOwnPart && !isPassedOver && folders.length < MOST_FOLDERS) folders.push(path);
      }
    }
    return { names, sources: new Set([...sources, ...names.filter(isSource)]) };
  }
}
