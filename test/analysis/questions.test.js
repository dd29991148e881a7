// Interviews, diagnoses, checks and completions, through the service.
import t from 'tap';
import { dataFolder } from '../support/data-folders.js';
import { folderWith } from '../support/folders.js';
import { fact } from '../support/rulesets.js';
import { startService } from '../support/service.js';

const number = { type: 'number' };
const templates = [
  {
    name: 'x',
    slots: [
      { name: 'n', type: 'integer' },
      { name: 'k', type: 'symbol', allowed_values: ['a', 'b'] },
    ],
  },
  { name: 'y', slots: [{ name: 'n', type: 'integer' }] },
];
const rule = (name, where, action, more = [], salience = 0) => ({
  name,
  salience,
  when: [{ template: 'x', alias: 'p', where }, ...more],
  then: { action },
});
const rules = (...list) => ({ templates, module: 'm', rules: list });
const files = {
  'loan.yaml': {
    inputs: { income: { ...number, domain: '>= 0' }, debt: number, age: { type: 'integer' } },
    values: {
      ok: {
        criteria: [
          { id: 'adult', rule: 'age > 17' },
          { id: 'burden', title: 'Affordable', rule: 'debt < income * 0.4' },
        ],
      },
    },
    decision: 'ok',
  },
  'rates.csv': 'in:zone,in:kilos,out:price\nhome,< 2,low\nhome,,high\n',
  'rules.yaml': rules(
    rule('small', 'p.n < 10', 'allow', [], 5),
    rule('veto', 'p.k = "b"', 'deny'),
    rule('vouched', 'p.n < 99', 'allow', [{ exists: { template: 'y', where: 'n = p.n' } }], 9),
  ),
  'order.yaml': {
    inputs: {
      size: { type: 'enum', values: ['s', 'm', 'l'] },
      wrap: { type: 'boolean' },
      note: { type: 'string', optional: true },
      tags: { type: 'list', default: [] },
    },
    values: { fee: 'count(tags)' },
    constraints: [
      { input: 'size', one_of: '["s", "m", "l"]' },
      { input: 'wrap', one_of: 'if size = "l" then [false] else [true, false]' },
      {
        name: 'gift',
        when: 'wrap',
        constraints: [
          { input: 'tags', append: '"gift"' },
          { name: 'card', input: 'note', require: true },
        ],
      },
      { when: 'not(wrap)', input: 'note', forbid: true },
    ],
  },
};
const env = { RULEWELL_RULESET_ROOT: folderWith(files), RULEWELL_DATA_DIR: dataFolder() };
const root = t;
let service = await startService(root, env);

t.test('an interview survives a restart', async (t) => {
  const give = (inputs) => service.ok('POST /v1/evaluate', { ruleset: 'loan.yaml', session_id: 's', inputs });
  t.match(await give({}), {
    decision: 'undetermined',
    missing: ['income', 'debt', 'age'],
    next_question: { input: 'age', type: 'integer' },
  });
  t.match(await give({ age: 30, income: 1000 }), { missing: ['debt'], exact: true });
  await service.stop('SIGKILL');
  service = await startService(root, env);
  t.match(await give({ debt: 10 }), { decision: 'eligible', complete: true });
});

t.test('diagnose', async (t) => {
  const diagnose = (ruleset, request) => service.ok('POST /v1/diagnose', { ruleset, ...request });
  t.match(await diagnose('loan.yaml', { inputs: { age: 16, income: 1000, debt: 500 }, expected: 'eligible' }), {
    blockers: [{ id: 'adult' }, { id: 'burden', text: /Affordable/ }],
    changes: [
      { input: 'debt', from: 500, to: 399.99 },
      { input: 'age', from: 16, to: 18 },
    ],
  });
  t.match(await diagnose('rates.csv', { inputs: { zone: 'home', kilos: 5 }, expected: { price: 'low' } }), {
    blockers: [{ id: 'rates/2' }],
    changes: [{ input: 'kilos', to: 1.99 }],
  });
  t.match(await diagnose('rates.csv', { inputs: {}, expected: 'free' }), {
    changes: null,
    exact: true,
    diagnosis: /no input can/,
  });
  t.match((await diagnose('rules.yaml', { facts: [fact('x', { n: 1, k: 'b' })], expected: 'allow' })).blockers, [
    { id: 'm::veto', text: /overrode m::small/ },
    { id: 'm::vouched', text: /there is some y where n = p.n/ },
  ]);
  t.match((await diagnose('rules.yaml', { facts: [fact('x', { n: 50 })], expected: 'allow' })).blockers, [
    { id: 'm::vouched' },
    { id: 'm::small', text: /p.n < 10/ },
  ]);
});

