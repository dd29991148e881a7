// How long one request, the worst that the limits allow, keeps another waiting; and what it takes in memory.
import assert from 'node:assert/strict';
import { request } from 'node:http';
import { folderWith, writeFiles } from '../../test/support/folders.js';
import { fact, note, notes } from '../../test/support/rulesets.js';
import { TOKEN } from '../../test/support/service.js';
import { longestWaitDuring, peakMegabytes, startServer } from '../support/load.js';
import { alternate, millisecondsOf, reportFigure, reportRatio, suite, times } from '../support/measure.js';
import { pricingRows, pricingRules, pricingTable } from '../support/pricing.js';

const ROUNDS = 3;
const small = (count) => times(count, (n) => note(`note ${n}`));
const YARDSTICK = JSON.stringify({ facts: small(100_000) });

const counter = { name: 'n', slots: [{ name: 'n', type: 'integer' }] };
const rule = (when, then) => ({ templates: [counter], module: 'm', rules: [{ name: 'r', when, then }] });
const pattern = (alias) => ({ template: 'n', alias });
const RULESETS = {
  'notes/a.yaml': notes(),
  'moving/a.yaml': notes(),
  'lists/a.yaml': { values: { list: 'for i in 1..50000 return i' } },
  'cross/a.yaml': rule([...'abcd'].map(pattern), { action: 'allow' }),
  'endless/a.yaml': rule([pattern('a')], { assert: [{ template: 'n', set: { n: 'a.n + 1' } }] }),
  'table/a.csv': pricingTable(pricingRows(10)),
};

const evaluate = (body) => ['POST /v1/evaluate', body];
const expression = (text, inputs) => ['POST /v1/expression', { expression: text, inputs }];
const wide = (count) => Object.fromEntries(times(count, (n) => [n.toString(36).padStart(5, 'k'), 0]));
const publish = (name, content) => (round) => [
  'POST /v1/rulesets',
  { name: `${name.replace('.', '-')}${round}`, files: { [name]: `${content}\n# ${round}` } },
];

/** Each is its name, the status that it gets, and what makes its call for one round. */
const WORST = [
  ['Splitting 22,000 spaces', [200, 422], () => expression('count(split(s, " *, *| "))', { s: ' '.repeat(22_000) })],
  ['Nested loops of a billion turns', 422, () => expression('for a in 1..1000, b in 1..1000, c in 1..1000 return a')],
  [
    'An expression of 20,000 characters',
    200,
    (round) => expression(`[${times(3300, (n) => `x+${(n + round) % 999}`)}]`, { x: 1 }),
  ],
  ['A reply of 3 million numbers', 200, () => expression('for i in 1..3000000 return i')],
  [
    'A batch whose items each make 50,000',
    422,
    () => ['POST /v1/evaluate/batch', { ruleset: 'lists', requests: times(2000, () => ({})) }],
  ],
  [
    'A batch of 10,000',
    200,
    () => [
      'POST /v1/evaluate/batch',
      { ruleset: 'notes', requests: times(10_000, (n) => ({ facts: [note(`${n}`)] })) },
    ],
  ],
  ['3 million empty facts', 422, () => evaluate({ ruleset: 'notes', facts: times(3_000_000, () => ({})) })],
  ['An object of 900,000 keys', 200, () => evaluate({ ruleset: 'table', inputs: wide(900_000) })],
  [
    'A cross product of 1,000 facts',
    422,
    () => evaluate({ ruleset: 'cross', facts: times(1000, (n) => fact('n', { n })) }),
  ],
  [
    'An endless rule, in a session',
    422,
    (round) => evaluate({ ruleset: 'endless', session_id: `e${round}`, facts: [fact('n', { n: 0 })] }),
  ],
  ['100,000 facts, with their trace', 200, () => evaluate({ ruleset: 'notes', facts: small(100_000), explain: true })],
  [
    'Loading a session with 100,000 facts',
    200,
    (round) => evaluate({ ruleset: 'moving', session_id: `s${round}`, facts: small(100_000) }),
  ],
  ['Reading them all', 200, (round) => ['POST /v1/query', { session_id: `s${round}`, template: 'note' }]],
  ['Upgrading it', 200, (round) => evaluate({ ruleset: 'moving', session_id: `s${round}`, facts: [], upgrade: true })],
  ['Publishing a table of 100,000 rows', 201, publish('a.csv', pricingTable(pricingRows(100_000)))],
  ['Publishing 10,000 rules', 201, publish('a.yaml', pricingRules(pricingRows(10_000)))],
];

/** This process also times the other request, so it must not be busy with a large reply. */
function statusOf(server, route, bytes) {
  const [method, path] = route.split(' ');
  const headers = {
    authorization: `Bearer ${TOKEN}`,
    'content-length': bytes.length,
    'idempotency-key': `${Math.random()}`,
  };
  return new Promise((resolve, reject) => {
    request(server.url + path, { method, headers }, (reply) =>
      reply.resume().on('end', () => resolve(reply.statusCode)),
    )
      .on('error', reject)
      .end(bytes);
  });
}

await suite(async (t) => {
  const root = folderWith(RULESETS);
  const env = { RULEWELL_RULESET_ROOT: root, RULEWELL_ADMIN_TOKEN: TOKEN, RULEWELL_DECISION_LOG: '1' };
  const other = { ruleset: 'notes', session_id: 'other', facts: [], dry_run: true };
  const service = await startServer(t, env);
  for (const [work, status, callOf] of WORST.filter(([name]) => name.match(process.env.ONLY ?? ''))) {
    if (work.startsWith('Upgrading')) writeFiles(root, { 'moving/a.yaml': notes('route') });
    await service.ok('GET /v1/rulesets');
    const calls = times(ROUNDS, callOf).map(([route, body]) => [route, Buffer.from(JSON.stringify(body))]);
    const waiting = async () => {
      const send = async () => assert.ok([status].flat().includes(await statusOf(service, ...calls.shift())), work);
      return (await longestWaitDuring(service, other, send)).wait;
    };
    const parsing = () => millisecondsOf(() => JSON.parse(YARDSTICK));
    reportRatio(work, 'JSON.parse', 'ms', await alternate([waiting, parsing], ROUNDS), { atMost: 5 });
  }

  const fresh = await startServer(t, env);
  const requests = times(2000, () => ({}));
  assert.equal((await fresh.call('POST /v1/evaluate/batch', { ruleset: 'lists', requests })).status, 422);
  reportFigure('Peak memory for the batch that is refused', 'MB', peakMegabytes(fresh));
});
