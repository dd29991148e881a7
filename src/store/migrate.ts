// Brings the schema up to date, safely when several replicas start at once.
import { fileURLToPath } from 'node:url';
import Postgrator from 'postgrator';
import { present, RulewellError } from '../common/errors.js';
import { unusable } from './connection/tls.js';
import type { Database, Queries } from './database.js';

const MIGRATIONS = fileURLToPath(new URL('../../migrations', import.meta.url));
/** Any number, so long as every version uses the same. */
const MIGRATION_LOCK = 7_210_041_155;
const WAIT_MS = 10 * 60_000;
const OLDEST_POSTGRES = 12;

interface ServerFacts {
  version: number;
  schema: string | null;
  encoding: string;
  durable: boolean;
}

async function applyMigrations(client: Queries, schema: string): Promise<void> {
  const postgrator = new Postgrator({
    driver: 'pg',
    migrationPattern: `${MIGRATIONS.replaceAll('\\', '/').replace(/[*?()[\]{}]/g, '[$&]')}/*.sql`,
    schemaTable: `${schema}.rulewell_migrations`,
    newline: 'LF',
    // Creating a schema that exists still needs the right to, which an ordinary role lacks.
    execQuery: async (sql) => ({ rows: sql.startsWith('CREATE SCHEMA') ? [] : await client.query(sql) }),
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

/** Returns whether the server makes commits durable. */
export async function migrate(database: Database): Promise<boolean> {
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
  await database.setUp(async (client) => {
    await client.query('SELECT pg_advisory_xact_lock($1)', [MIGRATION_LOCK]);
    await applyMigrations(client, schema);
  }, WAIT_MS);
  database.isOpen = true;
  return durable;
}
