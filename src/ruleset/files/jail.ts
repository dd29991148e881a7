// Keeps every path that the service opens inside the ruleset root.
import { lstat, realpath } from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { hasCode, RulewellError, systemCode } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { folderOf, joinPath } from './source.js';

const ABSENT = new Set(['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ELOOP']);
const LONGEST_PATH = 1024;

function escapes(path: string, how: string): RulewellError {
  return new RulewellError('invalid_ruleset_path', `${quote(path)} ${how}`);
}

export function isAbsolute(path: string): boolean {
  return /^([/\\]|[a-zA-Z]:[/\\])/.test(path);
}

/** The path without `.` and `..`, judged by its text alone. */
export function normalPath(path: string): string {
  if (path.length > LONGEST_PATH) throw escapes(path, `is longer than ${LONGEST_PATH} characters`);
  if (/[\0\p{Cs}]/u.test(path)) throw escapes(path, 'holds a character that no file name can');
  if (isAbsolute(path)) throw escapes(path, 'is an absolute path; name it from the ruleset root');
  const normal = joinPath(path);
  if (normal.split(/[/\\]/).includes('..')) throw escapes(path, 'leads out of the ruleset root');
  return normal;
}

export async function unlessAbsent<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (ABSENT.has(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

/** The real place of a normal path, or undefined if nothing is there. */
export async function resolveInside(root: string, path: string): Promise<string | undefined> {
  // The root may itself be a link that a deployment swaps.
  const realRoot = await unlessAbsent(realpath(root));
  if (realRoot === undefined || path === '') return realRoot;
  const real = await unlessAbsent(realpath(join(realRoot, path)));
  if (real === realRoot || real?.startsWith(join(realRoot, sep))) return real;
  // Whether something exists outside must not show, so a broken link is refused like one that leaves.
  if (real !== undefined || (await unlessAbsent(lstat(join(realRoot, path))))) {
    throw escapes(path, 'goes through a link that does not lead to a place inside the ruleset root');
  }
  await resolveInside(root, folderOf(path));
  return undefined;
}

/** As a path from the root. Kubernetes keeps a volume's files behind links into a folder such as `..2025_01_31`, which does not count. */
export async function realPathOf(root: string, path: string): Promise<string | undefined> {
  const real = await resolveInside(root, path).catch((error) =>
    hasCode(error, 'invalid_ruleset_path') ? undefined : Promise.reject(error),
  );
  return (
    real &&
    relative(await realpath(root), real)
      .split(sep)
      .filter((part) => !part.startsWith('..'))
      .join('/')
  );
}
