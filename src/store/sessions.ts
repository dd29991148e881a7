// Reading, locking, compacting and deleting stored sessions. An id here is as `scoped` gives it.
import { RulewellError } from '../common/errors.js';
import { bucketOf } from './buckets.js';
import { fromStored, type Queries, toStored } from './database.js';
import { FORMAT, formatOf } from './session-writes.js';

export interface SessionPosition {
  readonly stamp: number;
  readonly head: number;
}

export interface FoundSession extends SessionPosition {
  readonly ruleset: string;
  readonly isExpired: boolean;
}

export interface StoredSession extends FoundSession {
  readonly version: string;
  /** Whether `journal` carries on from the position that the reader gave. If not, it starts from `snapshot`. */
  readonly continues: boolean;
  readonly snapshot: string[];
  readonly journal: string[];
}

interface FoundRow {
  stamp: string;
  head: string;
  ruleset: string;
  expired: boolean | null;
}

interface StoredRow extends FoundRow {
  version: string;
  base: string;
  continues: boolean;
  in_journal: boolean | null;
  format: number | null;
  effects: string | null;
}

// Each statement takes the id as $1 and its bucket as $2, and names the bucket for every table, so that Citus sends it
// whole to one node.
const THE_SESSION = 'id = $1 AND bucket = $2';
const ITS_ROWS = 'session_id = $1 AND bucket = $2';
const FOUND = 'stamp, head, ruleset, expires_at <= statement_timestamp() AS expired';

/** Whether the stored session has been at the head $3 with the stamp $4, and the journal has all that came after. */
const CONTINUES = `(head = $3 AND stamp = $4 OR EXISTS (
  SELECT FROM rulewell_journal WHERE ${ITS_ROWS} AND sequence = $3::bigint + 1 AND follows = $4))`;

// One statement, so that a compaction cannot come between the snapshot and the journal.
const READ = `
  WITH s AS MATERIALIZED (SELECT ${FOUND}, version, base, ${CONTINUES} AS continues FROM rulewell_sessions WHERE ${THE_SESSION})
  SELECT s.*, e.in_journal, e.format, e.effects FROM s LEFT JOIN LATERAL (
    SELECT false AS in_journal, part::bigint AS place, format, effects FROM rulewell_snapshots
    WHERE ${ITS_ROWS} AND NOT s.continues
    UNION ALL
    SELECT true, sequence, format, effects FROM rulewell_journal
    WHERE ${ITS_ROWS} AND sequence > CASE WHEN s.continues THEN $3 ELSE 0 END
  ) e ON true
  ORDER BY e.in_journal, e.place`;

function keyOf(id: string): [string, number] {
  return [id, bucketOf(id)];
}

function foundIn({ stamp, head, ruleset, expired }: FoundRow): FoundSession {
  return { stamp: Number(stamp), head: Number(head), ruleset: fromStored(ruleset), isExpired: expired === true };
}

export async function readSession(
  database: Queries,
  id: string,
  known: SessionPosition = { head: 0, stamp: -1 },
): Promise<StoredSession | undefined> {
  const rows = await database.query<StoredRow>(READ, [...keyOf(id), known.head, known.stamp]);
  const [first] = rows;
  if (first === undefined) return undefined;
  if (rows.some(({ format }) => format !== null && format > FORMAT)) {
    throw new RulewellError('unavailable', 'a newer Rulewell wrote this session, and this replica cannot read it');
  }
  const effectsOf = (inJournal: boolean): string[] =>
    rows.flatMap((row) => (row.in_journal === inJournal ? (row.effects ?? []) : []));
  const { version, continues } = first;
  const session = { ...foundIn(first), version, continues, snapshot: effectsOf(false), journal: effectsOf(true) };
  if (session.journal.length !== session.head - (continues ? known.head : Number(first.base))) {
    const cause = 'as after restoring a backup that was not taken at one instant';
    throw new RulewellError('unavailable', `this session's journal does not match it, ${cause}; delete the session`);
  }
  return session;
}

