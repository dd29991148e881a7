// Loads one version of a ruleset: gathers its files, compiles them and reports every problem.
import { createHash } from 'node:crypto';
import { type Diagnostic, Diagnostics, describeDiagnostic } from '../common/diagnostics.js';
import { type DocumentNode, keysOf, type ScalarNode } from '../common/document.js';
import { RulewellError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import { finishPolitely } from '../common/steps.js';
import { compareText } from '../common/text.js';
import { hierarchyReferences } from '../rules/compile/functions.js';
import { compileProgram } from '../rules/compile/program.js';
import type { Program } from '../rules/program.js';
import { GatheredFiles } from './files/gathered.js';
import { type FileContents, type FileSource, folderOf, joinPath, memorySource } from './files/source.js';
import { documentsOf, standsAlone } from './layout.js';

/** All that is needed to load a version again. */
export interface RulesetFiles {
  /** The file that was named, or "" for a folder. */
  readonly entry: string;
  readonly files: FileContents;
}

export interface Ruleset extends RulesetFiles {
  readonly version: string;
  readonly program: Program;
}

export interface Load {
  /** Undefined if there is an error, or if the files hold no ruleset at all. */
  readonly ruleset: Ruleset | undefined;
  readonly diagnostics: Diagnostic[];
}

export interface LoadOptions {
  /** Several files that each stand alone are separate rulesets, not one. */
  readonly isRoot?: boolean;
  /** One file is checked apart from the ruleset that it belongs to. */
  readonly isLoose?: boolean;
}

function versionOf({ entry, files }: RulesetFiles): string {
  const hash = createHash('sha256').update(JSON.stringify(entry));
  for (const [path, bytes] of [...files].sort(([a], [b]) => compareText(a, b))) {
    hash.update(JSON.stringify([path, bytes.length])).update(bytes);
  }
  return hash.digest('hex').slice(0, 32);
}

async function readHierarchies(
  files: GatheredFiles,
  documents: DocumentNode[],
): Promise<Map<ScalarNode, DocumentNode>> {
  const hierarchies = new Map<ScalarNode, DocumentNode>();
  const taken = new Set(documents.map(({ file }) => file));
  for (const reference of documents.flatMap(hierarchyReferences)) {
    const beside = folderOf(reference.file);
    // A file of functions often has the same name as the hierarchy that it refers to.
    const folders = [beside, 'hierarchies', joinPath(beside, 'hierarchies'), ''];
    const path = await files.find(
      reference,
      folders.filter((folder) => !taken.has(joinPath(folder, reference.text))),
    );
    const document = path === undefined ? undefined : await files.document(path);
    if (document) hierarchies.set(reference, document);
  }
  return hierarchies;
}

export async function loadRuleset(
  source: FileSource,
  entry: string,
  limits: Limits,
  options: LoadOptions = {},
): Promise<Load> {
  const diagnostics = new Diagnostics();
  const files = new GatheredFiles(source, limits, diagnostics);
  const documents = await documentsOf(files, entry);
  const isCollection = options.isRoot && documents.length > 1 && documents.every(standsAlone);
  if (documents.length === 0 || isCollection) return { ruleset: undefined, diagnostics: diagnostics.sorted() };

  // What an unreadable file defines is unknown, and its uses elsewhere are not faults of their own.
  const isFragment = options.isLoose ? !keysOf(documents[0]).includes('templates') : diagnostics.errorCount > 0;
  const hierarchyFiles = options.isLoose ? new Map() : await readHierarchies(files, documents);
  const program = await finishPolitely(compileProgram({ documents, hierarchyFiles, isFragment }, diagnostics));
  const stored: RulesetFiles = { entry, files: files.contents };
  const ruleset = diagnostics.errorCount === 0 ? { ...stored, version: versionOf(stored), program } : undefined;
  return { ruleset, diagnostics: diagnostics.sorted() };
}

export function loadFromMemory({ entry, files }: RulesetFiles, limits: Limits, options?: LoadOptions): Promise<Load> {
  return loadRuleset(memorySource(files), entry, limits, options);
}

export function errorsOf({ diagnostics }: Load): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** Why a load gave no ruleset. */
export function failureOf(name: string, load: Load): RulewellError {
  const [first, ...others] = errorsOf(load);
  if (first === undefined) return new RulewellError('ruleset_not_found', `there is no ruleset ${quote(name)}`);
  const more = others.length === 0 ? '' : ` (and ${others.length} more)`;
  const detail = `the ruleset ${quote(name)} does not load: ${describeDiagnostic(first)}${more}`;
  return new RulewellError('invalid_ruleset', detail, { diagnostics: load.diagnostics });
}
