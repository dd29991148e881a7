// Decides which files of a folder make up its ruleset, and in what order.
import { type DocumentNode, isNull, keysOf } from '../common/document.js';
import { nearMiss, quote } from '../common/names.js';
import { RULES_KEYS } from '../rules/compile/program.js';
import { type GatheredFiles, YAML_FILE } from './files/gathered.js';

/** Fathom's folders, in the order that they load. */
export const RULES_FOLDERS = ['templates', 'modules', 'functions', 'rules'];

export function isRulesFile(document: DocumentNode): boolean {
  return keysOf(document).some((key) => RULES_KEYS.includes(key));
}

/** Whether the file needs no other to be a ruleset. */
export function standsAlone(document: DocumentNode): boolean {
  const keys = keysOf(document);
  return keys.includes('templates') && keys.includes('rules');
}

export async function filesInRulesFolders(files: GatheredFiles, folder = ''): Promise<string[]> {
  const paths: string[] = [];
  for (const name of RULES_FOLDERS)
    paths.push(...(await files.filesIn(folder === '' ? name : `${folder}/${name}`, YAML_FILE)));
  return paths;
}

async function documentsAt(files: GatheredFiles, paths: readonly string[]): Promise<DocumentNode[]> {
  const documents: DocumentNode[] = [];
  for (const path of paths) {
    const document = await files.document(path);
    if (document) documents.push(document);
  }
  return documents;
}

/** A file of rules with its one key mistyped must not be passed over as unrelated. */
function reportSkipped({ diagnostics }: GatheredFiles, document: DocumentNode): void {
  const keys = keysOf(document);
  if (keys.includes('levels')) return;
  for (const key of keys) {
    const meant = nearMiss(key, RULES_KEYS);
    if (meant)
      diagnostics.error(
        document,
        'unknown_key',
        `a ruleset file has no key ${quote(key)}; did you mean ${quote(meant)}?`,
      );
  }
  const why = isNull(document) ? 'is empty' : 'has none of the keys of a ruleset';
  diagnostics.warn(document, 'ignored_file', `this file ${why}, so it is ignored`);
}

/** The documents of the ruleset that `entry` names: one file, or with "" the whole folder. */
export async function documentsOf(files: GatheredFiles, entry: string): Promise<DocumentNode[]> {
  if (entry !== '') return YAML_FILE.test(entry) ? documentsAt(files, [entry]) : [];
  const nested = await documentsAt(files, await filesInRulesFolders(files));
  const flat = await documentsAt(files, await files.filesIn('', YAML_FILE));
  if (nested.length === 0) {
    for (const document of flat) if (!isRulesFile(document)) reportSkipped(files, document);
    return flat.filter(isRulesFile);
  }
  for (const document of flat.filter(isRulesFile)) {
    const message = `this file is ignored, because the ruleset has folders; move it into one of ${RULES_FOLDERS.join(', ')}`;
    files.diagnostics.warn(document, 'ignored_file', message);
  }
  return nested.filter((document) => isRulesFile(document) || !keysOf(document).includes('levels'));
}
