// The table dialect, and files as people save them.
import assert from 'node:assert/strict';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import t from 'tap';
import writeExcelFile from 'write-excel-file/node';
import { forAll } from '../support/random.js';
import { ask, compiled, load } from '../support/rulesets.js';

const table = (text, name = 'a.csv') => compiled({ [name]: text });
const outputs = (ruleset, inputs) => ask(ruleset, { inputs }).outputs;
const problems = async (text, name = 'a.csv') => (await load({ [name]: text })).diagnostics;

t.test('input tests', async (t) => {
  const cases = [
    ['1..3', [1, 3, '2'], [4, null, 'x']],
    ['1...3', [2.9], [3]],
    ['!1..3', [4, null], [2]],
    ['a1..c9', ['b0'], ['b', 'B1', 'd1']],
    ['!= 5', [4, '6'], [5, null, 'x']],
    ['!= nil', [null, 'x'], ['nil']],
    ['=~ a.', ['ab'], ['abc', 1]],
    ['=5', [5], ['5']],
    ['100', ['100'], [100]],
    [':b', [[1]], [[2]]],
    ['> :n', [8], [7, '8']],
    ['.blank?', [null, ' ', [], false], [0]],
    ['!even?', [1, 'x'], [2]],
    [':a.length', ['', {}], [1]],
    ['!:a < 3', [3], [2, null]],
  ];
  for (const [cell, passing, failing] of cases) {
    const ruleset = await table(`in:a,out:r\n${cell},yes`);
    t.strictSame(
      [...passing, ...failing].filter((a) => outputs(ruleset, { a, b: [1], n: 7 }).r),
      passing,
      cell,
    );
  }
});

t.test('set, path, if and accumulate', async (t) => {
  const set = await table('set/nil?:a,set:b,out:r,out:n,if:\nx,:a.upcase\nx,X,:b,:r.length,:n > 0');
  t.strictSame([outputs(set, { b: 'ignored' }), outputs(set, { a: 'y' })], [{ r: 'X', n: 1 }, {}]);
  const path = await table('accumulate\npath:,path:,in:a,out:r\np,q,1..2,deep\np,,,:a\n,,,top');
  t.strictSame(
    [outputs(path, { p: { q: { a: 1 } } }), outputs(path, { z: 1 }), outputs(path, {})],
    [{ r: ['deep', null, 'top'] }, { r: 'top' }, {}],
  );
});

t.test('the index gives what a scan from the top does', async (t) => {
  await forAll(t, 120, async (dice) => {
    const cell = () => {
      const [low, width, word] = [dice.int(0, 9), dice.int(0, 4), dice.pick(['x', 'y', 'z'])];
      const numeric = (holds) => (value) => /^\d/.test(value) && holds(Number(value));
      return dice.pick([
        ['', () => true],
        [word, (value) => value === word],
        [word, (value) => value === word],
        [`!= ${word}`, (value) => value !== word],
        [`=${low}`, (value) => value === low],
        [`${low}..${low + width}`, numeric((value) => value >= low && value <= low + width)],
        [`${low}...${low + width}`, numeric((value) => value >= low && value < low + width)],
        [`> ${low}`, numeric((value) => value > low)],
        [`<= ${low}`, numeric((value) => value <= low)],
      ]);
    };
    const rows = dice.some(1, 150, () => [cell(), cell(), cell()]);
    const option = dice.pick(['accumulate', 'first_match']);
    const ruleset = await table(
      `${option}\nin:a,in:b,in:a,out:r\n${rows.map((row, index) => `${row.map(([text]) => text)},=${index}`).join('\n')}`,
    );
    for (let count = 0; count < 30; count++) {
      const [a, b] = dice.some(2, 2, () =>
        dice.pick(['x', 'y', null, dice.int(0, 12), dice.int(0, 12) + 0.5, `${dice.int(0, 12)}`]),
      );
      const fired = rows.flatMap((row, index) =>
        [a, b, a].every((value, column) => row[column][1](value)) ? [index] : [],
      );
      assert.deepEqual(outputs(ruleset, { a, b }).r, option === 'accumulate' && fired.length > 1 ? fired : fired[0]);
    }
  });
});

