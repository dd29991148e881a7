// Finds a ruleset by the name that a request gives: published, pinned to a version, or on disk. Every way in asks who wants it.
import { covers, type Identity, outOfReach } from '../access/identity.js';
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

  private isPublished({ tenant }: Identity, name: string): boolean {
    return this.published.of(tenant).get(name)?.active !== undefined;
  }

  /** A link counts as where it leads, too. */
  async reaches(who: Identity, name: string): Promise<boolean> {
    if (who.rulesets === undefined) return true;
    return covers(who, name) && (this.isPublished(who, name) || covers(who, await this.catalog.realNameOf(name)));
  }

  async permit(who: Identity, name: string): Promise<void> {
    if (!(await this.reaches(who, name))) throw outOfReach(name);
  }

  /** The ruleset, if it can be had without waiting. A published name hides a folder that appears later. */
  ready(who: Identity, name: string): Ruleset | undefined {
    if (!covers(who, name)) return undefined;
    const publication = this.published.of(who.tenant).get(name);
    if (publication?.active !== undefined) return publication.ruleset;
    const realName = who.rulesets && this.catalog.knownRealNameOf(name);
    return who.rulesets === undefined || (realName !== undefined && (realName === name || covers(who, realName)))
      ? this.catalog.ready(name)
      : undefined;
  }

  private async known(who: Identity, name: string, pinned: string | undefined): Promise<Ruleset> {
    const isPublished = this.isPublished(who, name);
    const ruleset = isPublished ? await this.published.get(who.tenant, name, pinned) : await this.catalog.get(name);
    if (ruleset && (pinned === undefined || ruleset.version === pinned)) return ruleset;
    throw new RulewellError('ruleset_not_found', `the ruleset ${quote(name)} has no version ${pinned}`);
  }

  async get(who: Identity, given: string): Promise<Ruleset> {
    const [name, pinned] = splitName(given);
    await this.permit(who, name);
    try {
      return await this.known(who, name, pinned);
    } catch (error) {
      if (!hasCode(error, 'ruleset_not_found')) throw error;
      // Another replica may have published it a moment ago.
      await this.published.refresh().catch((failure) => this.published.isKnown || Promise.reject(failure));
      if (this.isPublished(who, name)) return this.known(who, name, pinned);
      // A suggestion could name one that is not the caller's to know of.
      if (who.rulesets) throw error;
      const published = [...this.published.of(who.tenant).keys()].filter((other) => this.isPublished(who, other));
      throw new RulewellError('ruleset_not_found', error.message + (await this.catalog.suggest(name, published)));
    }
  }

  /** What the files hold now, even if that is broken. */
  async latest(who: Identity, given: string): Promise<Load> {
    const [name, pinned] = splitName(given);
    await this.permit(who, name);
    const onDisk =
      pinned === undefined && !this.isPublished(who, name) ? (await this.catalog.inspect(name)).latest : undefined;
    return onDisk && errorsOf(onDisk).length > 0 ? onDisk : { ruleset: await this.get(who, given), diagnostics: [] };
  }

  /** Not for a caller who has only some rulesets, since a folder may hold others. */
  async folderOf(who: Identity, given: string): Promise<FileSource | undefined> {
    const [name] = splitName(given);
    return who.rulesets || this.isPublished(who, name) ? undefined : this.catalog.folderOf(name);
  }

  /** With the database down, the published ones are as last seen. */
  async list(who: Identity): Promise<RulesetState[]> {
    const [onDisk] = await Promise.all([this.catalog.list(), this.published.refresh().catch(() => undefined)]);
    const states = [...this.published.of(who.tenant).values()]
      .filter(({ name }) => covers(who, name))
      .map(stateOfPublished);
    const reached = await Promise.all(
      onDisk.map(
        async ({ name }) => covers(who, name) && (!who.rulesets || covers(who, await this.catalog.realNameOf(name))),
      ),
    );
    return [...onDisk.filter((_, index) => reached[index]).map(stateOnDisk), ...states].sort((a, b) =>
      compareText(a.name, b.name),
    );
  }
}
