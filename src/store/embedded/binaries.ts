// Finds the packaged Postgres programs, and makes sure that the account which runs them can.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { RulewellError } from '../../common/errors.js';

export interface Account {
  readonly uid?: number;
  readonly gid?: number;
}

const NOBODY = 65534;

/** Postgres refuses to run as root. */
export function postgresAccount(): Account {
  return process.getuid?.() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
}

async function packagedFolder(): Promise<string> {
  try {
    const { postgres } = await import(`@embedded-postgres/${process.platform}-${process.arch}`);
    return dirname(dirname(postgres));
  } catch (cause) {
    const detail =
      'DATABASE_URL is not set, and this installation has no embedded Postgres; set it to a Postgres database';
    throw new RulewellError('invalid_setting', detail, {}, { cause });
  }
}

/** npm packages cannot hold links, and the script that makes them does not run under `--ignore-scripts`. */
function missingLinks(folder: string): [target: string, link: string][] {
  const list = join(folder, 'pg-symlinks.json');
  const links: { source: string; target: string }[] = existsSync(list) ? JSON.parse(readFileSync(list, 'utf8')) : [];
  return links
    .map(({ source, target }): [string, string] => [basename(source), join(folder, target.replace(/^native\//, ''))])
    .filter(([, link]) => !existsSync(link));
}

function runs(folder: string, account: Account): boolean {
  return spawnSync(join(folder, 'bin', 'postgres'), ['--version'], { ...account, cwd: '/' }).status === 0;
}

/** The `bin` folder: the package's own, or a copy in `scratch` when that is incomplete or out of the account's reach. */
export async function usableBinaries(scratch: string, account: Account): Promise<string> {
  const packaged = await packagedFolder();
  if (missingLinks(packaged).length === 0 && runs(packaged, account)) return join(packaged, 'bin');
  const copy = join(scratch, 'postgres');
  cpSync(packaged, copy, { recursive: true, verbatimSymlinks: true });
  for (const [target, link] of missingLinks(copy)) symlinkSync(target, link);
  if (account.uid !== undefined) spawnSync('chown', ['-R', `${account.uid}:${account.gid}`, copy]);
  if (runs(copy, account)) return join(copy, 'bin');
  throw new RulewellError(
    'invalid_setting',
    'the embedded Postgres does not run on this system (it needs glibc); set DATABASE_URL',
  );
}
