// Reads a ruleset's files from the jailed root, and remembers enough to tell when they change.

import { constants, type Stats } from 'node:fs';
import { type FileHandle, open, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileOf, UNREADABLE_WORKBOOK } from '../../formats/sheets/file-names.js';
import { normalPath, resolveInside, unlessAbsent } from './jail.js';
import { type FileSource, joinPath, type Listed } from './source.js';

/** A file that changed this recently may be half written, or change again within one tick of its clock. */
const SETTLE_MS = 25;
/** For a small file, a stream costs more than the reading. */
const LONGEST_AT_ONCE = 1024 * 1024;

function statOf(path: string): Promise<Stats | undefined> {
  return stat(path).catch(() => undefined);
}

function stampOf(stats: Stats | undefined): string {
  return stats ? [stats.dev, stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs].join() : '';
}

async function contentOf(file: FileHandle, size: number, mostBytes: number): Promise<Buffer> {
  if (size <= Math.min(mostBytes, LONGEST_AT_ONCE)) {
    // Asking for a byte more shows whether the file ends where it should.
    const { bytesRead, buffer: bytes } = await file.read(Buffer.alloc(size + 1), 0, size + 1, 0);
    if (bytesRead === size) return bytes.subarray(0, size);
  }
  return buffer(file.createReadStream({ start: 0, end: mostBytes, autoClose: false }));
}

export class DiskSource implements FileSource {
  private readonly stamps = new Map<string, string>();

  constructor(
    private readonly root: string,
    private readonly folder: string,
  ) {}

  private async locate(path: string): Promise<string | undefined> {
    const inRoot = normalPath(joinPath(this.folder, path));
    const named = join(this.root, inRoot);
    let stats = await statOf(named);
    if (stats && Math.abs(Date.now() - stats.ctimeMs) < SETTLE_MS) {
      await sleep(SETTLE_MS);
      stats = await statOf(named);
    }
    if (!this.stamps.has(named)) this.stamps.set(named, stampOf(stats));
    return resolveInside(this.root, inRoot);
  }

  async list(folder: string): Promise<Listed[]> {
    const real = await this.locate(folder);
    const entries = real === undefined ? undefined : await unlessAbsent(readdir(real, { withFileTypes: true }));
    if (real === undefined || entries === undefined) return [];
    return Promise.all(
      entries.map(async (entry) => {
        const target = entry.isSymbolicLink() ? await statOf(join(real, entry.name)) : entry;
        return { name: entry.name, isFolder: target?.isDirectory() === true };
      }),
    );
  }

  async read(path: string, mostBytes: number): Promise<Buffer | undefined> {
    const real = await this.locate(path);
    if (real === undefined) return undefined;
    // A link put in place since the check is refused, and a pipe does not make us wait.
    const file = await unlessAbsent(open(real, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK));
    try {
      const stats = await file?.stat();
      return file && stats?.isFile() ? await contentOf(file, stats.size, mostBytes) : undefined;
    } finally {
      await file?.close();
    }
  }

  /** Whether any file or folder that was looked at is no longer as it was. */
  async hasChanged(): Promise<boolean> {
    const changes = [...this.stamps].map(async ([path, stamp]) => stampOf(await statOf(path)) !== stamp);
    return (await Promise.all(changes)).includes(true);
  }
}

export interface Located {
  readonly source: DiskSource;
  /** The file that was named, with any sheet, or "" for a folder. */
  readonly entry: string;
}

/** Finds what a normal name stands for under the root. */
export async function locateOnDisk(root: string, name: string): Promise<Located | undefined> {
  const real = (await resolveInside(root, name)) ?? (await resolveInside(root, fileOf(name)));
  const stats = real === undefined ? undefined : await statOf(real);
  if (stats === undefined) return undefined;
  // Numbers may save a workbook as a folder.
  if (stats.isDirectory() && !UNREADABLE_WORKBOOK.test(name)) return { source: new DiskSource(root, name), entry: '' };
  const slash = name.lastIndexOf('/');
  return { source: new DiskSource(root, name.slice(0, slash + 1)), entry: name.slice(slash + 1) };
}
