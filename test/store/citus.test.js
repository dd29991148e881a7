// A database on a real Citus cluster: distributing it, what commits where, and a node that fails.
import t from 'tap';
import { bucketOf } from '../../dist/store/buckets.js';
import { deleteDecisionsBefore, readDecisions } from '../../dist/store/decisions.js';
import { sweep } from '../../dist/store/expiry.js';
import { buildLogIndexes } from '../../dist/store/log-indexes.js';
import { migrate } from '../../dist/store/migrate.js';
import { writeAll } from '../../dist/store/session-writes.js';
import { readSession } from '../../dist/store/sessions.js';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { needingCitus, needingControl, openCitus, sessionsByNode } from '../support/citus.js';
import { rulewell } from '../support/command.js';
import { migrationsUpTo, openDatabase } from '../support/database.js';
import { combinations, FIRST_CLOCK, fillLog } from '../support/decisions.js';
import { folderWith } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { eventually, startService } from '../support/service.js';

t.setTimeout(600_000);

const RULEWELL_RULESET_ROOT = folderWith({ 'a/a.yaml': notes() });
const serve = (t, { url }, env) =>
  startService(t, {
    RULEWELL_RULESET_ROOT,
    DATABASE_URL: url,
    RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
    RULEWELL_DECISION_LOG: '1',
    ...env,
  });
const add = (on, session_id, text, more) =>
  on.call(
    'POST /v1/evaluate',
    { ruleset: 'a', session_id, facts: [note(text)], ...more },
    session_id && { 'idempotency-key': text.slice(0, 9) },
  );
const texts = async (on, session_id) =>
  (await on.ok('POST /v1/query', { session_id, template: 'note' })).facts.map(({ text }) => text);
const distribute = (DATABASE_URL, ...flags) => rulewell(['distribute', ...flags].join(' '), { env: { DATABASE_URL } });
const statusesOf = async (replies) => [...new Set((await Promise.all(replies)).map(({ status }) => status))];
const MANY = Array.from({ length: 100 }, (_, n) => `é${n}`);

t.test('distribute refuses what is not Citus, and changes nothing', async (t) => {
  const stored = await (await startPostgres(t)).newDatabase();
  t.match(await distribute(stored.url), { code: 2, errors: /has no Citus; run "CREATE EXTENSION citus"/ });
  t.strictSame(await stored.query("SELECT FROM pg_class WHERE relname LIKE 'rulewell%'"), []);
  t.match(await distribute(''), { code: 2, errors: /DATABASE_URL must name the coordinator/ });
});

t.test('distribute keeps the data, under a running service, and is safe to repeat', needingCitus, async (t) => {
  const citus = await openCitus(t);
  const stored = await citus.newPlainDatabase();
  const service = await serve(t, stored);
  t.strictSame(await statusesOf(MANY.map((id) => add(service, id, 'before'))), [200]);
  const logged = await service.ok('GET /v1/decisions?limit=100', undefined, asAdmin);

  t.match(await distribute(stored.url), { code: 0, out: /^distributed.*\n(.*:\d+ has \d+ buckets\n){2}/ });
  t.match(JSON.parse((await distribute(stored.url, '--json')).out), { changed: false });
  const [{ bytes }] = await stored.query("SELECT pg_relation_size('rulewell_journal')::int AS bytes");
  t.equal(bytes, 0, 'the coordinator keeps no copy');
  const nodes = await Promise.all(MANY.slice(0, 20).map(async (id) => (await stored.shardOf(bucketOf(id))).node));
  t.ok(new Set(nodes).size > 1, 'sessions are on several nodes');

  await service.ok('GET /ready');
  t.strictSame(await service.ok('GET /v1/decisions?limit=100', undefined, asAdmin), logged);
  t.strictSame(await statusesOf(MANY.map((id) => add(service, id, 'after'))), [200]);
  const fresh = await serve(t, stored);
  t.match((await add(fresh, MANY[0], 'before')).body, { session_created: true }, 'a kept reply');
  for (const id of MANY.slice(0, 20)) t.strictSame(await texts(fresh, id), ['before', 'after']);
});

t.test('nothing that is done to a session needs a two-phase commit', needingCitus, async (t) => {
  const citus = await openCitus(t);
  const stored = await citus.newDatabase();
  const database = await openDatabase(t, stored.url);
  await buildLogIndexes(database, { info() {}, warn() {} });
  const [a, b] = [await serve(t, stored), await serve(t, stored)];
  const publish = (remark) =>
    a.ok('POST /v1/rulesets', { name: 'p', files: { 'a.yaml': `${JSON.stringify(notes())}\n# ${remark}` } }, asAdmin);
  await publish('old');
  await add(a, 'upgraded', 'old', { ruleset: 'p' });
  await publish('new');
  // Each server notes the transactions that it prepares, and tidies the notes away only once a minute.
  const notesOnAll =
    "SELECT result FROM run_command_on_all_nodes('SELECT array_to_json(ARRAY(SELECT gid FROM pg_dist_transaction))')";
  const prepared = async () => (await citus.query(notesOnAll)).flatMap(({ result }) => JSON.parse(result));
  const before = new Set(await prepared());
  const newlyPrepared = async () => (await prepared()).filter((gid) => !before.has(gid));

  for (const text of ['first', 'second']) t.strictSame(await statusesOf(MANY.map((id) => add(a, id, text))), [200]);
  t.strictSame(await statusesOf(MANY.slice(0, 20).map((text, n) => add(n % 2 ? a : b, 'contended', text))), [200]);
  await add(a, 'compacted', 'x'.repeat(50_000));
  await eventually(async () => (await stored.query('SELECT FROM rulewell_snapshots')).length);
  t.equal((await add(a, 'upgraded', 'new', { ruleset: 'p', upgrade: true })).status, 200);
  await b.ok('DELETE /v1/session', undefined, { 'x-session-id': 'contended', 'idempotency-key': 'k' });
  const expire = 'UPDATE rulewell_sessions SET expires_at = now() WHERE id = $1 AND bucket = $2';
  for (const id of MANY.slice(0, 2)) await stored.query(expire, [id, bucketOf(id)]);
  t.match((await add(b, MANY[0], 'first')).body, { session_created: true });
  t.strictSame(await newlyPrepared(), []);

  await stored.query('UPDATE rulewell_sessions SET base = base');
  t.not((await newlyPrepared()).length, 0, 'whereas a write to every node does');
  await database.check();
  await sweep(database);
  t.equal(await readSession(database, MANY[1]), undefined, 'the sweep finds an expired session');
});

