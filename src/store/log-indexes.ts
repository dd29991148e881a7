// The indexes that search the decision log, and their building while it is being written.
//
// Each leads with a row's block, a run of consecutive ids. So a write or an expiry touches few pages, equal keys are
// stored once for a block, and a search can ask block by block, newest first, whether any row in it matches.
import type { Logger } from 'pino';
import type { Database, Queries } from './database.js';

export const BLOCK_BITS = 12;

export type TextColumn = 'tenant' | 'ruleset' | 'version' | 'session_id' | 'decision';

export interface LogIndex {
  readonly name: string;
  /** The block plus this leads it, which leaves the planner no other index for a search that is meant for this one. */
  readonly offset: number;
  readonly columns: readonly (TextColumn | 'clock')[];
  readonly where?: string;
}

export const BY_TIME: LogIndex = { name: 'rulewell_decisions_by_time', offset: 0, columns: ['clock'] };
export const BY_RULESET: LogIndex = {
  name: 'rulewell_decisions_by_ruleset',
  offset: 1,
  columns: ['ruleset', 'version'],
};
export const BY_DECISION: LogIndex = {
  name: 'rulewell_decisions_by_decision',
  offset: 2,
  columns: ['decision', 'ruleset', 'version'],
  where: 'decision IS NOT NULL',
};
export const BY_SESSION: LogIndex = {
  name: 'rulewell_decisions_by_session',
  offset: 3,
  columns: ['session_id', 'decision', 'ruleset', 'version'],
  where: 'session_id IS NOT NULL',
};
export const BY_TENANT: LogIndex = { name: 'rulewell_decisions_by_tenant', offset: 4, columns: ['tenant'] };

const INDEXES = [BY_TIME, BY_RULESET, BY_DECISION, BY_SESSION, BY_TENANT];
/** Any number, so long as every version uses the same. */
const INDEX_LOCK = 7_210_041_157;
const BUILD_MS = 6 * 3600_000;
/** A log of this size is indexed in a moment. */
const SMALL_BYTES = 16 * 1024 * 1024;

export function blockKey({ offset }: LogIndex): string {
  return `((id >> ${BLOCK_BITS}) + ${offset})`;
}

/** A text is indexed by its hash, since it may be longer than an index entry can be. */
export function columnKey(column: TextColumn | 'clock'): string {
  return column === 'clock' ? column : `hashtext(${column})`;
}

/** Whether each that exists is valid. A build that was cut short leaves one that is not. */
async function readIndexes(database: Queries): Promise<Map<string, boolean>> {
  const rows = await database.query<{ name: string; valid: boolean }>(
    'SELECT name, indisvalid AS valid FROM unnest($1::text[]) AS name JOIN pg_index ON indexrelid = to_regclass(name)',
    [INDEXES.map(({ name }) => name)],
  );
  return new Map(rows.map(({ name, valid }) => [name, valid]));
}

async function missingIndex(database: Queries): Promise<(LogIndex & { isLeftOver: boolean }) | undefined> {
  const found = await readIndexes(database);
  const index = INDEXES.find(({ name }) => !found.get(name));
  return index && { ...index, isLeftOver: found.has(index.name) };
}

export async function isLogIndexed(database: Queries): Promise<boolean> {
  return (await missingIndex(database)) === undefined;
}

function creation(index: LogIndex): string {
  const keys = [blockKey(index), ...index.columns.map(columnKey)].join(', ');
  return `CREATE INDEX CONCURRENTLY IF NOT EXISTS ${index.name} ON rulewell_decisions (${keys})${index.where ? ` WHERE ${index.where}` : ''}`;
}

/** Returns whether there is no more for this replica to do. One replica builds at a time, and any can carry on. */
export async function buildLogIndexes(database: Database, log: Pick<Logger, 'info' | 'warn'>): Promise<boolean> {
  const { poolSize, limits } = database.options;
  while (!(await isLogIndexed(database))) {
    const [state] = await database.query<{ free: boolean; large: boolean }>(
      `SELECT pg_try_advisory_xact_lock($1) AND current_setting('transaction_read_only') = 'off' AS free,
              pg_relation_size('rulewell_decisions') > $2 AS large`,
      [INDEX_LOCK, SMALL_BYTES],
    );
    if (!state?.free) return false;
    if (state.large && poolSize === 1) {
      log.warn('indexing the decision log would take the only connection; raise RULEWELL_DATABASE_CONNECTIONS');
      return true;
    }
    // Read after the lock was seen free, so that an index that another replica was building does not seem left over.
    const index = await missingIndex(database);
    if (index === undefined) break;
    if (state.large) log.info({ index: index.name }, 'indexing the decision log');
    const sql = index.isLeftOver ? `DROP INDEX CONCURRENTLY IF EXISTS ${index.name}` : creation(index);
    await database.outsideTransaction(sql, INDEX_LOCK, poolSize === 1 ? limits.databaseSeconds * 1000 : BUILD_MS);
  }
  return true;
}
