// What DMN files answer, and what they say of it.

import t from 'tap';
import { diagnose } from '../../dist/jobs/tasks.js';
import {
  CAMUNDA,
  context,
  decision,
  definitions,
  dmn,
  input,
  knowledge,
  literal,
  table,
} from '../support/dmn-files.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const model = (parts, more) => compiled({ 'm.dmn': definitions(parts, more) });
const run = async (parts, inputs = {}, more = {}) => ask(await model(parts), { inputs, ...more });
const itemDefinition = (name, inner, more = '') => `<itemDefinition name="${name}" ${more}>${inner}</itemDefinition>`;
const component = (name, type, more = '') =>
  `<itemComponent name="${name}" ${more}><typeRef>${type}</typeRef></itemComponent>`;
const part = (tag, text) => `<${tag}>${literal(text)}</${tag}>`;

const RANKS = [3, 1, 2];
const byRank = (hits) => hits.toSorted((a, b) => RANKS.indexOf(a) - RANKS.indexOf(b));
const orNull = (hits, value) => (hits.length === 0 ? null : value);
const POLICIES = {
  UNIQUE: (hits) => (hits.length === 1 ? hits[0] : null),
  FIRST: (hits) => hits[0] ?? null,
  ANY: (hits) => (new Set(hits).size === 1 ? hits[0] : null),
  PRIORITY: (hits) => byRank(hits)[0] ?? null,
  COLLECT: (hits) => hits,
  'RULE ORDER': (hits) => hits,
  'OUTPUT ORDER': byRank,
  'COLLECT SUM': (hits) =>
    orNull(
      hits,
      hits.reduce((a, b) => a + b, 0),
    ),
  'COLLECT MIN': (hits) => orNull(hits, Math.min(...hits)),
  'COLLECT MAX': (hits) => orNull(hits, Math.max(...hits)),
  'COLLECT COUNT': (hits) => hits.length,
};

t.test('a table answers as trying each rule does, wherever it stands, and explains each null', (t) =>
  forAll(t, 120, async ({ int, pick, some, chance }) => {
    const day = (n) => `date("2024-01-0${n + 1}")`;
    const numberCell = (write, [a, b] = [int(0, 4), int(0, 4)].sort()) =>
      pick([
        ['-', () => true],
        [`< ${write(a)}`, (n) => n < a],
        [`[${write(a)}..${write(b)})`, (n) => n >= a && n < b],
        [`${write(a)}, >= ${write(b)}`, (n) => n === a || n >= b],
        [`not(${write(a)})`, (n) => n !== a],
        [`? > ${write(a)}`, (n) => n > a],
      ]);
    const textCell = () =>
      pick([
        ['', () => true],
        ['"a", "b"', (s) => s !== 'c'],
        ['not("a")', (s) => s !== 'a'],
      ]);
    const policy = pick(Object.keys(POLICIES));
    const rules = some(1, 6, () => ({ cells: [numberCell(String), textCell(), numberCell(day)], result: int(1, 3) }));
    const [fallback, isComputed] = [chance(0.3) ? 9 : undefined, chance(0.3)];
    const rows = rules.map(({ cells, result }) => [
      ...cells.map(([text]) => text),
      isComputed ? `n - n + ${result}` : result,
    ]);
    const logic = table(policy, ['n', 's', 'd'], rows, [{ values: RANKS.join(), fallback }]);
    const ruleset = await model([
      ...[input('n', pick(['number', undefined])), input('s', 'string'), input('d', 'date')],
      knowledge('f', ['n', 's', 'd'], logic),
      decision('alone', logic),
      decision('entry', context({ inner: logic, '': 'inner' })),
      decision('called', 'f(n, s, d)', ['f']),
      decision('looped', '(for i in [n] return f(d: d, n: i, s: s))[1]', ['f']),
    ]);
    for (let round = 0; round < 8; round++) {
      const values = [int(0, 4), pick(['a', 'b', 'c']), int(0, 4)];
      const hits = rules
        .filter(({ cells }) => cells.every(([, holds], index) => holds(values[index])))
        .map(({ result }) => result);
      const wanted = (hits.length === 0 && fallback) || POLICIES[policy](hits);
      for (const name of ['alone', 'entry', 'called', 'looped']) {
        const inputs = { n: values[0], s: values[1], d: `2024-01-0${values[2] + 1}` };
        const { outputs, warnings } = ask(ruleset, { inputs, outputs: [name] });
        const isTold = (wanted === null) === (warnings !== undefined);
        if (JSON.stringify(outputs[name]) !== JSON.stringify(wanted) || !isTold)
          throw new Error(JSON.stringify({ name, policy, rows, inputs, outputs, wanted, warnings }));
      }
    }
  }),
);

