// One price band from tables and rules of three sizes, beside the peers.
import { entrant, rulewell } from '../support/contest.js';
import { alternate, reportRatio } from '../support/measure.js';
import { clipsPricing, jsonRulesPricing, zenPricing } from '../support/peers.js';
import { ordersFor, pricingRows, pricingRules, pricingTable } from '../support/pricing.js';

const UNIT = 'decisions/s';
const ours = { rows: [], rules: [] };

for (const size of [10, 1000, 10_000]) {
  const rows = pricingRows(size);
  const cases = ordersFor(rows);
  const table = await rulewell({ 'a.csv': pricingTable(rows) });
  const rules = await rulewell({ 'a.yaml': pricingRules(rows) });
  ours.rows.push(await entrant(cases, (inputs) => table.evaluate({ inputs }).outputs.band));
  ours.rules.push(await entrant(cases, (data) => +rules.evaluate({ facts: [{ template: 'order', data }] }).reason));
  const sides = [ours.rows.at(-1), ours.rules.at(-1)];
  await alternate(sides, 1);
  const peers = [await zenPricing(rows, cases), await jsonRulesPricing(rows, cases), clipsPricing(rows, cases)];
  const [byTable, byRules, zen, json, clips] = await alternate([...sides, ...peers]);
  const count = size.toLocaleString('en');
  reportRatio(`Table of ${count} rows`, 'zen-engine', UNIT, [byTable, zen], { atLeast: 50 });
  reportRatio(`Table of ${count} rows`, 'json-rules-engine', UNIT, [byTable, json], { atLeast: 50 });
  reportRatio(`Table of ${count} rows`, 'CLIPS', UNIT, [byTable, clips], { atLeast: 5 });
  reportRatio(`${count} rules`, 'CLIPS', UNIT, [byRules, clips], { atLeast: 2 });
  reportRatio(`${count} rules`, 'json-rules-engine', UNIT, [byRules, json]);
}

for (const [kind, [small, , large]] of Object.entries(ours)) {
  const costs = (await alternate([large, small])).map((rates) => rates.map((rate) => 1e6 / rate));
  reportRatio(`A decision on 10,000 ${kind}`, 'On 10', 'µs', costs, { atMost: 2 });
}
