// What is published, as this replica knows it, and the deeds that change it.
import type { Audience } from '../access/tokens.js';
import { getOrAdd, shared } from '../common/collections.js';
import { RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Ruleset } from '../ruleset/load.js';
import type { Database, Queries } from '../store/database.js';
import {
  type Author,
  appendHistory,
  type HistoryEntry,
  lockHistory,
  type PublishingAction,
  readHistory,
  readKeptReply,
} from '../store/history.js';
import type { Receipt } from '../store/session-writes.js';
import { saveVersion } from '../store/versions.js';
import type { StoredRulesets } from './stored.js';

export interface Publication {
  readonly tenant: string;
  readonly name: string;
  /** Undefined while the name is archived. */
  active: string | undefined;
  /** Once compiled here. */
  ruleset: Ruleset | undefined;
  /** In the order first published. */
  readonly versions: Map<string, { readonly entry: HistoryEntry; isArchived: boolean }>;
  readonly history: HistoryEntry[];
}

const NONE: ReadonlyMap<string, Publication> = new Map();

export class Published {
  private readonly byTenant = new Map<string, Map<string, Publication>>();
  /** Whether the database has ever been read. */
  isKnown = false;
  private last: HistoryEntry | undefined = undefined;

  constructor(
    private readonly database: Database,
    private readonly stored: StoredRulesets,
    private readonly workers?: Audience,
  ) {}

  /** By name. */
  of(tenant: string): ReadonlyMap<string, Publication> {
    return this.byTenant.get(tenant) ?? NONE;
  }

  all(): Publication[] {
    return [...this.byTenant.values()].flatMap((own) => [...own.values()]);
  }

  private apply(entries: readonly HistoryEntry[]): void {
    for (const entry of entries) {
      const { tenant, name, version, action } = entry;
      const publication = getOrAdd(
        getOrAdd(this.byTenant, tenant, () => new Map<string, Publication>()),
        name,
        () => ({
          tenant,
          name,
          active: undefined,
          ruleset: undefined,
          versions: new Map(),
          history: [],
        }),
      );
      if (version !== null)
        getOrAdd(publication.versions, version, () => ({ entry, isArchived: false })).isArchived = action === 'archive';
      if (action !== 'archive') publication.active = version ?? undefined;
      else if (version === null || version === publication.active) publication.active = undefined;
      if (publication.ruleset?.version !== publication.active) publication.ruleset = undefined;
      publication.history.push(entry);
      this.last = entry;
    }
  }

  /** For a history that has lost entries. What is still live stays compiled. */
  private replace(entries: readonly HistoryEntry[]): void {
    const before = this.all();
    this.byTenant.clear();
    this.last = undefined;
    this.apply(entries);
    for (const { tenant, name, active, ruleset } of before) {
      const publication = this.of(tenant).get(name);
      if (publication && publication.active === active) publication.ruleset = ruleset;
    }
  }

  private async catchUp(database: Queries): Promise<void> {
    const { last } = this;
    const { continues, entries } = await readHistory(database, last);
    // Another reading came between, and there is no telling which of the two saw the later state.
    if (last !== this.last) return this.catchUp(database);
    if (continues) this.apply(entries);
    else this.replace(entries);
    this.isKnown = true;
  }

  /** Sees everything committed before the call. Callers at the same time share a query. */
  readonly refresh = shared(() => this.catchUp(this.database.watch));

  /** Undefined for a name that is not published or is archived, and for a version that it has not, or has archived. */
  async get(tenant: string, name: string, pinned?: string): Promise<Ruleset | undefined> {
    const publication = this.of(tenant).get(name);
    const version = pinned ?? publication?.active;
    if (
      publication?.active === undefined ||
      version === undefined ||
      publication.versions.get(version)?.isArchived !== false
    )
      return undefined;
    const ruleset =
      publication.ruleset?.version === version ? publication.ruleset : await this.stored.get(this.database, version);
    if (version === publication.active) publication.ruleset = ruleset;
    return ruleset;
  }

  /** `choose` sees the latest state, and no other deed comes between that and its own. Returns the reply as JSON. */
  async record(
    author: Author,
    choose: () => [PublishingAction, reply: object],
    receipt: Receipt | undefined,
    ruleset?: Ruleset,
  ): Promise<string> {
    const answer = await this.database.transaction(async (transaction): Promise<string | RulewellError> => {
      await lockHistory(transaction);
      const kept = receipt && (await readKeptReply(transaction, author.tenant, receipt));
      if (kept && kept.request_hash !== receipt.requestHash)
        return new RulewellError(
          'conflict',
          `the Idempotency-Key ${quote(receipt.key)} was used for a different request`,
        );
      if (kept) return kept.reply;
      await this.catchUp(transaction);
      const [deed, reply] = choose();
      if (ruleset) await saveVersion(transaction, ruleset);
      await appendHistory(transaction, author, deed, receipt, JSON.stringify(reply));
      return JSON.stringify(reply);
    });
    if (answer instanceof RulewellError) throw answer;
    if (ruleset) this.stored.remember(ruleset);
    await Promise.all([this.refresh(), this.workers?.announce()]);
    return answer;
  }
}