t.test('every way of saving a CSV gives the same answer', async (t) => {
  const clean = 'in:town,in:n,out:r\nZürich,> 1.5,"a, b"\n,,other\n';
  const semicolons = 'in:town;in:n;out:r\nZürich;> 1.5;a, b\n;;other\n';
  const saved = {
    semicolons,
    'a sep line': `sep=;\n${semicolons}`,
    'tabs in UTF-16': iconv.encode(semicolons.replaceAll(';', '\t').replaceAll('\n', '\r\n'), 'utf-16le', {
      addBOM: true,
    }),
    'Windows-1252': iconv.encode(clean, 'windows-1252'),
    'a mark, a title and blank rows': `\ufeff"Rates, 2026"\r\r,,\r${clean.replaceAll('\n', '\r,,\r')}`,
  };
  for (const [how, text] of Object.entries(saved))
    t.strictSame(outputs(await table(text), { town: 'Zürich', n: 2 }), { r: 'a, b' }, how);
  t.strictSame(
    ask(await table('"two\nlines"\nin:a,out:r\n\nx,1'), { inputs: { a: 'x' }, explain: true }).trace.a.rows,
    [5],
  );
});

t.test('what is ambiguous or suspect is said, with its cell', async (t) => {
  const cases = [
    ['in:a;out:r\n>= 1,5;x', 'error', /cell A2.*comma/],
    ['in:a;out:r\n1,5..2;x', 'error', /cell A2.*comma/],
    ['typed\nin:a;out:r\nx;0,15', 'error', /cell B3.*comma/],
    ['in:a,out:r\n#N/A,x', 'error', /cell A2.*spreadsheet error/],
    ['in:a,out:r\n!us,x', 'error', /method "us"/],
    ['in:a,out:r,out:s\nx,:s.length and more,y', 'error', /output "s"/],
    ['in:a,notes\nx,y', 'error', /cell B1/],
    ['in:a,out:r\nx,"y', 'error', /never closed/],
    ['in:a,out:r\n>= 1O,x', 'warning', /looks like a test/],
    ['in:a,out:r\n=> 5,x', 'warning', /looks like a test/],
    ['in:a,out:r\n# later,x', 'warning', /matches everything/],
    ['in:a,out:r\n,,a note', 'warning', /matches everything/],
    ['acumulate\nin:a,out:r', 'warning', /"accumulate"/],
  ];
  for (const [text, severity, message] of cases) t.match(await problems(text), [{ severity, message }], text);
  const ruleset = await table('in:amount,out:r\n100,x');
  t.match(ask(ruleset, { inputs: { amount: 100 } }).warnings, [/only by its type/]);
  t.match(ask(ruleset, { inputs: { amuont: '100' } }).warnings, [/"amuont"/]);
  t.equal(ask(ruleset, { inputs: { amount: '100', other: 1 } }).warnings, undefined);
});

