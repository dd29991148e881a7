// Finds, from another connection, the backend of a statement that is overdue, and stops it.
//
// A cancel request would need a connection beyond the pool, and may be sent to another PgBouncer than the statement was.
import type { Connection } from './connection.js';

type Query = (sql: string, values: unknown[]) => Promise<unknown[]>;

const HOLDER = `pg_locks l WHERE l.locktype = 'advisory' AND l.objsubid = 1 AND (l.classid::bigint << 32) + l.objid::bigint = $1`;

/** A commit that waits for a synchronous standby is left alone: cancelling would show it before it is safe. */
const CANCEL = `SELECT pg_cancel_backend(pid) FROM pg_stat_activity
  WHERE pid IN (SELECT l.pid FROM ${HOLDER}) AND wait_event IS DISTINCT FROM 'SyncRep'`;

/** Returns whether it had finished already. */
export async function stopBackend(query: Query, { mark }: Connection): Promise<boolean> {
  try {
    if ((await query(`SELECT FROM ${HOLDER}`, [mark])).length === 0) return true;
    await query(CANCEL, [mark]);
    return false;
  } catch {
    return false;
  }
}
