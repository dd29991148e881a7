// The decision log's rows.
import { fromStored, type Queries } from './database.js';
import { type DecisionFilter, newestIds, type Statement } from './decision-search.js';
import { isLogIndexed } from './log-indexes.js';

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
const TYPES =
  'clock float8, ruleset text, version text, session_id text, decision text, obstacle text, request text, reply text, tenant text, caller text';
const BATCH = 5000;
const PAGE_BYTES = 8 * 1024 * 1024;

/** For a statement in which `done` has a column `logged`: a row as JSON, or null. */
export const LOG_WITH_SESSION = `
  INSERT INTO rulewell_decisions (${NAMES})
  SELECT d.* FROM done, json_to_record(done.logged) AS d(${TYPES}) WHERE done.logged IS NOT NULL`;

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

export async function insertDecisions(database: Queries, rows: readonly string[]): Promise<void> {
  const text = rows.join(ROW_END);
  await database.query(
    `INSERT INTO rulewell_decisions (${NAMES})
     SELECT f[1]::float8, f[2], f[3], f[4], f[5], f[6], f[7], f[8], f[9], f[10]
     FROM unnest(string_to_array($1 COLLATE "C", chr(30))) AS line, string_to_array(line, chr(31), chr(1)) AS f`,
    [text],
    text.length,
  );
}

/** Newest first. A page ends early once it is large, but has at least one row if any is left. */
export async function readDecisions(
  database: Queries,
  filter: DecisionFilter,
  limit: number,
): Promise<(DecisionRow & { id: string })[]> {
  const ids = newestIds(filter, limit, await isLogIndexed(database));
  const rows = await database.query<DecisionRow & { id: string }>(
    `SELECT id, ${NAMES} FROM (
       SELECT *, sum(octet_length(request) + octet_length(reply)) OVER (ORDER BY id DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before
       FROM rulewell_decisions WHERE id = ANY (ARRAY(${ids.sql}))
     ) sized WHERE coalesce(before, 0) < ${PAGE_BYTES} ORDER BY id DESC`,
    ids.values,
  );
  return rows.map((row) => ({
    ...row,
    ruleset: fromStored(row.ruleset),
    caller: row.caller && fromStored(row.caller),
    session_id: row.session_id && fromStored(row.session_id),
  }));
}

/** Returns how many went. Rows that another replica is deleting are left to it. */
async function deleteAmong(database: Queries, ids: Statement, clock: number): Promise<number> {
  const [row] = await database.query<{ count: number }>(
    `WITH gone AS (
       DELETE FROM rulewell_decisions WHERE id = ANY (ARRAY(
         SELECT id FROM rulewell_decisions WHERE id = ANY (ARRAY(${ids.sql})) AND clock < $${ids.values.length + 1} FOR UPDATE SKIP LOCKED
       )) RETURNING true
     ) SELECT count(*)::int AS count FROM gone`,
    [...ids.values, clock],
  );
  return row?.count ?? 0;
}

/** Rows arrive nearly in the order of their time, so the first are looked at first; the index finds any stragglers. */
export async function deleteDecisionsBefore(database: Queries, clock: number): Promise<void> {
  const places: Statement[] = [{ sql: `SELECT id FROM rulewell_decisions ORDER BY id LIMIT ${BATCH}`, values: [] }];
  if (await isLogIndexed(database)) places.push(newestIds({ until: clock }, BATCH, true));
  for (const ids of places) while ((await deleteAmong(database, ids, clock)) > BATCH / 2);
}
