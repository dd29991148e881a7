// A plain table beside its twin with `in:` headers.
import { compiled } from '../../test/support/rulesets.js';
import { entrant, rulewell } from '../support/contest.js';
import { alternate, millisecondsOf, reportRatio } from '../support/measure.js';
import { ordersFor, plainPricingTable, pricingRows, pricingTable } from '../support/pricing.js';

const rows = pricingRows(10_000);
const texts = [plainPricingTable(rows), pricingTable(rows)];
const sides = [];
for (const text of texts) {
  const table = await rulewell({ 'a.csv': text });
  sides.push(await entrant(ordersFor(rows), (inputs) => table.evaluate({ inputs }).outputs.band));
}
await alternate(sides, 1);
const costs = (await alternate(sides, 11)).map((side) => side.map((rate) => 1e6 / rate));
reportRatio('A decision on 10,000 plain rows', 'Its `in:` twin', 'µs', costs, { atMost: 1.2 });

const loading = (text) => () => {
  globalThis.gc();
  return millisecondsOf(() => compiled({ 'a.csv': text }));
};
const [plain, twin, huge] = [...texts, plainPricingTable(pricingRows(100_000))].map(loading);
reportRatio('Loading 10,000 plain rows', 'Its `in:` twin', 'ms', await alternate([plain, twin], 7), { atMost: 2 });
reportRatio('Loading 100,000 plain rows', '10,000', 'ms', await alternate([huge, plain], 3), { atMost: 12 });
