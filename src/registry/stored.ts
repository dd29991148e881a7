// Ruleset versions by their hash: those in use here, or else compiled again from their stored files.
import { LRUCache } from 'lru-cache';
import { NO_LIMITS } from '../common/limits.js';
import { failureOf, loadFromMemory, type Ruleset } from '../ruleset/load.js';
import type { Queries } from '../store/database.js';
import { readVersion } from '../store/versions.js';

const MOST_VERSIONS = 100;

export class StoredRulesets {
  private readonly compiled = new LRUCache<string, Promise<Ruleset | undefined>>({ max: MOST_VERSIONS });

  remember(ruleset: Ruleset): void {
    if (!this.compiled.has(ruleset.version)) this.compiled.set(ruleset.version, Promise.resolve(ruleset));
  }

  async get(database: Queries, version: string): Promise<Ruleset | undefined> {
    const loading = this.compiled.get(version) ?? compile(database, version);
    this.compiled.set(version, loading);
    let ruleset: Ruleset | undefined;
    try {
      ruleset = await loading;
      return ruleset;
    } finally {
      if (ruleset === undefined) this.compiled.delete(version);
    }
  }
}

async function compile(database: Queries, version: string): Promise<Ruleset | undefined> {
  const files = await readVersion(database, version);
  if (files === undefined) return undefined;
  const load = await loadFromMemory(files, NO_LIMITS);
  if (load.ruleset === undefined) throw failureOf(version, load);
  return { ...load.ruleset, version };
}
