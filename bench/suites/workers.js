// Two workers beside one, on work that is bound by deciding and on work that is not.
import assert from 'node:assert/strict';
import { ADMIN_TOKEN, asAdmin } from '../../test/support/age-model.js';
import { folderWith } from '../../test/support/folders.js';
import { startPostgres } from '../../test/support/postgres.js';
import { loader, residentMegabytes, startServer } from '../support/load.js';
import { alternate, column, reportRatio, suite } from '../support/measure.js';
import { ordersFor, pricingRows, pricingRules } from '../support/pricing.js';

const rows = pricingRows(1000);
const orders = ordersFor(rows, 1000);
const requests = orders.map(({ input }) => ({ facts: [{ template: 'order', data: input }] }));
const batch = { ruleset: 'rules', requests };
const singles = requests.map((request) => ({ ruleset: 'rules', ...request }));

async function ratesOf(loads, seconds, rounds) {
  const sides = loads.map((load) => () => load(seconds));
  await alternate(sides, 2);
  return column(await alternate(sides, rounds), 'rate');
}

await suite(async (t) => {
  const env = {
    RULEWELL_RULESET_ROOT: folderWith({ 'rules/a.yaml': pricingRules(rows) }),
    RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
    DATABASE_URL: (await (await startPostgres(t)).newDatabase()).url,
  };
  const services = await Promise.all(['2', '1'].map((count) => startServer(t, { ...env, RULEWELL_WORKERS: count })));
  for (const service of services) {
    // Calls at the same time take a connection each, and so reach both workers.
    for (const { items } of await Promise.all([1, 2].map(() => service.ok('POST /v1/evaluate/batch', batch))))
      assert.deepEqual(
        items.map(({ reason }) => Number(reason)),
        orders.map(({ answer }) => answer),
      );
  }

  const batches = services.map((service) => loader(service, '/v1/evaluate/batch', [batch], { connections: 8 }));
  const decisions = (await ratesOf(batches, 2, 7)).map((side) => side.map((rate) => rate * requests.length));
  reportRatio('Batches of 1,000, two workers', 'One worker', 'decisions/s', decisions, { atLeast: 1.7 });

  const [two, one] = services;
  const { token } = await two.ok('POST /v1/tokens', { name: 'till', can: ['decide'], rate: 1e6 }, asAdmin);
  const calls = (service, options) => loader(service, '/v1/evaluate', singles, options);
  const [onTwo, onOne, rated] = await ratesOf([calls(two), calls(one), calls(two, { token })], 1, 5);
  reportRatio('Single calls, two workers', 'One worker', 'requests/s', [onTwo, onOne]);
  reportRatio('The same, with a token that has a rate', 'With no rate', 'requests/s', [rated, onTwo]);
  const memory = services.map((service) => [residentMegabytes(service)]);
  reportRatio('Memory of two workers and their primary', 'One worker', 'MB', memory);
});