t.test('check', async (t) => {
  const check = async (content) =>
    (await service.ok('POST /v1/check', { files: { 'a.yaml': JSON.stringify(content) } })).diagnostics;
  t.strictSame(await service.ok('POST /v1/check', { ruleset: 'rules.yaml' }), { ok: true, diagnostics: [] });
  t.match((await service.ok('POST /v1/check', { ruleset: 'rates.csv' })).diagnostics, [
    { code: 'gap', example: { zone: String } },
  ]);
  const joined = [{ template: 'y', alias: 'q', where: 'q.n = p.n' }];
  t.match(await check(rules(rule('a', 'p.n > 5', 'allow', joined), rule('b', 'p.n < 7', 'deny'))), [
    { code: 'conflict', example: { facts: [fact('x', { n: 6 }), fact('y', { n: 6 })] } },
  ]);
  t.strictSame(
    await check(
      rules(rule('a', 'p.n > 5', 'allow'), rule('b', 'p.n < 6', 'deny'), rule('c', 'p.n * p.n = 2', 'route')),
    ),
    [],
  );
  const counted = [{ aggregate: 'count', as: 'c', template: 'y' }, { where: 'c < 0' }];
  for (const never of [
    rule('a', 'p.k != "a" and p.k != "b"', 'allow'),
    rule('a', 'true', 'allow', counted),
    rule('a', 'true', 'allow', [{ not: { template: 'x' } }]),
  ]) {
    t.match(await check(rules(never)), [{ code: 'never_true' }]);
  }
  t.match(
    await check({ values: { v: { table: '../rates.csv' } } }),
    [{ code: 'unreadable_file' }],
    'given files cannot reach the disk',
  );
  t.equal((await service.call('POST /v1/check', { files: { '../a.yaml': '' } })).status, 400);
});

t.test('explain', async (t) => {
  const { items, next_cursor } = await service.ok('GET /v1/explain?ruleset=rules.yaml&limit=1&cursor=1');
  t.match(
    [items, next_cursor],
    [[{ id: 'm::veto', kind: 'rule', rule_text: 'when there is a x p, and p.k = "b": deny' }], '2'],
  );
  t.match((await service.ok('GET /v1/explain?ruleset=rates.csv')).items[1], {
    rule_text: 'when zone is home and kilos < 2, price is low',
    line: 2,
  });
});

t.test('constraints', async (t) => {
  const complete = (inputs, limit) => service.ok('POST /v1/complete', { ruleset: 'order.yaml', inputs, limit });
  const gifts = await complete({ note: 'hi' });
  t.strictSame(
    gifts.completions,
    ['s', 'm'].map((size) => ({ size, wrap: true, note: 'hi', tags: ['gift'] })),
  );
  t.strictSame(gifts.template.properties.size.enum, ['s', 'm']);
  t.match(await complete({}, 2), { completions: { length: 2 }, truncated: true });
  t.match(await complete({ size: 's', wrap: true }), {
    completions: { length: 0 },
    errors: [{ code: 'MISSING_REQUIRED_VALUE', scope: '/note', context: ['gift', 'card'] }],
  });
  const evaluate = (inputs) => service.call('POST /v1/evaluate', { ruleset: 'order.yaml', inputs });
  t.match((await evaluate({ wrap: true })).body, {
    complete: false,
    next_question: { input: 'note' },
    outputs: { fee: 1 },
  });
  t.match(await evaluate({ size: 'l', wrap: true }), {
    status: 422,
    body: { error: 'constraint_violation', errors: [{ scope: '/wrap', values: [false] }] },
  });
});
