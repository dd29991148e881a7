// Cells under `in:` headers that a plain table would read otherwise: taken, or told of when the answer turns on them.
import assert from 'node:assert/strict';
import { isDeepStrictEqual } from 'node:util';
import t from 'tap';
import { check } from '../../dist/jobs/tasks.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const reply = async (text, inputs) => ask(await compiled({ 'a.csv': text }), { inputs });
const tableOf = (cell, option = '', mark = ',') =>
  `${option}\nin: x${mark}out: r\n${quoted(cell)}${mark}hit\n${mark}miss\n`;
const told = ({ warnings = [] }) => warnings.join('\n');
const checked = async (text) => check(runAt(), await load({ 'a.csv': text })).diagnostics;

t.test('a typed table takes the plain reading, and another warns of it', async (t) => {
  const cases = [
    ['18 to 25', 25, 26],
    ['65+', 65, 64],
    ['≥ 18', 18, 17.5],
    ['10%', 0.1, 10],
    ['$1,200', 1200, 200],
    ['1,200', 1200, 1.2],
    ['Yes', true, false],
    ['1, 2, 3', 2, 4],
    ['not 5', 4, 5],
    ['>= 31/12/2024', '2025-02-01', '2024-12-30'],
  ];
  for (const [cell, passing, failing] of cases) {
    const [typed, untyped] = [tableOf(cell, 'typed'), tableOf(cell)];
    for (const [text, x, r] of [
      [typed, passing, 'hit'],
      [typed, cell, 'hit'],
      [typed, failing, 'miss'],
      [untyped, failing, 'miss'],
    ]) {
      const given = await reply(text, { x });
      t.strictSame([given.outputs.r, told(given)], [r, ''], `${cell} for ${x}`);
    }
    const given = await reply(untyped, { x: passing });
    t.equal(given.outputs.r, 'miss');
    t.match(given.warnings, { length: 1, 0: /^a.csv:3:1: cell A3, .*"typed"/ });
    t.match(told(given), JSON.stringify(cell));
  }
});

t.test('text keeps its reading, and the reply gives both', async (t) => {
  const cases = [
    ['CA,NY', 'NY', 'miss', /\(x is "CA" or "NY"\), but passes only this very text; give each value a row/],
    ['!= gold, silver', 'gold', 'hit', /x is none of "gold", "silver"/],
    ['!= Gold', 'gold', 'hit', /only by its case/],
    ['any', 'gold', 'miss', /leave the cell empty/],
    ['Gold', 'gold', 'miss', /"gold" misses the text "Gold" only by its case/],
    ['“gold”', 'gold', 'miss', /write the text bare/],
    ['18 to 25', '20', 'miss', /send the input as a number/],
    ['gold, 5', 5, 'miss', /"gold" or "5"/],
    ['TRUE', 'True', 'miss', /only by its case/],
    ['TRUE', 'TRUE', 'hit', /^$/],
    ['=5', '5', 'miss', /only by its type/],
    ['Washington, DC', 'Washington, DC', 'hit', /^$/],
    ['any', 3, 'hit', /^$/],
    ['gold, silver', 'bronze', 'miss', /^$/],
  ];
  for (const [cell, x, r, words] of cases) {
    const given = await reply(tableOf(cell, 'typed'), { x });
    t.match([given.outputs.r, told(given)], [r, words], `${cell} for ${x}`);
  }
  t.equal(told(await reply('in: x,out: r\n"a, b",same\n,same', { x: 'a' })), '', 'another row, and the same answer');
  t.equal(told(await reply('in/text: x,out: r\n"a, b",1\nA,2\n,3', { x: 'a' })), '', 'text that is said to be text');
  t.match(await checked(tableOf('CA,NY')), [{ code: 'suspicious_cell', line: 3, message: /"CA" or "NY"/ }]);
  t.strictSame(await checked(tableOf('18 to 25', 'typed')), []);
});

