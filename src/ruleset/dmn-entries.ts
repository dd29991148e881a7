// Finds the DMN files of a folder that no other file imports or uses.

import { getOrAdd } from '../common/collections.js';
import { placeholderKindOf } from './files/placeholders.js';
import { DMN_FILE, type RulesetReader } from './files/reader.js';
import { folderOf, joinPath } from './files/source.js';

type Imports = ReadonlyMap<string, readonly string[]>;

/** For each file, the others that it imports: by namespace, or failing that by location, which is often wrong. */
async function importsAmong(files: RulesetReader, paths: readonly string[]): Promise<Imports> {
  const byNamespace = new Map<string | undefined, string[]>();
  for (const path of paths)
    getOrAdd(byNamespace, (await files.skim(path))?.attributes.get('namespace'), () => []).push(path);
  const imports = new Map<string, string[]>();
  // A file in another folder may lead back to this one.
  const reached = new Set(paths);
  for (const path of reached) {
    const elements = (await files.skim(path))?.children.filter(({ name }) => name === 'import') ?? [];
    const locations = new Map(
      elements.map(({ attributes }) => [attributes.get('namespace') ?? '', attributes.get('locationURI')]),
    );
    const imported = [...locations].flatMap(([namespace, location = '']) => {
      const named = byNamespace.get(namespace)?.filter((other) => other !== path) ?? [];
      return named.length > 0
        ? named
        : [joinPath(folderOf(path), location.replaceAll('\\', '/').replaceAll('%20', ' '))].filter(
            (other) => other !== path,
          );
    });
    imports.set(path, imported);
    for (const other of imported)
      if (DMN_FILE.test(other) && reached.size < files.limits.rulesetFiles) reached.add(other);
  }
  return imports;
}

function reachedFrom(starts: Iterable<string>, imports: Imports): Set<string> {
  const reached = new Set(starts);
  for (const path of reached) for (const other of imports.get(path) ?? []) reached.add(other);
  return reached;
}

/** `used` are the paths that the folder's YAML files refer to. */
export async function dmnEntries(files: RulesetReader, folder: string, used: ReadonlySet<string>): Promise<string[]> {
  const paths = await files.filesIn(folder, DMN_FILE);
  const mayBeOneRuleset = paths.length > 1 && paths.length <= files.limits.rulesetFiles;
  const imports = await importsAmong(files, mayBeOneRuleset ? paths : []);
  const imported = new Set([...imports.values()].flat());
  const entries: string[] = [];
  for (const path of paths)
    if (!imported.has(path) && !used.has(path) && !placeholderKindOf(await files.head(path))) entries.push(path);
  // Files that only import each other have no entry point; compiling one of them shows the cycle.
  const reached = reachedFrom([...entries, ...used], imports);
  const circular = paths.find((path) => !reached.has(path) && reachedFrom(imports.get(path) ?? [], imports).has(path));
  return circular === undefined ? entries : [...entries, circular];
}
