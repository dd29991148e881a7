// The SQL that finds the newest decisions for a filter, at a cost that depends little on how many there are.
import { toStored } from './database.js';
import {
  BLOCK_BITS,
  BY_DECISION,
  BY_RULESET,
  BY_SESSION,
  BY_TENANT,
  BY_TIME,
  blockKey,
  columnKey,
  type LogIndex,
  type TextColumn,
} from './log-indexes.js';

export interface DecisionFilter {
  readonly tenant?: string | undefined;
  /** Patterns, in which `*` matches anything. It may let more through than they match. */
  readonly rulesets?: readonly string[] | undefined;
  readonly ruleset?: string | undefined;
  readonly version?: string | undefined;
  readonly session_id?: string | undefined;
  readonly decision?: string | undefined;
  /** Seconds since 1970. */
  readonly since?: number | undefined;
  readonly until?: number | undefined;
  readonly beforeId?: string | undefined;
}

export interface Statement {
  readonly sql: string;
  readonly values: unknown[];
}

const TEXT_COLUMNS: readonly TextColumn[] = ['tenant', 'ruleset', 'version', 'session_id', 'decision'];
const BEYOND_EVERY_ID = String(2n ** 62n);

const all = (tests: readonly string[]): string => tests.join(' AND ') || 'true';

function indexFor({ session_id, decision, ruleset, version, tenant }: DecisionFilter): LogIndex | undefined {
  if (session_id !== undefined) return BY_SESSION;
  if (decision !== undefined) return BY_DECISION;
  if ((ruleset ?? version) !== undefined) return BY_RULESET;
  return tenant === undefined ? undefined : BY_TENANT;
}

function inBlock(within: string, index: LogIndex, tests: readonly string[]): string {
  return `rulewell_decisions WHERE ${all([within, `${blockKey(index)} = next.block + ${index.offset}`, ...tests])}`;
}

/** A query for the ids in one slice, newest first. Without the indexes it reads the log until it has enough. */
export function newestIds(within: string, filter: DecisionFilter, limit: number, isIndexed: boolean): Statement {
  const values: unknown[] = [limit, filter.beforeId ?? BEYOND_EVERY_ID];
  const place = (value: unknown): string => `$${values.push(value)}`;
  const texts = TEXT_COLUMNS.flatMap((column) => {
    const text = filter[column];
    return text === undefined ? [] : { column, value: place(toStored(text)) };
  });
  const times = [
    ...(filter.since === undefined ? [] : [`clock >= ${place(filter.since)}`]),
    ...(filter.until === undefined ? [] : [`clock < ${place(filter.until)}`]),
  ];
  const likes = filter.rulesets?.map(
    (pattern) =>
      `${toStored(pattern)
        .replace(/[\\%_]/g, '\\$&')
        .replaceAll('*', '%')}%`,
  );
  const exact = all([
    'id < $2::bigint',
    ...(likes ? [`ruleset LIKE ANY (${place(likes)}::text[])`] : []),
    ...texts.map(({ column, value }) => `${column} = ${value}`),
    ...times,
  ]);
  if (!isIndexed || texts.length + times.length === 0)
    return { sql: `SELECT id FROM rulewell_decisions WHERE ${within} AND ${exact} ORDER BY id DESC LIMIT $1`, values };

  const index = indexFor(filter);
  const hashes = texts.map(({ column, value }) => `${columnKey(column)} = hashtext(${value})`);
  // OFFSET 0 keeps the exact tests, and the order, from tempting the planner to another index.
  const matches = `ARRAY(
    SELECT id FROM (SELECT * FROM ${index ? inBlock(within, index, hashes) : inBlock(within, BY_TIME, times)} OFFSET 0) candidates
    WHERE ${exact})`;
  // Clocks differ between replicas, so each block is asked, where a search by halves could miss rows.
  const inTime = `(SELECT true FROM ${inBlock(within, BY_TIME, times)} ORDER BY clock LIMIT 1)`;
  const found = times.length > 0 ? `CASE WHEN ${inTime} THEN ${matches} ELSE '{}' END` : matches;
  const sql = `
    WITH RECURSIVE walk (below, ids, total) AS (
      SELECT $2::bigint, '{}'::bigint[], 0
      UNION ALL
      SELECT next.block << ${BLOCK_BITS}, found.ids, walk.total + cardinality(found.ids)
      FROM walk,
        LATERAL (SELECT id >> ${BLOCK_BITS} AS block FROM rulewell_decisions WHERE ${within} AND id < walk.below ORDER BY id DESC LIMIT 1) next,
        LATERAL (SELECT ${found} AS ids OFFSET 0) found
      WHERE walk.total < $1::int
    )
    SELECT id FROM walk, unnest(ids) AS id ORDER BY id DESC LIMIT $1::int`;
  return { sql, values };
}
