// How loading and restoring grow with size, and whether other requests are answered meanwhile.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { Catalog } from '../../dist/ruleset/catalog.js';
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

async function rulesBesideTable() {
  const rows = pricingRows(10_000);
  const sides = [{ 'a.yaml': pricingRules(rows) }, { 'a.csv': pricingTable(rows) }].map(
    (files) => () => millisecondsOf(() => compiled(files)),
  );
  await alternate(sides, 1);
  reportRatio('Loading 10,000 rules', 'a table of as many rows', 'ms', await alternate(sides, 5), { atMost: 5 });
}

/** Each save adds or drops a rule in the first file, which moves every rule after it. */
async function savingOneFile() {
  const rows = pricingRows(10_000);
  const [templates] = pricingRules([]).split('module:');
  const fileOf = (part, count = 100) => ({
    [`pricing/rules/${String(part).padStart(2, '0')}.yaml`]: pricingRules(
      rows.slice(part * 100, part * 100 + count),
    ).replace(templates, ''),
  });
  const root = folderWith(
    Object.assign({ 'pricing/templates/order.yaml': templates }, ...times(100, (part) => fileOf(part))),
  );
  const newCatalog = () => new Catalog(root, DEFAULT_LIMITS, { info() {}, warn() {}, error() {} });
  const catalog = newCatalog();
  let count = 100;
  const loading = (from) =>
    millisecondsOf(async () => assert.equal((await from.inspect('pricing')).serving.program.rules.size, 9900 + count));
  const saving = async () => {
    count = count === 100 ? 99 : 100;
    writeFiles(root, fileOf(0, count));
    // A load waits for a file that has only just been written.
    await sleep(50);
    return loading(catalog);
  };
  await loading(catalog);
  await saving();
  const samples = await alternate([saving, () => loading(newCatalog())], 5);
  reportRatio('Saving one of 100 files, of 10,000 rules in all', 'a full load', 'ms', samples, { atMost: 0.2 });
}

function report(work, beside, samples) {
  reportRatio(work, beside, 'ms', column(samples, 'ms'), { atMost: 12 });
  reportFigure('The longest that another request waited meanwhile', 'ms', median(column(samples, 'wait')[0]));
}

await tables();
await rulesBesideTable();
await savingOneFile();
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
    const measured = await longestWaitDuring(service, other, async () => {
      const filter = { text: `note ${size - 1}` };
      assert.equal((await service.ok('POST /v1/query', { session_id, template: 'note', filter })).facts.length, 1);
    });
    // So that the next large one finds its thread free, and does not start another.
    for (const replica of [service, writer])
      await replica.call('DELETE /v1/session', undefined, { 'x-session-id': session_id });
    return measured;
  };
  await restoring(10_000)();
  reportFigure(
    'Restoring the first session of 100,000 facts, which also starts a thread',
    'ms',
    (await restoring(100_000)()).ms,
  );
  report('Restoring a session of 100,000 facts', '10,000', await alternate([restoring(100_000), restoring(10_000)]));
});
