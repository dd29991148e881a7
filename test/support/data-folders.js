// Data folders whose Postgres cluster is a copy, since making one takes several times longer.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { EmbeddedPostgres } from '../../dist/store/embedded/postgres.js';
import { folderWith, PROJECT } from './folders.js';

const CACHE = join(PROJECT, '.tap/clusters');
const hash = createHash('sha256').update(`${process.getuid()}`);
for (const path of ['package-lock.json', 'dist/store/embedded/postgres.js'])
  hash.update(readFileSync(join(PROJECT, path)));
const original = join(CACHE, hash.digest('hex').slice(0, 16));

if (!existsSync(original)) {
  mkdirSync(CACHE, { recursive: true });
  const fresh = mkdtempSync(`${original}-new-`);
  await (await EmbeddedPostgres.start(fresh, { error() {} })).stop();
  try {
    renameSync(fresh, original);
  } catch (error) {
    // Another test file may have been quicker.
    if (!existsSync(original)) throw error;
    rmSync(fresh, { recursive: true });
  }
}

/** Its cluster is as the service makes one, with no tables yet. */
export function dataFolder() {
  const folder = folderWith();
  execFileSync('cp', ['-a', join(original, 'postgres'), folder]);
  return folder;
}