t.test('two readings are never guessed', async (t) => {
  const cases = [
    [tableOf('>= 01/02/2024', 'typed'), '2024-01-15', 'miss', /2024-02-01 or 2024-01-02.*day first/],
    [tableOf('>= 01/02/2024', 'typed'), '2023-12-15', 'miss', /^$/],
    [tableOf('>= 01/02/2024', 'typed,month first'), '2024-01-15', 'hit', /^$/],
    [`${tableOf('>= 01/02/2024', 'typed')}31/12/2020,old`, '2024-02-01', 'hit', /^$/],
    [tableOf('>= 1.000', 'typed', ';'), 5, 'hit', /">= 1.000".*">= 1000"/],
    [tableOf('>= 1.000', 'typed', ';'), 5000, 'hit', /^$/],
    [tableOf('1.000...2.000', '', ';'), 1500, 'miss', /"1000...2000"/],
    [tableOf('1.000', 'typed', ';'), 1000, 'miss', /"1000"/],
    [tableOf('>= 1.000', 'decimal point', ';'), 5, 'hit', /^$/],
    [tableOf('>= 1.000'), 5, 'hit', /^$/],
    [tableOf('1.200+', 'typed', ';'), 5, 'miss', /1.2 or 1200/],
    ['guard:;out: r\n:x > 1.000;hit', 5, 'hit', /":x > 1000"/],
  ];
  for (const [text, x, r, words] of cases) {
    const given = await reply(text, { x });
    t.match([given.outputs.r, told(given)], [r, words], `${JSON.stringify(text)} for ${x}`);
  }
});

t.test('a reply tells the doubts of its own row, and of no other', async (t) => {
  const cases = [
    ['typed\nin: x,out: r\nok,1\na,$3.90', /cell B4, "\$3.90".*the number 3.9/],
    ['typed\nin: x,out: r\nok,1\na,10%', /the number 0.1/],
    ['typed\nin: x;out: r\nok;1\na;1.200', /"1200"/],
    ['in: x,out: r\nok,1,# a note\na,1,200', /cell C3, "200".*past the last column/],
    ['in: x,out: r,\nok,1,a note\na,1,200', /cell C3, "200"/],
    ['in: x,out: r\nok,1\n\nin: y,out: s\na,2', /cell A4, "in: y": a second table/],
  ];
  for (const [text, words] of cases) {
    t.match(told(await reply(text, { x: 'a' })), words, text);
    t.equal(told(await reply(text, { x: 'ok' })), '');
    t.match((await checked(text)).filter(({ code }) => code === 'suspicious_cell').at(-1)?.message, words);
  }
  t.match(told(await reply('in: x,out: r\nok,1\nin: y,out: s\na,2', { y: 'a' })), /second table/, 'or of no row');
  t.match(told(await reply('in: x,in: y\na,b', { x: 'c' })), /no output column/);
});

t.test("a model's table reads plain cells by the declared type", async (t) => {
  const inputs = { n: { type: 'number' }, vip: { type: 'boolean' }, day: { type: 'date' }, tier: { type: 'string' } };
  const files = (rows) => ({
    'a.yaml': { inputs, values: { row: { table: 't.csv' } } },
    't.csv': `in: n,in: vip,in: day,in: tier,out: r\n${rows}\n,,,,2`,
  });
  const ruleset = await compiled(files('18 to 25,Yes,before 31 Dec 2024,,1\nany,no,,"gold, silver",3'));
  const given = { n: 20, vip: true, day: '2024-12-30', tier: 'gold' };
  t.match(ask(ruleset, { inputs: given }), { outputs: { row: { r: 1 } }, warnings: undefined });
  t.match(ask(ruleset, { inputs: { ...given, vip: false } }), { outputs: { row: { r: 2 } }, warnings: [/cell D3/] });
  t.match(ask(ruleset, { inputs: { n: 1, tier: 'gold' } }), { complete: true, warnings: [/D3.*may turn/] });
  t.match((await load(files(',,01/02/2024,,1'))).diagnostics, [{ severity: 'error', message: /2024-02-01 or/ }]);
});

