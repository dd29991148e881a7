// One price band from tables and rules of three sizes, beside the peers.
import { entrant, rulewell } from '../support/contest.js';
import { alternate, reportRatio } from '../support/measure.js';
import { clipsPricing, jsonLogicPricing, jsonRulesPricing, zenPricing } from '../support/peers.js';
import { ordersFor, pricingRows, pricingRules, pricingTable } from '../support/pricing.js';

const UNIT = 'decisions/s';

async function oursAt(size) {
  const rows = pricingRows(size);
  const cases = ordersFor(rows);
  const table = await rulewell({ 'a.csv': pricingTable(rows) });
  const rules = await rulewell({ 'a.yaml': pricingRules(rows) });
  const sides = [
    await entrant(cases, (inputs) => table.evaluate({ inputs }).outputs.band),
    await entrant(cases, (data) => +rules.evaluate({ facts: [{ template: 'order', data }] }).reason),
  ];
  await alternate(sides, 1);
  return { rows, cases, sides };
}

const sizes = [await oursAt(10), await oursAt(1000), await oursAt(10_000)];
for (const [index, kind] of ['rows', 'rules'].entries()) {
  const rates = await alternate([sizes[2].sides[index], sizes[0].sides[index]], 11);
  const costs = rates.map((side) => side.map((rate) => 1e6 / rate));
  reportRatio(`A decision on 10,000 ${kind}`, 'On 10', 'µs', costs, { atMost: 2 });
}

for (const { rows, cases, sides } of sizes) {
  const peers = [await zenPricing(rows, cases), await jsonRulesPricing(rows, cases), clipsPricing(rows, cases)];
  const [byTable, byRules, zen, json, clips] = await alternate([...sides, ...peers]);
  const count = rows.length.toLocaleString('en');
  reportRatio(`Table of ${count} rows`, 'zen-engine', UNIT, [byTable, zen], { atLeast: 50 });
  reportRatio(`Table of ${count} rows`, 'json-rules-engine', UNIT, [byTable, json], { atLeast: 50 });
  reportRatio(`Table of ${count} rows`, 'CLIPS', UNIT, [byTable, clips], { atLeast: 5 });
  reportRatio(`${count} rules`, 'CLIPS', UNIT, [byRules, clips], { atLeast: 2 });
  reportRatio(`${count} rules`, 'json-rules-engine', UNIT, [byRules, json]);
}

for (const [size, atLeast] of [
  [10, 1],
  [100, 6],
  [1000, 200],
]) {
  const { rows, cases, sides } = sizes.find(({ rows }) => rows.length === size) ?? (await oursAt(size));
  const contest = [sides[0], await jsonLogicPricing(rows, cases)];
  await alternate(contest, 2);
  const work = `Table of ${size.toLocaleString('en')} rows`;
  reportRatio(work, 'json-logic-engine', UNIT, await alternate(contest, 11), { atLeast });
}
