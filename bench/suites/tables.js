// How a table's cost grows with its rows.
import { decide } from '../../dist/ruleset/decide.js';
import { compiled, runAt } from '../../test/support/rulesets.js';
import {
  alternate,
  heapMegabytes,
  median,
  millisecondsOf,
  rateOf,
  reportFigure,
  reportRatio,
} from '../support/measure.js';
import { ordersFor, pricingRows, pricingTable } from '../support/pricing.js';

const [small, large, huge] = [10, 10_000, 100_000].map((count) => ({ 'a.csv': pricingTable(pricingRows(count)) }));
const loading = (files) => () => millisecondsOf(() => compiled(files));
await loading(large)();
const loads = await alternate([loading(huge), loading(large)]);
reportFigure('Loading 10,000 rows', 'ms', median(loads[1]), { atMost: 1000 });
reportRatio('Loading 100,000 rows', '10,000', 'ms', loads, { atMost: 12 });
const kept = [];
const weighing = (files) => async () => {
  const before = heapMegabytes();
  kept.push(await compiled(files));
  return heapMegabytes() - before;
};
reportRatio('Memory for 100,000 rows', '10,000', 'MB', await alternate([weighing(huge), weighing(large)], 1), {
  atMost: 12,
});
kept.length = 0;
const deciding = async (files, count) => {
  const ruleset = await compiled(files);
  const questions = ordersFor(pricingRows(count)).map(({ order }) => ({ inputs: order }));
  const { limits } = runAt();
  const { startRun } = await import('../../dist/ruleset/decide.js');
  return () => 1e6 / rateOf((n) => decide(startRun(limits), ruleset, questions[n & 1023]));
};
const sides = [await deciding(large, 10_000), await deciding(small, 10)];
await alternate(sides, 1);
reportRatio('A decision on 10,000 rows', 'On 10', 'µs', await alternate(sides), { atMost: 2 });
