// What the commands print.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Diagnostic, Diagnostics } from '../common/diagnostics.js';
import { decodeText } from '../formats/encodings.js';
import { declaredEncoding } from '../formats/xml/declaration.js';
import { DMN_FILE } from '../formats/xml/file-names.js';
import type { TestResult } from '../wire/analysis.js';

export const EXIT = { failed: 1, unusable: 2 } as const;

export const NO_TESTS = 'it has no tests; a ruleset named as a file has only its own and those in its .test.yaml';

export interface Output {
  readonly json?: boolean;
}

/** A ruleset's text must not drive the terminal. */
export function plain(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, '?');
}

export function print({ json }: Output, data: unknown, inWords: () => string[]): void {
  process.stdout.write(`${json ? JSON.stringify(data, null, 2) : plain(inWords().join('\n'))}\n`);
}

function sourceLine(path: string, line: number): string | undefined {
  try {
    if (/\.(xls[xmb]?|ods|numbers)$/i.test(path)) return undefined;
    const bytes = readFileSync(path);
    const declared = DMN_FILE.test(path) ? declaredEncoding(bytes) : undefined;
    return decodeText(path, bytes, new Diagnostics(), declared)?.split('\n')[line - 1];
  } catch {
    return undefined;
  }
}

const SHOWN_BEFORE = 80;

export function describeAt(folder: string, { file, line, column, severity, code, message }: Diagnostic): string[] {
  const path = join(folder, file);
  const head = `${path}:${line}:${column}: ${severity}: ${message} [${code}]`;
  const text = sourceLine(path, line);
  if (!text) return [head];
  // In a table the column counts cells.
  const cells = /\.[ct]sv$/i.test(file) ? text.match(/(?:"[^"]*"|[^,;\t])*[,;\t]?/g) : undefined;
  const offset = cells ? cells.slice(0, column - 1).join('').length : column - 1;
  const start = Math.max(offset - SHOWN_BEFORE, 0);
  return [
    head,
    `  ${text.slice(start, offset + SHOWN_BEFORE)}`,
    `  ${text.slice(start, offset).replace(/[^\t]/g, ' ')}^`,
  ];
}

export function describeFailure(folder: string, { name, file, line, message, diagnosis }: TestResult): string[] {
  const why = diagnosis
    ? [diagnosis.diagnosis, ...diagnosis.blockers.slice(0, 5).map(({ id, text }) => `${id}: ${text}`)]
    : [];
  return [`${join(folder, file)}:${line}: failed: ${name}: ${message}`, ...why.map((text) => `  ${text}`)];
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

const QUIET_MS = 500;

/** One line on the terminal that shows how long work is going. Call `show()` with nothing to clear it. */
export function progress(): (text?: string) => void {
  const startedAt = Date.now();
  let isShown = false;
  return (text) => {
    if (!process.stderr.isTTY || (text === undefined ? !isShown : Date.now() - startedAt < QUIET_MS)) return;
    isShown = text !== undefined;
    process.stderr.write(`\r\x1b[K${plain(text ?? '')}`);
  };
}
