// Durable writes: their rate, and how their cost and the memory grow.
import { folderWith } from '../../test/support/folders.js';
import { startPostgres } from '../../test/support/postgres.js';
import { note, notes } from '../../test/support/rulesets.js';
import { databaseTime, inParallel, loader, peakMegabytes, sender, startServer } from '../support/load.js';
import { alternate, millisecondsOf, reportFigure, reportRatio, suite } from '../support/measure.js';

const RULEWELL_RULESET_ROOT = folderWith({ 'a.yaml': notes() });
const begin = (service, session_id, count) =>
  service.ok('POST /v1/evaluate', {
    ruleset: '',
    session_id,
    facts: Array.from({ length: count }, (_, n) => note(`seed ${n}`)),
  });

async function writeRate(t, service, database) {
  const ids = Array.from({ length: 256 }, (_, n) => `s${n}`);
  await inParallel(ids.length, 16, (n) => begin(service, ids[n], 0));
  const bare = await startServer(t, { DATABASE_URL: database.url }, 'bare-server.js');
  const bodies = ids.map((session_id) => ({ session_id, ...note('note %d') }));
  const sides = [loader(service, '/v1/facts', bodies), loader(bare, '/echo', bodies), loader(bare, '/insert', bodies)];
  await alternate(sides, 1);
  const before = await databaseTime(database);
  const { rate } = await sides[0](5);
  reportFigure(
    "Postgres's processor time for one session write",
    'µs',
    ((await databaseTime(database)) - before) / (rate * 5),
  );
  const [ours, echo, insert] = (await alternate(sides)).map((side) => side.map(({ rate }) => rate));
  reportRatio('Session writes, 64 connections over 256 sessions', 'Fastify echo', 'requests/s', [ours, echo], {
    atLeast: 0.4,
  });
  reportRatio('Session writes', 'One INSERT a request', 'requests/s', [ours, insert], { atLeast: 1 });
}

async function costBySize(_t, service) {
  let count = 0;
  const writeTo = (session_id) => async () => {
    const write = () => service.ok('POST /v1/evaluate', { ruleset: '', session_id, facts: [note(`more ${++count}`)] });
    return (await millisecondsOf(() => inParallel(100, 1, write))) / 100;
  };
  await begin(service, 'small', 100);
  await begin(service, 'large', 100_000);
  const sides = [writeTo('large'), writeTo('small')];
  await alternate(sides, 2);
  reportRatio('A write to a session of 100,000 facts', 'To one of 100', 'ms', await alternate(sides, 5), { atMost: 2 });
}

async function manySessions(_t, service, database) {
  const load = loader(service, '/v1/evaluate', [
    { ruleset: '', session_id: 'session %d', facts: [...'abc'].map(note) },
  ]);
  const stored = async () => Number((await database.query('SELECT count(*) FROM rulewell_sessions'))[0].count);
  while ((await stored()) < 100_000) await load();
  reportFigure('Peak memory with 100,000 sessions of three facts', 'MB', peakMegabytes(service), { atMost: 512 });
}

/** Returns what times some cycles of assert and retract, over 32 sessions. */
async function cycler(t, service) {
  await inParallel(32, 32, (n) => begin(service, `s${n}`, 100));
  const send = sender(t, service);
  let count = 0;
  const cycle = async (n) => {
    const [session_id, text] = [`s${n % 32}`, `cycle ${++count}`];
    await send('POST', '/v1/facts', { session_id, ...note(text) });
    await send('DELETE', '/v1/facts', { session_id, template: 'note', filter: { text } });
  };
  return (cycles) => millisecondsOf(() => inParallel(cycles, 32, cycle));
}

/** A worn service is timed in turn with a young one, since the machine's speed drifts. */
async function churn(t, service, _database, startAnother) {
  const worn = await cycler(t, service);
  await worn(20_000);
  const earlyPeak = peakMegabytes(service);
  await worn(80_000);
  const peaks = [[peakMegabytes(service)], [earlyPeak]];
  const young = await cycler(t, (await startAnother(t)).service);
  await young(10_000);
  const costs = await alternate([() => worn(2000), () => young(2000)]);
  reportRatio('2,000 assert and retract cycles, after 100,000', 'After 10,000', 'ms', costs, { atMost: 1.2 });
  reportRatio('Peak memory after 100,000 cycles', 'After 20,000', 'MB', peaks, { atMost: 1.2 });
}

await suite(async (outer) => {
  const postgres = await startPostgres(outer);
  const start = async (t) => {
    const database = await postgres.newDatabase();
    return { database, service: await startServer(t, { RULEWELL_RULESET_ROOT, DATABASE_URL: database.url }) };
  };
  for (const part of [writeRate, costBySize, manySessions, churn]) {
    await suite(async (t) => {
      const { service, database } = await start(t);
      await part(t, service, database, start);
    });
  }
});
