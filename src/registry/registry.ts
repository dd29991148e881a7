// Finds a ruleset by the name that a request gives: published, pinned to a version, or on disk.
import { hasCode, RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import { compareText } from '../common/text.js';
import type { Catalog, CatalogEntry } from '../ruleset/catalog.js';
import { normalPath } from '../ruleset/files/jail.js';
import type { FileSource } from '../ruleset/files/source.js';
import { errorsOf, type Load, type Ruleset } from '../ruleset/load.js';
import type { RulesetState } from '../wire/rulesets.js';
import type { Publication, Published } from './published.js';

const PINNED = /^(.*)@([0-9a-f]{32})$/s;

export function splitName(given: string): [name: string, pinned: string | undefined] {
  const [, name = given, pinned] = PINNED.exec(given) ?? [];
  return [normalPath(name), pinned];
}

function stateOnDisk({ name, serving, loadedAt, latest }: CatalogEntry): RulesetState {
  const state = latest.ruleset ? 'ok' : serving ? 'stale' : 'broken';
  return {
    name,
    source: 'disk',
    state,
    version: serving?.version ?? null,
    loaded_at: loadedAt?.toISOString() ?? null,
    diagnostics: latest.diagnostics,
  };
}

function stateOfPublished({ name, active, history }: Publication): RulesetState {
  return {
    name,
    source: 'published',
    state: active ? 'ok' : 'archived',
    version: active ?? null,
    loaded_at: history.at(-1)?.at.toISOString() ?? null,
    diagnostics: [],
  };
}

export class Registry {
  constructor(
    readonly catalog: Catalog,
    readonly published: Published,
  ) {}

  /** The ruleset, if it can be had without waiting. A published name hides a folder that appears later. */
  ready(name: string): Ruleset | undefined {
    const publication = this.published.byName.get(name);
    return publication?.active === undefined ? this.catalog.ready(name) : publication.ruleset;
  }

  private isPublished(name: string): boolean {
    return this.published.byName.get(name)?.active !== undefined;
  }

  private async known(name: string, pinned: string | undefined): Promise<Ruleset> {
    const ruleset = this.isPublished(name) ? await this.published.get(name, pinned) : await this.catalog.get(name);
    if (ruleset && (pinned === undefined || ruleset.version === pinned)) return ruleset;
    throw new RulewellError('ruleset_not_found', `the ruleset ${quote(name)} has no version ${pinned}`);
  }

  async get(given: string): Promise<Ruleset> {
    const [name, pinned] = splitName(given);
    try {
      return await this.known(name, pinned);
    } catch (error) {
      if (!hasCode(error, 'ruleset_not_found')) throw error;
      // Another replica may have published it a moment ago.
      await this.published.refresh().catch((failure) => this.published.isKnown || Promise.reject(failure));
      if (this.isPublished(name)) return this.known(name, pinned);
      const published = [...this.published.byName.keys()].filter((other) => this.isPublished(other));
      throw new RulewellError('ruleset_not_found', error.message + (await this.catalog.suggest(name, published)));
    }
  }

  /** What the files hold now, even if that is broken. */
  async latest(given: string): Promise<Load> {
    const [name, pinned] = splitName(given);
    const onDisk =
      pinned === undefined && !this.isPublished(name) ? (await this.catalog.inspect(name)).latest : undefined;
    return onDisk && errorsOf(onDisk).length > 0 ? onDisk : { ruleset: await this.get(given), diagnostics: [] };
  }

  async folderOf(given: string): Promise<FileSource | undefined> {
    const [name] = splitName(given);
    return this.isPublished(name) ? undefined : this.catalog.folderOf(name);
  }

  /** With the database down, the published ones are as last seen. */
  async list(): Promise<RulesetState[]> {
    const [onDisk] = await Promise.all([this.catalog.list(), this.published.refresh().catch(() => undefined)]);
    return [...onDisk.map(stateOnDisk), ...[...this.published.byName.values()].map(stateOfPublished)].sort((a, b) =>
      compareText(a.name, b.name),
    );
  }
}
