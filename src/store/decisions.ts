// The decision log's rows.
import { fromStored, type Queries, toStored } from './database.js';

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
}

export interface DecisionFilter {
  readonly ruleset?: string | undefined;
  readonly version?: string | undefined;
  readonly session_id?: string | undefined;
  readonly decision?: string | undefined;
  /** Seconds since 1970. */
  readonly since?: number | undefined;
  readonly until?: number | undefined;
  readonly beforeId?: string | undefined;
}

const NAMES = 'clock, ruleset, version, session_id, decision, obstacle, request, reply';
const TYPES =
  'clock float8, ruleset text, version text, session_id text, decision text, obstacle text, request text, reply text';
const BATCH = 5000;
const PAGE_BYTES = 8 * 1024 * 1024;

/** For a statement in which `done` has a column `logged`: a row as JSON, or null. */
export const LOG_WITH_SESSION = `
  INSERT INTO rulewell_decisions (${NAMES})
  SELECT d.* FROM done, json_to_record(done.logged) AS d(${TYPES}) WHERE done.logged IS NOT NULL`;

/** JSON text has no control character in it, so these can part fields and rows with no escaping. */
const [FIELD_END, ROW_END] = ['\x1f', '\x1e'];

export function packed(row: DecisionRow): string {
  const { clock, ruleset, version, session_id, decision, obstacle, request, reply } = row;
  return [clock, ruleset, version, session_id ?? '\x01', decision ?? '\x01', obstacle ?? '\x01', request, reply].join(
    FIELD_END,
  );
}

export async function insertDecisions(database: Queries, rows: readonly string[]): Promise<void> {
  const text = rows.join(ROW_END);
  await database.query(
    `INSERT INTO rulewell_decisions (${NAMES})
     SELECT f[1]::float8, f[2], f[3], f[4], f[5], f[6], f[7], f[8]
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
  const { since, until, beforeId } = filter;
  const texts = (['ruleset', 'version', 'session_id', 'decision'] as const).map((name) => [
    `${name} =`,
    filter[name] === undefined ? undefined : toStored(filter[name]),
  ]);
  const tests = [...texts, ['clock >=', since], ['clock <', until], ['id <', beforeId]].filter(
    ([, value]) => value !== undefined,
  );
  const where = tests.map(([test], index) => `${test} $${index + 2}`).join(' AND ') || 'true';
  const rows = await database.query<DecisionRow & { id: string }>(
    `SELECT id, ${NAMES} FROM (
       SELECT *, sum(octet_length(request) + octet_length(reply)) OVER (ORDER BY id DESC ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS before
       FROM (SELECT * FROM rulewell_decisions WHERE ${where} ORDER BY id DESC LIMIT $1) newest
     ) sized WHERE coalesce(before, 0) < ${PAGE_BYTES} ORDER BY id DESC`,
    [limit, ...tests.map(([, value]) => value)],
  );
  return rows.map((row) => ({
    ...row,
    ruleset: fromStored(row.ruleset),
    session_id: row.session_id && fromStored(row.session_id),
  }));
}

/** Rows arrive in the order of their time, nearly, so only the oldest need be looked at. */
export async function deleteDecisionsBefore(database: Queries, clock: number): Promise<void> {
  const sql = `WITH gone AS (
      DELETE FROM rulewell_decisions WHERE clock < $1 AND id IN (SELECT id FROM rulewell_decisions ORDER BY id LIMIT ${BATCH}) RETURNING true
    ) SELECT count(*)::int AS count FROM gone`;
  let removed: number;
  do removed = (await database.query<{ count: number }>(sql, [clock]))[0]?.count ?? 0;
  while (removed > BATCH / 2);
}