t.test('a decision that is wrong is null and says why, and the others answer', async (t) => {
  const reply = await run(
    [
      input('n', 'number'),
      input('absent', 'number'),
      decision(
        'overlap',
        table(
          'UNIQUE',
          ['n'],
          [
            ['> 1', 1],
            ['> 2', 2],
          ],
        ),
      ),
      decision('mistyped', '"five"', [], 'number'),
      decision('misspelt', 'absnet + 1'),
      decision('lacking', 'absent + 1'),
      decision('unlisted', table('FIRST', [['n', '[0..3]']], [['-', 1]])),
      knowledge('half', ['x: number'], 'x = null'),
      decision('argument', 'half("a")', ['half']),
      decision('fine', 'n * 2'),
    ],
    { n: 5 },
  );
  t.strictSame(reply.outputs, {
    overlap: null,
    mistyped: null,
    misspelt: null,
    lacking: null,
    unlisted: null,
    argument: null,
    fine: 10,
  });
  t.match(reply.warnings, [
    /^overlap: rule 1 of m.dmn and rule 2 of m.dmn both pass/,
    /"mistyped" is "five", which is not of the type "number"/,
    /^m.dmn:6:\d+: there is no name "absnet"; did you mean "absent"/,
    /"absent" was not given/,
    /"n" is not among its column's values, \[0..3\]/,
    /the argument "x" of "half" is "a"/,
  ]);
});

t.test('a reply tells only of what bore on it', async (t) => {
  const parts = [input('a', 'number'), input('b'), decision('x', 'if a > 0 then 1 else b'), decision('y', 'nothing')];
  t.equal((await run(parts, { a: 1, other: 2 }, { outputs: ['x'] })).warnings, undefined);
  t.match((await run(parts, { A: 1, x: 2 }, { outputs: ['x'] })).warnings, [/is "A" a slip/, /"x" is a decision/]);
  const cell = await run(
    [
      input('a', 'number'),
      decision(
        'x',
        table(
          'FIRST',
          ['a'],
          [
            ['"1"', 1],
            ['-', 2],
          ],
        ),
      ),
    ],
    { a: 1 },
  );
  t.match(cell, { outputs: { x: 2 }, warnings: [/cannot compare a number with text/] });
});

t.test('a space that was pasted into a cell is told of', async (t) => {
  const pasted = decision(
    'x',
    table(
      'FIRST',
      ['tier'],
      [
        ['"Gold\u00a0Plus"', 1],
        ['-', 2],
      ],
    ),
  );
  t.match(await run([pasted], { tier: 'Gold Plus' }), { warnings: [/no-break space/] });
});

t.test('inputs are read by their types', async (t) => {
  const ruleset = await model([
    itemDefinition('tLevel', '<typeRef>string</typeRef><allowedValues><text>"a", "b"</text></allowedValues>'),
    itemDefinition('tPart', component('due', 'date') + component('parts', 'tPart', 'isCollection="true"')),
    itemDefinition('tOrder', component('level', 'tLevel') + component('count', 'integer') + component('part', 'tPart')),
    ...[input('Order', 'tOrder'), input('at', 'time'), input('loose')],
    decision('year', 'Order.part.parts[1].due.year'),
    decision('whole', 'Order'),
    decision('hour', 'at.hour + loose.when.day'),
  ]);
  const answer = (inputs, name) => ask(ruleset, { inputs, outputs: [name] }).outputs[name];
  t.equal(answer({ Order: { part: { parts: [{ due: '2031-02-03' }] } } }, 'year'), 2031);
  t.equal(answer({ at: '09:30:00', loose: { when: { $temporal: '2024-01-31' } } }, 'hour'), 40);
  t.strictSame(answer({ 'Order.level': 'a' }, 'whole'), { level: 'a', count: null, part: null });
  t.equal(answer({ Order: null }, 'whole'), null);
  t.throws(() => answer({ Order: { level: 'c' } }, 'whole'), /"Order.level" must be one of a, b/);
  t.throws(() => answer({ Order: { count: 1.5 } }, 'whole'), /"Order.count" must be a whole number/);
  t.throws(() => answer({ Order: 3 }, 'whole'), /"Order" must be an object/);
  t.throws(() => answer({ loose: { $temporal: 'soon' } }, 'hour'), /"loose" must be a date/);
});

