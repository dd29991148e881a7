// Simulation and comparison: their rate, their memory, and what they do to evaluation meanwhile.
import assert from 'node:assert/strict';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../../test/support/age-model.js';
import { folderWith } from '../../test/support/folders.js';
import { loader, peakMegabytes, startServer } from '../support/load.js';
import { alternate, millisecondsOf, reportFigure, reportRatio, suite, times } from '../support/measure.js';

const LEAVES = 8;
const POINTS = [
  [0, 0],
  [40, 0.7],
  [100, 1],
];
const leaves = (from) => times(3, (n) => `s${(from + n) % LEAVES}`);
const HIERARCHY = {
  inputs: Object.fromEntries(times(LEAVES, (n) => [`x${n}`, { type: 'number', distribution: { uniform: [n, 100] } }])),
  values: {
    ...Object.fromEntries(times(LEAVES, (n) => [`s${n}`, { score: { interpolate: `x${n}`, points: POINTS } }])),
    a: { score: { aggregate: 'add', of: leaves(0), weights: [2, 1, 1] } },
    b: { score: { aggregate: 'min', of: leaves(3) } },
    c: { score: { aggregate: 'geo', of: leaves(6) } },
    overall: { score: { aggregate: 'addmin', add_share: 0.5, of: ['a', 'b', 'c'] } },
  },
};

/** The same model by hand, with the sort that its percentiles need. Returns the median. */
function byHand(samples) {
  const results = new Float64Array(samples);
  const s = new Float64Array(LEAVES);
  for (let draw = 0; draw < samples; draw++) {
    for (let n = 0; n < LEAVES; n++) {
      const x = n + Math.random() * (100 - n);
      s[n] = x < 40 ? (x * 0.7) / 40 : 0.7 + ((x - 40) * 0.3) / 60;
    }
    const a = (2 * s[0] + s[1] + s[2]) / 4;
    const b = Math.min(s[3], s[4], s[5]);
    const c = (s[6] * s[7] * s[0]) ** (1 / 3);
    results[draw] = (a + b + c) / 6 + Math.min(a, b, c) / 2;
  }
  return results.sort()[samples >> 1];
}

const RULEWELL_RULESET_ROOT = folderWith({ 'scores/a.yaml': HIERARCHY, 'door/a.yaml': entryAt(18)['door.yaml'] });
const ages = times(100, (age) => ({ inputs: { age } }));

/** `work` is repeated for as long as the load lasts. */
async function reportP99(title, service, work, target) {
  const load = loader(
    service,
    '/v1/evaluate',
    ages.map((question) => ({ ruleset: 'door', ...question, dry_run: true })),
    { connections: 16 },
  );
  const during = async () => {
    let result;
    const loading = load().then((measured) => {
      result = measured;
    });
    while (result === undefined) await work();
    await loading;
    return result.p99;
  };
  await load();
  reportRatio(title, 'Without one', 'ms', await alternate([during, async () => (await load()).p99]), target);
}

await suite(async (t) => {
  const service = await startServer(t, { RULEWELL_RULESET_ROOT });
  const samples = 1_000_000;
  const simulate = (outputs) => service.ok('POST /v1/simulate', { ruleset: 'scores', samples, outputs });
  const { summary } = await simulate(['overall']);
  assert.ok(Math.abs(summary.overall.median - byHand(samples)) < 0.002);
  reportFigure("The service's peak memory for a million draws", 'MB', peakMegabytes(service), { atMost: 256 });
  const rate = (work) => async () => (samples * 1000) / (await millisecondsOf(work));
  const rates = await alternate([rate(() => simulate(['overall'])), rate(() => byHand(samples))]);
  reportRatio('Simulating a dozen scores', 'A loop by hand', 'draws/s', rates, { atLeast: 0.2 });
  await reportP99('The p99 of evaluate during a simulation', service, () => simulate(['overall']), { atMost: 3 });
});

await suite(async (t) => {
  const env = { RULEWELL_RULESET_ROOT, RULEWELL_DECISION_LOG: '1', RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN };
  const service = await startServer(t, env);
  const requests = times(10, () => ages).flat();
  const compare = async (total) => {
    const { decisions } = await service.ok('POST /v1/compare', { ruleset: 'door', files: entryAt(21) }, asAdmin);
    assert.deepEqual([decisions.replayed, decisions.changed], [total, total * 0.03]);
  };
  const peaks = [];
  for (const total of [100_000, 200_000, 300_000, 400_000]) {
    for (let batch = 0; batch < 100; batch++)
      await service.ok('POST /v1/evaluate/batch', { ruleset: 'door', requests });
    const ms = await millisecondsOf(() => compare(total));
    peaks.push([peakMegabytes(service)]);
    if (total > 100_000) continue;
    reportFigure('Comparing 100,000 logged decisions', 'ms', ms);
    await reportP99('The p99 of evaluate during a comparison', service, () => compare(total));
  }
  // The heaps of both threads are still growing to their working size during the first comparison.
  reportRatio('Peak memory after comparing 400,000', '200,000', 'MB', [peaks[3], peaks[1]], { atMost: 1.2 });
});
