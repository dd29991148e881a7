// The two writes that requests make, each for many sessions in one statement.

import { type Queries, toStored } from './database.js';
import { type DecisionRow, LOG_WITH_SESSION } from './decisions.js';
import { EPOCH, joinKey, splitKey } from './epoch.js';

/** Of journal entries and snapshots. A change that older code would misread needs a new number. */
export const FORMAT = 2;

/** What format 2 added: renewed facts, kept doubts, matches on the clock, and matches that owe only their verdict. */
const BEYOND_FIRST_FORMAT = /"(?:renewed|doubts|inherited)":|"verdict"/;

/** The oldest that holds these effects, so that a replica of the release before can go on with most sessions. */
export function formatOf(effects: string): number {
  return BEYOND_FIRST_FORMAT.test(effects) ? FORMAT : 1;
}

export interface Receipt {
  readonly key: string;
  readonly requestHash: string;
}

export interface Write {
  /** As `scoped` gives it. */
  readonly id: string;
  /** Undefined if the request changed nothing, and only needs to know that it saw the latest state. */
  readonly effects: string | undefined;
  /** The write fails if a reply is already kept under this key. */
  readonly receipt: Receipt | undefined;
  /** Kept under the receipt's key. Needs `effects`, so that a repeat on another replica collides. */
  readonly reply: string | undefined;
  /** For the decision log, in the same commit. */
  readonly logged?: DecisionRow | undefined;
}

export interface Append extends Write {
  readonly key: string;
  readonly head: number;
  readonly renews: boolean;
}

export interface Creation extends Write {
  readonly ruleset: string;
  readonly version: string;
}

export function sizeOfWrite({ effects, reply }: Write): number {
  return (effects?.length ?? 0) + (reply?.length ?? 0);
}

// Both statements take the lifetime as $1, and read their rows from JSON in $2.
const COLUMNS =
  'id text, format smallint, effects text, idempotency_key text, request_hash text, reply text, logged json';
const EXPIRY = 'statement_timestamp() + make_interval(secs => nullif($1::float8, 0))';

/** Postgres plans each statement anew, so it has only the parts that some write in it needs. */
interface Parts {
  readonly unlessRepeated: string;
  readonly record: string;
}

const UNLESS_REPEATED = `WHERE (SELECT true FROM rulewell_replies r
  WHERE r.session_id = w.id AND r.idempotency_key = w.idempotency_key) IS NULL`;
const JOURNAL = `journal AS (
  INSERT INTO rulewell_journal (session, sequence, format, effects)
  SELECT key, head, format, effects FROM done WHERE effects IS NOT NULL)`;
const REPLIES = `replies AS (
  INSERT INTO rulewell_replies (session_id, idempotency_key, request_hash, reply)
  SELECT id, idempotency_key, request_hash, reply FROM done WHERE reply IS NOT NULL)`;

function partsFor(writes: readonly Write[]): Parts {
  const records = [JOURNAL];
  if (writes.some(({ reply }) => reply !== undefined)) records.push(REPLIES);
  if (writes.some(({ logged }) => logged)) records.push(`decisions AS (${LOG_WITH_SESSION})`);
  return {
    unlessRepeated: writes.some(({ receipt }) => receipt) ? UNLESS_REPEATED : '',
    record: `${records.join(', ')} SELECT id, key, epoch FROM done`,
  };
}

// A locked row is skipped and reported as a conflict, so that one busy session cannot hold up or deadlock the rest.
const appending = ({ unlessRepeated, record }: Parts): string => `
  WITH held AS (
    SELECT w.*, s.key AS held_key
    FROM json_to_recordset($2) AS w(${COLUMNS}, key bigint, epoch text, head bigint, renews boolean),
    LATERAL (
      SELECT s.key FROM rulewell_sessions s
      WHERE s.key = w.key AND w.epoch = ${EPOCH} AND s.head = w.head
        AND (s.expires_at IS NULL OR s.expires_at > statement_timestamp())
      FOR NO KEY UPDATE SKIP LOCKED
    ) s
    ${unlessRepeated}
  ), done AS (
    UPDATE rulewell_sessions s
    SET head = s.head + (w.effects IS NOT NULL)::int, expires_at = CASE WHEN w.renews THEN ${EXPIRY} ELSE s.expires_at END
    FROM held w WHERE s.key = w.held_key
    RETURNING s.key, s.head, w.epoch, w.id, w.format, w.effects, w.idempotency_key, w.request_hash, w.reply, w.logged
  ), ${record}`;

// Inserting in id order keeps two replicas from deadlocking.
const creating = ({ unlessRepeated, record }: Parts): string => `
  WITH wanted AS (
    SELECT w.* FROM json_to_recordset($2) AS w(${COLUMNS}, ruleset text, version text),
    LATERAL (SELECT FROM rulewell_versions v WHERE v.version = w.version FOR KEY SHARE) v
    ${unlessRepeated}
  ), made AS (
    INSERT INTO rulewell_sessions (id, ruleset, version, head, expires_at)
    SELECT id, ruleset, version, (effects IS NOT NULL)::int, ${EXPIRY} FROM wanted ORDER BY id COLLATE "C"
    ON CONFLICT (id) DO NOTHING
    RETURNING key, id, head
  ), done AS (
    SELECT m.key, m.head, ${EPOCH} AS epoch, w.* FROM made m JOIN wanted w USING (id)
  ), ${record}`;

/** The key of each session that was written, and undefined for each that was not as the writer believed. */
export type Written = string | undefined;

async function writeAll<W extends Write>(
  database: Queries,
  statement: (parts: Parts) => string,
  lifetime: number,
  writes: readonly W[],
  ownColumns: (write: W) => object,
): Promise<Written[]> {
  const rows = writes.map((write) => ({
    id: write.id,
    format: write.effects && formatOf(write.effects),
    effects: write.effects,
    idempotency_key: write.receipt && toStored(write.receipt.key),
    request_hash: write.receipt?.requestHash,
    reply: write.reply,
    logged: write.logged,
    ...ownColumns(write),
  }));
  const json = JSON.stringify(rows);
  const done = await database.query<{ id: string; key: string; epoch: string }>(
    statement(partsFor(writes)),
    [lifetime, json],
    json.length,
  );
  const keys = new Map(done.map((row) => [row.id, joinKey(row)]));
  return rows.map(({ id }) => keys.get(id));
}

export function appendAll(database: Queries, lifetime: number, appends: readonly Append[]): Promise<Written[]> {
  return writeAll(database, appending, lifetime, appends, ({ key, head, renews }) => ({
    ...splitKey(key),
    head,
    renews,
  }));
}

export function createAll(database: Queries, lifetime: number, creations: readonly Creation[]): Promise<Written[]> {
  return writeAll(database, creating, lifetime, creations, ({ ruleset, version }) => ({
    ruleset: toStored(ruleset),
    version,
  }));
}