t.test('boxed expressions', async (t) => {
  const binding = `<binding><parameter name="n"/>${literal('5')}</binding>`;
  const row = (...cells) => `<row>${cells.map(literal).join('')}</row>`;
  const { outputs, warnings } = await run([
    knowledge('factorial', ['n: number'], 'if n < 2 then 1 else n * factorial(n - 1)'),
    decision('invoked', `<invocation>${literal('factorial')}${binding}</invocation>`, ['factorial']),
    decision(
      'rates 1.2',
      `<relation><column name="k"/><column name="v"/>${row('"a"', '1')}${row('"b"', '2')}</relation>`,
    ),
    decision('kept', `<filter>${part('in', 'rates 1.2')}${part('match', 'v > 1')}</filter>`, ['rates 1.2']),
    decision('doubled', `<for iteratorVariable="x">${part('in', '[1, 2]')}${part('return', 'x * 2')}</for>`),
    decision('all', `<every iteratorVariable="x">${part('in', '[1, 2]')}${part('satisfies', 'x > 1')}</every>`),
    decision('chosen', `<conditional>${part('if', '1 > 2')}${part('then', '1')}${part('else', '2')}</conditional>`),
    decision('listed', `<list>${literal('1')}${context({ a: '2', b: 'a + 1' })}</list>`),
    decision('library', context({ next: 'function(x) x + 1', three: 'next(2)' })),
  ]);
  t.match(outputs, {
    invoked: 120,
    kept: [{ k: 'b', v: 2 }],
    doubled: [2, 4],
    all: false,
    chosen: 2,
    listed: [1, { a: 2, b: 3 }],
  });
  t.strictSame(outputs.library, { next: 'function(x)', three: 3 });
  t.equal(warnings, undefined);
});

t.test('a service is called by a request, and by a decision', async (t) => {
  const parts = [
    input('n', 'number'),
    decision('base', 'n + 1', [], 'number'),
    decision('price', 'base * 10', ['base']),
    '<decisionService id="quote" name="quote"><outputDecision href="#price"/><inputDecision href="#base"/></decisionService>',
    decision('both', '[price, quote(7), for i in [1] return quote(base: i)]', ['price', 'quote']),
  ];
  t.strictSame((await run(parts, { n: 1 })).outputs.both, [20, 70, [10]]);
  t.strictSame((await run(parts, { base: 3 }, { service: 'quote' })).outputs, { price: 30 });
  t.match(await run(parts, {}, { service: 'quote', ask: true }), { missing: ['base'] });
  await t.rejects(run(parts, {}, { service: 'qoute' }), /did you mean "quote"/);
});

