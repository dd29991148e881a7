// The cluster in CITUS_URL: session writes once distributed, beside the same coordinator before; and distributing itself.
// It reads processor times, so the servers must be processes of this machine, outside any container.
import { migrate } from '../../dist/store/migrate.js';
import { SessionWriter } from '../../dist/store/session-writer.js';
import { needingCitus, openCitus } from '../../test/support/citus.js';
import { migrationsUpTo, openDatabase } from '../../test/support/database.js';
import { folderWith } from '../../test/support/folders.js';
import { note, notes } from '../../test/support/rulesets.js';
import { databaseTime, inParallel, loader, startServer } from '../support/load.js';
import { alternate, column, millisecondsOf, reportFigure, reportRatio, suite, times } from '../support/measure.js';
import { fillOldSessions } from '../support/old-sessions.js';

if (needingCitus.skip) {
  console.log(`  skipped: ${needingCitus.skip}`);
  process.exit();
}

async function writer(t, { url }) {
  const service = await startServer(t, { RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }), DATABASE_URL: url });
  const ids = times(256, (n) => `s${n}`);
  await inParallel(ids.length, 16, (n) =>
    service.ok('POST /v1/evaluate', { ruleset: '', session_id: ids[n], facts: [] }),
  );
  return loader(
    service,
    '/v1/facts',
    ids.map((session_id) => ({ session_id, ...note('note %d') })),
  );
}

/** `work` gives the number of writes that it made. */
async function reportCosts(citus, what, work) {
  const timesSoFar = () => Promise.all([citus, ...citus.nodes].map(databaseTime));
  const before = await timesSoFar();
  const count = await work();
  const [coordinator, ...nodes] = (await timesSoFar()).map((time, index) => (time - before[index]) / count);
  reportFigure(`The coordinator's processor time for ${what}`, 'µs', coordinator);
  reportFigure(
    `The nodes' processor time for ${what}`,
    'µs',
    nodes.reduce((sum, time) => sum + time),
  );
}

/** As a far busier service would send them: all that the store sees of a write, with no HTTP before it. */
async function fullBatches(t, citus) {
  const database = await openDatabase(t, (await citus.newDatabase()).url, { RULEWELL_MAX_DATABASE_SECONDS: '30' });
  await database.check();
  await database.query("INSERT INTO rulewell_versions (version, entry) VALUES ('v', '')");
  const batches = new SessionWriter(database, 1800);
  const ids = times(1000, (n) => `s${n}`);
  let stamps = await Promise.all(ids.map((id) => batches.write({ id, ruleset: 'r', version: 'v' })));
  await reportCosts(citus, 'a write, with 30 to a bucket in each batch', async () => {
    for (let head = 0; head < 20; head++) {
      const append = (id, n) => batches.write({ id, stamp: stamps[n], head, effects: '.'.repeat(200), renews: true });
      stamps = await Promise.all(ids.map(append));
    }
    if (stamps.includes(undefined)) throw new Error('a write was refused');
    return ids.length * 20;
  });
}

await suite(async (t) => {
  const citus = await openCitus(t);
  const sides = [await writer(t, await citus.newDatabase()), await writer(t, await citus.newPlainDatabase())];
  await alternate(sides, 2);
  reportRatio('Session writes on two nodes', 'Not distributed', 'writes/s', column(await alternate(sides, 5), 'rate'));
  await reportCosts(citus, 'each of those writes', async () => (await sides[0](5)).rate * 5);
  await fullBatches(t, citus);
});

await suite(async (t) => {
  const stored = await (await openCitus(t)).newPlainDatabase();
  const database = await openDatabase(t, stored.url, {}, migrationsUpTo(2));
  await fillOldSessions(stored, 100_000);
  const upgrade = await millisecondsOf(() => migrate(database));
  const distribution = await millisecondsOf(() => stored.distribute());
  reportRatio('Distributing 100,000 sessions', 'Upgrading them', 's', [[distribution / 1000], [upgrade / 1000]]);
});
