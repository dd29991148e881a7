// Models: inputs, the kinds of value, traces and load errors.
import assert from 'node:assert/strict';
import { Ajv } from 'ajv';
import t from 'tap';
import { schemaOf } from '../../dist/analysis/schema.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load } from '../support/rulesets.js';

const model = (content, more = {}) => compiled({ 'a.yaml': content, ...more }, { entry: 'a.yaml' });
const [boolean, number] = [{ type: 'boolean' }, { type: 'number' }];

t.test('inputs are checked, and the schema agrees', async (t) => {
  const inputs = {
    'child.age': { type: 'integer', domain: '[0..18)' },
    code: { type: 'string', pattern: '^[A-Z]+$', optional: true },
    tier: { type: 'enum', values: ['basic', 'gold'], default: 'basic' },
    lines: {
      type: 'list',
      items: { type: 'object', fields: { price: number, constructor: { type: 'integer', default: 1 } } },
    },
    born: { type: 'date' },
  };
  const ruleset = await model({ inputs, values: { all: '[child.age, code, tier, lines, born]' } });
  const good = { child: { age: 3 }, lines: [{ price: 2, extra: 1 }], born: '2020-02-29' };
  t.strictSame(ask(ruleset, { inputs: good }).outputs.all, [
    3,
    null,
    'basic',
    [{ price: 2, constructor: 1 }],
    '2020-02-29',
  ]);
  const fitsSchema = new Ajv({ strict: false, logger: false, ownProperties: true }).compile(
    schemaOf(ruleset.program).json_schema,
  );
  t.ok(fitsSchema({ 'child.age': 3, code: null, lines: good.lines }));
  const bad = [
    [{ 'child.age': 18 }, 'child.age'],
    [{ 'child.age': null }, 'child.age'],
    [{ 'child.age': '3' }, 'child.age'],
    [{ child: { agee: 1 } }, 'child.agee'],
    [{ 'child.age': 1, child: { age: 2 } }, 'child.age'],
    [{ code: 'a' }, 'code'],
    [{ tier: 'Gold' }, 'tier'],
    [{ lines: [{ price: 1 }, {}] }, 'lines[1].price'],
    [JSON.parse('{"__proto__": {}}'), '__proto__'],
  ];
  for (const [given, field] of bad) {
    t.throws(() => ask(ruleset, { inputs: given }), { code: 'validation_error', extras: { field } }, field);
    t.notOk(fitsSchema(given));
  }
  t.throws(() => ask(ruleset, { inputs: { born: '2021-02-29' } }), { extras: { field: 'born' } });
  t.throws(() => ask(ruleset, { outputs: ['al'] }), { message: /did you mean "all"/ });
});

t.test('an absent input is unknown, and only what is needed is computed', async (t) => {
  const values = {
    both: 'a and b',
    either: 'a or b',
    pick: 'if b then 1 else risky',
    risky: '1 / n',
    sorted: 'sort([1, 2], function(x, y) x * n < y)',
  };
  const ruleset = await model({ inputs: { a: boolean, b: boolean, n: number }, values });
  t.match(ask(ruleset, { inputs: { b: false } }), { complete: false, decision: null });
  t.strictSame(ask(ruleset, { inputs: { b: false } }).outputs, { both: false });
  t.match(ask(ruleset, { inputs: { b: true, n: 0 }, outputs: ['pick'] }), {
    complete: true,
    outputs: { pick: 1 },
    warnings: undefined,
  });
  t.strictSame(ask(ruleset, { inputs: { b: false, n: 0 }, outputs: ['pick'] }).warnings, [
    'risky: division by zero gives null',
  ]);
});

t.test('values may stand in any order, however long the chain', async (t) => {
  const chain = Object.fromEntries(
    Array.from({ length: 900 }, (_, index) => [`v${index}`, index === 899 ? 0 : `v${index + 1} + 1`]),
  );
  t.equal(ask(await model({ values: chain, outputs: ['v0'] }), {}).outputs.v0, 899);
});

t.test('each kind explains itself', async (t) => {
  const values = {
    twice: 'n * 2',
    size: {
      cases: [
        { when: 'twice > 10', then: '"big"' },
        { when: 'twice > 0', then: '"small"' },
      ],
    },
    route: {
      tree: [
        { a: { 1: [{ size: { big: 'x' } }] } },
        { 'n > 100': { true: 'y' } },
        { size: { '=': 'other', big: 'z' } },
      ],
    },
    either: { first: ['route', '"none"'] },
    ok: {
      criteria: [
        { id: 'c1', group: 'g', rule: 'a' },
        { id: 'c2', group: 'g', title: 'B', rule: 'b' },
        { id: 'c3', rule: 'n > 0' },
      ],
    },
  };
  const ruleset = await model({ inputs: { a: boolean, b: boolean, n: number }, values, decision: 'ok' });
  const { trace, inputs_used, decision } = ask(ruleset, { inputs: { a: false, n: 3 }, explain: true });
  t.strictSame([decision, inputs_used], ['undetermined', ['a', 'b', 'n']]);
  t.strictSame(trace.twice, { value: 6, text: 'twice = n * 2 = 3 * 2 = 6' });
  t.equal(trace.size.text, 'twice > 0 (6 > 0), so size = "small"');
  t.strictSame(trace.route.path, [
    { test: 'a', answer: false },
    { test: 'n > 100', answer: false },
    { test: 'size', answer: 'small' },
  ]);
  t.match(trace.ok, {
    value: undefined,
    groups: { g: 'pending', c3: 'satisfied' },
    criteria: [{ status: 'not_satisfied' }, { title: 'B', status: 'pending' }],
  });
  t.match(
    ask(ruleset, { inputs: { a: true, n: 3 } }).outputs,
    { route: null, either: 'none', ok: 'eligible' },
    'a parent does not resume',
  );
});

