// What time, instants, nulls and misleading text do to rules, one case at a time.
import t from 'tap';
import { ask, compiled, fact, NOW } from '../support/rulesets.js';
import { TestSession } from './session.js';

const slots = [
  { name: 'k', type: 'string' },
  { name: 'n', type: 'integer' },
  { name: 'age', type: 'number', optional: true },
  { name: 'at', type: 'datetime', default: '2020-01-01T00:00:00Z' },
  { name: 'span', type: 'duration', default: 'P1D' },
  { name: 'due', type: 'date' },
  { name: 'roles', type: 'list', items: { type: 'string' } },
  { name: 'stops', type: 'list', items: { type: 'object', fields: { at: { type: 'datetime' } } } },
  { name: 'home', type: 'object', fields: { floor: { type: 'number', optional: true } } },
];
const policy = { default_decision: 'allow', combine: 'deny_overrides' };
const DENY = { action: 'deny' };
const p = (more, template = 'a') => ({ template, alias: 'p', ...more });
const q = (more, template = 'b') => ({ template, alias: 'q', ...more });
const on = (slot, expression) => p({ conditions: [{ slot, expression }] });
const tested = (test) => [
  p({ conditions: [{ slot: 'at', bind: '?a' }] }),
  q({ conditions: [{ slot: 'at', bind: '?b' }, { test }] }),
];
const [a, b] = ['a', 'b'].map(
  (template) =>
    (data = {}) =>
      fact(template, data),
);
const iso = (seconds) => new Date((NOW + seconds) * 1000).toISOString();

function rulesOf(rules, { ttl, files, ...more } = {}) {
  const templates = [...'abc'].map((name) => ({ name, slots, ttl }));
  const named = rules.map(([when, then = DENY, salience], index) => ({ name: `r${index}`, salience, when, then }));
  return { 'a.yaml': { templates, module: 'm', rules: named, policy, ...more }, ...files };
}
const open = (...args) => TestSession.of(rulesOf(...args));
const once = async (when, facts, more) => ask(await compiled(rulesOf([[when]], more)), { facts });
const caps = (most, other = 1) => ({
  uses: { caps: 'caps.csv', other: 'other.csv' },
  files: { 'caps.csv': `in:k,out:most\nx,=${most}`, 'other.csv': `in:k,out:most\nx,=${other}` },
});

t.test('upgrades', async (t) => {
  const logging = (reason, where) => [[[p({ where })], { action: 'deny', reason, assert: [{ template: 'c' }] }]];
  const after = async (before, now) => {
    const session = await TestSession.of(before);
    session.evaluate([a({ k: 'x' })]);
    session.retract('c');
    const { rule_trace } = await session.upgrade(now);
    return [rule_trace.length, session.all('c').length];
  };
  const plain = (rules, more) => rulesOf(rules, { ...more, policy: undefined });
  const calling = logging('', 'caps({k: p.k}).most > 0');
  t.strictSame(
    await after(plain(logging('over the caps'), caps(1)), plain(logging('over the caps'), caps(2))),
    [0, 0],
    'a name in a reason',
  );
  t.strictSame(await after(plain(calling, caps(1)), plain(calling, caps(1, 2))), [0, 0], 'another table');
  t.strictSame(await after(plain(calling, caps(1)), plain(calling, caps(2))), [1, 0], 'its own table, to no effect');
  t.strictSame(
    await after(plain(calling, caps(0)), plain(calling, caps(2))),
    [1, 1],
    'its own table, so that it matches',
  );
  t.strictSame(await after(plain(logging('one')), plain(logging('two'))), [1, 0], 'a new reason is given');
  t.strictSame(
    await after(plain(logging('')), plain(logging('', 'p.n = 0'))),
    [1, 1],
    'a changed rule meets every fact',
  );

  const halting = (salience) => [
    [[p()], { action: 'route', halt: true }, salience],
    [[p()], DENY],
  ];
  const session = await open(halting(-1));
  t.equal(session.evaluate([a()]).decision, 'deny');
  t.equal((await session.upgrade(rulesOf(halting(1)))).decision, 'route', 'a halt comes where a new session has it');

  const chain = (reason) => [
    [[p()], { assert: [{ template: 'c' }] }],
    [[p({}, 'c')], { ...DENY, reason }, 10],
    [[p()], { action: 'allow' }, 5],
  ];
  const chained = await open(chain('one'), { policy: {} });
  t.equal(chained.evaluate([a()]).decision, 'deny');
  t.match(
    await chained.upgrade(rulesOf(chain('two'), { policy: {} })),
    { decision: 'deny', reason: 'two' },
    'an asserted fact comes in its turn',
  );
  t.equal((await chained.after(9).upgrade(rulesOf(chain('two'), { ttl: 5 }))).decision, 'allow', 'a new ttl');
});

