// Stateless evaluation with tracing off and on, beside a service with no OTEL_* setting.
import assert from 'node:assert/strict';
import { startCollector } from '../../test/support/collector.js';
import { folderWith } from '../../test/support/folders.js';
import { loader, startServer } from '../support/load.js';
import { alternate, column, reportRatio, suite } from '../support/measure.js';
import { ordersFor, pricingRows, pricingRules } from '../support/pricing.js';

const rows = pricingRows(1000);
const RULEWELL_RULESET_ROOT = folderWith({ 'rules/a.yaml': pricingRules(rows) });
const orders = ordersFor(rows, 1000);
const bodies = orders.map(({ input }) => ({ ruleset: 'rules', facts: [{ template: 'order', data: input }] }));

await suite(async (t) => {
  const [collector, down] = [await startCollector(t), await startCollector(t)];
  down.close();
  const on = { OTEL_EXPORTER_OTLP_ENDPOINT: collector.url };
  const cases = [
    ['Tracing off', { ...on, OTEL_SDK_DISABLED: 'true' }, { atLeast: 0.95 }],
    ['One request in 100 traced', { ...on, OTEL_TRACES_SAMPLER: 'traceidratio', OTEL_TRACES_SAMPLER_ARG: '0.01' }],
    ['Every request traced', on],
    ['The same, with the collector down', { OTEL_EXPORTER_OTLP_ENDPOINT: down.url }],
  ];
  const sides = [];
  for (const env of [{}, ...cases.map(([, settings]) => settings)]) {
    const service = await startServer(t, { RULEWELL_RULESET_ROOT, ...env });
    assert.equal(Number((await service.ok('POST /v1/evaluate', bodies[0])).reason), orders[0].answer);
    const load = loader(service, '/v1/evaluate', bodies);
    sides.push(() => load(1));
  }
  await alternate(sides, 3);
  const [plain, ...rates] = column(await alternate(sides, 25), 'rate');
  collector.exports.splice(1);
  assert.equal(collector.spans()[0].attributes['rulewell.ruleset'], 'rules');
  for (const [index, [work, , target]] of cases.entries())
    reportRatio(work, 'No `OTEL_*` setting', 'requests/s', [rates[index], plain], target);
});