t.test('a commit that the node never got is not acknowledged', needingCitus, async (t) => {
  const citus = await openCitus(t);
  const stored = await citus.newDatabase();
  await add(await serve(t, stored), 's', 'kept');
  const database = await openDatabase(t, stored.url, { RULEWELL_MAX_DATABASE_SECONDS: '30' });
  const { stamp, head } = await readSession(database, 's');
  const writing = database.transaction(async (transaction) => {
    await writeAll(transaction, { lifetime: 0 }, [{ id: 's', stamp, head, effects: '{}', renews: true }]);
    await citus.query(`SELECT run_command_on_workers($$SELECT count(pg_terminate_backend(pid, 1000))
      FROM pg_stat_activity WHERE state = 'idle in transaction' AND usename = '${new URL(stored.url).username}'$$)`);
  });
  await t.rejects(writing, { code: 'unavailable' });
  t.match(await readSession(database, 's'), { stamp, head });
});

t.test('the log is searched and expired as one', needingCitus, async (t) => {
  const stored = await (await openCitus(t)).newPlainDatabase();
  const database = await openDatabase(t, stored.url, { RULEWELL_MAX_DATABASE_SECONDS: '30' });
  await fillLog(stored, 1, 10_000);
  const filters = combinations({
    ruleset: ['rare'],
    decision: ['allow'],
    until: [FIRST_CLOCK + 5000],
    beforeId: ['7000'],
  });
  const search = async () => {
    const pages = [];
    for (const filter of [...filters, { session_id: 's77' }]) pages.push(await readDecisions(database, filter, 20));
    return pages;
  };
  const expected = await search();
  await stored.distribute();
  await database.check();
  t.strictSame(await search(), expected, 'without the indexes');
  t.ok(await buildLogIndexes(database, { info() {}, warn() {} }));
  t.strictSame(await search(), expected, 'with them');
  const count = async (where) =>
    (await stored.query(`SELECT count(*)::int FROM rulewell_decisions WHERE ${where}`))[0].count;
  const young = await count(`clock >= ${FIRST_CLOCK + 4000}`);
  await deleteDecisionsBefore(database, FIRST_CLOCK + 4000);
  t.equal(await count('true'), young);
});

t.test('a later migration changes tables and functions on every node, or none', needingCitus, async (t) => {
  const stored = await (await openCitus(t)).newDatabase();
  const service = await serve(t, stored);
  const database = await openDatabase(t, stored.url);
  const [{ text }] = await stored.query("SELECT pg_get_functiondef('rulewell_write_rows'::regproc) AS text");
  const change = `ALTER TABLE rulewell_journal ADD COLUMN mark text;
    CREATE INDEX ON rulewell_journal (mark); ALTER TABLE rulewell_versions ADD COLUMN mark text;
    ${text.replace(/format, effects\)\s+SELECT \*/, "format, effects, mark) SELECT *, 'new'")};`;
  const migrateWith = (sql) => migrate(database, migrationsUpTo(998, { '999.do.later.sql': sql }));
  await t.rejects(migrateWith(`${change} SELECT 1 / 0`), /division by zero/);
  await migrateWith(change);
  t.strictSame(await statusesOf(MANY.map((id) => add(service, id, 'a'))), [200]);
  t.strictSame(await stored.query("SELECT count(*)::int FROM rulewell_journal WHERE mark = 'new'"), [{ count: 100 }]);
});

t.test('a node that hangs holds up only its own sessions', needingControl, async (t) => {
  const citus = await openCitus(t);
  const stored = await citus.newDatabase();
  await buildLogIndexes(await openDatabase(t, stored.url), { info() {}, warn() {} });
  const service = await serve(t, stored);
  const [stuck, free] = await sessionsByNode(stored, 6);
  t.strictSame(await statusesOf([...stuck, ...free].map((id) => add(service, id, 'before'))), [200]);
  await citus.control('pause', 0);
  try {
    for (const text of ['one', 'two', 'three']) {
      const refused = statusesOf(stuck.map((id) => add(service, id, text)));
      t.strictSame(await statusesOf(free.map((id) => add(service, id, text))), [200]);
      t.strictSame(await refused, [503]);
    }
    for (let count = 1; count <= 6; count++) {
      await add(service, undefined, 'stateless');
      await eventually(async () =>
        (await service.ok('GET /metrics')).includes(`rulewell_decisions_logged_total ${count}\n`),
      );
    }
    t.equal((await service.call('GET /v1/decisions', undefined, asAdmin)).status, 503, 'no search of half the log');
  } finally {
    await citus.control('unpause', 0);
  }
  for (const id of stuck) {
    await eventually(async () => (await add(service, id, 'one')).status === 200);
    t.strictSame(await texts(service, id), ['before', 'one']);
  }
});
