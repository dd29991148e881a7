// Plain tables and grids, as their owners write them.
import assert from 'node:assert/strict';
import t from 'tap';
import { check } from '../../dist/jobs/tasks.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const csv = (rows, separator = ',') =>
  rows.map((cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(separator)).join('\n');
const table = (text) => compiled({ 'a.csv': text });
const outputs = (ruleset, inputs) => ask(ruleset, { inputs }).outputs;
const problems = async (text) => (await load({ 'a.csv': text })).diagnostics.map(({ message }) => message);
const column = (cells, separator) =>
  csv([['If', 'Then'], ['x', 'row'], ...cells.map((cell, row) => [cell, row])], separator);

t.test('conditions', async (t) => {
  const cases = [
    ['$1,200.50', [1200.5], [1200]],
    ['1\u00a0200 €', [1200], [1]],
    ['7%', [0.07], [7]],
    ['5 to 10%', [0.05, 0.1], [5]],
    ['under 18', [17.9], [18]],
    ['up to 18', [18], [18.1]],
    ['=> 18', [18], [17]],
    ['65 and over', [65], [64]],
    ['17 or less', [17], [18]],
    ['18 – 25', [18, 25], [17, 26]],
    ['-10--5', [-10, -5], [-4, 5]],
    ['between 18 and 25', [18, 25], [26]],
    ['(1..5]', [5], [1]],
    ['> 5 and <= 10', [10], [5, 11]],
    ['1, 2, 1,200', [1, 2, 1200], [200]],
    ['under 5 or 65 or more', [4, 65], [5]],
    ['≠ 1, 2', [3], [1, 2]],
    ['CA,NY', ['ca', ' NY '], ['CA,NY']],
    ['not gold or silver', ['tin'], ['Gold', 'silver']],
    ['All except UK, IE', ['FR'], ['ie']],
    ['#1', ['#1'], ['1']],
    ['“Washington, DC”', ['washington, dc'], ['DC']],
    ['"ALL"', ['all'], ['EUR']],
    ['Straße', ['STRASSE'], ['Strase']],
    ['00501, 10001', ['00501', '10001'], ['501']],
    ['Y', [true], [false]],
    ['until Dec 31, 2024', ['2024-12-31', '2024-12-31T23:59:00-05:00'], ['2025-01-01']],
    ['01/02/2024 to 31/03/2024', ['2024-02-01'], ['2024-01-02']],
    ['after 31.12.2024', ['2025-01-01'], ['2024-12-31T12:00:00Z']],
  ];
  for (const [cell, passing, failing] of cases) {
    const ruleset = await table(column([cell]));
    const rows = [...passing, ...failing].map((x) => outputs(ruleset, { x }).row);
    t.strictSame(rows, [...passing.map(() => 0), ...failing.map(() => undefined)], cell);
  }
});

t.test('a cell with two readings, or none, stops the load', async (t) => {
  t.match(await problems(column(['1.200'], ';')), [/A3.*1200.*decimal comma|A3.*decimal comma.*1200/]);
  t.match(await problems(column(['01/02/2024'])), [/A3.*day first/]);
  t.match(await problems(column(['under 18', '18 too 25'])), [/A4, "18 too 25"/]);
  t.match(await problems(column(['25 to 18'])), [/A3.*lower end first/]);
  t.match(await problems(column(['#N/A'])), [/A3.*spreadsheet error/]);
  t.match(await problems('If,Then\nx,price\n1,$1,200\n'), [/C3.*runs past the header/]);
  t.match(await problems('x,price\n1,2\n'), [/write If over/]);
  t.match(await problems(`hit policy: uniqe\n${column([1])}`), [/did you mean "unique"/]);
  t.same(
    outputs(await table(column(['1.200', '0,5'], ';')), { x: 1200 }),
    { row: 0 },
    'unless another cell settles it',
  );
  t.same(
    outputs(await table(`month first\n${column(['01/02/2024'])}`), { x: '2024-01-02' }),
    { row: 0 },
    'or an option',
  );
});

t.test('a cell that may have been meant another way is told of in the reply', async (t) => {
  const warnings = async (text) => ask(await table(text), { inputs: {} }).warnings;
  const doubted = [
    [column(['UK', 'All others']), /A4, "All others".*write any/],
    [column(['SW*']), /A3.*no pattern/],
    [column(['Male', 'Both']), /A4.*write any/],
    [column(['All departments']), /A3.*write any/],
    ...['Mon-Fri', 'D to F', 'Jan 2025 - Mar 2025', '$0-$50k'].map((cell) => [column([cell]), /A3.*no range/]),
    [column(['100+', '500+']), /A4.*narrowest tier first/],
    [column(['not started', 'done']), /A3.*everything but "started"/],
    [column(['10%', '20']), /A2.*10%.*20/],
    [column(['#FF0000', 'red']), /A3.*taken for a comment/],
    ['If,Then\nQuantity from,Price\n1,5\n10,4\n', /A2.*names a bound/],
    ['If,,Then\nRegion,Count,Price\nEU,1-9,5\n,10+,4\nUS,1-4,6\n,5+,5\n', /A4.*meant as "EU"/],
  ];
  for (const [text, warning] of doubted) t.match(await warnings(text), [warning]);
  for (const cells of [
    ['"Other"', 'any'],
    ['verified', 'not verified'],
    ['EUR/USD'],
    ['00501', '12345-6789'],
    ['500+', '100+'],
    ['0', '10%'],
    ['# a note', 'a'],
  ])
    t.equal(await warnings(column(cells)), undefined, cells.join());
});

t.test('an input that misses a cell only by how it is written is told of', async (t) => {
  const cases = [
    ['IT and Finance', 'finance', 'HR'],
    ['UK/IE', 'IE', 'UK/IE'],
    ['Norway¹', 'Norway', 'Sweden'],
    ['x', 'yes', 'no'],
    ['over 80%', 70, 1.2],
  ];
  for (const [cell, near, other] of cases) {
    const ruleset = await table(column([cell]));
    t.match(ask(ruleset, { inputs: { x: near } }).warnings, [/cell A[23]/], cell);
    t.equal(ask(ruleset, { inputs: { x: other } }).warnings, undefined, cell);
  }
});

const DISCOUNTS = [
  ['Prices; for 2025, and later'],
  [],
  ['', 'WHEN', '', 'Results:', '', '', 'Notes'],
  ['', 'Age', 'Order total ($)', 'Fee ($)', 'Decision', 'Reason'],
  ['', 'under 18', '', '', 'refer', 'A minor', 'Out: of scope'],
  [],
  ['', '18+', '100+', '{order_total * 0.02}', 'approve', 'Large'],
];

t.test('a table is a model, with any separator', async (t) => {
  for (const separator of [',', ';', '\t']) {
    const ruleset = await table(csv(DISCOUNTS, separator));
    for (const name of ['Order total ($)', 'order_total', 'ORDER TOTAL'])
      t.match(ask(ruleset, { inputs: { age: 20, [name]: 150 } }), {
        outputs: { 'Fee ($)': 3 },
        decision: 'approve',
        reason: 'Large',
      });
  }
  const ruleset = await table(csv(DISCOUNTS));
  t.match(ask(ruleset, { inputs: { Age: 5 } }), { outputs: { 'Fee ($)': null }, decision: 'refer', complete: true });
  t.match(ask(ruleset, { inputs: { Age: 20 } }), { complete: false, missing: ['Order total ($)'] });
  t.strictSame(outputs(ruleset, { Age: 20, order_total: 5 }), {});
  t.throws(() => outputs(ruleset, { Age: 20, order_totl: 5 }), { message: /did you mean "order_total"/ });
  t.throws(() => outputs(ruleset, { Age: 20, age: 5 }), { message: /given twice/ });
  t.throws(() => outputs(ruleset, { Age: '20' }), { message: /must be a number/ });
  t.throws(() => outputs(ruleset, { Age: 20, 'Order total (€)': 500 }), { message: /no input/ });
});

t.test('check shows the columns, and finds a gap', async (t) => {
  const { columns, diagnostics } = check(runAt(), await load({ 'a.csv': column(['up to 64', '65+']) }));
  t.match(columns, [
    { name: 'x', role: 'condition', type: 'number', line: 2, text: /"65\+" is at least 65/ },
    { name: 'row' },
  ]);
  t.match(diagnostics, [{ code: 'gap', example: { x: 64.01 } }]);
});

t.test('a settled decision does not hide an unsettled result', async (t) => {
  const ruleset = await table('If,Then,\nTotal,Discount,Decision\n100+,10%,approve\n,0%,approve\n');
  t.match(ask(ruleset, { inputs: {} }), { decision: 'approve', warnings: [/lack "Discount" without "Total"/] });
  t.match(ask(ruleset, { inputs: {}, outputs: ['Decision'] }), {
    complete: true,
    decision: 'approve',
    outputs: { Decision: 'approve' },
    warnings: undefined,
  });
});

t.test('a grid', async (t) => {
  const ruleset = await table('Weight (kg) \\ Zone -> Price;Home;FR, ES\nup to 2,5;3,90 €;9,90 €\nover 2,5;7,50 €;\n');
  t.strictSame(outputs(ruleset, { weight: 2.5, zone: 'es' }), { Price: 9.9 });
  t.strictSame(outputs(ruleset, { weight: 3, zone: 'fr' }), { Price: null });
  t.strictSame(outputs(ruleset, { weight: 3, zone: 'de' }), {});
});

t.test('a model reads a table by its own names and types', async (t) => {
  const model = (tier) => ({
    inputs: { order_total: { type: 'number' }, tier, zip: { type: 'string' } },
    values: { rate: { table: 'r.csv' }, price: 'order_total - rate.money_off' },
  });
  const rates = 'If,,,Then\nOrder total ($),Tier,ZIP,Money off ($)\n100+,GOLD,10001,$5\n,,,0\n';
  const ruleset = await compiled({ 'a.yaml': model({ type: 'enum', values: ['gold', 'tin'] }), 'r.csv': rates });
  t.equal(outputs(ruleset, { order_total: 100, tier: 'gold', zip: '10001' }).price, 95);
  const { diagnostics } = await load({ 'a.yaml': model({ type: 'enum', values: ['tin'] }), 'r.csv': rates });
  t.match(diagnostics[0], { file: 'r.csv', line: 3, column: 2, message: /no value "GOLD"/ });
});

t.test('the indexed table answers as its rows read one by one', (t) =>
  forAll(t, 60, async ({ int, pick, some }) => {
    const WORDS = ['gold', 'silver', 'tin'];
    const onNumber = (a = int(0, 9), b = a + int(1, 5)) =>
      pick([
        [`${a} to ${b}`, (x) => a <= x && x <= b],
        [`[${a}..${b})`, (x) => a <= x && x < b],
        [`$${a}+`, (x) => x >= a],
        [`under ${a}`, (x) => x < a],
        [`not ${a}, ${b}`, (x) => x !== a && x !== b],
        ['any', () => true],
      ]);
    const onText = (a = pick(WORDS), b = pick(WORDS)) =>
      pick([
        [`${a.toUpperCase()}; ${b}`, (x) => x === a || x === b],
        [`<> ${a}`, (x) => x !== a],
        ['', () => true],
      ]);
    const rows = some(1, 30, () => [onNumber(), onText()]);
    const lines = rows.map(([[n], [w]], row) => [n, w, row]);
    const ruleset = await table(csv([['If', '', 'Then'], ['N', 'W', 'row'], ...lines]));
    for (const [n, w] of some(20, 20, () => [int(0, 30) / 2, pick(WORDS)])) {
      const row = rows.findIndex(([[, passesN], [, passesW]]) => passesN(n) && passesW(w));
      assert.equal(outputs(ruleset, { n, w: pick([w, ` ${w.toUpperCase()}`]) }).row ?? -1, row);
    }
  }),
);
