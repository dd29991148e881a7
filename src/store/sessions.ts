// Reading, locking, compacting and deleting stored sessions. An id here is as `scoped` gives it.
import { RulewellError } from '../common/errors.js';
import { fromStored, type Queries, toStored } from './database.js';
import { EPOCH, joinKey, splitKey } from './epoch.js';
import { FORMAT, formatOf } from './session-writes.js';

export interface SessionPosition {
  readonly key: string;
  readonly head: number;
}

export interface StoredSession extends SessionPosition {
  readonly ruleset: string;
  readonly version: string;
  readonly isExpired: boolean;
  /** Whether `journal` carries on from the position that the reader gave. If not, it starts from `snapshot`. */
  readonly continues: boolean;
  readonly snapshot: string[];
  readonly journal: string[];
}

interface SessionRow {
  key: string;
  epoch: string;
  ruleset: string;
  version: string;
  head: string;
  expired: boolean | null;
  continues: boolean;
  in_journal: boolean | null;
  format: number | null;
  effects: string | null;
}

// One statement, so that a compaction cannot come between the snapshot and the journal.
const READ = `
  WITH s AS (
    SELECT key, epoch, ruleset, version, head, expires_at <= statement_timestamp() AS expired,
           key = $2 AND epoch = $4 AND $3 BETWEEN base AND head AS continues
    FROM rulewell_sessions, (SELECT ${EPOCH} AS epoch) server WHERE id = $1
  )
  SELECT s.*, e.in_journal, e.format, e.effects FROM s LEFT JOIN LATERAL (
    SELECT false AS in_journal, part::bigint AS place, format, effects FROM rulewell_snapshots
    WHERE session = s.key AND NOT s.continues
    UNION ALL
    SELECT true, sequence, format, effects FROM rulewell_journal
    WHERE session = s.key AND sequence > CASE WHEN s.continues THEN $3 ELSE 0 END
  ) e ON true
  ORDER BY e.in_journal, e.place`;

export async function readSession(
  database: Queries,
  id: string,
  known?: SessionPosition,
): Promise<StoredSession | undefined> {
  const { key, epoch } = splitKey(known?.key ?? '0');
  const rows = await database.query<SessionRow>(READ, [id, key, known?.head ?? 0, epoch]);
  const [first] = rows;
  if (first === undefined) return undefined;
  if (rows.some(({ format }) => format !== null && format > FORMAT)) {
    throw new RulewellError('unavailable', 'a newer Rulewell wrote this session, and this replica cannot read it');
  }
  const effectsOf = (inJournal: boolean): string[] =>
    rows.flatMap((row) => (row.in_journal === inJournal ? (row.effects ?? []) : []));
  const { version, continues } = first;
  const facts = {
    key: joinKey(first),
    version,
    continues,
    head: Number(first.head),
    isExpired: first.expired === true,
  };
  return { ...facts, ruleset: fromStored(first.ruleset), snapshot: effectsOf(false), journal: effectsOf(true) };
}

export async function readExpiry(database: Queries, id: string): Promise<Date | null> {
  const [row] = await database.query<{ expires_at: Date | null }>(
    'SELECT expires_at FROM rulewell_sessions WHERE id = $1',
    [id],
  );
  return row?.expires_at ?? null;
}

/** Holds the session, if there is one, until the transaction ends. */
export async function lockSession(
  transaction: Queries,
  id: string,
): Promise<(SessionPosition & { ruleset: string }) | undefined> {
  const sql = `SELECT key, ${EPOCH} AS epoch, head, ruleset FROM rulewell_sessions WHERE id = $1 FOR NO KEY UPDATE`;
  const [row] = await transaction.query<{ key: string; epoch: string; head: string; ruleset: string }>(sql, [id]);
  return row && { key: joinKey(row), head: Number(row.head), ruleset: fromStored(row.ruleset) };
}

/** Its replies stay for one more lifetime, so that a late repeat does not bring it back. */
export async function deleteSession(transaction: Queries, id: string, lifetime: number): Promise<void> {
  await transaction.query(
    `WITH gone AS (DELETE FROM rulewell_sessions WHERE id = $1)
     UPDATE rulewell_replies SET expires_at = least(expires_at, now() + make_interval(secs => nullif($2::float8, 0)))
     WHERE session_id = $1`,
    [id, lifetime],
  );
}

/** Puts a snapshot in the place of everything up to `head`, unless a later one is there. Returns its size. */
export async function replaceSnapshot(
  transaction: Queries,
  { key: joined, head }: SessionPosition,
  version: string,
  parts: Iterable<string>,
): Promise<number | undefined> {
  const { key, epoch } = splitKey(joined);
  const claim = `UPDATE rulewell_sessions SET base = $2, version = $3
                 WHERE key = $1 AND $4 = ${EPOCH} AND base < $2 AND head >= $2 RETURNING key`;
  if ((await transaction.query(claim, [key, head, version, epoch])).length === 0) return undefined;
  await transaction.query(
    `WITH old AS (DELETE FROM rulewell_snapshots WHERE session = $1)
     DELETE FROM rulewell_journal WHERE session = $1 AND sequence <= $2`,
    [key, head],
  );
  let [count, bytes] = [0, 0];
  for (const part of parts) {
    const insert = 'INSERT INTO rulewell_snapshots (session, part, format, effects) VALUES ($1, $2, $3, $4)';
    await transaction.query(insert, [key, count++, formatOf(part), part], part.length);
    bytes += part.length;
  }
  return bytes;
}

export interface KeptReply {
  readonly request_hash: string;
  readonly reply: string;
}

/** Also clears a reply that is past its time, which frees the key. */
export async function readReply(database: Queries, id: string, key: string): Promise<KeptReply | undefined> {
  const [row] = await database.query<KeptReply>(
    `WITH old AS (DELETE FROM rulewell_replies WHERE session_id = $1 AND idempotency_key = $2 AND expires_at <= now())
     SELECT request_hash, reply FROM rulewell_replies WHERE session_id = $1 AND idempotency_key = $2 AND expires_at > now()`,
    [id, toStored(key)],
  );
  return row;
}
