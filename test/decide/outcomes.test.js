// Reasons, the outputs of rules, `as_of`, and advice that one can act on.
import t from 'tap';
import { decide } from '../../dist/decide/decide.js';
import { newState } from '../../dist/decide/state.js';
import { diagnose } from '../../dist/jobs/tasks.js';
import { forAll } from '../support/random.js';
import { ask, compiled, fact, load, runAt } from '../support/rulesets.js';

const model = (document, more) => compiled({ 'a.yaml': document, ...more });
const texts = (ruleset, inputs) => ask(ruleset, { inputs, reasons: true }).reasons.map(({ text }) => text);

const loan = {
  inputs: { age: { type: 'integer' }, score: { type: 'integer' }, backed: { type: 'boolean' } },
  values: {
    verdict: {
      criteria: [
        { id: 'adult', rule: 'age >= 18' },
        {
          id: 'credit',
          group: 'g',
          title: 'Good credit',
          rule: 'score > 600',
          reason: '{score} is low at {age}, so {route}',
        },
        { id: 'backed', group: 'g', title: 'Backed', rule: 'backed' },
      ],
    },
    isFine: 'verdict = "eligible"',
    route: { cases: [{ when: 'isFine', then: '"yes"', title: 'Approved' }, { else: '"no"' }] },
  },
  decision: 'route',
};

t.test('cases give their own reason, and then those behind it', async (t) => {
  const ruleset = await model(loan);
  t.strictSame(texts(ruleset, { age: 30, score: 700, backed: false }), ['Approved', 'age >= 18', 'Good credit']);
  t.strictSame(texts(ruleset, { score: 5, backed: false }).slice(1), ['5 is low at (not known), so no', 'Backed']);
  t.strictSame(
    texts(ruleset, { age: 3, score: 5 }).slice(1),
    ['age >= 18'],
    'a group that is still open has not failed',
  );
  t.match(ask(ruleset, { inputs: { age: 30 }, reasons: true }), { reason: /ask next for/, reasons: { length: 0 } });
  t.equal(ask(ruleset, { inputs: { age: 30, score: 700 } }).reason, 'route is yes');
  t.equal(ask(await model({ ...loan, reason: 'Aged {age}' }), { inputs: { age: 3 } }).reason, 'Aged 3');
  t.match((await load({ 'a.yaml': { ...loan, reason: '{aeg}' } })).diagnostics, [
    { severity: 'error', message: /"age"/ },
  ]);
});

t.test('trees and tables', async (t) => {
  const inputs = { a: { type: 'boolean' }, n: { type: 'integer' } };
  const tree = await model({ inputs, values: { q: { tree: [{ a: { true: [{ 'n > 1': { true: 'x' } }] } }] } } });
  t.strictSame(texts(tree, { a: true, n: 2 }), ['when a is true and n > 1 is true, q is "x"']);
  const table = await compiled({ 'a.csv': 'If,Then,\nn,Decision,Reason\n< 5,no,Too few\n,yes,\n' });
  t.strictSame(ask(table, { inputs: { n: 1 }, reasons: true }).reasons, [{ id: 'a/3', text: 'Too few' }]);
  const either = { cases: [{ when: 'a', then: 1 }, { when: 'n > 1', then: 1, title: 'Many' }, { else: 2 }] };
  t.strictSame(texts(await model({ inputs, values: { either } }), { n: 2 }), ['Many']);
});

const templates = [
  {
    name: 'line',
    slots: [
      { name: 'price', type: 'number', optional: true },
      { name: 'isSeen', type: 'boolean' },
    ],
  },
];
const onLine = (name, then, where = 'true', salience = 0) => ({
  name,
  salience,
  when: [{ template: 'line', alias: 'l', where }],
  then,
});
const shop = (rules, outputs) => ({ templates, module: 'm', rules, ...(outputs && { policy: { outputs } }) });
const lines = (...prices) => prices.map((price) => fact('line', { price }));

t.test('each way to combine outputs', async (t) => {
  const ways = ['last', 'first', 'sum', 'min', 'max', 'list'];
  const each = (value) => Object.fromEntries(ways.map((way) => [way, value ?? way]));
  const ruleset = await model(shop([onLine('r', { outputs: each('l.price') })], each()));
  const reply = ask(ruleset, { facts: lines(0.1, 0.4, 0.2), explain: true });
  t.strictSame(reply.outputs, { last: 0.1, first: 0.2, sum: 0.7, min: 0.1, max: 0.4, list: [0.2, 0.4, 0.1] });
  t.match(reply.trace[0], { outputs: { sum: 0.2 } });
  t.strictSame(ask(ruleset, { facts: [] }).outputs, { sum: 0, list: [] });
  t.match(ask(ruleset, { facts: lines(1, null), outputs: ['sum'] }), { outputs: { sum: 1 }, warnings: [/gave null/] });
});

