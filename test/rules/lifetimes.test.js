// When rules are in force, how long facts last, and what a rule's own changes do to it.
import t from 'tap';
import { ask, compiled, fact, load, NOW } from '../support/rulesets.js';
import { TestSession } from './session.js';

const slots = [
  { name: 'k', type: 'string' },
  { name: 'n', type: 'number' },
  { name: 'at', type: 'datetime' },
];
const filesOf = (rules, { a, b, ...more } = {}) => ({
  'a.yaml': {
    templates: [
      { name: 'a', slots, ...a },
      { name: 'b', slots, ...b },
    ],
    module: 'm',
    rules: rules.map((rule, index) => ({ name: `r${index}`, when: [p('a')], then: { action: 'deny' }, ...rule })),
    ...more,
  },
});
const p = (template, more) => ({ template, alias: 'p', ...more });
const at = (seconds) => new Date((NOW + seconds) * 1000).toISOString();
const policy = { default_decision: 'allow' };
const open = (...args) => TestSession.of(filesOf(...args));

t.test('a value that is not valid, or a slip for a key, still loads and is told of', async (t) => {
  const rule = { enabled: 'maybe', from: '1/2/2020', until: [1], no_loop: 2, enable: false };
  const files = filesOf([rule], { a: { transient: 'always', time: 'k' } });
  const { ruleset, diagnostics } = await load(files);
  t.same([diagnostics.length, [...new Set(diagnostics.map(({ severity }) => severity))]], [7, ['warning']]);
  const { rule_trace, warnings } = ask(ruleset, { facts: [fact('a', {})] });
  t.same([rule_trace, warnings.length], [['m::r0'], 7]);
  const twice = { ...filesOf([{}]), 'b.yaml': { templates: [{ name: 'a', slots, transient: true }] } };
  t.match((await load(twice)).diagnostics, [{ severity: 'warning', message: /another "transient"/ }]);
});

t.test('a standing match begins and ceases to count with its dates', async (t) => {
  const then = { action: 'deny', assert: [{ template: 'b', logical: true }] };
  const session = await open([{ from: at(10), until: at(20), then }], { policy });
  const state = (...facts) => [session.restore().evaluate(facts).decision, session.all('b').length];
  t.same(state(fact('a', {})), ['allow', 0]);
  t.equal(session.after(10).evaluate([], { dry_run: true }).decision, 'deny');
  t.equal(session.after(-1).evaluate().decision, 'allow', 'a dry run does not move the calendar');
  session.after(1);
  t.same(state(), ['deny', 1]);
  session.after(-1);
  t.same(state(), ['deny', 1], 'nor does a slower clock move it back');
  session.after(11).compact();
  t.same(state(), ['allow', 0]);
});

t.test('a session stored when the keys were ignored opens, and heeds them', async (t) => {
  const then = { action: 'deny', assert: [{ template: 'b', logical: true }] };
  for (const keys of [{ enabled: false }, { until: '2001-01-01' }]) {
    const session = await open([{ then }], { policy });
    session.evaluate([fact('a', {})]);
    session.live = (await open([{ then, ...keys }], { policy })).live;
    t.same([session.restore().evaluate().decision, session.all('b')], ['allow', []]);
    t.equal(session.restore().evaluate().decision, 'allow');
  }
});

t.test('no_loop', async (t) => {
  const when = [p('a'), { template: 'b', alias: 'q' }];
  const modify = [{ fact: 'p', set: { n: 'p.n - q.n' } }];
  const facts = [fact('a', { n: 100 }), fact('b', { n: 10 }), fact('b', { n: 1 })];
  const plain = await open([{ no_loop: true, when, then: { modify } }]);
  plain.evaluate(facts);
  plain.restore().evaluate();
  t.match(plain.all('a'), [{ n: 89 }], 'a match that was waiting keeps its turn');
  const session = await open([{ no_loop: true, when, then: { action: 'deny', modify } }], { policy });
  t.same([session.evaluate(facts).decision, session.restore().evaluate().decision], ['deny', 'deny']);
  t.match(session.all('a'), [{ n: 89 }]);
});

