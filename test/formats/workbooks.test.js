// Workbooks as their owners see them. Each fixture is named for the program that saved it.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import t from 'tap';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { sumsAbove } from '../../dist/formats/sheets/formulas.js';
import { runSimulation, simulationTask } from '../../dist/jobs/simulation.js';
import { Catalog } from '../../dist/ruleset/catalog.js';
import { memorySource } from '../../dist/ruleset/files/source.js';
import { loadLocal } from '../../dist/ruleset/local.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const fixture = (name) => readFileSync(join(PROJECT, 'test/fixtures/workbooks', name));
const filesFor = (entry) => ({ [entry.split('#')[0]]: fixture(entry.split('#')[0]) });
const reply = async (entry, inputs) => ask(await compiled(filesFor(entry), { entry }), { inputs });
const outputs = async (entry, inputs) => (await reply(entry, inputs)).outputs;
const problems = async (entry) => (await load(filesFor(entry), { entry })).diagnostics;
const [TABS, CSV] = [fixture('openpyxl.xlsx'), 'If,Then\nZone,Price\nhome,3\n'];

async function simulated(name, content, column, type = 'number') {
  const ruleset = await compiled({ 'a.yaml': { inputs: { x: { type } }, values: { y: 'x' } } });
  const request = { distributions: { x: { file: name, column } }, samples: 200, seed: 1 };
  const source = memorySource(new Map([[name.split('#')[0], Buffer.from(content)]]));
  return runSimulation(runAt(), ruleset, await simulationTask(ruleset, request, DEFAULT_LIMITS, async () => source));
}

for (const file of ['xlsxwriter.xlsx', 'libreoffice.xlsx', 'libreoffice.ods']) {
  t.test(file, async (t) => {
    t.strictSame(await outputs(`${file}#Formats`, { zip: '00501' }), {
      Branch: '12345-6789',
      Version: '1.10',
      Wait: 'P1DT12H',
      Price: 1250.5,
      Rate: 0.125,
      From: '2024-03-01',
      Opens: '09:30:00',
      Open: true,
      Exact: 1.125,
    });
    t.has(await outputs(`${file}#Formats`, { zip: '10001' }), { Branch: '00007', Wait: 'PT6H', From: '2025-01-02' });

    t.strictSame(await outputs(`${file}#Struck`, { plan: 'pro', seats: 2 }), { Price: 12 }, 'what is struck is gone');
    t.strictSame(await outputs(`${file}#Struck`, { plan: 'team', seats: 2 }), { Price: 20 }, 'a hidden row counts');
    t.match(await problems(`${file}#Half struck`), [
      { severity: 'error', message: /B3 of sheet "Half struck".*struck/ },
    ]);

    t.strictSame(await outputs(`${file}#Totals`, { item: 'a' }), { Price: 1 }, 'a total is no rule');
    t.strictSame(await outputs(`${file}#Totals`, { item: 'bundle' }), { Price: 3 }, 'a bundle is one');

    t.strictSame(await outputs(`${file}#Merged`, { item: 'a' }), { Price: 5 }, 'a tall row counts once');
    t.strictSame(await outputs(`${file}#Grid`, { size: 'small', zone: 'away' }), { value: 2 });
    t.strictSame(await outputs(`${file}#Grid`, { size: 'large', zone: 'home' }), { value: 3 });

    const { summary } = await simulated(`${file}#Sales`, fixture(file), 'Units');
    t.has(summary.y, { min: 1.125, max: 1.125 }, 'data has neither struck rows nor totals');
  });

  t.test(`${file}, under in: headers`, async (t) => {
    const entry = `${file}#Prefixed`;
    for (const zip of ['00501', '501', 501])
      t.has(await reply(entry, { zip }), { outputs: { code: '1.10', wait: 'PT36H' }, warnings: undefined });
    t.equal((await outputs(entry, { zip: 3 })).code, '00007');
    t.equal((await outputs(entry, { zip: 4 })).code, 1.1);
    t.match(await reply(entry, { zip: 2 }), { outputs: { code: 5 }, warnings: [/A3 of sheet "Prefixed".*struck/] });
    t.match(await reply(entry, { zip: 9 }), { outputs: { code: Number }, warnings: [/B6.*totals/] });
  });
}

