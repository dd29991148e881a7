// Migration 005 puts every session where the service will look for it, and versions in use outlive the sweep.
import t from 'tap';
import { scoped } from '../../dist/store/database.js';
import { insertDecisions, packed, readDecisions } from '../../dist/store/decisions.js';
import { sweep } from '../../dist/store/expiry.js';
import { migrate } from '../../dist/store/migrate.js';
import { writeAll } from '../../dist/store/session-writes.js';
import { readReply, readSession } from '../../dist/store/sessions.js';
import { onEachStore } from '../support/citus.js';
import { migrationsUpTo, openDatabase } from '../support/database.js';
import { fillLog } from '../support/decisions.js';
import { startPostgres } from '../support/postgres.js';

t.test('sessions of every kind of id, and the order of the log, survive the migration', async (t) => {
  const stored = await (await startPostgres(t)).newDatabase();
  const database = await openDatabase(t, stored.url, {}, migrationsUpTo(4));
  const ids = ['a', 'é', '🙂', '\ud83d', '\0', '\\x41', "'", ' ', '長'.repeat(200)].flatMap((id) => [
    scoped('', id),
    scoped('ü', id),
  ]);
  await stored.query("INSERT INTO rulewell_versions (version, entry) VALUES ('v', 'e')");
  await stored.query(
    `WITH s AS (INSERT INTO rulewell_sessions (id, ruleset, version, head, base) SELECT unnest($1::text[]), 'r', 'v', 2, 1 RETURNING *),
          j AS (INSERT INTO rulewell_journal SELECT key, 2, 1, 'entry ' || id FROM s),
          p AS (INSERT INTO rulewell_snapshots SELECT key, 0, 1, 'part ' || id FROM s)
     INSERT INTO rulewell_replies SELECT id, 'k', 'h', 'reply ' || id FROM s`,
    [ids],
  );
  await fillLog(stored, 1, 3);
  await stored.query('DELETE FROM rulewell_decisions WHERE id = 3');

  await migrate(database);
  for (const id of ids) {
    const { stamp, head, snapshot, journal } = await readSession(database, id);
    const { reply } = await readReply(database, id, 'k');
    const [next] = await writeAll(database, { lifetime: 0 }, [{ id, stamp, head, effects: 'next', renews: true }]);
    const caughtUp = await readSession(database, id, { stamp, head });
    t.strictSame(
      [snapshot, journal, reply, caughtUp.continues, caughtUp.journal, caughtUp.stamp],
      [[`part ${id}`], [`entry ${id}`], `reply ${id}`, true, ['next'], next],
    );
  }
  await insertDecisions(database, [
    packed({ clock: 1, ruleset: 'r', version: 'v', request: '{}', reply: '{}', tenant: '' }),
  ]);
  t.strictSame(
    (await readDecisions(database, {}, 9)).map(({ id }) => id),
    ['4', '2', '1'],
    'no id is given twice',
  );
});

onEachStore(t, async (t, store) => {
  const stored = await store.newDatabase();
  const database = await openDatabase(t, stored.url);
  await database.check();
  await stored.query(
    "INSERT INTO rulewell_versions SELECT unnest('{used,starting,unused}'::text[]), 'e', now() - interval '2 hours'",
  );
  const start = async (on, version) =>
    (await writeAll(on, { lifetime: 0 }, [{ id: version, ruleset: 'r', version }]))[0];
  await start(database, 'used');
  await database.transaction(async (transaction) => {
    await start(transaction, 'starting');
    await sweep(database);
  });
  t.strictSame(
    await stored.query('SELECT version FROM rulewell_versions ORDER BY 1'),
    [{ version: 'starting' }, { version: 'used' }],
    'the sweep spares a version whose first session is not yet committed',
  );
  t.equal(await start(database, 'unused'), undefined, 'no session starts on a version that has gone');
});
