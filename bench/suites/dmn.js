// A DMN table beside its CSV twin, and that table and a lending model beside the DMN engines for Node.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { compiled } from '../../test/support/rulesets.js';
import { entrant, rulewell } from '../support/contest.js';
import { APPLICATIONS, DMN_1_1, DMN_1_3, lendingModel, pricingModel } from '../support/dmn-models.js';
import { dmnElements, dmnElementsParsedOnce, dmnEvalJs, imicrosInterpreter } from '../support/dmn-peers.js';
import { alternate, millisecondsOf, reportRatio } from '../support/measure.js';
import { ordersFor, plainPricingTable, pricingRows } from '../support/pricing.js';

const rows = pricingRows(10_000);
const orders = ordersFor(rows);

async function ours(xml) {
  const model = await rulewell({ 'a.dmn': xml });
  return (name, inputs) => model.evaluate({ inputs }).outputs[name];
}

async function besideCsv(policy) {
  const xml = pricingModel(DMN_1_3, rows, policy);
  const csv = `hit policy: ${policy.toLowerCase()}\n${plainPricingTable(rows)}`;
  const [decide, table] = [await ours(xml), await rulewell({ 'a.csv': csv })];
  const sides = [
    await entrant(orders, (inputs) => decide('Band', inputs)),
    await entrant(orders, (inputs) => table.evaluate({ inputs }).outputs.band),
  ];
  await alternate(sides, 1);
  const costs = (await alternate(sides, 11)).map((side) => side.map((rate) => 1e6 / rate));
  reportRatio(`A decision on 10,000 DMN rules, ${policy}`, 'Its CSV twin', 'µs', costs, { atMost: 1.5 });
  return [{ 'a.dmn': xml }, { 'a.csv': csv }];
}

await besideCsv('FIRST');
const loading = (await besideCsv('UNIQUE')).map((files) => () => millisecondsOf(() => compiled(files)));
reportRatio('Loading them', 'Its CSV twin', 'ms', await alternate(loading, 5));

/** The collection before each round makes V8 drop optimised code, and a large model takes a while to get it back. */
const warmed = (measure) => async () => {
  await measure();
  await measure();
  return measure();
};

/** Both sides run the same file, and make the decision `name` with all that it requires. */
async function contest(work, peer, xml, load, name, cases, id = name) {
  const [decide, byPeer] = [await ours(xml), await load(xml)];
  const sides = [
    await entrant(cases, (inputs) => decide(name, inputs)),
    await entrant(cases, (input) => byPeer(id, input)),
  ];
  reportRatio(work, peer, 'decisions/s', await alternate(sides.map(warmed), 5), { atLeast: 100 });
}

const LENDING = readFileSync(new URL('../../rulesets/lending/lending.dmn', import.meta.url), 'utf8');
const lending = await rulewell({ 'a.dmn': LENDING });
const answers = APPLICATIONS.map(({ original }) => lending.evaluate({ inputs: original }).outputs);
const applications = (key) => APPLICATIONS.map((each, n) => ({ input: each[key], answer: answers[n].Outcome }));

/** That the rewritten model is the same model, in each of its decisions. */
async function checkLending(decide, count) {
  for (const [n, { input }] of APPLICATIONS.slice(0, count).entries())
    for (const [name, answer] of Object.entries(answers[n])) {
      const short = name.replace(/ (\w)/g, (_, letter) => letter.toUpperCase());
      assert.deepEqual(await decide(short, input), answer, `${name} of application ${n}`);
    }
}

await checkLending(await ours(lendingModel(DMN_1_1)), APPLICATIONS.length);
await checkLending(await dmnElementsParsedOnce(lendingModel(DMN_1_3)), APPLICATIONS.length);
await checkLending(await dmnEvalJs(lendingModel(DMN_1_1)), 100);

const PEERS = [
  ['dmn-eval-js', DMN_1_1, dmnEvalJs],
  ['imicros-feel-interpreter', DMN_1_3, imicrosInterpreter],
  ['dmn-elements, parsed once', DMN_1_3, dmnElementsParsedOnce],
];
for (const [peer, version, load] of PEERS)
  await contest('DMN table of 10,000 rules', peer, pricingModel(version, rows, 'FIRST'), load, 'Band', orders);

const original = LENDING.replace(/xmlns="[^"]*"/, `xmlns="${DMN_1_3}"`);
await contest('Lending', 'dmn-elements', original, dmnElements, 'Outcome', applications('original'), 'outcome');
for (const [peer, version, load] of PEERS)
  await contest('Lending as tables', peer, lendingModel(version), load, 'Outcome', applications('input'));
