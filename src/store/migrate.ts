// Brings the schema up to date, safely when several replicas start at once.
import { fileURLToPath } from 'node:url';
import Postgrator from 'postgrator';
import { present, RulewellError } from '../common/errors.js';
import { unusable } from './connection/tls.js';
import type { Database, Queries } from './database.js';
import { statementsIn } from './script.js';

const MIGRATIONS = fileURLToPath(new URL('../../migrations', import.meta.url));
/** Any number, so long as every version uses the same. */
const MIGRATION_LOCK = 7_210_041_155;
/** A migration may have to copy or index a large table. */
const WAIT_MS = 6 * 3600_000;
const OLDEST_POSTGRES = 12;

interface ServerFacts {
  version: number;
  schema: string | null;
  encoding: string;
  durable: boolean;
}

/** Citus would send its nodes the whole script for each statement in it. Returns the rows of the last. */
async function runScript(client: Queries, script: string): Promise<unknown[]> {
  let rows: unknown[] = [];
  for (const statement of statementsIn(script)) rows = await client.query(statement);
  return rows;
}

async function applyMigrations(client: Queries, schema: string, folder: string): Promise<void> {
  const postgrator = new Postgrator({
    driver: 'pg',
    migrationPattern: `${folder.replaceAll('\\', '/').replace(/[*?()[\]{}]/g, '[$&]')}/*.sql`,
    schemaTable: `${schema}.rulewell_migrations`,
    newline: 'LF',
    // Creating a schema that exists still needs the right to, which an ordinary role lacks.
    execQuery: async (sql) => ({ rows: sql.startsWith('CREATE SCHEMA') ? [] : await runScript(client, sql) }),
  });
  const [found, known] = [await postgrator.getDatabaseVersion(), await postgrator.getMaxVersion()];
  if (!(known > 0))
    throw new RulewellError('invalid_setting', 'the "migrations" folder is missing from this installation');
  if (found > known)
    throw unusable(
      `the schema is at version ${found}, newer than the ${known} that this Rulewell knows; run a newer Rulewell`,
    );
  await postgrator.migrate();
}

/** One transaction, and one replica at a time. */
export function changeSchema<T>(database: Database, change: (client: Queries) => Promise<T>): Promise<T> {
  return database.setUp(async (client) => {
    // Citus can mix changes to tables and functions only over one connection to each node. Plain Postgres ignores this.
    const sql = "SELECT pg_advisory_xact_lock($1), set_config('citus.multi_shard_modify_mode', 'sequential', true)";
    await client.query(sql, [MIGRATION_LOCK]);
    return change(client);
  }, WAIT_MS);
}

/** Returns whether the server makes commits durable. */
export async function migrate(database: Database, folder = MIGRATIONS): Promise<boolean> {
  const [row] = await database.setUp((client) =>
    client.query<ServerFacts>(
      `SELECT current_setting('server_version_num')::int / 10000 AS version,
              current_schema() AS schema, current_setting('server_encoding') AS encoding,
              current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off' AS durable`,
    ),
  );
  const { version, schema, encoding, durable } = present(row);
  if (version < OLDEST_POSTGRES) throw unusable(`this is Postgres ${version}; it must be ${OLDEST_POSTGRES} or later`);
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII')
    throw unusable(`the database's encoding is ${encoding}; it must be UTF8`);
  if (schema === null) throw unusable("the role's search_path has no schema that it may use");
  await changeSchema(database, (client) => applyMigrations(client, schema, folder));
  database.isOpen = true;
  return durable;
}
