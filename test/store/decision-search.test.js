// A large decision log: its indexing while in use, and searches measured in rows read.
import { createHash, randomBytes } from 'node:crypto';
import t from 'tap';
import { deleteDecisionsBefore, insertDecisions, packed, readDecisions } from '../../dist/store/decisions.js';
import { buildLogIndexes, isLogIndexed } from '../../dist/store/log-indexes.js';
import { openDatabase } from '../support/database.js';
import { combinations, FIRST_CLOCK, fillLog } from '../support/decisions.js';
import { startPostgres } from '../support/postgres.js';
import { needing, startBouncer } from '../support/servers.js';
import { eventually } from '../support/service.js';

const ROWS = 120_000;
const postgres = await startPostgres(t);
const stored = await postgres.newDatabase();
const database = await openDatabase(t, stored.url, { RULEWELL_MAX_DATABASE_SECONDS: '30' });
const log = { info() {}, warn() {} };
await stored.query('ALTER TABLE rulewell_decisions SET (autovacuum_enabled = off)');
await fillLog(stored, 1, ROWS);
// Two from replicas whose clocks were far out.
await stored.query('UPDATE rulewell_decisions SET clock = clock + 100000 * sign(60000 - id) WHERE id IN (20, 100020)');

t.test('indexing blocks neither writes nor starts, and carries on after a failure', needing('pgbouncer'), async (t) => {
  const url = (await startBouncer(t, postgres)).urlOf(stored);
  await stored.query(`ALTER DATABASE ${stored.name} SET statement_timeout = 100`);
  const builder = await openDatabase(t, url);
  // A build waits for older writers, which holds it still for the test.
  const letGo = await stored.hold('LOCK rulewell_decisions IN ROW EXCLUSIVE MODE');
  const building = buildLogIndexes(builder, log).catch((error) => error);
  const waiting =
    "SELECT pid FROM pg_stat_activity WHERE query LIKE 'CREATE INDEX%' AND wait_event_type = 'Lock' AND now() - query_start > '0.2 s'";
  const { pid } = await eventually(async () => (await database.query(waiting))[0]);
  const other = await openDatabase(t, url);
  t.equal(await buildLogIndexes(other, log), false, 'another replica starts, and leaves the building to the first');
  const long = randomBytes(5000).toString('hex');
  const row = {
    clock: FIRST_CLOCK + ROWS,
    ruleset: 'c',
    version: 'v',
    session_id: long,
    decision: long,
    request: '{}',
    reply: '{}',
    tenant: '',
  };
  await insertDecisions(other, [packed(row)]);
  t.match(await readDecisions(other, { ruleset: 'c' }, 5), [{ decision: long }]);
  await database.query('SELECT pg_cancel_backend($1)', [pid]);
  t.match(await building, { code: 'unavailable' });
  t.equal(builder.losses, 0, 'a failed build is no outage');
  await letGo();
  t.equal(await isLogIndexed(other), false);
  await eventually(() => buildLogIndexes(other, log));
  t.ok(await isLogIndexed(other));
  const leaked =
    "SELECT FROM pg_locks WHERE locktype = 'advisory' AND mode = 'ExclusiveLock' UNION ALL SELECT WHERE current_setting('exit_on_error')::bool";
  t.strictSame(
    (await Promise.all([1, 2, 3].map(() => other.query(leaked)))).flat(),
    [],
    "PgBouncer's backends are as they were",
  );
  await database.query(`ALTER DATABASE ${stored.name} RESET statement_timeout`);
});

/** The most rows of the log that one of `work`'s statements read. Each runs twice, and is rolled back the first time. */
async function mostRowsRead(work) {
  let most = 0;
  const read = ({ Plans = [], ...node }) =>
    Plans.reduce((sum, plan) => sum + read(plan), 0) +
    (node['Relation Name'] === 'rulewell_decisions'
      ? node['Actual Loops'] * (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0))
      : 0);
  const explaining = (sql, values) => async (client) => {
    await client.query('SAVEPOINT before');
    const [row] = await client.query(`EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ${sql}`, values);
    most = Math.max(most, read(row['QUERY PLAN'][0].Plan));
    await client.query('ROLLBACK TO before');
    return client.query(sql, values);
  };
  const result = await work({
    query: (sql, values) =>
      sql.includes('pg_index') ? database.query(sql, values) : database.transaction(explaining(sql, values)),
  });
  return [most, result];
}

t.test('every combination of filters finds the right rows, and reads few others', async (t) => {
  await buildLogIndexes(database, log);
  const rows = await database.query(
    'SELECT id, clock, ruleset, version, session_id, decision FROM rulewell_decisions ORDER BY id DESC',
  );
  const filters = combinations({
    ruleset: ['b', 'rare'],
    version: [createHash('md5').update('a0').digest('hex')],
    session_id: ['busy', 's77'],
    decision: ['allow', '77'],
    since: [FIRST_CLOCK + 100_000],
    until: [FIRST_CLOCK + 3000],
    beforeId: ['70000'],
  });
  const faults = [];
  for (const [index, filter] of filters.entries()) {
    if (index === filters.length >> 1) await stored.query('ANALYZE rulewell_decisions');
    const { since = 0, until = Infinity, beforeId = Infinity, ...texts } = filter;
    const tests = Object.entries(texts);
    const wanted = rows.filter(
      (row) =>
        row.clock >= since &&
        row.clock < until &&
        tests.every(([name, text]) => row[name] === text) &&
        +row.id < +beforeId,
    );
    const [read, found] = await mostRowsRead((queries) => readDecisions(queries, filter, 20));
    const idsOf = (list) =>
      list
        .slice(0, 20)
        .map(({ id }) => id)
        .join();
    if (idsOf(found) !== idsOf(wanted) || read > ROWS / 8)
      faults.push({ filter, read, found: idsOf(found), wanted: idsOf(wanted) });
  }
  t.strictSame(faults.slice(0, 5), []);
});

t.test('expiry reads little more than it removes, and leaves no straggler', async (t) => {
  const count = async (where) =>
    (await database.query(`SELECT count(*)::int FROM rulewell_decisions WHERE ${where}`))[0].count;
  const cutoff = FIRST_CLOCK + 12_000;
  const young = await count(`clock >= ${cutoff}`);
  const [read] = await mostRowsRead((queries) => deleteDecisionsBefore(queries, cutoff));
  t.ok(read < ROWS / 6, `${read} rows read`);
  t.strictSame([await count(`clock < ${cutoff}`), await count('true')], [0, young]);
});