t.test('the clock', async (t) => {
  const timed = [[[p({ where: 'p.at > now()' })], { action: 'allow' }]];
  for (const refresh of [false, true]) {
    const session = await open(timed, { policy: undefined });
    session.assert(a({ at: iso(5) }));
    t.equal(session.after(9).evaluate([], { refresh }).decision, refresh ? 'deny' : 'allow', `refresh: ${refresh}`);
  }
  const starting = await open([
    [[p({ where: 'p.at < now()' })], { assert: [{ template: 'c', set: { at: 'now()' } }] }],
  ]);
  starting.evaluate([a({ at: iso(5) })]);
  for (const _round of [0, 1]) starting.after(9).restore().evaluate();
  t.strictSame(starting.all('c').length, 1, 'an effect comes when its time does, and once');

  const hours = await open([[[{ where: `now() in [@"${iso(5)}"..@"${iso(15)}"]` }]]]);
  t.strictSame(
    [0, 10, 10].map((seconds) => hours.after(seconds).restore().evaluate().decision),
    ['allow', 'deny', 'allow'],
    'a rule with no pattern',
  );
  t.equal((await once([{ exists: p() }, { where: '1 > 2' }], [a()])).decision, 'allow');

  const events = JSON.stringify(['x', 'y'].map((value) => ({ template: 'a', slot: 'k', value, slot_ts: 'n' })));
  const sequence = await open([[[on('k', `sequence_detected(${events}, 10)`)]]]);
  t.equal(sequence.evaluate([a({ k: 'x', n: NOW - 2 }), a({ k: 'y', n: NOW - 1 })]).decision, 'deny');
  t.equal(sequence.after(9).evaluate().decision, 'allow');

  const ageing = await open([[[p()], { assert: [{ template: 'c', set: { due: 'today()' }, logical: true }] }]]);
  ageing.evaluate([a()]);
  ageing.after(86_400).evaluate();
  t.match(ageing.all('c'), { length: 1, 0: { due: iso(86_400).slice(0, 10) } }, 'a logical fact follows the clock');
});

t.test('a repeated fact', async (t) => {
  for (const [name, when, more] of [
    ['within', [p({ within: 60 })], {}],
    ['ttl', [p()], { ttl: 60 }],
  ]) {
    const session = await open([[when]], more);
    session.evaluate([a(), a({ k: 'other' })]);
    session.after(50).assert(a());
    t.equal(session.restore().after(50).evaluate([a()], { dry_run: true }).decision, 'deny', name);
    t.equal(session.compact().restore().after(5).evaluate().decision, 'deny');
    session.evaluate([a()], { dry_run: true });
    t.equal(session.after(6).evaluate().decision, 'allow', 'a dry run renews nothing');
    session.assert(a());
    t.equal(session.restore().after(59).evaluate().decision, 'deny', 'it comes back');
    session.compact().restore().retract('a');
    t.equal(session.evaluate().decision, 'allow');
  }
});

t.test('one instant, two spellings', async (t) => {
  const [noon, two] = ['2025-07-01T12:00:00Z', '2025-07-01T14:00:00+02:00'];
  const functions = [{ name: 'same', type: 'raw', body: '(deffunction same (?x ?y) (eq ?x ?y))' }];
  for (const when of [
    [on('at', `equals(${noon})`)],
    [on('at', 'in([2025-07-01T14:00:00.000@Europe/Berlin, 2020-01-01T00:00:00Z])')],
    [on('span', 'equals(PT1440M)')],
    [on('k', `last_n(a, at, ${noon}, 1)`)],
    [on('at', 'equals($q.at)'), q()],
    tested('(eq ?a ?b)'),
    tested('(same ?a ?b)'),
    tested(`(member$ ?a (create$ "${noon}"))`),
    tested('(= 0 (str-compare ?a ?b))'),
    [p({ where: 'p.at.hour = 14' })],
  ])
    t.match(
      await once(when, [a({ at: two }), b({ at: noon })], { functions }),
      { decision: 'deny', warnings: undefined },
      JSON.stringify(when),
    );

  const session = await open([
    [[{ aggregate: 'distinct', of: 'p.at', as: 'count', ...p() }], { ...DENY, reason: '{count}' }],
    [[q()], { modify: [{ fact: 'q', set: { at: `@"${noon}"` } }] }],
  ]);
  const stops = (at) => ({ k: 'z', at, stops: [{ at }] });
  t.equal(session.evaluate([a({ at: noon }), a(stops(two)), a(stops(noon)), b({ at: two })]).reason, '1');
  t.match(session.all('a', { stops: [{ at: noon }] }), { length: 1, 0: stops(two) }, 'it is read back as it was sent');
  t.match(session.all('b'), [{ at: two }], 'to respell it is no change');
  t.equal(session.retract('a', { at: '2025-07-01T12:00:00.000Z' }), 2);
  session.all('b', { at: '2025-07-01T14:00:00' });
  t.match(session.run.warnings, [/the filter: .* has no time zone/]);
  for (const when of [tested('(eq ?a ?b)'), [p(), { aggregate: 'count', as: 'x', ...q({ where: 'q.at = p.at' }) }]]) {
    const mixed = await once(when, [b({ at: two }), a({ at: '2025-07-01T14:00:00' })]);
    t.match(mixed.warnings, [/m::r0: a value in slot "at" of "a" has no time zone/]);
  }
});

