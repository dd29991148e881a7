// A draft's files: taking them from the user, renaming a table, adding a test, and handing them back.
import type { Decision } from '../../client/index.js';
import type { Files } from '../../wire/analysis.js';
import type { SheetCells } from '../../wire/editing.js';
import type { Question } from '../../wire/evaluate.js';
import { cellsOf } from '../grid/cells.js';
import { csvToExport } from '../grid/csv.js';
import { download } from '../parts/download.js';
import type { Shape } from '../subject.js';

export const UPLOADABLE = '.xlsx,.xlsm,.ods,.csv,.tsv,.dmn,.yaml,.yml';
export const KEPT_TESTS = 'tests/kept.yaml';

const WORKBOOK = /^(.*\.(?:xlsx|xlsm|ods))(?:#(.+))?$/i;
export const isSheet = (path: string): boolean => WORKBOOK.test(path) || /\.[ct]sv$/i.test(path);
/** Without the name of its sheet. */
export const fileOf = (path: string): string => WORKBOOK.exec(path)?.[1] ?? path;
const baseName = (path: string): string => path.slice(fileOf(path).lastIndexOf('/') + 1);

export function csvNameOf(path: string): string {
  const [, file = path, sheet] = WORKBOOK.exec(path) ?? [];
  return `${file.replace(/\.\w+$/, '')}${sheet ? `-${sheet.replace(/[^\p{L}\p{N}_.-]+/gu, '-')}` : ''}.csv`;
}

/** What is not UTF-8 goes as bytes, for the service to decode. */
function contentOf(name: string, bytes: Uint8Array): Files[string] {
  try {
    if (!WORKBOOK.test(name) && !bytes.includes(0)) return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // It is in another encoding.
  }
  return { base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')) };
}

export async function filesOf(chosen: readonly File[]): Promise<Files> {
  const zip = chosen.find(({ name }) => /\.zip$/i.test(name));
  if (zip) throw new Error(`${zip.name} is a zip; unpack it, and upload its files`);
  const read = async (file: File): Promise<[string, Files[string]]> => [
    file.name,
    contentOf(file.name, new Uint8Array(await file.arrayBuffer())),
  ];
  return Object.fromEntries(await Promise.all(chosen.map(read)));
}

function mentionOf(path: string, mayHaveSheet: boolean): RegExp {
  const escaped = baseName(path).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`(?<![\\w.-])${escaped}(?![\\w${mayHaveSheet ? '' : '#'}])`, 'g');
}

/** Puts a table in the place of another, in the files that name it too. A workbook stays while they name another sheet of it. */
export function withTableReplaced(files: Files, old: string, path: string, content: Files[string]): Files {
  const isYaml = (name: string): boolean => /\.ya?ml$/i.test(name);
  const entries = Object.entries(files).map(([name, text]): [string, Files[string]] => [
    name,
    isYaml(name) && typeof text === 'string' ? text.replace(mentionOf(old, false), () => baseName(path)) : text,
  ]);
  const isStillUsed = entries.some(
    ([name, text]) => isYaml(name) && typeof text === 'string' && mentionOf(fileOf(old), true).test(text),
  );
  const kept = entries.filter(([name]) => fileOf(name) !== fileOf(old) || (isStillUsed && name === fileOf(old)));
  return { ...Object.fromEntries(kept), [path]: content };
}

/** Undefined if a test of it could not fail. */
export function expectationOf(
  { schema }: Shape,
  { decision, outputs = {}, complete, missing }: Decision,
): object | undefined {
  if (complete === false) return { complete, missing };
  const hasOutputs = Object.keys(outputs).length > 0 && (schema.kind !== 'model' || decision === null);
  if (decision === null && !hasOutputs) return undefined;
  return { ...(decision !== null && { decision }), ...(hasOutputs && { outputs }) };
}

export function withTest(files: Files, name: string, question: Question, expect: object): Files {
  // An age or a deadline would otherwise drift away from its answer.
  const now = /"\d{4}-\d\d-\d\d/.test(JSON.stringify(question)) ? { now: new Date().toISOString() } : {};
  const lines = Object.entries({ name, ...now, ...question, expect }).map(
    ([key, json]) => `${key}: ${JSON.stringify(json)}`,
  );
  const before = files[KEPT_TESTS];
  return {
    ...files,
    [KEPT_TESTS]: `${typeof before === 'string' ? before.trimEnd() : 'tests:'}\n  - ${lines.join('\n    ')}\n`,
  };
}

/** One file as it is, or several in a zip. */
export async function downloadFiles(ruleset: string, files: Files, sheets: readonly SheetCells[]): Promise<void> {
  const bytesOf = (path: string, content: Files[string]): Uint8Array<ArrayBuffer> => {
    const sheet = sheets.find(({ file }) => file === path);
    if (sheet?.separator) return new TextEncoder().encode(csvToExport(cellsOf(sheet), sheet.separator));
    if (/\.[ct]sv$/i.test(path)) throw new Error(`${path} is not valid CSV; mend it first`);
    return typeof content === 'string'
      ? new TextEncoder().encode(content)
      : Uint8Array.from(atob(content.base64), (char) => char.charCodeAt(0));
  };
  const all = Object.entries(files).map(([path, content]) => [fileOf(path), bytesOf(path, content)] as const);
  const [only, second] = all;
  if (only && !second) return download(baseName(only[0]), only[1]);
  const { zipSync } = await import('fflate');
  download(`${baseName(ruleset) || 'ruleset'}.zip`, new Uint8Array(zipSync(Object.fromEntries(all))));
}