t.test("Camunda's files: free names, ids, the outputs of required tables, and types that are wrong", async (t) => {
  const dish = table(
    'UNIQUE',
    ['season', 'party.guests'],
    [
      ['"Fall"', '<= 8', '"Ribs"', 'true'],
      ['-', 'cellInput > 8', '"Stew"', 'false'],
    ],
    [{ name: 'meal' }, { name: 'isMeat' }],
  );
  const ruleset = await model(
    [
      '<inputData id="drawn" name="Number of guests"/>',
      decision('The dish', dish, [], 'string'),
      decision(
        'Drink',
        table(
          'FIRST',
          ['meal', 'day'],
          [
            ['"Ribs"', '< date("2025-01-01")', '"Beer"'],
            ['-', '-', '"Water"'],
          ],
        ),
        ['The dish'],
      ),
      decision('Label', 'The_dish.meal + string(count(orders[total > least]))', ['The dish']),
    ],
    CAMUNDA,
  );
  const inputs = {
    season: 'Fall',
    party: { guests: 4 },
    day: '2024-06-01',
    orders: [{ total: 5 }, { total: 1 }],
    least: 2,
  };
  const reply = ask(ruleset, { inputs, outputs: ['The_dish', 'Drink', 'Label'] });
  t.strictSame(
    [reply.outputs, reply.warnings],
    [{ The_dish: { meal: 'Ribs', isMeat: true }, Drink: 'Beer', Label: 'Ribs1' }, undefined],
  );
  t.equal(ask(ruleset, { inputs: { ...inputs, party: { guests: 9 } } }).outputs.Drink, 'Water');
  t.notOk(ruleset.program.inputsByName.has('Number of guests'));
  t.throws(() => ask(ruleset, { inputs: { season: 3 } }), /"season" must be text/);
});

t.test('what cannot load has its line', async (t) => {
  const refusal = async (text, others = {}) => {
    const { ruleset, diagnostics } = await load({ 'm.dmn': text, ...others }, { entry: 'm.dmn' });
    return ruleset ?? diagnostics.map(({ line, code, message }) => `${line} ${code}: ${message}`)[0];
  };
  const fine = decision('fine', '1');
  const cases = [
    [[fine, decision('a', 'b', ['b']), decision('b', 'a', ['a'])], /^3 cycle: .*a needs b needs a/],
    [[fine, decision('a', '1', ['gone'])], /^3 unknown_name: "a" requires "#gone"/],
    [[fine, '<decision name="a">'], /^\d syntax/],
    [[fine, decision('a', '\n\n1 +')], /^5 syntax/],
    [[fine, decision('a', table('FIRST', ['1'], [[1]]))], /^3 invalid_value: rule 1 of "a" has 1 input and 0 output/],
    [[fine, decision('a', table('FRIST', [], [[1]]))], /^3 invalid_value: .*did you mean "FIRST"/],
    [
      [fine, knowledge('f', [], '1').replace('<encapsulatedLogic', '$& kind="Java"')],
      /^3 unsupported: "f" is a Java function/,
    ],
    [
      [fine, decision('a', '1').replace('<literalExpression', '$& expressionLanguage="groovy"')],
      /^3 unsupported: .*"groovy"/,
    ],
    [[itemDefinition('t', '<typeRef>t</typeRef>'), fine], /^2 cycle/],
    [
      ['<import name="o" namespace="urn:o"/>', fine],
      /^2 unreadable_file: no DMN file beside this one has the namespace "urn:o"/,
    ],
    [['<import name="o" namespace="urn:o" locationURI="/etc/o.dmn"/>', fine], /^2 unreadable_file: .*relative path/],
    [
      Array.from({ length: 1002 }, (_, n) => decision(`d${n}`, n ? `d${n - 1} + 1` : '1', n ? [`d${n - 1}`] : [])),
      /^1002 limit_exceeded/,
    ],
    [
      [
        ...Array.from({ length: 20 }, (_, n) =>
          itemDefinition(`t${n}`, ['a', 'b'].map((key) => component(key, n ? `t${n - 1}` : 'number')).join('')),
        ),
        fine,
      ],
      /limit_exceeded: the type/,
    ],
  ];
  for (const [parts, pattern] of cases) t.match(await refusal(definitions(parts)), pattern);
  t.match(await refusal(definitions([fine]).replace('20230324', '20990101')), /^1 unsupported: .*20990101/);
});

t.test('calls that multiply are not all written out', async (t) => {
  const chain = Array.from({ length: 30 }, (_, n) =>
    knowledge(`f${n}`, ['x'], n ? `if x > 0 then f${n - 1}(x + 1) else f${n - 1}(x - 1)` : 'x', n ? [`f${n - 1}`] : []),
  );
  const ruleset = await model([input('n', 'number'), ...chain, decision('d', 'f29(n)', ['f29'])]);
  t.equal(ask(ruleset, { inputs: { n: 1 } }).outputs.d, 30);
  t.ok(ruleset.program.values.length < 5000);
});