export async function readExpiry(database: Queries, id: string): Promise<Date | null> {
  const sql = `SELECT expires_at FROM rulewell_sessions WHERE ${THE_SESSION}`;
  const [row] = await database.query<{ expires_at: Date | null }>(sql, keyOf(id));
  return row?.expires_at ?? null;
}

/** Holds the session, if there is one, until the transaction ends. */
export async function lockSession(transaction: Queries, id: string): Promise<FoundSession | undefined> {
  const sql = `SELECT ${FOUND} FROM rulewell_sessions WHERE ${THE_SESSION} FOR NO KEY UPDATE`;
  const [row] = await transaction.query<FoundRow>(sql, keyOf(id));
  return row && foundIn(row);
}

/** As `lockSession`, but it removes one that has expired. The lock keeps that from coming back by a write in flight. */
export async function lockLiveSession(transaction: Queries, id: string): Promise<FoundSession | undefined> {
  const found = await lockSession(transaction, id);
  if (!found?.isExpired) return found;
  await removeSessions(transaction, `bucket = ${bucketOf(id)}`, [id]);
  return undefined;
}

/** With their replies. An earlier statement must have locked them, so that this one sees all of their journals. */
export async function removeSessions(transaction: Queries, within: string, ids: readonly string[]): Promise<void> {
  await transaction.query(
    `WITH journal AS (DELETE FROM rulewell_journal WHERE ${within} AND session_id = ANY ($1)),
          replies AS (DELETE FROM rulewell_replies WHERE ${within} AND session_id = ANY ($1))
     DELETE FROM rulewell_sessions WHERE ${within} AND id = ANY ($1)`,
    [ids],
  );
}

/** It must be locked. Its replies stay for one more lifetime, so that a late repeat does not bring it back. */
export async function deleteSession(transaction: Queries, id: string, lifetime: number): Promise<void> {
  await transaction.query(
    `WITH gone AS (DELETE FROM rulewell_sessions WHERE ${THE_SESSION}), journal AS (DELETE FROM rulewell_journal WHERE ${ITS_ROWS})
     UPDATE rulewell_replies SET expires_at = least(expires_at, now() + make_interval(secs => nullif($3::float8, 0)))
     WHERE ${ITS_ROWS}`,
    [...keyOf(id), lifetime],
  );
}

/** Puts a snapshot in the place of everything up to `head`, unless a later one is there. Returns its size. */
export async function replaceSnapshot(
  transaction: Queries,
  id: string,
  { stamp, head }: SessionPosition,
  version: string,
  parts: Iterable<string>,
): Promise<number | undefined> {
  const key = keyOf(id);
  const claim = `UPDATE rulewell_sessions SET base = $3, version = $5
                 WHERE ${THE_SESSION} AND base < $3 AND ${CONTINUES} RETURNING true`;
  // Locked first, so that the claim sees a write that it would have had to wait for.
  await lockSession(transaction, id);
  if ((await transaction.query(claim, [...key, head, stamp, version])).length === 0) return undefined;
  await transaction.query(
    `WITH old AS (DELETE FROM rulewell_snapshots WHERE ${ITS_ROWS})
     DELETE FROM rulewell_journal WHERE ${ITS_ROWS} AND sequence <= $3`,
    [...key, head],
  );
  let [count, bytes] = [0, 0];
  for (const part of parts) {
    const insert =
      'INSERT INTO rulewell_snapshots (session_id, bucket, part, format, effects) VALUES ($1, $2, $3, $4, $5)';
    await transaction.query(insert, [...key, count++, formatOf(part), part], part.length);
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
    `WITH old AS (DELETE FROM rulewell_replies WHERE ${ITS_ROWS} AND idempotency_key = $3 AND expires_at <= now())
     SELECT request_hash, reply FROM rulewell_replies WHERE ${ITS_ROWS} AND idempotency_key = $3 AND expires_at > now()`,
    [...keyOf(id), toStored(key)],
  );
  return row;
}
