// Stateless evaluation over HTTP, beside a bare echo, with the decision log, and in batches.
import assert from 'node:assert/strict';
import { folderWith } from '../../test/support/folders.js';
import { loader, startServer } from '../support/load.js';
import { alternate, column, reportRatio, suite } from '../support/measure.js';
import { ordersFor, pricingRows, pricingRules, pricingTable } from '../support/pricing.js';

const [rules, table] = [pricingRows(1000), pricingRows(10_000)];
const RULEWELL_RULESET_ROOT = folderWith({ 'rules/a.yaml': pricingRules(rules), 'table/a.csv': pricingTable(table) });
const questionsFor = (rows, ask) =>
  ordersFor(rows, 1000).map(({ input, answer }) => ({ question: ask(input), answer }));
const WORK = {
  rules: questionsFor(rules, (data) => ({ facts: [{ template: 'order', data }] })),
  table: questionsFor(table, (inputs) => ({ inputs })),
};
const bodiesOf = (ruleset) => WORK[ruleset].map(({ question }) => ({ ruleset, ...question }));
const batchOf = (ruleset) => ({ ruleset, requests: WORK[ruleset].map(({ question }) => question) });

async function measured(sides) {
  await alternate(sides, 1);
  return alternate(sides, 7);
}

await suite(async (t) => {
  const service = await startServer(t, { RULEWELL_RULESET_ROOT });
  const echo = await startServer(t, {}, 'bare-server.js');
  const singles = (server, ruleset) => loader(server, '/v1/evaluate', bodiesOf(ruleset));

  for (const [ruleset, work] of [
    ['rules', 'Evaluate, 1,000 rules'],
    ['table', 'Evaluate, a table of 10,000 rows'],
  ]) {
    const { items } = await service.ok('POST /v1/evaluate/batch', batchOf(ruleset));
    assert.deepEqual(
      items.map(({ outputs, reason }) => outputs?.band ?? Number(reason)),
      WORK[ruleset].map(({ answer }) => answer),
    );
    const samples = await measured([singles(service, ruleset), loader(echo, '/echo', bodiesOf(ruleset))]);
    reportRatio(work, 'Fastify echo', 'requests/s', column(samples, 'rate'), { atLeast: 0.8 });
    reportRatio('Its p99', 'Fastify echo', 'ms', column(samples, 'p99'), { atMost: 1.5 });
  }

  const batches = loader(service, '/v1/evaluate/batch', [batchOf('rules')], { connections: 4 });
  const [batched, single] = column(await measured([batches, singles(service, 'rules')]), 'rate');
  const rates = [batched.map((rate) => rate * 1000), single];
  reportRatio('Batches of 1,000', 'Single calls', 'decisions/s', rates, { atLeast: 10 });

  const logging = await startServer(t, { RULEWELL_RULESET_ROOT, RULEWELL_DECISION_LOG: '1' });
  const samples = await measured([singles(logging, 'rules'), singles(service, 'rules')]);
  assert.match(await logging.ok('GET /metrics'), /^rulewell_decisions_unlogged_total 0$/m);
  reportRatio('Evaluate with the decision log', 'Without it', 'requests/s', column(samples, 'rate'), { atLeast: 0.6 });
});