t.test('"service" and "ask" break no request to another ruleset', async (t) => {
  const ruleset = await compiled({ 'a.yaml': { values: { a: 1 } } });
  t.match(ask(ruleset, { service: { name: 'billing' } }), { outputs: { a: 1 }, warnings: [/only for DMN/] });
});

t.test('a name does not hide a longer function', async (t) => {
  const between = 'years and months duration(date, date and time("2026-01-01T00:00:00")).years + years';
  const { outputs } = await run([input('date', 'date'), input('years'), decision('d', between)], {
    date: '2024-01-01',
    years: 1,
  });
  t.equal(outputs.d, 3);
});

t.test('each Camunda names required decisions in its own way', async (t) => {
  const on = (platform) =>
    `xmlns:modeler="http://camunda.org/schema/modeler/1.0" modeler:executionPlatform="Camunda ${platform}"`;
  const first = decision(
    'a',
    table(
      'COLLECT',
      ['x'],
      [
        ['-', '"5"'],
        ['-', ''],
      ],
      [{ name: 'level' }],
    ),
  ).replace('<output name="level"', '$& typeRef="integer"');
  const parts = [first, decision('b', '1', ['a']), decision('c', 'level', ['b']), decision('d', 'level', ['a'])];
  const answer = async (platform) => ask(await model(parts, on(platform)), { inputs: { level: 'gold' } });
  t.match(await answer('Platform'), {
    outputs: { c: { 0: 5, length: 1 }, d: [5] },
    warnings: [/"level" is a decision/],
  });
  const { outputs, warnings } = await answer('Cloud');
  t.strictSame([outputs, warnings], [{ a: ['5', null], b: 1, c: 'gold', d: 'gold' }, undefined]);
});

t.test('dates as JSON and Java write them', async (t) => {
  const due = decision('due', table('FIRST', ['order.date'], [['< date("2025-01-01")', true]]));
  t.match(await run([due], { order: { date: '2024-05-05' } }), { outputs: { due: true }, warnings: undefined });
  const parts = [input('at', 'date and time'), decision('d', 'string(at)'), decision('e', 'at <= date("2024-10-27")')];
  const answer = (at) => run(parts, { at });
  t.equal((await answer('2024-01-01T09:00+01:00[Europe/Berlin]')).outputs.d, '2024-01-01T09:00:00@Europe/Berlin');
  t.match(await answer('2024-10-27T02:30+01:00[Europe/Berlin]'), {
    outputs: { d: '2024-10-27T02:30:00+01:00' },
    warnings: [/whole day/],
  });
});

t.test('an empty sum and an empty expression are null, and say so', async (t) => {
  const reply = await run([decision('s', 'sum([])'), decision('e', literal('// to do'))]);
  t.match(reply, { outputs: { s: null, e: null }, warnings: [/empty list/, /"e" is empty/] });
});

t.test("an import's inputs may be nested, and its decisions cannot be given", async (t) => {
  const ruleset = await compiled({ 'a.dmn': dmn('a', 'b.b', ['b']), 'b.dmn': dmn('b', 'n + 1') });
  t.equal(ask(ruleset, { inputs: { b: { n: 1 } } }).outputs.a, 2);
  t.match(ask(ruleset, { inputs: { n: 1, b: 7 } }), { outputs: { a: 2 }, warnings: [/"b" is a decision/] });
});

t.test('a diagnosis wants only the fields that are named', async (t) => {
  const rows = [
    ['< 5', 1, '"a"'],
    ['-', 2, '"b"'],
  ];
  const ruleset = await model([decision('D', table('FIRST', ['n'], rows, [{ name: 'r' }, { name: 's' }]))]);
  t.match(diagnose(runAt(), ruleset, { inputs: { n: 3 }, expected: { D: { r: 2 } } }), { changes: [{ to: 5 }] });
});
