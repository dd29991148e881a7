// A decision log of 10 million rows, made without its search indexes: indexing it in use, searching it and expiring it.
import { createHash } from 'node:crypto';
import { deleteDecisionsBefore, readDecisions } from '../../dist/store/decisions.js';
import { isLogIndexed } from '../../dist/store/log-indexes.js';
import { ADMIN_TOKEN, asAdmin } from '../../test/support/age-model.js';
import { openDatabase } from '../../test/support/database.js';
import { combinations, fillLog } from '../../test/support/decisions.js';
import { startPostgres } from '../../test/support/postgres.js';
import { eventually } from '../../test/support/service.js';
import { longestWaitDuring, startServer } from '../support/load.js';
import { median, millisecondsOf, reportFigure, suite } from '../support/measure.js';

const ROWS = 10_000_000;
/** Seconds between rows, which makes 29 days. */
const step = 0.25;
const first = Date.now() / 1000 - ROWS * step;
const clockAt = (share) => first + share * ROWS * step;

async function indexing(t, stored, database) {
  let service;
  const env = { DATABASE_URL: stored.url, RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_DECISION_LOG: '1' };
  const start = async () => {
    service = await startServer(t, env);
  };
  await start();
  const write = { ruleset: 'triage', session_id: 'writer', inputs: { outage: true, plan: 'enterprise' } };
  const { ms, wait } = await longestWaitDuring(service, write, async () => {
    reportFigure('Starting a second replica while the first indexes the log', 'ms', await millisecondsOf(start));
    await eventually(() => isLogIndexed(database), 3600);
  });
  reportFigure('Indexing it', 's', ms / 1000);
  reportFigure('The longest logged session write meanwhile', 'ms', wait);
  return service;
}

async function searching(service) {
  const timeAt = (share) => new Date(clockAt(share) * 1000).toISOString();
  const filters = combinations({
    ruleset: ['a', 'b', 'rare'],
    version: [createHash('md5').update('a0').digest('hex')],
    session_id: ['busy', 's77'],
    decision: ['allow', '77', 'never'],
    since: [timeAt(0.01), timeAt(0.999)],
    until: [timeAt(0.02)],
    cursor: [String(ROWS / 2)],
  });
  const times = [];
  for (const filter of filters)
    times.push(
      await millisecondsOf(() => service.ok(`GET /v1/decisions?${new URLSearchParams(filter)}`, undefined, asAdmin)),
    );
  reportFigure(
    `A page for each of ${filters.length.toLocaleString('en')} combinations of filters: the median`,
    'ms',
    median(times),
  );
  reportFigure('The slowest of them', 'ms', Math.max(...times), { atMost: 1000 });
}

async function paging(database) {
  const times = [];
  const filter = { ruleset: 'a', since: clockAt(0.3), until: clockAt(0.32) };
  for (let rows; rows?.length !== 0; filter.beforeId = rows.at(-1)?.id) {
    const read = async () => {
      rows = await readDecisions(database, filter, 1000);
    };
    times.push(await millisecondsOf(read));
  }
  reportFigure('Reading 1,000 for a comparison of an old period: the median', 'ms', median(times));
  reportFigure('The slowest such page', 'ms', Math.max(...times), { atMost: 1000 });
}

await suite(async (t) => {
  const stored = await (await startPostgres(t)).newDatabase();
  const database = await openDatabase(t, stored.url);
  await fillLog(stored, 1, ROWS, { first, step });
  // As a log that has grown over weeks would be.
  await stored.query('VACUUM ANALYZE rulewell_decisions');
  await stored.query('CHECKPOINT');
  await searching(await indexing(t, stored, database));
  await paging(database);
  const expire = (share) => millisecondsOf(() => deleteDecisionsBefore(database, clockAt(share)));
  reportFigure('Expiring 100,000 rows', 'ms', await expire(0.01));
  reportFigure('An expiry that finds nothing', 'ms', await expire(0.01));
});
