// The cluster in CITUS_URL: session writes once distributed, beside the same coordinator before; and distributing itself.
import { migrate } from '../../dist/store/migrate.js';
import { needingCitus, openCitus } from '../../test/support/citus.js';
import { migrationsUpTo, openDatabase } from '../../test/support/database.js';
import { folderWith } from '../../test/support/folders.js';
import { note, notes } from '../../test/support/rulesets.js';
import { inParallel, loader, startServer } from '../support/load.js';
import { alternate, column, millisecondsOf, reportRatio, suite, times } from '../support/measure.js';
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

await suite(async (t) => {
  const citus = await openCitus(t);
  const sides = [await writer(t, await citus.newDatabase()), await writer(t, await citus.newPlainDatabase())];
  await alternate(sides, 2);
  reportRatio('Session writes on two nodes', 'Not distributed', 'writes/s', column(await alternate(sides, 5), 'rate'));
});

await suite(async (t) => {
  const stored = await (await openCitus(t)).newPlainDatabase();
  const database = await openDatabase(t, stored.url, {}, migrationsUpTo(2));
  await fillOldSessions(stored, 1_000_000);
  const upgrade = await millisecondsOf(() => migrate(database));
  const distribution = await millisecondsOf(() => stored.distribute());
  reportRatio('Distributing 1,000,000 sessions', 'Upgrading them', 's', [[distribution / 1000], [upgrade / 1000]]);
});