t.test('a formula that was never calculated gives no answer in silence', async (t) => {
  t.match(await problems('openpyxl.xlsx#Unsaved'), [{ severity: 'error', message: /B3.*recalculate|B3.*save/ }]);
  t.match(await problems('placeholders.xlsx#Plain'), [{ severity: 'error', message: /B3.*placeholder.*recalculate/ }]);
  t.match((await reply('placeholders.xlsx#Result', { plan: 'pro' })).warnings, [/B2.*placeholder/]);
  t.notOk((await reply('placeholders.xlsx#Result', { plan: 'team' })).warnings);
  t.match((await reply('placeholders.xlsx#Test', { seats: 42 })).warnings, [/A2.*placeholder/]);
  await t.rejects(simulated('a.xlsx#Plain', fixture('placeholders.xlsx'), 'Price'), /placeholder/);
});

t.test('a formula is a total only of the cells above it', async (t) => {
  for (const formula of ['SUM($B$2:$B$8)', 'SUBTOTAL(109,Prices[Net])', 'of:=SUM([.B2:.B8])', 'ROUND(SUM(B2:B8),2)'])
    t.ok(sumsAbove(formula, 9, 1), formula);
  for (const formula of ['SUM(C2:C8)', 'SUM(C9:E9)', 'SUM(B2:B8)*0.9', 'SUM(Costs!B2:B8)', 'of:=SUM([Costs.B2:.B8])'])
    t.notOk(sumsAbove(formula, 9, 1), formula);
});

t.test('a sheet is named wherever a file is', async (t) => {
  const inputs = { zone: 'home' };
  t.match(await reply('openpyxl.xlsx', inputs), {
    outputs: { Price: 1 },
    warnings: [/"Standard" serves.* in "Express", "Unsaved"; .*"openpyxl.xlsx#Standard"/],
  });
  t.has(await reply('openpyxl.xlsx#express', inputs), { outputs: { Price: 5 }, warnings: undefined });
  t.strictSame(await outputs('openpyxl.xlsx#Old', inputs), { Price: 9 }, 'even a hidden one');
  t.match(await problems('openpyxl.xlsx#Fast'), [{ message: /no sheet "Fast".*"Standard", "Express"/ }]);
  t.match((await reply('xlsxwriter.xlsx', { zip: 4 })).warnings, [/"Prefixed" serves/], 'in: headers come first');

  const model = {
    inputs: { zone: { type: 'string' } },
    uses: { standard: 'a.xlsm#Standard' },
    values: { fast: { table: 'a.xlsm#Express' }, extra: 'fast.Price - standard({Zone: zone}).Price' },
  };
  const both = await compiled({ 'm.yaml': model, 'a.xlsm': TABS });
  t.has(ask(both, { inputs }), { outputs: { extra: 4 }, warnings: undefined });
  t.strictSame([...both.files.keys()].sort(), ['a.xlsm', 'm.yaml']);
  t.equal(
    ask(await compiled({ 'a.xlsx#Express': TABS }), { inputs }).outputs.Price,
    5,
    'in a request that gives files',
  );

  const root = folderWith({ 'a.xlsx': TABS, 'b.ods': fixture('libreoffice.ods'), 'c.xls': 'old' });
  const { ruleset } = await loadLocal(join(root, 'a.xlsx#Express'), DEFAULT_LIMITS);
  t.equal(ask(ruleset, { inputs }).outputs.Price, 5);
  const catalog = new Catalog(root, DEFAULT_LIMITS, { info() {}, warn() {}, error() {} });
  t.equal(ask(await catalog.get('a.xlsx#Express'), { inputs }).outputs.Price, 5);
  await t.rejects(catalog.get('a.xlsx#Fast'), /no sheet "Fast"/);
  const names = (await catalog.list()).map(({ name }) => name);
  t.strictSame(names.slice(0, 4), ['a.xlsx#Express', 'a.xlsx#Standard', 'a.xlsx#Unsaved', 'b.ods#Formats']);
});

