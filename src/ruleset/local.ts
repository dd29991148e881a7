// A ruleset named by a path on this machine, for use without a service.

import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { RulewellError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import { splitSheetPath } from '../formats/sheets/file-names.js';
import { type DiskSource, locateOnDisk } from './files/disk.js';
import { unlessAbsent } from './files/jail.js';
import { type Load, loadRuleset } from './load.js';
import { suggestRuleset } from './suggest.js';

export interface LocalLoad extends Load {
  readonly path: string;
  /** The ruleset's own folder, from which its diagnostics name files. */
  readonly folder: string;
  readonly source: DiskSource;
}

/** A ruleset outside `within`, by default the working folder, is a root of its own. */
export async function loadLocal(path: string, limits: Limits, within?: string): Promise<LocalLoad> {
  const base = (within && (await unlessAbsent(realpath(within)))) || (await realpath('.'));
  const { file, sheet } = splitSheetPath(path);
  const whole = await unlessAbsent(realpath(path));
  const real = whole ?? (await unlessAbsent(realpath(file)));
  const isFolder = real !== undefined && (await stat(real)).isDirectory();
  const inside = relative(base, real ?? resolve(path));
  const isOutside = inside.startsWith('..') || isAbsolute(inside);
  const [root, name] = !isOutside
    ? [base, inside.replaceAll(sep, '/')]
    : isFolder
      ? [path, '']
      : [dirname(real ?? path), basename(real ?? path)];
  const found = real && (await locateOnDisk(root, whole === undefined ? `${name}#${sheet}` : name));
  if (!found) {
    const hint = await suggestRuleset(dirname(path), basename(path));
    throw new RulewellError('ruleset_not_found', `there is no file or folder ${quote(path)}${hint}`);
  }
  return {
    ...(await loadRuleset(found.source, found.entry, limits)),
    path,
    folder: isFolder ? path : dirname(path),
    source: found.source,
  };
}