t.test('a null that decides is named', async (t) => {
  const total = (aggregate, more) => ({ aggregate, of: 'q.age', as: 'total', ...q(more) });
  const crowd = Array.from({ length: 12 }, (_, n) => b({ n, age: 1 }));
  for (const [when, told] of [
    [[p({ where: 'not(list contains(p.roles, "staff"))' })], /slot "roles" of "a" is absent/],
    [[p({ where: 'p.age < 18' })], /slot "age"/],
    [[p({ where: 'p.due < today()' })], /slot "due"/],
    [[p({ where: 'p.home.floor > 3' })], /"floor"/],
    [[p({ where: 'if p.age < 18 then true else false' })], /age/],
    [[p({ where: 'caps({k: p.k}).most > 0' })], /caps/],
    [[p(), q({ where: 'q.age > 5' })], /slot "age" of "b"/],
    [[p(), { not: q({ where: 'q.age > 5' }) }], /"not" passed over/],
    [[p(), { exists: q({ where: 'q.n = p.age + 1' }) }], /age/],
    [[p(), { exists: q({ where: 'q.age > 5' }) }], /"exists" passed over/],
    [[total('sum'), { where: 'total > 100' }], /slot "age" of "b" is absent, so the aggregate sum left out/],
    [[total('count', { where: 'q.age > 5' }), { where: 'total > 0' }], /count left out/],
    [[total('max', { where: 'q.n > 99' }), { where: 'total > 0' }], /the aggregate "total" has no value/],
    [[p({ where: '1 / p.n > 2' })], /division by zero/],
    [[p({ where: 'p.age < 18 and p.n = 1' })]],
    [[p({ where: 'p.age != null and p.age < 18' })]],
    [[p({ where: 'p.age < 18 or p.n = 0' })]],
    [[p({ where: 'p.age < 18' }), q({}, 'c')]],
    [[p({ where: 'p.age < 18' }), { not: q() }]],
    [[p(), { not: q({ where: 'q.age > 0' }) }]],
    [[p(), total('sum'), { where: 'p.n > 0 and total > 0' }]],
    [[total('sum', { where: 'q.age != null' })]],
  ]) {
    const session = await open([[when]], caps(1));
    for (const each of [a({ home: {} }), ...crowd, b({ n: 50 })]) session.assert(each);
    const replies = [session.restore().evaluate(), session.evaluate(), session.compact().restore().evaluate()];
    const lines = replies.map(({ warnings }) => warnings?.filter((line) => line.startsWith('rule m::r0: ')).join());
    if (told) t.match(lines, [told, told, told], JSON.stringify(when));
    else t.strictSame(lines, [undefined, undefined, undefined], JSON.stringify(when));
    session.retract('a');
    session.retract('b');
    if (when[0].alias === 'p') t.equal(session.restore().evaluate().warnings, undefined, 'it goes with its facts');
  }
});

t.test('a doubt without a policy, and about a fact that a rule takes', async (t) => {
  const bands = [18, 30, 65].map((age) => [[p({ where: `p.age >= ${age} and p.age < ${age + 5}` })]]);
  const ruleset = await compiled(rulesOf(bands, { policy: undefined }));
  t.equal(ask(ruleset, { facts: [a()] }).warnings.length, 3, 'a single fact, and an index of ranges');
  const session = new TestSession(ruleset);
  t.equal(session.assert(a()).length, 3);
  t.equal(session.restore().evaluate().warnings.length, 3);
  t.equal(session.restore().evaluate().warnings, undefined, 'its turn has passed');
  t.equal(session.evaluate([], { refresh: true }).warnings.length, 3);

  const minor = [[p({ where: 'p.age < 18' })], DENY];
  const filling = (salience) => [
    [p({ where: 'p.age = null' })],
    { modify: [{ fact: 'p', set: { age: 20 } }] },
    salience,
  ];
  t.match((await open([minor, filling(-1)])).evaluate([a()]).warnings, [/"age"/], 'filled too late');
  t.equal((await open([minor, filling(1)])).evaluate([a()]).warnings, undefined, 'filled in time');

  const crowded = await open([minor]);
  crowded.evaluate(Array.from({ length: 1100 }, (_, n) => a({ k: n < 1050 ? 'early' : 'late', n })));
  crowded.retract('a', { k: 'early' });
  t.match(crowded.restore().evaluate().warnings, [/"age"/], 'more doubts than are kept one by one');
});

