// The upgrade of what version 0.1.0 stored, beside a plain copy of the same rows.
import { migrate } from '../../dist/store/migrate.js';
import { migrationsUpTo, openDatabase } from '../../test/support/database.js';
import { fillLog } from '../../test/support/decisions.js';
import { startPostgres } from '../../test/support/postgres.js';
import { millisecondsOf, reportRatio, suite } from '../support/measure.js';
import { fillOldSessions } from '../support/old-sessions.js';

const COUNT = 1_000_000;

async function measure(t, work, tables, fill) {
  const stored = await (await startPostgres(t)).newDatabase();
  const database = await openDatabase(t, stored.url, {}, migrationsUpTo(2));
  await fill(stored);
  await stored.query('VACUUM ANALYZE');
  const copying = tables.map(
    (name) =>
      `CREATE TABLE ${name} (LIKE rulewell_${name} INCLUDING INDEXES); INSERT INTO ${name} TABLE rulewell_${name}`,
  );
  const copy = await millisecondsOf(() => stored.query(copying.join(';')));
  await stored.query(`DROP TABLE ${tables.join()}; CHECKPOINT`);
  const upgrade = await millisecondsOf(() => migrate(database));
  reportRatio(work, 'Copying those tables', 's', [[upgrade / 1000], [copy / 1000]]);
}

await suite((t) =>
  measure(t, 'Upgrading 1,000,000 sessions', ['sessions', 'journal', 'replies'], (stored) =>
    fillOldSessions(stored, COUNT),
  ),
);
await suite((t) =>
  measure(t, 'Upgrading 1,000,000 logged decisions', ['decisions'], (stored) => fillLog(stored, 1, COUNT)),
);