t.test('a transient fact', async (t) => {
  const then = { action: 'deny', assert: [{ template: 'b', logical: true }] };
  const session = await open([{ then }], { policy, a: { transient: true } });
  t.equal(session.evaluate([fact('a', {})]).decision, 'deny');
  t.same([session.all('a'), session.all('b'), new Set(session.journal)], [[], [], new Set(['{}'])]);
  session.assert(fact('a', {}));
  t.equal(session.restore().evaluate([], { dry_run: true }).decision, 'deny');
  t.same([session.evaluate().decision, session.restore().evaluate().decision], ['deny', 'allow']);
});

t.test('a transient fact takes as many steps in a large session as in a small one', async (t) => {
  const q = (where) => ({ template: 'b', alias: 'q', where });
  const rules = [
    { when: [p('a'), q('q.k = p.k and q.at < now()')], then: { action: 'deny', reason: '{today()}' } },
    { when: [p('a'), { not: [q('q.k = p.k'), { template: 'b', alias: 'r', where: 'r.n = q.n + 1' }] }] },
    { when: [p('b'), { any: [{ template: 'a', alias: 'q', where: 'q.k = p.k' }, { where: 'p.n < 0' }] }] },
  ];
  const stepsAmong = async (length) => {
    const session = await open(rules, { policy, a: { transient: true } });
    session.evaluate(Array.from({ length }, (_, n) => fact('b', { k: `k${n}`, n, at: at(-1) })));
    t.same(session.evaluate([fact('a', { k: 'k5' })]).rule_trace, ['m::r0', 'm::r2']);
    return session.run.limits.work - session.run.work;
  };
  t.equal(await stepsAmong(2000), await stepsAmong(20));
});

t.test('event time', async (t) => {
  const when = [{ aggregate: 'count', as: 'recent', template: 'a', within: 60 }];
  const files = filesOf([{ when, then: { action: 'deny', reason: '{recent}' } }], {
    policy,
    a: { time: 'at', ttl: 100 },
  });
  const session = await TestSession.of(files);
  const event = (seconds) => fact('a', { at: at(seconds) });
  const late = session.evaluate([-200, -70, -50, 3].map(event));
  t.same([late.reason, late.warnings, session.all('a').length], ['2', undefined, 3]);
  t.match(session.evaluate([event(30), fact('a', {})]), {
    reason: '3',
    warnings: [/is in the future/, /gives no time/],
  });
  t.equal(session.after(11).evaluate([event(-50)]).reason, '2', 'sending an event again does not renew it');
  t.equal(session.after(20).evaluate([], { dry_run: true }).reason, '3');
  t.equal(session.evaluate().reason, '3');
  t.equal(session.after(60).restore().evaluate().reason, '0');
});

t.test('an early event meets its rules when its time comes, even in an upgrade', async (t) => {
  const rules = [{ when: [p('a', { within: 60 })], then: { action: 'route' } }];
  const session = await open(rules, { a: { time: 'at' } });
  t.equal(session.evaluate([fact('a', { at: at(30) })]).decision, 'deny');
  const next = filesOf(rules, { a: { time: 'at' }, description: 'next' });
  t.equal((await session.after(30).upgrade(next)).decision, 'route');
});

t.test('one fact with no session is held to dates and to its own time', async (t) => {
  const then = { action: 'route' };
  const dated = await compiled(filesOf([{ until: '2020-12-31', then }]));
  t.equal(ask(dated, { facts: [fact('a', {})] }).decision, 'deny');
  const aging = await compiled(filesOf([{ then }], { a: { time: 'at', ttl: 10 } }));
  t.same(
    [-5, -15].map((seconds) => ask(aging, { facts: [fact('a', { at: at(seconds) })] }).decision),
    ['route', 'deny'],
  );
});
