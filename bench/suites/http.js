// Stateless evaluation over HTTP, beside a bare echo.
import assert from 'node:assert/strict';
import { folderWith } from '../../test/support/folders.js';
import { loader, startServer } from '../support/load.js';
import { alternate, reportRatio, suite } from '../support/measure.js';
import { ordersFor, pricingRows, pricingRules } from '../support/pricing.js';

await suite(async (t) => {
  const rows = pricingRows(1000);
  const service = await startServer(t, { RULEWELL_RULESET_ROOT: folderWith({ 'pricing/a.yaml': pricingRules(rows) }) });
  const echo = await startServer(t, {}, 'bare-server.js');
  const orders = ordersFor(rows);
  const bodies = orders.map(({ order }) => ({ ruleset: 'pricing', facts: [{ template: 'order', data: order }] }));
  for (const [index, body] of bodies.entries())
    assert.equal((await service.ok('POST /v1/evaluate', body)).reason, `${orders[index].answer}`);

  const sides = [loader(service, '/v1/evaluate', bodies), loader(echo, '/echo', bodies)];
  await alternate(sides, 1);
  const samples = await alternate(sides);
  const only = (key) => samples.map((side) => side.map((sample) => sample[key]));
  reportRatio('Evaluate, 1,000 rules', 'Fastify echo', 'requests/s', only('rate'), { atLeast: 0.8 });
  reportRatio('Its p99', 'Fastify echo', 'ms', only('p99'), { atMost: 1.5 });
});
