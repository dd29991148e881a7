// How loading and restoring grow with size, and whether other requests are answered meanwhile.
import assert from 'node:assert/strict';
import { folderWith, writeFiles } from '../../test/support/folders.js';
import { startPostgres } from '../../test/support/postgres.js';
import { compiled, note, notes } from '../../test/support/rulesets.js';
import { longestWaitDuring, startServer } from '../support/load.js';
import {
  alternate,
  column,
  heapMegabytes,
  median,
  millisecondsOf,
  reportFigure,
  reportRatio,
  suite,
  times,
} from '../support/measure.js';
import { pricingRows, pricingRules, pricingTable } from '../support/pricing.js';

async function tables() {
  const [large, huge] = [10_000, 100_000].map((count) => ({ 'a.csv': pricingTable(pricingRows(count)) }));
  const loading = (files) => async () => {
    const before = heapMegabytes();
    let ruleset;
    const ms = await millisecondsOf(async () => {
      ruleset = await compiled(files);
    });
    return { ms, megabytes: heapMegabytes() - before, version: ruleset.version };
  };
  await loading(large)();
  const samples = await alternate([loading(huge), loading(large)], 3);
  reportFigure('Loading a table of 10,000 rows', 'ms', median(column(samples, 'ms')[1]), { atMost: 1000 });
  reportRatio('Loading 100,000 rows', '10,000', 'ms', column(samples, 'ms'), { atMost: 12 });
  reportRatio('Memory for 100,000 rows', '10,000', 'MB', column(samples, 'megabytes'), { atMost: 12 });
}

function report(work, beside, samples) {
  reportRatio(work, beside, 'ms', column(samples, 'ms'), { atMost: 12 });
  reportFigure('The longest that another request waited meanwhile', 'ms', median(column(samples, 'wait')[0]));
}

await tables();
await suite(async (t) => {
  const root = folderWith({ 'notes/a.yaml': notes() });
  const { url } = await (await startPostgres(t)).newDatabase();
  const env = { RULEWELL_RULESET_ROOT: root, DATABASE_URL: url };
  const [service, writer] = [await startServer(t, env), await startServer(t, env)];
  const other = { ruleset: 'notes', facts: [note('other')] };
  let count = 0;

  const loading = (size) => () => {
    const ruleset = `r${++count}`;
    writeFiles(root, { [`${ruleset}/a.yaml`]: `${pricingRules(pricingRows(size))}# ${count}` });
    return longestWaitDuring(service, other, () => service.ok('POST /v1/evaluate', { ruleset, facts: [] }));
  };
  await loading(1000)();
  report('Loading 10,000 rules', '1,000', await alternate([loading(10_000), loading(1000)], 3));

  // One replica writes the session, so that the other must restore it.
  const restoring = (size) => async () => {
    const session_id = `s${++count}`;
    await writer.ok('POST /v1/evaluate', {
      ruleset: 'notes',
      session_id,
      facts: times(size, (n) => note(`note ${n}`)),
    });
    return longestWaitDuring(service, other, async () => {
      const filter = { text: `note ${size - 1}` };
      assert.equal((await service.ok('POST /v1/query', { session_id, template: 'note', filter })).facts.length, 1);
    });
  };
  await restoring(10_000)();
  report('Restoring a session of 100,000 facts', '10,000', await alternate([restoring(100_000), restoring(10_000)]));
});
