// The pool's bound on backends while statements hang, and what is and is not taken for an outage.
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { openDatabase } from '../support/database.js';
import { startPostgres, startRelay } from '../support/postgres.js';
import { needing, startBouncer } from '../support/servers.js';
import { eventually } from '../support/service.js';

const postgres = await startPostgres(t);
const quick = (size) => ({ RULEWELL_MAX_DATABASE_SECONDS: '1', RULEWELL_DATABASE_CONNECTIONS: String(size) });
const LOCKED = 'SELECT FROM rulewell_sessions';
/** Stands for a backend that no time-out or cancel can stop, such as one that waits for a disk. */
const STUBBORN = `DO $$ BEGIN WHILE NOT pg_try_advisory_xact_lock_shared(1) LOOP
  BEGIN PERFORM pg_sleep(0.1); EXCEPTION WHEN query_canceled THEN END; END LOOP; END $$`;

async function staysWithin(t, size, sql, route) {
  const stored = await postgres.newDatabase();
  const { url, disturb } = await route(t, stored);
  const database = await openDatabase(t, url, quick(size));
  const unlock = await stored.hold('LOCK rulewell_sessions; SELECT pg_advisory_xact_lock(1)');
  const codes = new Set();
  let [most, isOver] = [0, false];
  const callers = Array.from({ length: 12 }, async (_, n) => {
    for (; !isOver; await sleep(20))
      await (n % 2 ? database.query(sql) : database.transaction((client) => client.query(sql))).catch(({ code }) =>
        codes.add(code),
      );
  });
  const backends = "SELECT FROM pg_stat_activity WHERE datname = $1 AND application_name = 'rulewell'";
  for (const endAt = Date.now() + 4000; Date.now() < endAt; await sleep(100)) {
    most = Math.max(most, (await postgres.query('postgres', backends, [stored.name])).length);
    disturb?.();
  }
  t.ok(most > 0 && most <= size, `${most} backends`);
  t.strictSame([...codes], ['unavailable']);
  if (size > 2 && !disturb) t.ok(await database.check(), 'the server is still seen to be well');
  if (!disturb) t.equal(database.losses, 0, 'nothing cached was dropped');
  isOver = true;
  await unlock();
  await Promise.all(callers);
  await eventually(() => database.query(LOCKED).catch(() => false));
}

t.test('never more backends than the pool', async (t) => {
  t.jobs = 8;
  const direct = (_t, { url }) => ({ url });
  const bounced = async (t, stored) => ({ url: (await startBouncer(t, postgres)).urlOf(stored) });
  const cut = async (t, stored) => {
    const relay = await startRelay(t, postgres);
    return { url: relay.urlOf(stored), disturb: relay.cut };
  };
  t.test('a locked table', (t) => staysWithin(t, 4, LOCKED, direct));
  t.test('a locked table, and a pool of one', (t) => staysWithin(t, 1, LOCKED, direct));
  t.test('a locked table, through PgBouncer', needing('pgbouncer'), (t) => staysWithin(t, 4, LOCKED, bounced));
  t.test('a locked table, and a proxy that cuts connections', (t) => staysWithin(t, 4, LOCKED, cut));
  t.test('a statement that will not stop', (t) => staysWithin(t, 4, STUBBORN, direct));
  t.test('the same, through PgBouncer', needing('pgbouncer'), (t) => staysWithin(t, 4, STUBBORN, bounced));
});

t.test('a slow statement is stopped, and commits nothing', async (t) => {
  const stored = await postgres.newDatabase();
  const database = await openDatabase(t, stored.url, quick(3));
  const slow = "INSERT INTO rulewell_versions (version, entry) SELECT 'v', '' FROM pg_sleep(600)";
  await t.rejects(database.query(slow), { code: 'unavailable', message: /DATABASE_SECONDS/ });
  await eventually(
    async () => (await stored.query("SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).length === 0,
    10,
  );
  t.strictSame(await database.query('SELECT FROM rulewell_versions'), []);
});

t.test('a transaction whose statement failed does not seem to commit', async (t) => {
  const database = await openDatabase(t, (await postgres.newDatabase()).url, quick(1));
  await t.rejects(
    database.transaction((client) => client.query('SELECT 1 / 0').catch(() => 'ignored')),
    { code: '22012' },
  );
  t.strictSame(await database.query('SELECT 1 AS one'), [{ one: 1 }]);
});

t.test('a busy process does not blame the database', async (t) => {
  const database = await openDatabase(t, (await postgres.newDatabase()).url, quick(3));
  // The first has a connection, the second must open one, and the third waits for a place.
  const asked = Promise.all([1, 2, 3].map((n) => database.query('SELECT $1::int AS n FROM pg_sleep(0.05)', [n])));
  await new Promise(setImmediate);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1300);
  t.strictSame((await asked).flat(), [{ n: 1 }, { n: 2 }, { n: 3 }]);
});
