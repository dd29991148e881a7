// Compiles a ruleset's files, each after the files that it refers to.

import { createHash } from 'node:crypto';
import { getOrAdd } from '../common/collections.js';
import { childOf, type DocumentNode, keysOf, type ScalarNode } from '../common/document.js';
import { quote } from '../common/names.js';
import { Reader } from '../common/reader.js';
import { finishInSlices } from '../common/steps.js';
import { callableOf } from '../decide/model-function.js';
import type { Builtin } from '../expression/feel/library/signature.js';
import { define } from '../expression/feel/library/signature.js';
import { ANY } from '../expression/types.js';
import { SHEET_FILE, splitSheetPath } from '../formats/sheets/file-names.js';
import type { Sheet } from '../formats/sheets/sheet.js';
import { compileModel, sheetReferences } from '../model/compile.js';
import type { Model } from '../model/model.js';
import { compileStandaloneTable } from '../model/table/standalone.js';
import { hierarchyReferences } from '../rules/compile/functions.js';
import { Outdated, type Parts } from '../rules/compile/parts.js';
import { compileProgram } from '../rules/compile/program.js';
import type { Program } from '../rules/program.js';
import { DMN_FILE, type RulesetReader, YAML_FILE } from './files/reader.js';
import { folderOf, joinPath } from './files/source.js';

const MODEL_OR_TABLE = new RegExp(`${YAML_FILE.source}|${SHEET_FILE.source}|${DMN_FILE.source}`, 'i');
const sheetNameIn = (path = ''): string => splitSheetPath(path).sheet ?? '';

/** Stands for a function whose file has errors, so that its calls are not faults of their own. */
const [, BROKEN_FUNCTION] = define('broken(inputs: any)', ANY, () => null);

export function usesOf(document: DocumentNode): ScalarNode[] {
  const uses = childOf(document, 'uses');
  return uses?.kind === 'mapping' ? uses.entries.flatMap(({ value }) => (value.kind === 'scalar' ? [value] : [])) : [];
}

/** What the rules of a load were compiled into, and against. */
export interface Linked {
  readonly parts: Parts;
  readonly uses: Map<string, Builtin[]>;
  readonly models: ReadonlyMap<string, Promise<Model | undefined>>;
}

export class Linker {
  /** Once rules have been compiled. */
  linked: Linked | undefined = undefined;
  private readonly models = new Map<string, Promise<Model | undefined>>();
  /** By the name that rules call it: a standalone table depends on no other file. */
  private readonly tableHashes = new Map<string, string>();

  constructor(
    private readonly files: RulesetReader,
    /** Has the rules of each file that the reader recalls. */
    private readonly earlier?: Linked,
  ) {}

  async compiled(): Promise<Map<string, Model>> {
    const found = new Map<string, Model>();
    for (const [path, compiling] of this.linked?.models ?? this.models) {
      const model = await compiling;
      if (model) found.set(path, model);
    }
    return found;
  }

  private async locate(reference: ScalarNode, kind: RegExp, wanted: string): Promise<string | undefined> {
    if (kind.test(reference.text)) return this.files.find(reference, [folderOf(reference.file), '']);
    return this.files.diagnostics.error(reference, 'invalid_value', `${quote(reference.text)} must be ${wanted}`);
  }

  private async sheet(path: string): Promise<Sheet | undefined> {
    const sheet = await this.files.sheet(path);
    for (const notice of sheet?.notices ?? []) this.files.diagnostics.doubt(notice, notice.code, notice.message);
    return sheet;
  }

  private async sheets(references: readonly ScalarNode[]): Promise<Map<ScalarNode, Sheet>> {
    const sheets = new Map<ScalarNode, Sheet>();
    for (const reference of references) {
      const path = await this.locate(reference, SHEET_FILE, 'a .csv, .tsv, .xlsx, .xlsm or .ods file');
      const sheet = path === undefined ? undefined : await this.sheet(path);
      if (sheet) sheets.set(reference, sheet);
    }
    return sheets;
  }