t.test('older formats are refused with the mend, and do not stop a table beside them', async (t) => {
  t.match((await load({ 'a.xls': 'x' })).diagnostics, [{ code: 'unsupported', message: /\.xls file.*as \.xlsx/ }]);
  t.match((await load({ 'a.numbers': 'x' }, { entry: 'a.numbers' })).diagnostics, [{ message: /Export To/ }]);
  const ruleset = await compiled({ 'a.csv': CSV, 'a.xls': 'x', 'a.ods': fixture('libreoffice.ods') });
  t.equal(ask(ruleset, { inputs: { zone: 'home' } }).outputs.Price, 3);
});

t.test('a reply tells of a guessed code page where the table rests on it', async (t) => {
  const warnings = async (text) =>
    ask(await compiled({ 'a.csv': iconv.encode(text, 'windows-1252') }), { inputs: { town: 'Bern' } }).warnings;
  t.match(await warnings('If,Then\nTown,Fee\nZürich,1\n,2\n'), [/Windows-1252/]);
  t.notOk(await warnings('Gebühren\nIf,Then,Notes\nTown,Fee,\nBern,€1,für alle\n,£2\n'));
});

t.test('data is read with its separators, and without its totals', async (t) => {
  const range = async (text) => {
    const { min, max } = (await simulated('d.csv', text, 'n')).summary.y;
    return [min, max];
  };
  t.strictSame(await range('w,n\n1,"$1,200.50"\n2,(3)\n'), [-3, 1200.5]);
  t.strictSame(await range('w;n\n1;1.200\n2;2,5\nTotal;1.202,5\n'), [2.5, 1200]);
  t.strictSame(await range('w,n\na,1\nb,2\nSubtotal,3\nc,1\nd,2\nSubtotal,3\nTotal,6\n'), [1, 2]);
  t.strictSame(await range('decimal comma\nw;n\n1;1.200\n'), [1200, 1200]);
  await t.rejects(range('w;n\n1;1.200\n'), /B2.*1\.2 or 1200/);
  t.match((await simulated('d.csv', 'w,n\na,1\nb,2\nTotal,4\n', 'n')).warnings, [/B4.*total/]);
});

t.test('a model can do sums with a formatted cell under in: headers', async (t) => {
  const model = {
    inputs: { zip: { type: 'integer' } },
    values: { row: { table: 'a.xlsx#Prefixed' }, next: 'row.code + 1' },
  };
  const { ruleset, diagnostics } = await load({ 'm.yaml': model, 'a.xlsx': fixture('xlsxwriter.xlsx') });
  t.equal(ask(ruleset, { inputs: { zip: 501 } }).outputs.next, 2.1);
  t.match(diagnostics, [{ severity: 'warning', message: /B2.*out\/text/ }]);
});

t.test('a sheet that is too large does not stop the table before it', async (t) => {
  const parts = { ...unzipSync(TABS), 'xl/worksheets/sheet3.xml': Buffer.alloc(1e6, ' ') };
  const ruleset = await compiled({ 'a.xlsx': Buffer.from(zipSync(parts)) }, { limits: { rulesetBytes: 50_000 } });
  t.match(ask(ruleset, { inputs: { zone: 'home' } }), {
    outputs: { Price: 1 },
    warnings: [/"Express".*not be searched/],
  });
});

t.test('a row of dashes under the header is no rule', async (t) => {
  for (const text of ['If,Then\nZone,Price\n-,-\nhome,3\n', 'Zone \\ Size -> Price,any\n,-\nhome,3\n'])
    t.equal(ask(await compiled({ 'a.csv': text }), { inputs: { zone: 'home' } }).outputs.Price, 3);
});

t.test('the example price list', async (t) => {
  const priced = async (sheet, inputs) => {
    const { ruleset } = await loadLocal(join(PROJECT, `rulesets/price-list.xlsx#${sheet}`), DEFAULT_LIMITS);
    return ask(ruleset, { inputs }).outputs;
  };
  const order = { product: 'desk', quantity: 6, customer_tier: 'Silver' };
  t.strictSame(await priced('Prices', order), { 'Unit price': 389.5, Discount: 0.08 });
  t.strictSame(await priced('Shipping', { weight: 12, zone: 'national' }), { Price: 22.5 });
});
