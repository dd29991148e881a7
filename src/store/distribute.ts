// Has Citus spread sessions and the decision log over its nodes.
import { present } from '../common/errors.js';
import { BUCKETS, HAS_CITUS, NODES_OF_BUCKETS } from './buckets.js';
import { unusable } from './connection/tls.js';
import type { Database, Queries } from './database.js';
import { changeSchema, migrate } from './migrate.js';

/** Sessions come first, since others refer to them. */
const TABLES = [
  'rulewell_sessions',
  'rulewell_journal',
  'rulewell_snapshots',
  'rulewell_replies',
  'rulewell_decisions',
];
const WRITE_ROWS = 'rulewell_write_rows(smallint, smallint[], float8, text[], bigint[], boolean, jsonb)';

export interface Distribution {
  /** False if all had been done before. */
  readonly changed: boolean;
  readonly nodes: { readonly host: string; readonly port: number; readonly buckets: number }[];
}

async function holds(client: Queries, test: string): Promise<boolean> {
  return present((await client.query<{ holds: boolean }>(`SELECT ${test} AS holds`))[0]).holds;
}

const NODES_FOR_SHARDS = "pg_dist_node WHERE isactive AND shouldhaveshards AND noderole = 'primary'";

async function checkCluster(client: Queries): Promise<void> {
  if (!(await holds(client, HAS_CITUS)))
    throw unusable(
      'this database has no Citus; run "CREATE EXTENSION citus" in it, on the coordinator and on each node',
    );
  if (!(await holds(client, `EXISTS (SELECT FROM ${NODES_FOR_SHARDS})`)))
    throw unusable('this Citus has no nodes; add each to this database with citus_add_node');
  if (!(await holds(client, 'citus_is_coordinator()')))
    throw unusable('this is one of the nodes of a Citus cluster; name its coordinator');
}

/** Returns whether any was left to do. */
async function distributeTables(client: Queries): Promise<boolean> {
  const left = await client.query<{ name: string }>(
    `SELECT name FROM unnest($1::text[]) WITH ORDINALITY AS t(name, place)
     WHERE NOT EXISTS (SELECT FROM pg_dist_partition WHERE logicalrelid = name::regclass AND partmethod = 'h') ORDER BY place`,
    [TABLES],
  );
  if (left.length === 0) return false;
  await client.query(`LOCK TABLE ${TABLES.join(', ')}`);
  // A second copy of a shard would need a two-phase commit for each write.
  await client.query('SET LOCAL citus.shard_replication_factor = 1');
  for (const { name } of left) {
    // What was logged before there were buckets is all in the first.
    if (name === 'rulewell_decisions')
      await client.query(`UPDATE ${name} SET bucket = id % ${BUCKETS} WHERE bucket = 0`);
    await client.query("SELECT create_distributed_table($1, 'bucket', colocate_with => $2)", [
      name,
      name === TABLES[0] ? 'none' : TABLES[0],
    ]);
  }
  // The coordinator's own copies would never be read again, and never expire.
  for (const { name } of left) await client.query('SELECT truncate_local_data_after_distributing_table($1)', [name]);
  return true;
}

/** Also mends a function that a restore or a migration has made anew. Returns whether there was need. */
async function delegateWrites(client: Queries): Promise<boolean> {
  const isDone = `EXISTS (
    SELECT FROM pg_catalog.pg_dist_object JOIN pg_dist_partition USING (colocationid)
    WHERE objid = '${WRITE_ROWS}'::regprocedure AND force_delegation AND logicalrelid = '${TABLES[0]}'::regclass)`;
  if (await holds(client, isDone)) return false;
  await client.query("SELECT create_distributed_function($1, 'home', colocate_with => $2, force_delegation => true)", [
    WRITE_ROWS,
    TABLES[0],
  ]);
  return true;
}

/** All or nothing, and safe to repeat. */
export async function distribute(database: Database): Promise<Distribution> {
  await database.setUp(checkCluster);
  await migrate(database);
  return changeSchema(database, async (client) => {
    const changes = [await distributeTables(client), await delegateWrites(client)];
    const nodes = await client.query<Distribution['nodes'][number]>(
      `SELECT nodename AS host, nodeport AS port, count(node)::int AS buckets
       FROM (SELECT * FROM ${NODES_FOR_SHARDS}) n LEFT JOIN (${NODES_OF_BUCKETS}) b ON node = groupid GROUP BY 1, 2 ORDER BY 1, 2`,
    );
    return { changed: changes.includes(true), nodes };
  });
}