t.test('text that means something else is told where its rule has facts', async (t) => {
  const testing = (test) => [p({ conditions: [{ slot: 'k', bind: '?k' }, { test }] })];
  for (const [when, told, then] of [
    [[on('k', 'equals(“x”)')], /“x”/],
    [[on('k', "in(['x', 'y'])")], /'x'/],
    [[on('k', 'equals(New\u00a0York)')], /no-break/],
    [[on('n', 'in([1,000, 2])')], /1,000/],
    [[on('n', 'equals(1.5)')], /never "1.5"/],
    [[on('at', 'equals(noon)')], /never "noon"/],
    [[p({ where: 'p.n > min(5, 1,000)' })], /1,000/],
    [testing('(eq ?k admin)'), /never finds/],
    [testing('(member$ ?k (create$ “x”))'), /“x”/],
    [[p()], /00501/, { assert: [{ template: 'c', slots: { k: '(str-cat 00501)' } }] }],
    [[p()], /“x”/, { assert: [{ template: 'c', slots: { k: '“x”' } }] }],
    [[p()], /2025-12-31/, { ...DENY, reason: '{string(2025-12-31)}' }],
  ]) {
    const ruleset = await compiled(rulesOf([[when, then]], { policy: undefined }));
    t.match(ask(ruleset, { facts: [a()] }).warnings?.join(), told);
    t.equal(ask(ruleset, { facts: [b()] }).warnings, undefined);
  }
  t.equal((await once([on('n', 'in([100,200,300])')], [a()])).warnings, undefined);
});

t.test('aggregates of fractions', async (t) => {
  const over = (aggregate, of, where) => [{ aggregate, of, as: 'x', ...p() }, { where }];
  for (const when of [
    over('sum', '1 / 3', 'x = 1'),
    over('mean', 'p.n', 'x * 3 = 4'),
    over('sum', '1 / 7', 'floor(x * 7) = 3'),
  ])
    t.equal((await once(when, [a(), a({ n: 1 }), a({ n: 3 })])).decision, 'deny', JSON.stringify(when));
});

t.test("an argument in another language's manner is told of", async (t) => {
  const told = async (expression) => (await once([on('k', expression)], [a({ k: 'IR' })])).warnings;
  const slips = {
    'equals(IR, KP)': /one text, not a choice/,
    'not_equals(IR or KP)': /one text, not a choice/,
    'in([IR; KP])': /put commas between items/,
    'contains(*@evil.com)': /the star itself/,
    'matches(/^ir/i)': /the slashes themselves/,
    'matches(\bIR\b)': /is a backspace/,
    'equals(O’Brien)': /curly apostrophe/,
  };
  for (const [expression, wanted] of Object.entries(slips)) t.match(await told(expression), [wanted], expression);
  for (const expression of ['equals("IR, KP")', 'in([New York, IR])', 'matches(/etc/passwd)', 'matches(^/bin/)'])
    t.equal(await told(expression), undefined, expression);
});

t.test('a repeated reason that changes the decision is told', async (t) => {
  const rule = (name, expression, action) => ({
    name,
    when: [{ template: 'order', conditions: [{ slot: 'amount', expression }] }],
    then: { action, reason: name },
  });
  const file = {
    templates: [{ name: 'order', slots: [{ name: 'amount', type: 'integer' }] }],
    module: 'orders',
    rules: [rule('large', 'greater_than(100)', 'deny'), rule('small', 'less_than(101)', 'allow')],
  };
  const answer = async (content, ...amounts) =>
    ask(await compiled({ 'a.yaml': content }), { facts: amounts.map((amount) => fact('order', { amount })) });
  t.match(await answer(file, 300, 5, 400), { decision: 'allow', warnings: [/orders::large fired last, with deny/] });
  t.match(await answer(file, 5, 300, 400), { decision: 'allow', warnings: undefined });
  t.match(await answer({ ...file, policy: { combine: 'last' } }, 300, 5, 400), {
    decision: 'deny',
    warnings: undefined,
  });
});