  /** `callers` are the files that are waiting for these. */
  private async functions(
    documents: readonly DocumentNode[],
    callers: readonly string[],
  ): Promise<Map<string, Builtin[]>> {
    const { diagnostics } = this.files;
    const reader = new Reader(diagnostics);
    const functions = new Map<string, Builtin[]>();
    const paths = new Map<string, string | undefined>();
    for (const { key, value } of documents.flatMap((document) => {
      const uses = childOf(document, 'uses');
      return uses ? reader.entries(uses, '"uses"') : [];
    })) {
      const reference = reader.scalar(value, quote(key.text));
      const path = reference && (await this.locate(reference, MODEL_OR_TABLE, 'a model, a table or a DMN file'));
      if (paths.has(key.text) && paths.get(key.text) !== path)
        diagnostics.error(key, 'duplicate_name', `${quote(key.text)} already names another file`);
      paths.set(key.text, path);
      const isCycle = path !== undefined && callers.includes(path);
      if (isCycle)
        diagnostics.error(
          key,
          'cycle',
          `these files use each other: ${[...callers.slice(callers.indexOf(path)), path].join(' uses ')}`,
        );
      const model = path === undefined || isCycle ? undefined : await this.model(path, callers);
      const table = model?.table && callers.length === 0 ? this.files.held(path ?? '') : undefined;
      if (table)
        this.tableHashes.set(key.text, createHash('sha256').update(table).update(sheetNameIn(path)).digest('hex'));
      functions.set(key.text, [model && diagnostics.errorCount === 0 ? callableOf(key.text, model) : BROKEN_FUNCTION]);
    }
    return functions;
  }

  model(path: string, callers: readonly string[] = []): Promise<Model | undefined> {
    const { files } = this;
    return getOrAdd(this.models, path, async () => {
      if (DMN_FILE.test(path)) return (await import('./dmn-imports.js')).loadDmn(files, path);
      if (!YAML_FILE.test(path)) {
        const sheet = await this.sheet(path);
        return sheet && finishInSlices(compileStandaloneTable(sheet, files.diagnostics));
      }
      const document = await files.document(path);
      if (document === undefined) return undefined;
      const [sheets, functions] = [
        await this.sheets(sheetReferences(document)),
        await this.functions([document], [...callers, path]),
      ];
      return finishInSlices(compileModel({ document, sheets, functions }, files.diagnostics));
    });
  }

  private async hierarchies(documents: readonly DocumentNode[]): Promise<Map<ScalarNode, DocumentNode>> {
    const hierarchies = new Map<ScalarNode, DocumentNode>();
    const taken = new Set(documents.map(({ file }) => file));
    for (const reference of documents.flatMap(hierarchyReferences)) {
      const beside = folderOf(reference.file);
      // A file of functions often has the same name as the hierarchy that it refers to.
      const folders = [beside, 'hierarchies', joinPath(beside, 'hierarchies'), ''].filter(
        (folder) => !taken.has(joinPath(folder, reference.text)),
      );
      const path = await this.files.find(reference, folders);
      const document = path === undefined ? undefined : await this.files.document(path);
      if (document) hierarchies.set(reference, document);
    }
    return hierarchies;
  }

  private referredHash(): string {
    const hash = createHash('sha256');
    for (const path of this.files.referred) {
      const bytes = this.files.held(path) ?? '';
      hash.update(JSON.stringify([path, bytes.length])).update(bytes);
    }
    return hash.digest('hex');
  }

  /** A recalled document lacks its rules, so it can serve only as a file of rules that are compiled already. */
  private reusable(documents: readonly DocumentNode[]): Linked | undefined {
    const { recalled, referred } = this.files;
    if (this.earlier === undefined || recalled.size === 0) return undefined;
    const paths = new Set(documents.map(({ file }) => file));
    if ([...recalled].some((path) => !paths.has(path) || referred.has(path))) throw new Outdated();
    const { parts } = this.earlier;
    const files = new Map([...parts.files].filter(([path]) => recalled.has(path)));
    return { ...this.earlier, parts: { ...parts, files } };
  }

  /** `isLoose`: one file is checked apart from the ruleset that it belongs to. */
  async rules(documents: readonly DocumentNode[], isLoose: boolean): Promise<Program> {
    const { diagnostics } = this.files;
    // What an unreadable file defines is unknown, and its uses elsewhere are not faults of their own.
    const isFragment = isLoose ? !keysOf(documents[0]).includes('templates') : diagnostics.errorCount > 0;
    const hierarchyFiles = isLoose ? new Map() : await this.hierarchies(documents);
    const compiledNow = { uses: await this.functions(documents, []), models: this.models };
    const earlier = this.reusable(documents);
    // All the rules call one copy of each model. If it has changed, the compiler finds the earlier parts outdated.
    const { uses, models } = earlier ?? compiledNow;
    const hash = createHash('sha256');
    for (const [path, bytes] of this.files.contents)
      if (this.models.has(path) || SHEET_FILE.test(path) || (DMN_FILE.test(path) && this.files.referred.has(path)))
        hash.update(bytes);
    for (const path of this.models.keys()) hash.update(sheetNameIn(path));
    const source = {
      documents,
      hierarchyFiles,
      referredHash: this.referredHash(),
      uses,
      usesSignatures: { all: hash.digest('hex'), tables: this.tableHashes },
      isFragment,
      sessionSeconds: this.files.limits.sessionSeconds,
    };
    const [program, parts] = await finishInSlices(compileProgram(source, diagnostics, earlier?.parts));
    this.linked = { parts, uses, models };
    return program;
  }
}
