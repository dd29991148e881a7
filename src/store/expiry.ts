// Removes what has outlived its use.
import type { Queries, Storage } from './database.js';
import { removeSessions } from './sessions.js';
import { inEverySlice } from './slices.js';

const BATCH = 1000;

/** Returns how many went. */
async function sweepSessions(transaction: Queries, within: string): Promise<number> {
  const expired = await transaction.query<{ id: string }>(
    `SELECT id FROM rulewell_sessions WHERE ${within} AND expires_at <= now() LIMIT ${BATCH} FOR UPDATE SKIP LOCKED`,
  );
  const ids = expired.map(({ id }) => id);
  if (ids.length > 0) await removeSessions(transaction, within, ids);
  return ids.length;
}

const expiredReplies = (within: string): string => `
  DELETE FROM rulewell_replies WHERE ${within} AND (session_id, bucket, idempotency_key) IN (
    SELECT session_id, bucket, idempotency_key FROM rulewell_replies
    WHERE ${within} AND expires_at <= now() LIMIT ${BATCH} FOR UPDATE SKIP LOCKED
  ) RETURNING true`;

const OLD_VERSIONS = `
  SELECT version FROM rulewell_versions v
  WHERE saved_at < now() - interval '1 hour' AND keep_until < now()
    AND NOT EXISTS (SELECT FROM rulewell_history h WHERE h.version = v.version)`;

async function hasSessions(database: Queries, version: string): Promise<boolean> {
  // The order keeps to the index, where a scan in the hope of an early match would read every session.
  const sql = 'SELECT version FROM rulewell_sessions WHERE version >= $1 AND version <= $1 ORDER BY version LIMIT 1';
  return (await database.query(sql, [version])).length > 0;
}

/** A session's creation holds its version, so once that is locked no more can appear. */
async function sweepVersions(database: Storage): Promise<void> {
  for (const { version } of await database.query<{ version: string }>(OLD_VERSIONS)) {
    if (await hasSessions(database, version)) continue;
    await database.transaction(async (transaction) => {
      const locked = await transaction.query(`${OLD_VERSIONS} AND version = $1 FOR UPDATE SKIP LOCKED`, [version]);
      if (locked.length > 0 && !(await hasSessions(transaction, version)))
        await transaction.query('DELETE FROM rulewell_versions WHERE version = $1', [version]);
    });
  }
}

/** Safe on several replicas at once. */
export async function sweep(database: Storage): Promise<void> {
  await inEverySlice(database, async ({ home, within }) => {
    while ((await home.transaction((transaction) => sweepSessions(transaction, within))) === BATCH);
    while ((await home.query(expiredReplies(within))).length === BATCH);
  });
  await sweepVersions(database);
}
