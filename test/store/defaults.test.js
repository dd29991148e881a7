// Defaults of the server, the database and the role that are not Postgres's own.
import t from 'tap';
import { writeAll } from '../../dist/store/session-writes.js';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { openDatabase } from '../support/database.js';
import { startPostgres, startRelay } from '../support/postgres.js';
import { needing, startBouncer } from '../support/servers.js';
import { eventually, startService } from '../support/service.js';

const postgres = await startPostgres(t);
const ODD = {
  default_transaction_isolation: 'serializable',
  DateStyle: 'SQL, DMY',
  TimeZone: 'Asia/Kathmandu',
  IntervalStyle: 'sql_standard',
  extra_float_digits: -10,
  bytea_output: 'escape',
  client_encoding: 'LATIN1',
  standard_conforming_strings: 'off',
  statement_timeout: 100,
  lock_timeout: 1,
  transaction_timeout: 150,
  idle_in_transaction_session_timeout: 1,
};

async function oddDatabase() {
  const stored = await postgres.newDatabase();
  const settings = Object.entries(ODD).map(([name, value]) => `ALTER DATABASE ${stored.name} SET ${name} = '${value}'`);
  await postgres.query('postgres', settings.join('; '));
  return stored;
}

async function doNotMatter(t, url) {
  const database = await openDatabase(t, url);
  const given = {
    at: new Date('2024-07-02T12:00:00.123Z'),
    clock: 1719921600.123456,
    bytes: Buffer.from([0, 92, 255]),
    text: 'é🙂',
  };
  const sql = `SELECT $1::timestamptz AS at, $2::float8 AS clock, $3::bytea AS bytes, $4::text AS text,
    length($4) AS length, current_setting('transaction_isolation') AS isolation FROM pg_sleep(0.2)`;
  const ask = (client) => client.query(sql, Object.values(given));
  for (const rows of await Promise.all([ask(database), database.transaction(ask)]))
    t.strictSame(rows, [{ ...given, length: 2, isolation: 'read committed' }]);
}

t.test('odd defaults, directly', async (t) => doNotMatter(t, (await oddDatabase()).url));

t.test('odd defaults, through PgBouncer', needing('pgbouncer'), async (t) => {
  const url = (await startBouncer(t, postgres)).urlOf(await oddDatabase());
  await doNotMatter(t, url);
  const service = await startService(t, { DATABASE_URL: url, RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN });
  await service.ok('POST /v1/rulesets', { name: 'door', files: entryAt(18) }, asAdmin);
  const { items } = await service.ok('GET /v1/rulesets/versions?ruleset=door', undefined, asAdmin);
  t.ok(Math.abs(Date.parse(items[0].published_at) - Date.now()) < 600_000);
  const replies = await Promise.all(
    Array.from({ length: 60 }, (_, age) =>
      service.call('POST /v1/evaluate', { ruleset: 'door', session_id: `s${age % 20}`, inputs: { age } }),
    ),
  );
  t.strictSame([...new Set(replies.map(({ status }) => status))], [200]);
});

t.test('a session write takes one round trip', async (t) => {
  const relay = await startRelay(t, postgres);
  const database = await openDatabase(t, relay.urlOf(await postgres.newDatabase()));
  await database.query("INSERT INTO rulewell_versions (version, entry) VALUES ('v', '')");
  relay.roundTrips = 0;
  const write = (more) => writeAll(database, { lifetime: 0 }, [{ id: 's', effects: '{}', ...more }]);
  const [stamp] = await write({ ruleset: 'r', version: 'v' });
  t.match(await write({ stamp, head: 1 }), [Number]);
  t.equal(relay.roundTrips, 2);
});

t.test('a database that is read-only is not ready, until it takes writes again', async (t) => {
  const stored = await postgres.newDatabase();
  await openDatabase(t, stored.url);
  const alter = (how) => postgres.query('postgres', `ALTER DATABASE ${stored.name} ${how}`);
  await alter('SET default_transaction_read_only = on');
  const service = await startService(t, { DATABASE_URL: stored.url });
  const write = () => service.call('POST /v1/evaluate', { ruleset: 'triage', session_id: 's', inputs: {} });
  t.equal((await service.call('GET /ready')).status, 503);
  t.match(await write(), { status: 503, body: { detail: /takes no writes/ } });
  await alter('RESET default_transaction_read_only');
  await eventually(async () => (await service.call('GET /ready')).status === 200);
  t.equal((await write()).status, 200);
});
