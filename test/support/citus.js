// A real Citus cluster that the environment names. docs/citus.md says how.
import { exec } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { promisify } from 'node:util';
import pg from 'pg';
import { distributeDatabase } from '../../dist/service/distribution.js';
import { readSettings } from '../../dist/service/settings.js';
import { bucketOf } from '../../dist/store/buckets.js';
import { startPostgres } from './postgres.js';

const { CITUS_URL, CITUS_CONTROL } = process.env;

export const needingCitus = { skip: CITUS_URL ? false : 'needs CITUS_URL', timeout: 240_000 };
export const needingControl = {
  ...needingCitus,
  skip: needingCitus.skip || (CITUS_CONTROL ? false : 'needs CITUS_CONTROL'),
};

async function queryAt(url, sql, values) {
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  try {
    return (await client.query(sql, values)).rows;
  } finally {
    await client.end();
  }
}

/** Each "database" is the schema of an ordinary role of its own, since Citus does not make databases on its nodes. */
export async function openCitus(t) {
  const query = (sql, values) => queryAt(CITUS_URL, sql, values);
  const roles = [];
  t.teardown(async () => {
    for (const role of roles) {
      // A service may still be indexing the log, and would deadlock with the drop.
      await query(`ALTER ROLE ${role} NOLOGIN`);
      const ending = `SELECT count(pg_terminate_backend(pid, 5000)) FROM pg_stat_activity WHERE usename = '${role}'`;
      await query('SELECT run_command_on_all_nodes($1)', [ending]);
      await query(`DROP SCHEMA ${role} CASCADE`);
      await query(`DROP ROLE ${role}`);
    }
  });
  const nodes = await query(
    'SELECT nodename AS host, nodeport AS port FROM pg_dist_node WHERE groupid > 0 ORDER BY 1, 2',
  );

  async function newPlainDatabase() {
    const url = new URL(CITUS_URL);
    url.username = `rulewell_test_${randomBytes(4).toString('hex')}`;
    const role = url.username;
    await query(`CREATE ROLE ${role} LOGIN PASSWORD ${pg.escapeLiteral(decodeURIComponent(url.password) || 'none')}`);
    await query(`CREATE SCHEMA AUTHORIZATION ${role}`);
    roles.push(role);
    const shardOf = async (bucket) => {
      const [shard] = await query(
        `SELECT shardid AS id, nodename AS host, nodeport AS port FROM pg_dist_shard_placement
         WHERE shardid = get_shard_id_for_distribution_column('${role}.rulewell_sessions', $1::smallint)`,
        [bucket],
      );
      return { id: shard.id, node: nodes.findIndex(({ host, port }) => host === shard.host && port === shard.port) };
    };
    return {
      url: url.href,
      query: (sql, values) => queryAt(url.href, sql, values),
      distribute: () => distributeDatabase(readSettings({ DATABASE_URL: url.href })),
      /** With the number of its node, from 0. */
      shardOf,
      /** To the other of the first two nodes, while it takes writes. */
      async move(bucket) {
        const { id, node } = await shardOf(bucket);
        const [from, to] = [nodes[node], nodes[1 - node]];
        const sql = "SELECT citus_move_shard_placement($1, $2, $3, $4, $5, 'force_logical')";
        await query(sql, [id, from.host, from.port, to.host, to.port]);
      },
    };
  }

  return {
    query,
    nodes: nodes.map(({ host, port }) => ({
      query: (sql) => queryAt(Object.assign(new URL(CITUS_URL), { hostname: host, port }).href, sql),
    })),
    newPlainDatabase,
    async newDatabase(script) {
      const database = await newPlainDatabase();
      if (script) await database.query(script.replaceAll('public.', ''));
      await database.distribute();
      return database;
    },
    /** `verb` is kill, start, pause or unpause. */
    control: (verb, node) => promisify(exec)(`${CITUS_CONTROL} ${verb} node-${node + 1}`),
  };
}

/** Runs the same tests on a plain Postgres and on Citus. */
export function onEachStore(t, tests) {
  t.test('on Postgres', async (t) => tests(t, await startPostgres(t)));
  t.test('on Citus', needingCitus, async (t) => tests(t, await openCitus(t)));
}

/** For each of two nodes, `count` session ids, all in different shards. */
export async function sessionsByNode(database, count) {
  const ids = [[], []];
  const taken = new Set();
  for (let n = 0; ids.some(({ length }) => length < count); n++) {
    const { id, node } = await database.shardOf(bucketOf(`s${n}`));
    if (!taken.has(id) && ids[node]?.length < count) ids[node].push(`s${n}`);
    taken.add(id);
  }
  return ids;
}
