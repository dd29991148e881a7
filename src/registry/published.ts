// What is published, as this replica knows it, and the deeds that change it.
import { getOrAdd } from '../common/collections.js';
import { RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Ruleset } from '../ruleset/load.js';
import type { Database, Queries } from '../store/database.js';
import {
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
  readonly name: string;
  /** Undefined while the name is archived. */
  active: string | undefined;
  /** Once compiled here. */
  ruleset: Ruleset | undefined;
  /** In the order first published. */
  readonly versions: Map<string, { readonly entry: HistoryEntry; isArchived: boolean }>;
  readonly history: HistoryEntry[];
}

export class Published {
  readonly byName = new Map<string, Publication>();
  /** Whether the database has ever been read. */
  isKnown = false;
  private last: HistoryEntry | undefined = undefined;
  private reading: Promise<void> | undefined = undefined;
  private nextReading: Promise<void> | undefined = undefined;

  constructor(
    private readonly database: Database,
    private readonly stored: StoredRulesets,
  ) {}

  private apply(entries: readonly HistoryEntry[]): void {
    for (const entry of entries) {
      const { name, version, action } = entry;
      const publication = getOrAdd(this.byName, name, () => ({
        name,
        active: undefined,
        ruleset: undefined,
        versions: new Map(),
        history: [],
      }));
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
    const before = [...this.byName.values()];
    this.byName.clear();
    this.last = undefined;
    this.apply(entries);
    for (const { name, active, ruleset } of before) {
      const publication = this.byName.get(name);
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
  refresh(): Promise<void> {
    if (this.reading === undefined) {
      this.reading = this.catchUp(this.database.watch).finally(() => {
        this.reading = undefined;
      });
      return this.reading;
    }
    this.nextReading ??= this.reading
      .finally(() => {
        this.nextReading = undefined;
      })
      .then(() => this.refresh());
    return this.nextReading;
  }

  /** Undefined for a name that is not published or is archived, and for a version that it has not, or has archived. */
  async get(name: string, pinned?: string): Promise<Ruleset | undefined> {
    const publication = this.byName.get(name);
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
    choose: () => [PublishingAction, reply: object],
    receipt: Receipt | undefined,
    ruleset?: Ruleset,
  ): Promise<string> {
    const answer = await this.database.transaction(async (transaction): Promise<string | RulewellError> => {
      await lockHistory(transaction);
      const kept = receipt && (await readKeptReply(transaction, receipt));
      if (kept && kept.request_hash !== receipt.requestHash)
        return new RulewellError(
          'conflict',
          `the Idempotency-Key ${quote(receipt.key)} was used for a different request`,
        );
      if (kept) return kept.reply;
      await this.catchUp(transaction);
      const [deed, reply] = choose();
      if (ruleset) await saveVersion(transaction, ruleset);
      await appendHistory(transaction, deed, receipt, JSON.stringify(reply));
      return JSON.stringify(reply);
    });
    if (answer instanceof RulewellError) throw answer;
    if (ruleset) this.stored.remember(ruleset);
    await this.refresh();
    return answer;
  }
}