t.test('load errors', async (t) => {
  const inputs =
    'inputs:\n  n: { type: number }\n  e: { type: enum, values: [red, blue] }\n  xs: { type: list, items: { type: number } }\n  ys: { type: list, items: { type: number } }\nvalues:\n';
  const cases = [
    ['  v: n + "a"', 'type_mismatch', /cannot combine/, 6],
    ['  v: 1 + nn', 'unknown_name', /"nn"/, 10],
    ['  v: "free"', 'unknown_name', /'"free"'/],
    ['  v: [1..5]', 'syntax', /single quotes/],
    ['  v: e = "bleu"', 'type_mismatch', /did you mean "blue"/],
    ['  v: e in ("red", "green")', 'type_mismatch', /"green"/],
    ['  v: summ(xs)', 'unknown_name', /did you mean "sum"/],
    ['  v: 1 < n < 3', 'type_mismatch', /a < x and x < b/],
    ['  v: xs + ys', 'dimension_mismatch', /"xs".*"ys"/],
    ['  v: xs + xs[item > 1]', 'dimension_mismatch', /line up/],
    ['  v: date("2024-02-30")', 'invalid_value', /not a date/],
    ['  v: { cases: [{ when: xs > 1, then: 1 }] }', 'type_mismatch', /any\(/],
    ['  v: { tree: [{ e: { green: 1 } }] }', 'type_mismatch', /never match/],
    ['  v: { critera: [] }', 'unknown_key', /"criteria"/],
    ['  v: w\n  w: v', 'cycle', /w needs v needs w/],
    ['  v: n > 1\ndecision: v', 'type_mismatch', /must be text/],
    ['  v: if n > 1 then "a" else false\ndecision: v', 'type_mismatch', /must be text/],
  ];
  for (const [values, code, message, column] of cases) {
    t.match(
      (await load({ 'a.yaml': inputs + values })).diagnostics,
      { length: 1, 0: { code, message, ...(column && { line: 7, column }) } },
      values,
    );
  }
});

t.test('a folder starts at the file that nothing refers to', async (t) => {
  const files = {
    'main.yaml': { uses: { tax: 'tax.yaml' }, values: { due: 'tax({net: 100}).due' } },
    'tax.yaml': {
      uses: { rates: 'rates.csv' },
      inputs: { net: number },
      values: { due: 'net * rates({net: net}).rate' },
    },
    'rates.csv': 'in:net,out:rate\n> 50,=0.07',
    'data.csv': 'a,b\n1,2',
  };
  t.strictSame(ask(await compiled(files), {}).outputs, { due: 7 });
  t.match((await load({ ...files, 'other.csv': 'in:a,out:b' })).diagnostics, [{ message: /could start at any/ }]);
  t.match((await load({ ...files, 'tax.yaml': { uses: { main: 'main.yaml' }, values: {} } })).diagnostics, [
    { code: 'cycle' },
  ]);
  const lacking = await compiled({ ...files, 'main.yaml': { ...files['main.yaml'], values: { due: 'tax({}).due' } } });
  t.throws(() => ask(lacking, {}), { code: 'evaluation_error', message: /tax\(...\) needs "net"/ });
});

t.test('fields inside their objects are read as their full names are', async (t) => {
  const names = ['a.x', 'a.b.y', 'a.b.constructor', 'c.x', 'z'];
  const inputs = Object.fromEntries(names.map((name) => [name, { type: 'integer', default: 0 }]));
  const ruleset = await model({ inputs, values: { all: `[${names}]` } });
  const answerTo = (given) => {
    try {
      return ask(ruleset, { inputs: given }).outputs;
    } catch (error) {
      return error.message;
    }
  };
  await forAll(t, 300, (dice) => {
    const [flat, nested] = [{}, {}];
    for (const name of [...names, 'a.b.other'].filter(() => dice.chance(0.5))) {
      const path = name.split('.');
      const groups = path.splice(0, dice.chance(0.9) ? path.length - 1 : dice.int(0, path.length - 1));
      flat[name] = dice.int(1, 9);
      groups.reduce((object, key) => (object[key] ??= {}), nested)[path.join('.')] = flat[name];
    }
    assert.deepEqual(answerTo(nested), answerTo(flat));
  });
  t.match(answerTo({ a: { x: 1 }, 'a.x': 2 }), '"a.x" is given twice');
  t.match(answerTo({ a: { b: { y: 'one' } } }), '"a.b.y" must be');
  t.match(answerTo({ a: [] }), 'there is no input "a"');
});
