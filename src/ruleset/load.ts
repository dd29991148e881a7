// Loads one version of a ruleset: gathers its files, compiles them and reports every problem.

import { createHash } from 'node:crypto';
import { asBuffer } from '../common/collections.js';
import { type Diagnostic, Diagnostics, describeDiagnostic } from '../common/diagnostics.js';
import { RulewellError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import { startOf } from '../common/position.js';
import { Reader } from '../common/reader.js';
import { finishInSlices } from '../common/steps.js';
import { compareText } from '../common/text.js';
import type { Compiled } from '../decide/decide.js';
import { type RulesetTest, readTests } from '../decide/tests/read.js';
import type { Model } from '../model/model.js';
import type { Program } from '../rules/program.js';
import { RulesetReader } from './files/reader.js';
import { type FileContents, type FileSource, memorySource } from './files/source.js';
import { type Contents, contentsOfFile, contentsOfFolder, gatherTests, standsAlone } from './layout.js';
import { Linker } from './link.js';
import { keepIgnored } from './selection.js';
import { doubtUnreadFiles, doubtUnreadKeys } from './unread.js';

/** All that is needed to load a version again. */
export interface RulesetFiles {
  /** The file that was named, or "" for a folder. */
  readonly entry: string;
  readonly files: FileContents;
}

export interface Ruleset extends RulesetFiles, Compiled {
  /** While it serves only because its files have been edited and no longer load: what to tell those who ask for it. */
  readonly staleness?: string | undefined;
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

export function versionOf({ entry, files }: RulesetFiles): string {
  const hash = createHash('sha256').update(JSON.stringify(entry));
  for (const [path, bytes] of [...files].sort(([a], [b]) => compareText(a, b))) {
    hash.update(JSON.stringify([path, bytes.length])).update(bytes);
  }
  return hash.digest('hex').slice(0, 32);
}

async function compileContents(
  { diagnostics }: RulesetReader,
  linker: Linker,
  { rules, entries }: Contents,
  options: LoadOptions,
): Promise<Program | Model | undefined> {
  if (options.isRoot && rules.length + entries.length > 1 && rules.every(standsAlone)) return undefined;
  if (rules.length > 0) return linker.rules(rules, options.isLoose === true);
  const [path, other] = entries;
  if (other === undefined) return path === undefined ? undefined : linker.model(path);
  const message = `the ruleset could start at any of ${entries.slice(0, 10).map(quote).join(', ')}; name one of these files as the ruleset`;
  return diagnostics.error(startOf(other), 'invalid_value', message);
}

/** Comes after all reading, since it adds stand-ins to the files. */
async function doubtUnread(files: RulesetReader, entry: string, contents: Contents, isRoot: boolean): Promise<void> {
  const { rules, entries } = contents;
  for (const document of rules) doubtUnreadKeys(files.diagnostics, document);
  const starts = rules.length > 0 ? rules.map(({ file }) => file) : entries;
  // The files beside one that is named are other rulesets.
  if (entry === '') await doubtUnreadFiles(files, new Set([...starts, ...files.referred]), isRoot);
  keepIgnored(files);
}

export async function loadWith(
  files: RulesetReader,
  linker: Linker,
  entry: string,
  options: LoadOptions,
): Promise<Load> {
  const { diagnostics } = files;
  const contents =
    entry === ''
      ? await contentsOfFolder(files, '', options.isRoot)
      : await contentsOfFile(files, entry, options.isLoose === true);
  const program = await compileContents(files, linker, contents, options);
  if (program) await gatherTests(files, entry);
  if (program && diagnostics.errorCount === 0) await doubtUnread(files, entry, contents, options.isRoot === true);
  const tests: RulesetTest[][] = [];
  for (const document of program ? await files.parsed() : [])
    tests.push(await finishInSlices(readTests(new Reader(diagnostics), document)));
  const stored: RulesetFiles = { entry, files: files.contents };
  const ruleset =
    program && diagnostics.errorCount === 0
      ? {
          ...stored,
          version: versionOf(stored),
          program,
          used: await linker.compiled(),
          tests: tests.flat(),
          doubts: diagnostics.unclaimed(),
        }
      : undefined;
  return { ruleset, diagnostics: diagnostics.sorted() };
}

export function loadRuleset(
  source: FileSource,
  entry: string,
  limits: Limits,
  options: LoadOptions = {},
): Promise<Load> {
  const files = new RulesetReader(source, limits, new Diagnostics());
  return loadWith(files, new Linker(files), entry, options);
}

/** As they were before they crossed from another thread. */
export function received({ entry, files }: RulesetFiles): RulesetFiles {
  return { entry, files: new Map([...files].map(([path, bytes]) => [path, asBuffer(bytes)])) };
}

export function loadFromMemory({ entry, files }: RulesetFiles, limits: Limits, options?: LoadOptions): Promise<Load> {
  return loadRuleset(memorySource(files), entry, limits, options);
}

export function errorsOf({ diagnostics }: Load): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** Why a load gave no ruleset. `wereGiven`: its files came with the request, so it cannot be merely absent. */
export function failureOf(name: string, load: Load, wereGiven = false): RulewellError {
  const [first, ...others] = errorsOf(load);
  if (first === undefined && wereGiven)
    return new RulewellError('invalid_ruleset', 'these files hold no rules, model or table', {
      diagnostics: load.diagnostics,
    });
  if (first === undefined) return new RulewellError('ruleset_not_found', `there is no ruleset ${quote(name)}`);
  const more = others.length === 0 ? '' : ` (and ${others.length} more)`;
  const detail = `the ruleset ${quote(name)} does not load: ${describeDiagnostic(first)}${more}`;
  return new RulewellError('invalid_ruleset', detail, { diagnostics: load.diagnostics });
}