t.test('a line that another rule modifies is counted once', async (t) => {
  const mark = onLine('mark', { modify: [{ fact: 'l', set: { isSeen: true } }] }, 'not(l.isSeen)', -1);
  const ruleset = await model(shop([onLine('r', { outputs: { total: 'l.price' } }), mark], { total: 'sum' }));
  const state = newState(ruleset.program);
  for (const facts of [lines(3, 4), []]) {
    t.strictSame(decide(runAt(), ruleset, { facts }, state).outputs, { total: 7 });
    state.commit();
  }
});

t.test('outputs that loaded as an ignored key still load, and say so', async (t) => {
  const answer = async (then) =>
    ask(await model(shop([onLine('r', { action: 'allow', ...then })])), { facts: lines(1) });
  t.match(await answer({ outputs: { tier: 'gold', n: 1 } }), {
    outputs: { n: 1 },
    warnings: [/no name "gold".*ignored/],
  });
  t.match(await answer({ output: { n: 1 } }), { decision: 'allow', warnings: [/did you mean "outputs"/] });
  const first = async (...args) => (await load({ 'a.yaml': shop(...args) })).diagnostics[0];
  t.match(await first([onLine('r', { outputs: { tier: 'gold' } })]), { severity: 'error' });
  t.match(await first([onLine('r', { outputs: { n: '"a"' } })], { n: 'sum' }), { code: 'type_mismatch' });
  t.match(await first([onLine('r', { outputs: { total: 1 } })], { totl: 'sum' }), { message: /"total"/ });
  t.match(await first([onLine('r', { action: 'allow', metadata: { p: '{l.price}' } })]), {
    severity: 'warning',
    message: /"outputs"/,
  });
});

t.test('as_of', async (t) => {
  const ruleset = await model({
    inputs: { born: { type: 'date' } },
    values: { age: 'years and months duration(born, today()).years' },
  });
  const question = (as_of) => ({ inputs: { born: '2000-01-01' }, as_of });
  t.equal(ask(ruleset, question('2020-06-01')).outputs.age, 20);
  t.equal(ask(ruleset, question('2021-01-01T00:30:00+01:00')).outputs.age, 20);
  t.throws(() => ask(ruleset, question('01/06/2020')), /"as_of" must be a date/);
  t.throws(() => decide(runAt(), ruleset, question('2020-06-01'), newState(ruleset.program)), /"as_of" cannot/);
});

t.test('advice is the smallest change among those allowed', (t) =>
  forAll(t, 60, async ({ int, pick, chance }) => {
    const names = ['a', 'b', 'c'];
    const specs = names.map((name) => ({
      name,
      from: int(0, 3),
      how: pick([true, false, 'up', 'down', 'fixed', 'default']),
    }));
    const tests = names.map((name) => [name, pick(['<', '>', '=']), int(0, 3)]);
    const holds = (values) =>
      tests.map(([, operator, n], i) => ({ '<': values[i] < n, '>': values[i] > n, '=': values[i] === n })[operator]);
    const isAll = chance(0.5);
    const isMet = (values, [a, b, c] = holds(values)) => (isAll ? a && b && c : (a && b) || c);
    const [a, b, c] = tests.map((parts) => parts.join(' '));
    const declared = ({ from, how }) => ({
      type: 'integer',
      domain: '[0..3]',
      ...(how === 'default' ? { default: from } : how !== 'fixed' && { changeable: how }),
    });
    const ruleset = await model({
      inputs: Object.fromEntries(specs.map((spec) => [spec.name, declared(spec)])),
      values: { ok: `${a} and ${b} ${isAll ? 'and' : 'or'} ${c}` },
    });
    const allowed = specs.map(({ from, how }) =>
      [0, 1, 2, 3].filter((n) => n === from || how === true || how === (n > from ? 'up' : 'down')),
    );
    const options = allowed[0]
      .flatMap((x) => allowed[1].flatMap((y) => allowed[2].map((z) => [x, y, z])))
      .filter((values) => isMet(values));
    const fewest = Math.min(...options.map((values) => values.filter((n, i) => n !== specs[i].from).length));
    const { changes, exact } = diagnose(runAt(), ruleset, {
      inputs: Object.fromEntries(specs.filter(({ how }) => how !== 'default').map(({ name, from }) => [name, from])),
      fixed: specs.filter(({ how }) => how === 'fixed').map(({ name }) => name),
      expected: true,
    });
    const isAllowed = (changes ?? []).every(({ input, to }) => allowed[names.indexOf(input)].includes(to));
    if (!exact || !isAllowed || (changes?.length ?? Infinity) !== fewest)
      throw new Error(JSON.stringify({ specs, tests, isAll, changes, exact }));
  }),
);
