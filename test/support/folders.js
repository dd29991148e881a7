// Temporary folders, removed when the test process ends.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const PROJECT = join(import.meta.dirname, '../..');

const base = mkdtempSync(join(tmpdir(), 'rulewell-test-'));
process.on('exit', () => rmSync(base, { recursive: true, force: true, maxRetries: 5 }));

/** An object stands for its JSON, which is also YAML. */
export function contentOf(content) {
  return Buffer.from(typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content));
}

export function writeFiles(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contentOf(content));
  }
  return folder;
}

export function folderWith(files = {}) {
  return writeFiles(mkdtempSync(join(base, 'f')), files);
}
