// Session writes from two busy replicas on one Postgres, with and without routing by session, beside one replica.
import { folderWith } from '../../test/support/folders.js';
import { startPostgres } from '../../test/support/postgres.js';
import { note, notes } from '../../test/support/rulesets.js';
import { databaseTime, inParallel, loader, startServer } from '../support/load.js';
import { alternate, column, reportRatio, suite, times } from '../support/measure.js';

const SESSIONS = 256;
const SECONDS = 2;

const halves = (ids) => [ids.slice(0, SESSIONS / 2), ids.slice(SESSIONS / 2)];
/** The second in another order, so that the two do not move through the sessions in step. */
const allToBoth = (ids) => [ids, ids.map((_, index) => ids[(index * 101) % SESSIONS])];

/** Loads two servers at once, each with the sessions that `route` gives it. */
async function sideOf(database, name, servers, route) {
  const ids = times(SESSIONS, (n) => `${name} ${n}`);
  await inParallel(SESSIONS, 16, (n) =>
    servers[0].ok('POST /v1/evaluate', { ruleset: '', session_id: ids[n], facts: [] }),
  );
  const loads = route(ids).map((own, index) => {
    const bodies = own.map((session_id) => ({ session_id, ...note('note %d') }));
    return loader(servers[index], '/v1/facts', bodies, { connections: 32 });
  });
  return async () => {
    const before = await databaseTime(database);
    const [first, second] = await Promise.all(loads.map((load) => load(SECONDS)));
    const rate = first.rate + second.rate;
    return { rate, cost: ((await databaseTime(database)) - before) / (rate * SECONDS) };
  };
}

await suite(async (t) => {
  const database = await (await startPostgres(t)).newDatabase();
  const env = { RULEWELL_RULESET_ROOT: folderWith({ 'a.yaml': notes() }), DATABASE_URL: database.url };
  const [a, b, workers] = await Promise.all(
    ['1', '1', '2'].map((count) => startServer(t, { ...env, RULEWELL_WORKERS: count })),
  );
  const cases = [
    ['Two replicas, routed by session', await sideOf(database, 'routed', [a, b], halves)],
    ['Two replicas, not routed', await sideOf(database, 'unrouted', [a, b], allToBoth)],
    ['One replica with two workers', await sideOf(database, 'workers', [workers, workers], allToBoth)],
  ];
  const sides = [await sideOf(database, 'alone', [a, a], halves), ...cases.map(([, side]) => side)];
  await alternate(sides, 3);
  const samples = await alternate(sides, 5);
  const [[rate, ...rates], [cost, ...costs]] = [column(samples, 'rate'), column(samples, 'cost')];
  for (const [index, [work]] of cases.entries()) {
    reportRatio(work, 'One replica', 'writes/s', [rates[index], rate]);
    reportRatio("Postgres's processor time for each of those writes", 'One replica', 'µs', [costs[index], cost]);
  }
});
