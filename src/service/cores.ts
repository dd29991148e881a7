// How many cores this process can keep busy. Node 20 counts those it may run on, and overlooks a container's quota.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

function textOf(...path: string[]): string {
  try {
    return readFileSync(join(...path), 'utf8').trim();
  } catch {
    return '';
  }
}

/** In cores, from either version of cgroups. No quota is written as "max", or as -1. */
function quotaIn(folder: string): number {
  const text =
    textOf(folder, 'cpu.max') || `${textOf(folder, 'cpu.cfs_quota_us')} ${textOf(folder, 'cpu.cfs_period_us')}`;
  const [quota = 0, period = 0] = text.split(' ').map(Number);
  return quota > 0 && period > 0 ? quota / period : Number.POSITIVE_INFINITY;
}

/** A group is bound by those above it too. A container may see its own as the topmost, whatever its path says. */
function groupFolders(root: string): string[] {
  return textOf(root, 'proc/self/cgroup')
    .split('\n')
    .flatMap((line) => {
      const [, controllers, path = ''] = /^\d+:([^:]*):(.*)/.exec(line) ?? [];
      if (controllers !== '' && !controllers?.split(',').includes('cpu')) return [];
      const [mount, steps] = [join(root, 'sys/fs/cgroup', controllers && 'cpu'), path.split('/')];
      return steps.map((_, depth) => join(mount, ...steps.slice(0, depth + 1)));
    });
}

export function usableCores(root = '/', cores = availableParallelism()): number {
  return Math.max(Math.floor(Math.min(cores, ...groupFolders(root).map(quotaIn))), 1);
}
