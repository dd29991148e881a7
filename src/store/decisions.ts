// The decision log's rows.
import { randomInt } from 'node:crypto';
import { ALL_BUCKETS, BUCKETS } from './buckets.js';
import { fromStored, type Queries, type Storage } from './database.js';
import { type DecisionFilter, newestIds, type Statement } from './decision-search.js';
import { isLogIndexed } from './log-indexes.js';
import { inEverySlice, type Slice, slicesOf } from './slices.js';

export type { DecisionFilter };

/** The user's texts in it are as `toStored` gives them. */
export interface DecisionRow {
  readonly clock: number;
  readonly ruleset: string;
  readonly version: string;
  readonly session_id: string | null;
  readonly decision: string | null;
  readonly obstacle: string | null;
  readonly request: string;
  readonly reply: string;
  readonly tenant: string;
  readonly caller: string | null;
}

const NAMES = 'clock, ruleset, version, session_id, decision, obstacle, request, reply, tenant, caller';
const BATCH = 5000;
const PAGE_BYTES = 8 * 1024 * 1024;

/** JSON text has no control character in it, so these can part fields and rows with no escaping. */
const [FIELD_END, ROW_END] = ['\x1f', '\x1e'];

export function packed(row: DecisionRow): string {
  const { clock, ruleset, version, session_id, decision, obstacle, request, reply, tenant, caller } = row;
  return [
    clock,
    ruleset,
    version,
    session_id ?? '\x01',
    decision ?? '\x01',
    obstacle ?? '\x01',
    request,
    reply,
    tenant,
    caller ?? '\x01',
  ].join(FIELD_END);
}

/** Any bucket will do for a stateless decision, so it takes one whose node answers. */
async function reachableBucket(database: Storage): Promise<number> {
  const first = randomInt(BUCKETS);
  if (!database.isDistributed) return first;
  const failures = new Map<Queries, unknown>();
  for (const bucket of [...ALL_BUCKETS.slice(first), ...ALL_BUCKETS.slice(0, first)]) {
    const home = database.homeOf(bucket);
    if (failures.has(home)) continue;
    try {
      await home.query('SELECT FROM rulewell_decisions WHERE id = 0 AND bucket = $1', [bucket]);
      return bucket;
    } catch (error) {
      failures.set(home, error);
    }
  }
  throw [...failures.values()][0];
}

export async function insertDecisions(database: Storage, rows: readonly string[]): Promise<void> {
  const text = rows.join(ROW_END);
  const bucket = await reachableBucket(database);
  await database.homeOf(bucket).query(
    `INSERT INTO rulewell_decisions (bucket, ${NAMES})
     SELECT $2, f[1]::float8, f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10]
     FROM unnest(string_to_array($1 COLLATE "C", chr(30))) AS line, string_to_array(line, chr(31), chr(1)) AS f`,
    [text, bucket],
    text.length,
  );
}

async function findIds(database: Storage, filter: DecisionFilter, limit: number): Promise<number[]> {
  const isIndexed = await isLogIndexed(database);
  const ids: number[] = [];
  for (const { home, within } of slicesOf(database)) {
    const { sql, values } = newestIds(within, filter, limit, isIndexed);
    for (const { id } of await home.query<{ id: string }>(sql, values)) ids.push(Number(id));
  }
  return ids.sort((a, b) => b - a).slice(0, limit);
}

/** Newest first. A page ends early once it is large, but has at least one row if any is left. */
export async function readDecisions(
  database: Storage,
  filter: DecisionFilter,
  limit: number,
): Promise<(DecisionRow & { id: string })[]> {
  // Sizes come first, so that no node sends a row that the page has no room for.
  const sizes = await database.query<{ id: string; bytes: number }>(
    `SELECT id, octet_length(request) + octet_length(reply) AS bytes
     FROM rulewell_decisions WHERE id = ANY ($1::bigint[]) ORDER BY id DESC`,
    [await findIds(database, filter, limit)],
  );
  const page: string[] = [];
  let room = PAGE_BYTES;
  for (const { id, bytes } of sizes) {
    if (room > 0) page.push(id);
    room -= bytes;
  }
  const rows = await database.query<DecisionRow & { id: string }>(
    `SELECT id, ${NAMES} FROM rulewell_decisions WHERE id = ANY ($1::bigint[]) ORDER BY id DESC`,
    [page],
  );
  return rows.map((row) => ({
    ...row,
    ruleset: fromStored(row.ruleset),
    caller: row.caller && fromStored(row.caller),
    session_id: row.session_id && fromStored(row.session_id),
  }));
}

/** Returns how many went. Rows that another replica is deleting are left to it. */
async function deleteAmong({ home, within }: Slice, ids: Statement, clock: number): Promise<number> {
  const [row] = await home.query<{ count: number }>(
    `WITH gone AS (
       DELETE FROM rulewell_decisions WHERE ${within} AND id = ANY (ARRAY(
         SELECT id FROM rulewell_decisions
         WHERE ${within} AND id = ANY (ARRAY(${ids.sql})) AND clock < $${ids.values.length + 1} FOR UPDATE SKIP LOCKED
       )) RETURNING true
     ) SELECT count(*)::int AS count FROM gone`,
    [...ids.values, clock],
  );
  return row?.count ?? 0;
}

/** Rows arrive nearly in the order of their time, so the first are looked at first; the index finds any stragglers. */
export async function deleteDecisionsBefore(database: Storage, clock: number): Promise<void> {
  const isIndexed = await isLogIndexed(database);
  await inEverySlice(database, async (slice) => {
    const first = `SELECT id FROM rulewell_decisions WHERE ${slice.within} ORDER BY id LIMIT ${BATCH}`;
    const places: Statement[] = [{ sql: first, values: [] }];
    if (isIndexed) places.push(newestIds(slice.within, { until: clock }, BATCH, true));
    for (const ids of places) while ((await deleteAmong(slice, ids, clock)) > BATCH / 2);
  });
}
