// Decides which files of a folder make up its ruleset, and where it starts.

import { type DocumentNode, isNull, keysOf } from '../common/document.js';
import { nearMiss, quote } from '../common/names.js';
import { startOf } from '../common/position.js';
import { fileOf, SHEET_FILE, splitSheetPath, UNREADABLE_WORKBOOK } from '../formats/sheets/file-names.js';

import { hasHeader } from '../formats/sheets/headers.js';
import { MODEL_KEYS, sheetReferences } from '../model/compile.js';
import { RULES_KEYS } from '../rules/compile/program.js';
import { dmnEntries } from './dmn-entries.js';
import { DMN_FILE, isSetAside, type RulesetReader, YAML_FILE } from './files/reader.js';
import { folderOf, joinPath } from './files/source.js';
import { usesOf } from './link.js';
import { type Selection, select } from './selection.js';

/** Fathom's folders, in the order that they load. */
export const RULES_FOLDERS = ['templates', 'modules', 'functions', 'rules'];

export interface Contents {
  /** In load order. If there are any, they are the entry point. */
  readonly rules: readonly DocumentNode[];
  /** The paths of the models and tables that nothing else refers to. */
  readonly entries: readonly string[];
  /** The others that nothing refers to, at which a folder starts only if it has nothing better. */
  readonly spares?: () => Promise<string[]>;
}

const hasAny = (document: DocumentNode, keys: readonly string[]): boolean =>
  keysOf(document).some((key) => keys.includes(key));
/** A folder of rules may hold a file of its own that lists `agents`. */
const hasAgents = (document: DocumentNode): boolean =>
  hasAny(document, ['agents']) && hasAny(document, ['measures', 'ticks']);
const isModelFile = (document: DocumentNode): boolean =>
  (hasAny(document, MODEL_KEYS) || hasAgents(document)) && !hasAny(document, RULES_KEYS);
const isRulesFile = (document: DocumentNode): boolean =>
  hasAny(document, RULES_KEYS) || (hasAny(document, ['policy', 'uses']) && !isModelFile(document));

/** Whether a file of rules needs no other to be a ruleset. */
export function standsAlone(document: DocumentNode): boolean {
  return hasAny(document, ['templates']) && hasAny(document, ['rules']);
}

export async function filesInRulesFolders(files: RulesetReader, folder: string): Promise<string[]> {
  const paths: string[] = [];
  for (const name of RULES_FOLDERS) paths.push(...(await files.filesIn(joinPath(folder, name), YAML_FILE)));
  return paths;
}

async function documentsAt(files: RulesetReader, paths: readonly string[]): Promise<DocumentNode[]> {
  const documents: DocumentNode[] = [];
  for (const path of paths) {
    const document = await files.document(path);
    if (document) documents.push(document);
  }
  return documents;
}

/** A file with its one key mistyped must not be passed over as unrelated. */
function reportSkipped({ diagnostics }: RulesetReader, document: DocumentNode): void {
  if (hasAny(document, ['levels', 'tests'])) return;
  for (const key of keysOf(document)) {
    const meant = nearMiss(key, [...RULES_KEYS, ...MODEL_KEYS, 'policy', 'tests']);
    if (meant)
      diagnostics.error(
        document,
        'unknown_key',
        `a ruleset file has no key ${quote(key)}; did you mean ${quote(meant)}?`,
      );
  }
  if (isSetAside(document.file)) return;
  const why = isNull(document) ? 'is empty' : 'has none of the keys of a ruleset';
  diagnostics.warn(document, 'ignored_file', `this file ${why}, so it is ignored`);
}