t.test('many rows of such cells are looked up, and not tried one by one', async (t) => {
  const rows = Array.from({ length: 2000 }, (_, row) => `${row * 10} to ${row * 10 + 9},"a${row}, b${row}",${row}`);
  const ruleset = await compiled({ 'a.csv': `typed\nin: n,in: x,out: r\n${rows.join('\n')}` });
  const limits = { work: 300 };
  t.equal(ask(ruleset, { inputs: { n: 19_995, x: 'a1999, b1999' } }, limits).outputs.r, 1999);
  t.match(told(ask(ruleset, { inputs: { n: 19_995, x: 'b1999' } }, limits)), /cell B2002/);
});

t.test('a reply warns exactly when a scan with the plain readings answers otherwise', async (t) => {
  const fold = (value) => (typeof value === 'string' ? value.toLowerCase() : value);
  const POLICIES = {
    first: (values) => values[0],
    collect: (values) => values,
    sum: (values) => values.reduce((a, b) => a + b, 0),
    max: (values) => (values.length === 0 ? null : Math.max(...values)),
  };
  await forAll(t, 100, async (dice) => {
    const [isTyped, hasPhrases, policy] = [dice.chance(0.5), dice.chance(0.6), dice.pick(Object.keys(POLICIES))];
    const words = dice.pick([
      ['gold', 'Gold', 'tin'],
      ['Gold', 'tin', 'lead'],
    ]);
    /** Its text, what it passes, and what it would pass in a plain table. */
    const cell = () => {
      const [a, b, low] = [dice.pick(words), dice.pick(words), dice.int(1, 5)];
      const text = (written, plain, widens) => [
        written,
        (value) => value === written || (isTyped && widens && /number|boolean/.test(typeof value) && plain(value)),
        plain,
      ];
      const isNumber = (value) => typeof value === 'number';
      const bound = (value) => isNumber(value) && value > low;
      const simple = [
        ['', () => true, () => true],
        [`> ${low}`, bound, bound],
        text(a, (value) => fold(value) === fold(a)),
        text(b, (value) => fold(value) === fold(b)),
        text(`${low}`, (value) => value === low, true),
        text('Yes', (value) => value === true || fold(value) === 'yes', true),
        [`!= ${a}`, (value) => value !== a, (value) => fold(value) !== fold(a)],
      ];
      const phrases = [
        text(`${a}, ${b}`, (value) => [a, b].map(fold).includes(fold(value))),
        text(`${low} to ${low + 2}`, (value) => isNumber(value) && value >= low && value <= low + 2, true),
        text('any', () => true, true),
        [`!= ${a}, ${b}`, () => true, (value) => ![a, b].map(fold).includes(fold(value))],
      ];
      return dice.pick(hasPhrases ? [...simple, ...phrases] : simple);
    };
    const rows = dice.some(1, 10, () => ({ cells: [cell(), cell()], result: dice.int(0, 3) }));
    const lines = rows.map(({ cells, result }) => `${cells.map(([text]) => quoted(text))},=${result}`);
    const text = `hit policy: ${policy},${isTyped ? 'typed' : ''}\nin: a,in: b,out: r\n${lines.join('\n')}`;
    const ruleset = await compiled({ 'a.csv': text });
    for (let count = 0; count < 25; count++) {
      const [a, b] = dice.some(2, 2, () => dice.pick([...words, 'GOLD', 'yes', 'Yes', true, dice.int(1, 7), 3]));
      const [own, plain] = [1, 2].map((reading) =>
        POLICIES[policy](
          rows.filter(({ cells }) => cells[0][reading](a) && cells[1][reading](b)).map(({ result }) => result),
        ),
      );
      const given = ask(ruleset, { inputs: { a, b } });
      const context = `${text}\nfor ${JSON.stringify([a, b])}: ${told(given)}`;
      assert.deepEqual(given.outputs.r, own, context);
      assert.equal(told(given) !== '', !isDeepStrictEqual(own, plain), context);
    }
  });
});
