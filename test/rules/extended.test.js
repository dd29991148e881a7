// Rules beyond Fathom's, one behaviour at a time.
import t from 'tap';
import { ask, compiled, fact, load } from '../support/rulesets.js';
import { TestSession } from './session.js';

const templates = [...'abc'].map((name) => ({
  name,
  slots: [
    { name: 'k', type: 'string' },
    { name: 'n', type: 'number' },
  ],
}));
const rulesOf = (rules, more) => ({
  'a.yaml': {
    templates,
    module: 'm',
    rules: rules.map(([when, then], index) => ({ name: `r${index}`, when, then })),
    ...more,
  },
});
const p = (template, more) => ({ template, alias: 'p', ...more });
const derive = (template, set = {}) => ({ assert: [{ template, set, logical: true }] });

const open = TestSession.of;

t.test('supports', async (t) => {
  const session = await open(
    rulesOf([
      [[p('a')], derive('b')],
      [[p('b')], derive('c')],
      [[p('c')], derive('b')],
    ]),
  );
  const { trace } = session.evaluate([fact('a', { k: '1' }), fact('a', { k: '2' })], { explain: true });
  t.match(trace[1].matched, [{ template: 'b', derived_by: [{ rule: 'm::r0', matched: [{ template: 'a' }] }] }]);
  session.retract('a', { k: '1' });
  t.equal(session.all('c').length, 1, 'one of two supports is enough');
  session.retract('a');
  t.strictSame([session.all('b'), session.all('c')], [[], []], 'facts cannot hold each other up');
  session.evaluate([fact('a', {})]);
  session.evaluate([fact('b', {})]);
  session.retract('a');
  t.equal(session.all('c').length, 1, 'what a client also asserted stays');
});

t.test('a rule that contradicts itself is stopped and named', async (t) => {
  const ruleset = await compiled(rulesOf([[[{ not: { template: 'a' } }], derive('a')]]));
  t.throws(() => ask(ruleset, { facts: [] }, { firings: 100 }), { code: 'limit_exceeded', message: /m::r0/ });
});

t.test('aggregates stay exact, and windows move', async (t) => {
  const over = (aggregate) => ({ aggregate, of: 'p.n', as: `the_${aggregate}`, ...p('a', { within: 60 }) });
  const kinds = ['count', 'sum', 'min', 'max', 'mean', 'distinct', 'list'];
  const session = await open(
    rulesOf([[kinds.map(over), { action: 'allow', reason: kinds.map((kind) => `{the_${kind}}`).join(' ') }]]),
  );
  t.equal(session.evaluate().reason, '0 0 null null null 0 []');
  session.evaluate([1e18, 0.1].map((n) => fact('a', { n })));
  session.retract('a', { n: 1e18 });
  t.equal(session.after(30).evaluate([fact('a', { n: 0.2 })]).reason, '2 0.3 0.1 0.2 0.15 2 [0.1, 0.2]');
  t.match(session.after(31).evaluate([fact('a', { n: 0.2 })]), {
    reason: '1 0.2 0.2 0.2 0.2 1 [0.2]',
    warnings: [/count it once/],
  });
  t.equal(session.all('a').length, 2, 'a fact outlives its window');
});

t.test('under a policy a denial stands, its effects run once, and it goes with its cause', async (t) => {
  const deny = [
    [p('a'), { not: { template: 'b', where: 'k = p.k' } }],
    { action: 'deny', assert: [{ template: 'c' }] },
  ];
  const session = await open(rulesOf([deny], { policy: { default_decision: 'allow' } }));
  t.equal(session.evaluate([fact('a', { k: 'x' })]).decision, 'deny');
  session.retract('c');
  t.match(session.evaluate([], { explain: true }), { decision: 'deny', trace: [{ rule: 'm::r0', standing: true }] });
  t.strictSame(session.all('c'), []);
  t.equal(session.evaluate([fact('b', { k: 'x' })]).decision, 'allow');
});

t.test('an upgrade keeps what unchanged rules hold, and drops what removed ones did', async (t) => {
  const rules = [
    [[p('a', { within: 60 })], { action: 'allow', ...derive('b') }],
    [[p('a')], derive('c')],
  ];
  const session = await open(rulesOf(rules));
  session.evaluate([fact('a', {})]);
  t.strictSame(session.evaluate([], { to: await compiled(rulesOf(rules.slice(0, 1))) }).rule_trace, []);
  t.strictSame([session.all('b').length, session.all('c').length], [1, 0]);
  session.after(61).evaluate();
  t.strictSame(session.all('b'), []);
});

t.test('richer slots, FEEL and uses', async (t) => {
  const slots = [
    { name: 'day', type: 'date', required: true },
    { name: 'vip', type: 'boolean' },
    { name: 'tier', type: 'enum', values: ['low', 'high'] },
    { name: 'prices', type: 'list', items: { type: 'number' }, default: [] },
    { name: 'code', type: 'string', pattern: '^[A-Z]+$', optional: true },
  ];
  const when = [
    p('order', {
      conditions: [{ slot: 'vip', expression: 'equals(true)' }],
      where: 'p.day < today() and sum(p.prices * 2) > caps({tier: p.tier}).most',
    }),
  ];
  const then = {
    action: 'deny',
    reason: '{p.day + duration("P1D")} a{3} {"k": {p.code}}',
    modify: [{ fact: 'p', set: { vip: false } }],
  };
  const files = {
    ...rulesOf([[when, then]], { templates: [{ name: 'order', slots }], uses: { caps: 'caps.csv' } }),
    'caps.csv': 'in:tier,out:most\nlow,=5',
  };
  const session = await open(files);
  t.equal(
    session.evaluate([fact('order', { day: '2024-02-28', vip: true, prices: [1, 2] })]).reason,
    '2024-02-29 a{3} {"k": null}',
  );
  t.strictSame(session.all('order'), [{ day: '2024-02-28', vip: false, tier: 'low', prices: [1, 2], code: null }]);
  t.equal(session.retract('order', { prices: [1, 2] }), 1);
  for (const [field, value] of [
    ['day', 'soon'],
    ['vip', 1],
    ['tier', 'mid'],
    ['code', 'a'],
  ]) {
    t.throws(
      () => session.evaluate([fact('order', { day: '2024-01-01', [field]: value })]),
      { extras: { field } },
      field,
    );
  }
});

t.test('load diagnostics', async (t) => {
  const allow = { action: 'allow' };
  const cases = [
    [[p('a', { where: 'p.m > 1' })], allow, 'unknown_name'],
    [[p('a', { where: 'p.n' })], allow, 'type_mismatch'],
    [[{ not: p('a') }, { where: 'p.n > 1' }], allow, 'unknown_name'],
    [[{ aggregate: 'sum', of: 'p.k', as: 'x', ...p('a') }], allow, 'type_mismatch'],
    [[{ aggregate: 'sum', as: 'x', ...p('a') }], allow, 'missing_key'],
    [[{ not: p('a'), where: 'true' }], allow, 'unknown_key'],
    [[p('a')], { retract: ['q'] }, 'unknown_name'],
    [[p('a')], derive('b', { n: 'p.k' }), 'type_mismatch'],
    [[p('a')], { ...allow, reason: '{p.nn}' }, 'unknown_name'],
    [[p('a', { within: 7200 })], allow, 'outlives_session'],
  ];
  for (const [when, then, code] of cases)
    t.match(
      (await load(rulesOf([[when, then]]))).diagnostics,
      { length: 1, 0: { code } },
      JSON.stringify([when, then]),
    );
});