t.test('workbooks', async (t) => {
  const day = { value: new Date('2024-03-01T00:00:00Z'), format: 'dd/mm/yyyy' };
  const data = [
    ['Rates'],
    ['in: zone', 'in: size', 'out: price', 'out: from'],
    [{ value: 'home', rowSpan: 2 }, 1, 0.1 + 0.2, day],
    [null, true, '007', 'x & y'],
    [null, null, 99, null],
  ];
  const bytes = await writeExcelFile([
    { sheet: 'Notes', data: [['Read me']] },
    { sheet: 'Rates', data },
  ]).toBuffer();
  const ruleset = await table(bytes, 'a.xlsx');
  t.strictSame(outputs(ruleset, { zone: 'home', size: 1 }), { price: 0.3, from: '2024-03-01' });
  t.strictSame(outputs(ruleset, { zone: 'home', size: 'true' }), { price: '007', from: 'x & y' });
  t.strictSame(
    outputs(ruleset, { zone: 'away', size: true }),
    { price: 99, from: '' },
    'a merged cell is not an empty one',
  );

  const withB3 = (cell) => {
    const parts = unzipSync(bytes);
    const sheet = strFromU8(parts['xl/worksheets/sheet2.xml']).replace(/<c r="B3".*?<\/c>/, `<c r="B3" ${cell}</c>`);
    return Buffer.from(zipSync({ ...parts, 'xl/worksheets/sheet2.xml': strToU8(sheet) }));
  };
  t.equal(outputs(await table(withB3('><f>1+1</f><v>2</v>'), 'a.xlsx'), { zone: 'home', size: 2 }).price, 0.3);
  t.match(await problems(withB3('t="e"><f>X()</f><v>#NAME?</v>'), 'a.xlsx'), [
    { severity: 'error', message: /cell B3/ },
  ]);
  t.match(await problems(withB3('><f>1+1</f>'), 'a.xlsx'), [{ severity: 'error', message: /cell B3.*SAVED/ }]);
  t.match(await problems('not a zip', 'a.xlsx'), [{ message: /cannot be read as a workbook/ }]);
  const bomb = withB3(`>${' '.repeat(1e6)}`);
  t.match((await load({ 'a.xlsx': bomb }, { limits: { rulesetBytes: 50_000 } })).diagnostics, [
    { code: 'limit_exceeded' },
  ]);
});

t.test('a table in a model reads cells by the declared types', async (t) => {
  const inputs = { 'order.code': { type: 'string' }, day: { type: 'date' }, n: { type: 'integer' } };
  const model = { inputs, values: { due: 'rate.price * twice', rate: { table: 't.csv' }, twice: 'n * 2' } };
  const header = 'in:order.code,in:day,in:twice,out:price\n';
  const ruleset = await compiled({ 'a.yaml': model, 't.csv': `${header}10,>= 2024-01-01,4,1.1\n11,,,2` });
  t.equal(outputs(ruleset, { order: { code: '10' }, day: '2024-01-01', n: 2 }).due, 4.4);
  t.strictSame(outputs(ruleset, { 'order.code': '11' }), { rate: { price: 2 } });
  t.strictSame(outputs(ruleset, { 'order.code': '10', n: 2 }), { twice: 4 }, 'an unknown input skips no row');
  t.match((await load({ 'a.yaml': model, 't.csv': `${header},,four,1` })).diagnostics, [
    { file: 't.csv', line: 2, code: 'type_mismatch' },
  ]);
});

t.test('a cell with its accents stored apart matches the usual form', async (t) => {
  const ruleset = await compiled({ 'a.csv': 'in:city,out:fee\nZürich,low\n,high\n'.normalize('NFD') });
  t.strictSame(ask(ruleset, { inputs: { city: 'Zürich' } }).outputs, { fee: 'low' });
});

t.test('bands in another style, and inputs that are nearly numbers, are not passed over in silence', async (t) => {
  const warnedOf = async (cell) => (await load({ 'a.csv': `in:x,out:y\n${cell},a\n` })).diagnostics.length;
  for (const cell of ['1/1/2024..30/6/2024', '100-999', '1000+', '$1..$2', '[3..4]', '*'])
    t.equal(await warnedOf(cell), 1, cell);
  for (const cell of ['2024-01-01', '12345-6789', 'A+', 'wait...']) t.equal(await warnedOf(cell), 0, cell);
  const ruleset = await compiled({ 'a.csv': 'in:age,out:fee\n1A,odd\n< 18,free\n,paid\n' });
  t.match(ask(ruleset, { inputs: { age: '1,5' } }).warnings, [/"1,5" is not a number/]);
  for (const age of ['1A', '15', 'unknown']) t.equal(ask(ruleset, { inputs: { age } }).warnings, undefined, age);
  for (const age of [Number.NaN, 3n, new Date(0)])
    t.throws(() => ask(ruleset, { inputs: { age } }), { code: 'validation_error' });
});
