// Several processes on one Postgres: races, expiry, and a database that misbehaves.
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { onEachStore } from '../support/citus.js';
import { folderWith } from '../support/folders.js';
import { startPostgres, startRelay } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { needing, startBouncer } from '../support/servers.js';
import { eventually, Service, startService } from '../support/service.js';

const postgres = await startPostgres(t);
const RULEWELL_RULESET_ROOT = folderWith({ 'a.yaml': notes() });
const replica = (t, url, env) => startService(t, { RULEWELL_RULESET_ROOT, DATABASE_URL: url, ...env });
const evaluate = (on, session_id, texts, headers) =>
  on.call('POST /v1/evaluate', { ruleset: '', session_id, facts: texts.map(note) }, headers);
const add = (on, session_id, text) => on.call('POST /v1/facts', { session_id, ...note(text) });
const texts = async (on, session_id) =>
  (await on.ok('POST /v1/query', { session_id, template: 'note' })).facts.map(({ text }) => text);
const count = async (database, table) =>
  Number((await database.query(`SELECT count(*) FROM rulewell_${table}`))[0].count);

async function actsAsOneAtATime(t, replicas) {
  const numbers = Array.from({ length: 120 }, (_, n) => n);
  // Every note is sent twice at once, to different replicas, and only one of the two may fire.
  const replies = await Promise.all(
    numbers.map((n) => evaluate(replicas[n % replicas.length], 'busy', [`${n >> 1}`.padEnd(900)])),
  );
  t.strictSame([...new Set(replies.map(({ status }) => status))], [200]);
  t.equal(replies.filter(({ body }) => body.session_created).length, 1);
  t.equal(replies.filter(({ body }) => body.decision === 'allow').length, 60);
  const repeats = await Promise.all(
    numbers
      .slice(0, 12)
      .map((n) => evaluate(replicas[n % replicas.length], 'busy', ['once'], { 'idempotency-key': 'k' })),
  );
  t.equal(new Set(repeats.map(({ body }) => JSON.stringify(body))).size, 1);
  for (const on of replicas) t.equal((await texts(on, 'busy')).length, 61);
}

onEachStore(t, async (t, store) => {
  t.test('replicas that start together', async (t) => {
    const database = await store.newDatabase();
    const [a, b, c] = await Promise.all([0, 1, 2].map(() => replica(t, database.url)));
    await actsAsOneAtATime(t, [a, b, c]);

    await t.test('a stale replica appends after a snapshot', async (t) => {
      await evaluate(a, 'compacted', ['first']);
      const large = 'x'.repeat(50_000);
      await add(b, 'compacted', large);
      await eventually(
        async () =>
          (await database.query("SELECT FROM rulewell_sessions WHERE id = 'compacted' AND base = head")).length,
      );
      await add(a, 'compacted', 'last');
      for (const on of [a, b, c]) t.strictSame(await texts(on, 'compacted'), ['first', large, 'last']);
    });

    await t.test('after a delete, and after a namesake has reached the same head', async (t) => {
      await evaluate(a, 'deleted', ['old']);
      await texts(c, 'deleted');
      await b.ok('DELETE /v1/session', undefined, { 'x-session-id': 'deleted' });
      t.equal((await add(a, 'deleted', 'late')).status, 404);
      await evaluate(b, 'deleted', ['new']);
      await add(c, 'deleted', 'later');
      t.strictSame(await texts(a, 'deleted'), ['new', 'later']);
    });

    await t.test('after expiry', async (t) => {
      await evaluate(a, 'expired', ['old']);
      await texts(b, 'expired');
      await database.query("UPDATE rulewell_sessions SET expires_at = now() WHERE id = 'expired'");
      t.equal((await add(a, 'expired', 'late')).status, 404);
      t.match((await evaluate(b, 'expired', ['new'])).body, { session_created: true, decision: 'allow' });
      t.strictSame(await texts(c, 'expired'), ['new']);
    });

    await t.test('a session that lacks part of its journal is refused, and can be deleted', async (t) => {
      for (const text of ['a', 'b']) await evaluate(a, 'torn', [text]);
      await database.query("DELETE FROM rulewell_journal WHERE session_id = 'torn' AND sequence = 1");
      t.match(await add(b, 'torn', 'c'), { status: 503, body: { detail: /journal does not match/ } });
      await b.ok('DELETE /v1/session', undefined, { 'x-session-id': 'torn' });
      t.match((await evaluate(b, 'torn', ['a'])).body, { session_created: true });
    });

    await t.test('what a newer version stored is refused, not misread', async (t) => {
      await evaluate(a, 'newer', ['a']);
      await database.query("UPDATE rulewell_journal SET format = 999 WHERE session_id = 'newer'");
      t.match(await add(b, 'newer', 'b'), { status: 503, body: { detail: /newer Rulewell/ } });
      await database.query('INSERT INTO rulewell_migrations (version) VALUES (999)');
      const old = new Service({ DATABASE_URL: database.url });
      t.match([await old.ended, old.errors], [2, /schema is at version 999/]);
    });
  });

  t.test('a small cache evicts and restores, and idle sessions are cleaned away', async (t) => {
    const database = await store.newDatabase();
    const service = await replica(t, database.url, {
      RULEWELL_MAX_CACHED_SESSIONS: 2,
      RULEWELL_SESSION_TTL_SECONDS: 3,
    });
    for (const id of 'abcd') await evaluate(service, id, [id], { 'idempotency-key': 'k' });
    for (const id of 'abcd') t.strictSame(await texts(service, id), [id]);
    t.match(await service.ok('GET /metrics'), /^rulewell_sessions_cached 2$/m);
    await eventually(async () => (await texts(service, 'a')) && (await count(database, 'sessions')) === 1);
    t.strictSame(
      [await count(database, 'journal'), await count(database, 'replies')],
      [1, 1],
      'only the session in use is left',
    );
  });
});

