// Simulation, through the service.
import { once } from 'node:events';
import http from 'node:http';
import t from 'tap';
import { folderWith } from '../support/folders.js';
import { eventually, startService, TOKEN } from '../support/service.js';

const inputs = {
  x: { type: 'number' },
  n: { type: 'integer', domain: '>= 0', default: 0 },
  b: { type: 'boolean', default: false },
  e: { type: 'enum', values: ['p', 'q'], default: 'p' },
};
const values = { y: 'x', m: 'n', c: 'b', f: 'e', falling: '-(x ** 3)', partial: 'if x > 0 then x else null' };
const service = await startService(t, {
  RULEWELL_RULESET_ROOT: folderWith({
    'a.yaml': { inputs, values },
    'data.csv': 'Sales\nweek;units\n1;2\n2;\n3;4\n',
    'bad.csv': 'units;x\n1,500;1\n',
  }),
});
const simulate = (distributions, more) =>
  service.call('POST /v1/simulate', { ruleset: 'a.yaml', distributions, samples: 40_000, seed: 1, ...more });
const near = (t, actual, expected, within, what) =>
  t.ok(Math.abs(actual - expected) <= within, `${what}: ${actual} for ${expected}`);
const x = { normal: { mean: 0, sd: 1 } };

t.test('each distribution has its known moments', async (t) => {
  const cases = [
    [{ normal: { mean: 3, sd: 2 } }, 3, 2],
    [{ range: [0, 2 * 1.644854] }, 1.644854, 1],
    [{ range: [-1.959964, 1.959964], confidence: 0.95 }, 0, 1],
    [{ lognormal: { mu: 0, sigma: 0.5 } }, Math.exp(0.125), Math.sqrt((Math.exp(0.25) - 1) * Math.exp(0.25))],
    [{ uniform: [2, 8] }, 5, Math.sqrt(3)],
    [{ triangular: [0, 0, 3] }, 1, Math.sqrt(0.5)],
    [{ samples: [1, 1, 4] }, 2, Math.sqrt(2)],
    [{ categorical: { 0: 0.25, 4: 0.75 } }, 3, Math.sqrt(3)],
    [{ file: 'data.csv', column: 'units' }, 3, 1],
    [{ ...x, min: 0 }, 1 / Math.sqrt(2 * Math.PI), Math.sqrt(0.5 - 0.5 / Math.PI)],
  ];
  for (const [distribution, mean, sd] of cases) {
    const { y } = (await simulate({ x: distribution }, { outputs: ['y'] })).body.summary;
    near(t, y.mean, mean, sd / 50, JSON.stringify(distribution));
    near(t, y.sd, sd, sd / 40, 'its deviation');
  }
});

t.test('summaries, dependence and evidence', async (t) => {
  const request = {
    x,
    n: { uniform: [1, 3] },
    b: { bernoulli: 'if x > 0 then 0.9 else 0.1' },
    e: { categorical: { p: 0.2, q: 0.8 } },
  };
  const { body } = await simulate(request);
  const { y, m, f, falling, partial } = body.summary;
  near(t, y.lower_bound, -1.645, 0.04, 'the 5th percentile');
  near(t, m.sd, Math.sqrt(2 / 3), 0.01, 'whole numbers are equally likely');
  near(t, f.frequencies.q, 0.8, 0.01, 'a share');
  near(t, falling.sensitivity.x, -1, 1e-9, 'ranks');
  near(t, falling.sensitivity.n, 0, 0.03, 'no bearing');
  near(t, partial.count, 20_000, 400, 'nulls are left out');
  t.equal(
    y.histogram.reduce((sum, { count }) => sum + count, 0),
    40_000,
  );
  t.strictSame((await simulate(request)).body, body, 'a seed repeats');
  t.notSame((await simulate(request, { seed: 2 })).body.summary, body.summary);
  const given = (await simulate(request, { given: 'b' })).body;
  near(t, given.summary.partial.count / given.samples, 0.9, 0.01, 'belief given evidence');
  const clipped = (await simulate({ x, n: { uniform: [-1, 2] } })).body;
  t.strictSame(clipped.warnings, [
    `${40_000 - clipped.samples} of 40000 draws fell outside the domain of "n", and were left out`,
  ]);
});

t.test('bad requests are refused by name', async (t) => {
  const cases = [
    [{ x: { normal: { mean: 0, sd: -1 } } }, {}, /distributions.x: "sd"/],
    [{ x, e: { categorical: { p: 0.5, q: 0.6 } } }, {}, /sum to 1/],
    [{ x, e: { categorical: { z: 1 } } }, {}, /one of p, q/],
    [{ x, b: { bernoulli: 'x' } }, {}, /"b".*from 0 to 1/],
    [{ x: { normal: { mean: 'y', sd: 1 } } }, {}, /need each other/],
    [{ x: { file: 'bad.csv', column: 'units' } }, {}, /cell A2.*decimal point/],
    [{ x: { file: '../data.csv', column: 'units' } }, {}, /leads out/],
    [{}, {}, /"x" must have a value or a distribution/],
    [{ x }, { given: 'x > 99' }, /none of 40000 draws/],
    [{ x }, { samples: 1e9 }, /RULEWELL_MAX_SAMPLES/],
  ];
  for (const [distributions, more, detail] of cases) t.match((await simulate(distributions, more)).body, { detail });
});

t.test('a simulation stops when its client goes away', async (t) => {
  const pending = async () => Number(/^rulewell_tasks_pending (\d+)/m.exec(await service.ok('GET /metrics'))[1]);
  // Left alone, this would run for hours.
  const body = JSON.stringify({
    ruleset: 'a.yaml',
    distributions: { x },
    samples: 1e6,
    given: 'sum(for i in 1..100000 return i * x) > 0',
  });
  // After an abort, `fetch` opens a spare connection, for which the service would wait when it stops.
  const headers = { authorization: `Bearer ${TOKEN}` };
  const call = http.request(`${service.url}/v1/simulate`, { method: 'POST', headers }).end(body);
  await eventually(async () => (await pending()) === 1);
  t.equal((await service.ok('POST /v1/evaluate', { ruleset: 'a.yaml', inputs: { x: 1 } })).outputs.y, 1);
  await t.rejects(once(call.destroy(), 'response'));
  await eventually(async () => (await pending()) === 0);
});
