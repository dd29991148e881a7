// Where a ruleset's files come from: a folder on disk, or memory.
import { posix } from 'node:path';

export interface Listed {
  readonly name: string;
  readonly isFolder: boolean;
}

/** Paths use `/` and start at the ruleset's own folder. A path that leaves the root is `invalid_ruleset_path`. */
export interface FileSource {
  /** Empty if there is no such folder. */
  list(folder: string): Promise<Listed[]>;
  /** Undefined if there is no such file. Reads one byte past `mostBytes` at most. */
  read(path: string, mostBytes: number): Promise<Buffer | undefined>;
}

export type FileContents = ReadonlyMap<string, Buffer>;

/** Joins without a leading `./` or a trailing `/`, so that one file has one name. */
export function joinPath(...parts: string[]): string {
  const path = posix.join(...parts).replace(/\/$/, '');
  return path === '.' ? '' : path;
}

export function folderOf(path: string): string {
  return joinPath(posix.dirname(path));
}

export function memorySource(files: FileContents): FileSource {
  return {
    async list(folder: string): Promise<Listed[]> {
      const prefix = folder === '' ? '' : `${folder}/`;
      const found = new Map<string, Listed>();
      for (const path of files.keys()) {
        const [name, ...deeper] = path.startsWith(prefix) ? path.slice(prefix.length).split('/') : [];
        if (name !== undefined) found.set(name, { name, isFolder: deeper.length > 0 });
      }
      return [...found.values()];
    },
    read: async (path) => files.get(path),
  };
}
