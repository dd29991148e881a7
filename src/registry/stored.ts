// Ruleset versions by their hash: those in use here, or else compiled again from their stored files.

import { LRUCache } from 'lru-cache';
import { present } from '../common/errors.js';
import { NO_LIMITS } from '../common/limits.js';
import { failureOf, loadFromMemory, type Ruleset, type RulesetFiles, received } from '../ruleset/load.js';
import type { Queries } from '../store/database.js';
import { readVersion } from '../store/versions.js';

const MOST_VERSIONS = 100;

export class StoredRulesets {
  private readonly compiled = new LRUCache<string, Promise<Ruleset | undefined>>({ max: MOST_VERSIONS });

  remember(ruleset: Ruleset): void {
    if (!this.compiled.has(ruleset.version)) this.compiled.set(ruleset.version, Promise.resolve(ruleset));
  }

  get(database: Queries, version: string): Promise<Ruleset | undefined> {
    return this.compiledFrom(version, () => readVersion(database, version));
  }

  /** For a version whose files are at hand. */
  async from(version: string, files: () => Promise<RulesetFiles>): Promise<Ruleset> {
    // The first try may share a search of the database, which need not have it.
    return (await this.compiledFrom(version, files)) ?? present(await this.compiledFrom(version, files));
  }

  private async compiledFrom(
    version: string,
    read: () => Promise<RulesetFiles | undefined>,
  ): Promise<Ruleset | undefined> {
    const loading = this.compiled.get(version) ?? compile(version, read);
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

async function compile(version: string, read: () => Promise<RulesetFiles | undefined>): Promise<Ruleset | undefined> {
  const files = await read();
  if (files === undefined) return undefined;
  const load = await loadFromMemory(received(files), NO_LIMITS);
  if (load.ruleset === undefined) throw failureOf(version, load);
  return { ...load.ruleset, version };
}
