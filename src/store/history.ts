// The record of what was published.
import { fromStored, type Queries, scoped, toStored, unscoped } from './database.js';
import type { Receipt } from './session-writes.js';
import type { KeptReply } from './sessions.js';

/** Any number, so long as every version uses the same. */
const HISTORY_LOCK = 7_210_041_156;

export interface PublishingAction {
  readonly action: 'publish' | 'activate' | 'rollback' | 'archive';
  readonly name: string;
  /** Null when a whole name is archived. */
  readonly version: string | null;
  readonly label: string | null;
}

export interface Author {
  readonly tenant: string;
  readonly name: string;
}

export interface HistoryEntry extends PublishingAction {
  readonly tenant: string;
  readonly caller: string | null;
  readonly id: number;
  readonly at: Date;
  /** Its time to the microsecond, which tells it from an entry that took its id after a failover. */
  readonly stamp: string;
}

/** Writers take turns, so entries become visible in the order of their ids and a reader never skips one. */
export async function lockHistory(transaction: Queries): Promise<void> {
  await transaction.query('SELECT pg_advisory_xact_lock($1)', [HISTORY_LOCK]);
}

const STAMP = 'extract(epoch FROM happened_at)::text';

/** The entries after `last`; or all of them, if the database no longer has that one. */
export async function readHistory(
  database: Queries,
  last: HistoryEntry | undefined,
): Promise<{ continues: boolean; entries: HistoryEntry[] }> {
  const rows = await database.query<HistoryEntry>(
    `SELECT id, happened_at AS at, ${STAMP} AS stamp, action, name, version, label, caller FROM rulewell_history
     WHERE id >= coalesce((SELECT id FROM rulewell_history WHERE id = $1 AND ${STAMP} = $2), 0) ORDER BY id`,
    [last?.id, last?.stamp],
  );
  const entries = rows.map((row) => {
    const [tenant, name] = unscoped(row.name);
    return {
      ...row,
      tenant,
      name,
      id: Number(row.id),
      label: row.label && fromStored(row.label),
      caller: row.caller && fromStored(row.caller),
    };
  });
  const continues = last !== undefined && entries[0]?.id === last.id && entries[0].stamp === last.stamp;
  return { continues, entries: continues ? entries.slice(1) : entries };
}

export async function readKeptReply(
  database: Queries,
  tenant: string,
  { key }: Receipt,
): Promise<KeptReply | undefined> {
  const [row] = await database.query<KeptReply>(
    'SELECT request_hash, reply FROM rulewell_history WHERE idempotency_key = $1',
    [scoped(tenant, key)],
  );
  return row;
}

export async function appendHistory(
  transaction: Queries,
  author: Author,
  { action, name, version, label }: PublishingAction,
  receipt: Receipt | undefined,
  reply: string,
): Promise<void> {
  await transaction.query(
    `INSERT INTO rulewell_history (action, name, version, label, idempotency_key, request_hash, reply, caller)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
    [
      action,
      scoped(author.tenant, name),
      version,
      label === null ? null : toStored(label),
      receipt && scoped(author.tenant, receipt.key),
      receipt?.requestHash,
      reply,
      toStored(author.name),
    ],
  );
}
