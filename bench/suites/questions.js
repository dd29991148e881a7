// What reasoning costs, and what it and runaway work do to other requests.
import assert from 'node:assert/strict';
import { check } from '../../dist/jobs/tasks.js';
import { folderWith } from '../../test/support/folders.js';
import { compiled, fact, load, note, notes, runAt } from '../../test/support/rulesets.js';
import { rulewell } from '../support/contest.js';
import { longestWaitDuring, startServer } from '../support/load.js';
import { alternate, millisecondsOf, rateOf, reportFigure, reportRatio, suite, times } from '../support/measure.js';
import { pricingRows, pricingTable } from '../support/pricing.js';

const inputsOf = (count, declared) => Object.fromEntries(times(count, (n) => [`x${n}`, declared(n)]));

async function nextQuestion() {
  const criteria = times(200, (n) => ({
    id: `c${n}`,
    group: `g${n >> 2}`,
    rule: `x${n >> 1} ${n % 2 ? `< ${n % 7}` : `>= ${50 + (n % 11)}`}`,
  }));
  const inputs = inputsOf(100, (n) => ({ type: 'integer', domain: '[0..100]', cost: 1 + (n % 3) }));
  const model = await rulewell({ 'a.yaml': { inputs, values: { verdict: { criteria } }, decision: 'verdict' } });
  // From none to nearly all of the inputs are known.
  const asked = times(96, (known) => ({ inputs: inputsOf(known, (n) => (n % 2 ? 70 + (known % 9) : 20)) }));
  const whole = times(96, (round) => ({ inputs: inputsOf(100, (n) => (n % 2 ? 70 + (round % 9) : 20)) }));
  for (const question of asked) assert.ok(model.evaluate(question).exact);
  for (const question of whole) assert.equal(model.evaluate(question).decision, 'eligible');
  const sides = [asked, whole].map((questions) => () => 1e6 / rateOf((n) => model.evaluate(questions[n % 96])));
  await alternate(sides, 1);
  reportRatio('Next question, 100 inputs and 200 criteria', 'Plain evaluation', 'µs', await alternate(sides), {
    atMost: 50,
  });
}

async function tableCheck() {
  const files = { 'a.csv': pricingTable(pricingRows(1000)) };
  const checking = async () => {
    const loaded = await load(files);
    return millisecondsOf(() =>
      assert.deepEqual(new Set(check(runAt(), loaded).diagnostics.map(({ code }) => code)), new Set(['gap'])),
    );
  };
  const sides = [checking, () => millisecondsOf(() => compiled(files))];
  await alternate(sides, 2);
  reportRatio('Checking a table of 1,000 rows', 'Loading it', 'ms', await alternate(sides), { atMost: 10 });
}

/** Each condition ties inputs that lie far apart in any order. */
const TANGLE = {
  inputs: inputsOf(120, () => ({ type: 'boolean' })),
  values: {
    verdict: {
      criteria: times(400, (n) => ({
        id: `c${n}`,
        rule: `x${n % 120} or not(x${(n * 37 + 11) % 120}) or x${(n * n * 7 + 3) % 119}`,
      })),
    },
  },
  decision: 'verdict',
};
const counter = { name: 'n', slots: [{ name: 'n', type: 'integer' }] };
const rule = (when, then) => ({ templates: [counter], module: 'm', rules: [{ name: 'r', when, then }] });
const pattern = (alias) => ({ template: 'n', alias });
const RUNAWAYS = {
  'A cross product of 1,000 facts over four patterns': [rule([...'abcd'].map(pattern), { action: 'allow' }), 1000],
  'An endless rule': [rule([pattern('a')], { assert: [{ template: 'n', set: { n: 'a.n + 1' } }] }), 1],
  'Nested loops of a billion turns': [{ values: { x: 'for a in 1..1000, b in 1..1000, c in 1..1000 return a' } }, 0],
};

await nextQuestion();
await tableCheck();
await suite(async (t) => {
  const runaways = Object.entries(RUNAWAYS);
  const files = Object.fromEntries(runaways.map(([, [ruleset]], index) => [`r${index}/a.yaml`, ruleset]));
  const RULEWELL_RULESET_ROOT = folderWith({ ...files, 'tangle/a.yaml': TANGLE, 'notes/a.yaml': notes() });
  const service = await startServer(t, { RULEWELL_RULESET_ROOT });
  await service.ok('GET /v1/rulesets');
  const { wait } = await longestWaitDuring(service, { ruleset: 'notes', facts: [note('other')] }, async () => {
    for (let round = 0; round < 10; round++) {
      const { exact, decision } = await service.ok('POST /v1/evaluate', {
        ruleset: 'tangle',
        inputs: { [`x${round}`]: true },
      });
      assert.deepEqual([exact, decision], [false, 'undetermined']);
    }
    await service.ok('POST /v1/check', { ruleset: 'tangle' });
  });
  reportFigure('The longest wait of another request, while a model passes the search budget', 'ms', wait);
  for (const [index, [work, [, count]]] of runaways.entries()) {
    const request = { ruleset: `r${index}`, facts: times(count, (n) => fact('n', { n })) };
    const refuse = async () =>
      assert.equal((await service.call('POST /v1/evaluate', request)).body.error, 'limit_exceeded');
    reportFigure(`${work}, refused after`, 'ms', await millisecondsOf(refuse), { atMost: 1000 });
  }
});
