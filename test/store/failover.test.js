// A standby is promoted without the last writes, while PgBouncer keeps the replicas' connections open.
import t from 'tap';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { openDatabase } from '../support/database.js';
import { folderWith } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { needing, startBouncer, startCluster } from '../support/servers.js';
import { eventually, startService } from '../support/service.js';

t.test('replicas agree with the promoted standby', needing('pg_basebackup', 'pgbouncer'), async (t) => {
  const primary = await startCluster(t);
  const stored = await primary.newDatabase();
  const bouncer = await startBouncer(t, primary);
  const env = {
    DATABASE_URL: bouncer.urlOf(stored),
    RULEWELL_RULESET_ROOT: folderWith({ 'notes/a.yaml': notes(), 'late/door.yaml': entryAt(5)['door.yaml'] }),
    RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
    RULEWELL_DECISION_LOG: '1',
  };
  const [a, b] = await Promise.all([startService(t, env), startService(t, env)]);
  const publish = async (on, name, age) =>
    (await on.ok('POST /v1/rulesets', { name, files: entryAt(age) }, asAdmin)).version;
  const ask = async (on, ruleset) => (await on.call('POST /v1/evaluate', { ruleset, inputs: { age: 1 } })).body;
  const add = (on, session_id, text) =>
    on.ok('POST /v1/evaluate', { ruleset: 'notes', session_id, facts: [note(text)] });
  const texts = async (on, session_id) =>
    (await on.call('POST /v1/query', { session_id, template: 'note' })).body.facts?.map(({ text }) => text);
  await publish(a, 'door', 18);
  await add(a, 'shared', 'kept');

  const standby = await startCluster(t, { primary });
  t.equal(await (await openDatabase(t, standby.urlOf(stored))).check(), false, 'a standby is not ready');
  await standby.query('postgres', 'SELECT pg_promote()');
  const lost = await publish(a, 'door', 21);
  await publish(a, 'only-lost', 22);
  await add(a, 'shared', 'lost');
  await add(a, 'gone', 'lost');
  const logged = (await ask(a, 'late')).ruleset_version;
  await a.ok('GET /v1/decisions', undefined, asAdmin);

  // A promotion skips some values of each sequence. With more writes lost, it would hand out the same ones.
  await standby.query(stored.name, "SELECT setval('rulewell_history_id_seq', 1)");
  // Frozen, "a" never sees the history while it is shorter than its own.
  a.process.kill('SIGSTOP');
  let live;
  try {
    bouncer.pointAt(standby);
    await eventually(
      async () => (await b.call('GET /v1/rulesets/versions?ruleset=only-lost', undefined, asAdmin)).status === 404,
    );
    live = await publish(b, 'door', 25);
    await publish(b, 'other', 26);
    await add(b, 'fresh', 'new');
    await add(b, 'shared', 'new');
  } finally {
    a.process.kill('SIGCONT');
  }
  for (const sql of [
    'SELECT id FROM rulewell_history ORDER BY 1',
    "SELECT head FROM rulewell_sessions WHERE id = 'shared'",
  ])
    t.strictSame(
      await standby.query(stored.name, sql),
      await stored.query(sql),
      'the same positions, for other writes',
    );
  t.strictSame(await Promise.all([texts(a, 'shared'), texts(a, 'gone')]), [['kept', 'new'], undefined]);
  await eventually(async () => (await ask(a, 'door')).ruleset_version === live, 10);
  for (const name of ['only-lost', `door@${lost}`]) t.equal((await ask(a, name)).error, 'ruleset_not_found');
  const kept = 'SELECT FROM rulewell_versions WHERE version = $1 AND keep_until > now()';
  await eventually(async () => (await standby.query(stored.name, kept, [logged])).length, 10);
  await publish(a, 'again', 21);
  t.equal((await ask(b, 'again')).ruleset_version, lost, 'a version that was only cached is stored again');
});