t.test('through PgBouncer in transaction mode', needing('pgbouncer'), async (t) => {
  const database = await postgres.newDatabase();
  const bouncer = await startBouncer(t, postgres, 'auth_type=any\ndefault_pool_size=3');
  const replicas = await Promise.all([0, 1].map(() => replica(t, bouncer.urlOf(database))));
  for (const on of replicas) await eventually(async () => (await on.call('GET /ready')).status === 200);
  await actsAsOneAtATime(t, replicas);
});

t.test('a database that misbehaves', async (t) => {
  const database = await postgres.newDatabase();
  const relay = await startRelay(t, postgres);
  relay.mode = 'refuse';
  const service = await replica(t, relay.urlOf(database), {
    RULEWELL_MAX_DATABASE_SECONDS: 1,
    RULEWELL_MAX_PENDING_REQUESTS: 8,
    RULEWELL_MAX_QUEUE_SECONDS: 2,
  });
  const isDown = async (how) => {
    const [session, ready, stateless] = await Promise.all([
      evaluate(service, 's', ['lost']),
      service.call('GET /ready'),
      evaluate(service, null, ['a']),
    ]);
    t.strictSame(
      [session.status, session.headers.get('retry-after'), ready.status, stateless.status],
      [503, '1', 503, 200],
      how,
    );
  };
  const recovers = async () => {
    relay.mode = 'pass';
    await eventually(async () => (await evaluate(service, 's', ['a'])).status === 200);
    t.strictSame(await texts(service, 's'), ['a']);
  };
  await isDown('down from the start');
  await recovers();
  relay.mode = 'hang';
  await isDown('hanging');
  const flood = await Promise.all(Array.from({ length: 20 }, () => add(service, 's', 'lost')));
  t.strictSame([...new Set(flood.map(({ status }) => status))], [503]);
  for (const limit of ['PENDING_REQUESTS', 'QUEUE_SECONDS'])
    t.ok(
      flood.some(({ body }) => body.detail.includes(limit)),
      limit,
    );
  await recovers();

  relay.mode = /uncertain/;
  const key = { 'idempotency-key': 'k' };
  t.equal(
    (await evaluate(service, 's', ['uncertain'], key)).status,
    503,
    'the commit happened, and its answer was lost',
  );
  t.strictSame(await texts(service, 's'), ['a', 'uncertain']);
  t.equal((await evaluate(service, 's', ['uncertain'], key)).body.reason, 'uncertain');
});

t.test('SIGTERM finishes the requests in flight', async (t) => {
  const database = await postgres.newDatabase();
  const service = await replica(t, database.url);
  await evaluate(service, 's', []);
  const holding = database.query('BEGIN; SELECT FROM rulewell_sessions FOR UPDATE; SELECT pg_sleep(1.5); COMMIT');
  const isWaiting = async (event) =>
    (await database.query('SELECT FROM pg_stat_activity WHERE wait_event = $1', [event])).length;
  await eventually(() => isWaiting('PgSleep'));
  const inFlight = add(service, 's', 'a');
  await Promise.race([eventually(() => isWaiting('transactionid')), sleep(1000)]);
  t.strictSame([await service.stop(), (await inFlight).status], [0, 200]);
  await holding;
});
