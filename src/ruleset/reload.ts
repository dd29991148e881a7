// Loads a ruleset again, without parsing or compiling the files of rules that are as they were.

import { Diagnostics } from '../common/diagnostics.js';
import type { DocumentNode, Entry, MappingNode } from '../common/document.js';
import type { Limits } from '../common/limits.js';
import { Outdated } from '../rules/compile/parts.js';
import { type Reading, RulesetReader } from './files/reader.js';
import type { FileSource } from './files/source.js';
import { type Linked, Linker } from './link.js';
import { errorsOf, type Load, type LoadOptions, loadWith } from './load.js';
import { hasStrayRules } from './unread.js';

/** From a version that loaded. Nearly all of it is part of that version anyway. */
export interface Kept {
  /** Their documents are without their rules, which take far more memory as nodes than as text. */
  readonly readings: ReadonlyMap<string, Reading>;
  readonly linked: Linked;
}

export interface Reload {
  readonly load: Load;
  readonly kept: Kept | undefined;
}

function withoutRules(document: MappingNode): DocumentNode {
  const emptied = ({ key, value }: Entry): Entry => ({
    key,
    value: key.text === 'rules' && value.kind === 'list' ? { ...value, items: [] } : value,
  });
  return { ...document, entries: document.entries.map(emptied) };
}

function keptOf(files: RulesetReader, { linked }: Linker): Kept | undefined {
  if (linked === undefined || files.contents.size < 2) return undefined;
  const readings = new Map<string, Reading>();
  for (const [path, reading] of files.readings) {
    const { document } = reading;
    if (document?.kind !== 'mapping' || !linked.parts.files.has(path)) continue;
    if (!files.referred.has(path) && !hasStrayRules(document))
      readings.set(path, { ...reading, document: withoutRules(document) });
  }
  return { readings, linked };
}

/** The load is just what `loadRuleset` gives. `earlier` must come from a call with the same limits. */
export async function reloadRuleset(
  source: FileSource,
  entry: string,
  limits: Limits,
  options: Pick<LoadOptions, 'isRoot'>,
  earlier: Kept | undefined,
): Promise<Reload> {
  const attempt = async (from: Kept | undefined): Promise<Reload> => {
    const files = new RulesetReader(source, limits, new Diagnostics(), from?.readings);
    const linker = new Linker(files, from?.linked);
    const load = await loadWith(files, linker, entry, options);
    if ([...files.recalled].some((path) => !linker.linked?.parts.files.has(path))) throw new Outdated();
    // The save that mends a slip can still build on the last good version.
    return { load, kept: errorsOf(load).length > 0 ? earlier : keptOf(files, linker) };
  };
  try {
    return await attempt(earlier);
  } catch (error) {
    if (error instanceof Outdated) return attempt(undefined);
    throw error;
  }
}