/** Often what a table beside them was exported from, so a folder starts at one only if it has nothing better. */
const SOURCE_WORKBOOK = /\.(xlsm|ods)(#.+)?$/i;

export const isSource = (path: string): boolean => SOURCE_WORKBOOK.test(path) || DMN_FILE.test(path);

async function tablesAmong(files: RulesetReader, paths: readonly string[], isAlone: boolean): Promise<string[]> {
  const tables: string[] = [];
  for (const path of paths) {
    // A sheet with no header is data, unless there is nothing else that it could be data for.
    const sheet = await files.sheet(path);
    if (sheet === undefined || hasHeader(sheet) || (paths.length === 1 && isAlone)) tables.push(path);
  }
  return tables;
}

const preferred = (paths: string[]): string[] =>
  paths.every(isSetAside) ? paths : paths.filter((path) => !isSetAside(path));

async function unreferenced(
  files: RulesetReader,
  folder: string,
  flat: readonly DocumentNode[],
): Promise<Omit<Contents, 'rules'>> {
  const references = flat.flatMap((document) => [...sheetReferences(document), ...usesOf(document)]);
  const referred = new Set(
    references.flatMap(({ file, text }) => [text, fileOf(text)].map((path) => joinPath(folderOf(file), path))),
  );
  const models = flat.filter(isModelFile).map(({ file }) => file);
  const entries = models.filter((path) => !referred.has(path));
  const sheets = (await files.filesIn(folder, SHEET_FILE)).filter((path) => !referred.has(path));
  const sources = sheets.filter((path) => SOURCE_WORKBOOK.test(path));
  const unreadable = sheets.filter((path) => UNREADABLE_WORKBOOK.test(path));
  const usual = sheets.filter((path) => !sources.includes(path) && !unreadable.includes(path));
  const hasOnlySheets = flat.length === 0 && (await files.filesIn(folder, DMN_FILE)).length === 0;
  entries.push(...(await tablesAmong(files, usual, hasOnlySheets && sources.length === 0)));
  const isBare = (): boolean =>
    entries.length === 0 && !flat.some((document) => isRulesFile(document) || isModelFile(document));
  // A DMN file, too, is often what the rules beside it were written from.
  const fallbacks = [
    () => tablesAmong(files, sources, hasOnlySheets && usual.length === 0),
    () => dmnEntries(files, folder, referred),
  ];
  for (const fallback of fallbacks) if (isBare()) entries.push(...(await fallback()));
  const spares = async (): Promise<string[]> =>
    (await Promise.all(fallbacks.map((fallback) => fallback())))
      .flat()
      .filter((path) => !entries.includes(path) && !isSetAside(path));
  if (isBare()) entries.push(...unreadable.slice(0, 1));
  const reached = new Set(entries);
  for (const path of reached)
    for (const { file, text } of references) if (file === path) reached.add(joinPath(folderOf(file), text));
  // Files that only use each other have no entry point; compiling one of them shows the cycle.
  const circular = models.find((path) => !reached.has(path) && references.some(({ file }) => file === path));
  return { entries: circular === undefined ? preferred(entries) : [circular], spares };
}

/** The included files come last even if they would have loaded anyway, so that a file and its folder give one order. */
async function withIncluded(
  files: RulesetReader,
  rules: readonly DocumentNode[],
  { included, declaring }: Selection,
): Promise<DocumentNode[]> {
  const documents = await documentsAt(files, included);
  for (const document of documents)
    if (!isRulesFile(document) && !isModelFile(document) && !declaring.has(document.file))
      reportSkipped(files, document);
  return [...rules.filter((document) => !documents.includes(document)), ...documents.filter(isRulesFile)];
}

export async function selectionOf(files: RulesetReader, folder: string): Promise<Selection> {
  return select(files, folder, [
    ...(await files.filesIn(folder, YAML_FILE)),
    ...(await filesInRulesFolders(files, folder)),
  ]);
}

/** With `wantsAll`, the models and tables beside rules are listed too. */
export async function contentsOfFolder(files: RulesetReader, folder: string, wantsAll = false): Promise<Contents> {
  const selection = await selectionOf(files, folder);
  const nested = await documentsAt(files, await filesInRulesFolders(files, folder));
  const flat = await documentsAt(files, await files.filesIn(folder, YAML_FILE));
  if (nested.length > 0) {
    const own = nested.filter((document) => isRulesFile(document) || !hasAny(document, ['levels']));
    const rules = await withIncluded(files, own, selection);
    const message = `this file is ignored, because the ruleset has folders; move it into one of ${RULES_FOLDERS.join(', ')}, or name it in "include"`;
    // Passing over a policy could turn a denial into an allow.
    for (const document of flat)
      if (
        isRulesFile(document) &&
        hasAny(document, ['policy']) &&
        !rules.includes(document) &&
        !isSetAside(document.file)
      )
        files.diagnostics.error(document, 'ignored_file', message);
    return { rules, entries: [] };
  }
  for (const document of flat)
    if (!isRulesFile(document) && !isModelFile(document) && !selection.declaring.has(document.file))
      reportSkipped(files, document);
  const rules = await withIncluded(files, flat.filter(isRulesFile), selection);
  return rules.length > 0 && !wantsAll
    ? { rules, entries: [] }
    : { rules, ...(await unreferenced(files, folder, flat)) };
}

/** `isLoose`: the file comes without the others of its ruleset. */
export async function contentsOfFile(files: RulesetReader, path: string, isLoose: boolean): Promise<Contents> {
  if (SHEET_FILE.test(path) || DMN_FILE.test(path)) return { rules: [], entries: [path] };
  const [document] = YAML_FILE.test(path) ? await documentsAt(files, [path]) : [];
  if (document === undefined) return { rules: [], entries: [] };
  const isModel = !isRulesFile(document) && keysOf(document).some((key) => nearMiss(key, [...MODEL_KEYS, 'agents']));
  const selection = await select(files, '', isLoose ? [] : [path]);
  const rules = await withIncluded(files, isRulesFile(document) ? [document] : [], selection);
  if (isModel) {
    const problem = 'a model includes no rules, so this file has no part in any answer';
    for (const { file } of rules) files.diagnostics.doubt(startOf(file), 'ignored_file', problem);
    return { rules: [], entries: [path] };
  }
  if (rules.length > 0) return { rules, entries: [] };
  reportSkipped(files, document);
  files.diagnostics.error(document, 'missing_key', 'a ruleset needs "rules" or "values"');
  return { rules: [], entries: [] };
}

/** Opens the files that hold only tests: a folder's `tests`, or `name.test.yaml` or `name.Sheet.test.yaml` beside a file. */
export async function gatherTests(files: RulesetReader, entry: string): Promise<void> {
  const { file, sheet } = splitSheetPath(entry);
  const stem = file.replace(DMN_FILE.test(file) ? DMN_FILE : /\.\w+$/, '');
  const isBeside = (path: string): boolean => {
    const tested = path.replace(/\.test\.\w+$/i, '');
    return sheet === undefined ? tested === stem : tested.toLowerCase() === `${stem}.${sheet}`.toLowerCase();
  };
  const paths =
    entry === '' ? await files.filesIn('tests', YAML_FILE) : (await files.filesIn('', YAML_FILE)).filter(isBeside);
  for (const document of await documentsAt(files, paths))
    if (!hasAny(document, ['tests']))
      files.diagnostics.warn(document, 'ignored_file', 'this file has no "tests" key, so none of it is run');
}
