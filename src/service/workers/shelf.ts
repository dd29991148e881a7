// What the workers have last found on disk. Each loads a ruleset only when it needs it, so none knows this by itself.
import { LRUCache } from 'lru-cache';
import type { Loaded } from '../../operations/workers.js';
import { type Finding, MOST_NAMES } from '../../ruleset/catalog.js';

interface Shelved extends Finding {
  /** In milliseconds since 1970. */
  readonly loadedAt: number;
}

export class Shelf {
  private readonly byName = new LRUCache<string, Shelved>({ max: MOST_NAMES });

  lastGood(name: string): Finding['good'] {
    return this.byName.peek(name)?.good;
  }

  /** Returns whether a worker that has the ruleset may now be behind. */
  put(finding: Finding): boolean {
    const { name, isFailing, readAt } = finding;
    const before = this.byName.get(name);
    if (before && before.readAt > readAt) return false;
    const good = isFailing ? before?.good : finding.good;
    const isSame = before !== undefined && before.good?.version === good?.version;
    if (good === undefined && !isFailing) this.byName.delete(name);
    else this.byName.set(name, { ...finding, good, loadedAt: isSame ? before.loadedAt : good ? Date.now() : 0 });
    return before !== undefined && (!isSame || before.isFailing !== isFailing);
  }

  get loaded(): Loaded[] {
    return [...this.byName.values()].map(({ name, good, loadedAt }) => ({
      name,
      version: good?.version,
      at: loadedAt,
    }));
  }

  get failing(): number {
    return [...this.byName.values()].filter(({ isFailing }) => isFailing).length;
  }
}
