// Removes what has outlived its use.
import type { Queries } from './database.js';

const BATCH = 1000;

function expiring(which: string): string {
  return `
    WITH gone AS (
      DELETE FROM rulewell_sessions WHERE ${which} AND expires_at <= statement_timestamp() RETURNING id
    ), replies AS (
      DELETE FROM rulewell_replies WHERE session_id IN (SELECT id FROM gone)
    )
    SELECT id FROM gone`;
}

/** Waits for a write in flight, so that a session never counts as expired and then comes back. */
export async function expireSession(database: Queries, id: string): Promise<void> {
  await database.query(expiring('id = $1'), [id]);
}

const SWEEPS = [
  expiring(
    `key IN (SELECT key FROM rulewell_sessions WHERE expires_at <= now() LIMIT ${BATCH} FOR UPDATE SKIP LOCKED)`,
  ),
  `DELETE FROM rulewell_replies WHERE ctid = ANY (ARRAY(
     SELECT ctid FROM rulewell_replies WHERE expires_at <= now() LIMIT ${BATCH} FOR UPDATE SKIP LOCKED
   )) RETURNING true`,
  `DELETE FROM rulewell_versions WHERE version IN (
     SELECT version FROM rulewell_versions v
     WHERE saved_at < now() - interval '1 hour' AND keep_until < now()
       AND NOT EXISTS (SELECT FROM rulewell_history h WHERE h.version = v.version)
       AND NOT EXISTS (SELECT FROM rulewell_sessions s WHERE s.version = v.version)
     LIMIT ${BATCH} FOR UPDATE SKIP LOCKED
   ) RETURNING true`,
];

/** Safe on several replicas at once. */
export async function sweep(database: Queries): Promise<void> {
  for (const sql of SWEEPS) {
    let removed: number;
    do removed = (await database.query(sql)).length;
    while (removed === BATCH);
  }
}
