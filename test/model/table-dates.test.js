// Dates and times in a table's cells, with a declared type and without.
import t from 'tap';
import writeExcelFile from 'write-excel-file/node';
import { check, diagnose } from '../../dist/jobs/tasks.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const inModel = (csv, type = 'datetime') => ({
  'a.yaml': { inputs: { at: { type } }, values: { row: { table: 't.csv' }, r: 'row.r' }, outputs: ['r'] },
  't.csv': csv,
});
const TIMES = [
  '2024-06-29T23:59:59Z',
  '2024-06-30T00:30:00+02:00',
  '2024-06-30T15:00:00Z',
  '2024-06-30T17:00:00+02:00',
  '2024-06-30T23:30:00-05:00',
  '2024-07-01T00:00:00Z',
];

for (const [header, cell, passing] of [
  ['in:at', '2024-01-01..2024-06-30', 'yyyyyn'],
  ['in:at', '2024-06-30 .. 2024-06-30', 'nyyyyn'],
  ['in:at', '2024-01-01...2024-06-30', 'ynnnnn'],
  ['in:at', '!2024-01-01..2024-06-30', 'nnnnny'],
  ['in:at', '<= 2024-06-30', 'yyyyyn'],
  ['in:at', '> 2024-06-30', 'nnnnny'],
  ['in:at', '< 2024-06-30', 'ynnnnn'],
  ['in:at', '2024-06-30', 'nyyyyn'],
  ['in:at', '!= 2024-06-30', 'ynnnny'],
  ['in:at', '2024-06-30T15:00:00Z', 'nnyynn'],
  ['in:at', '!= 2024-06-30T16:00:00+01:00', 'yynnyy'],
  ['in:at', '2024-06-30..2024-06-30T15:00:00Z', 'nyyynn'],
  ['guard:', ':at <= 2024-06-30', 'yyyyyn'],
  ['guard:', ':at = 2024-06-30T15:00:00Z', 'nnyynn'],
]) {
  const csv = `${header},out:r\n${cell},y\n,n\n`;
  for (const files of [inModel(csv), { 't.csv': csv }]) {
    const ruleset = await compiled(files);
    t.equal(TIMES.map((at) => ask(ruleset, { inputs: { at } }).outputs.r).join(''), passing, cell);
  }
}

t.test('two inputs, and text that is no date', async (t) => {
  const ruleset = await compiled({ 't.csv': 'in:at,out:r\n:end,same\n< :end,before\n> 2024-01-01,after\n' });
  const reply = (at, end) => ask(ruleset, { inputs: { at, end } });
  t.equal(reply(TIMES[2], TIMES[3]).outputs.r, 'same');
  t.equal(reply(TIMES[2], '2024-06-30').outputs.r, 'same');
  t.equal(reply(TIMES[3], '2024-06-30T16:00:00Z').outputs.r, 'before');
  t.match(reply(TIMES[2], '2024-06-30T15:00:00').warnings, [/zone/]);
  t.match(reply('30/06/2024', '2024-06-30').warnings, [/"30\/06\/2024" is not a date/]);
});

t.test('the solver reasons by days too', async (t) => {
  const csv = 'in:at,out:r\n<= 2024-06-30,a\n>= 2024-07-02,b\n';
  for (const files of [inModel(csv), { 't.csv': csv }]) {
    const loaded = await load(files);
    t.strictSame(check(runAt(), loaded).diagnostics[0].example, { at: '2024-07-01' });
    t.match(diagnose(runAt(), loaded.ruleset, { inputs: { at: TIMES[2] }, expected: { r: 'b' } }).changes, [
      { to: '2024-07-02' },
    ]);
  }
  const either = await compiled(inModel('in:at,out:r\n<= 2024-06-30,a\n> 2024-06-30,a\n'));
  t.match(ask(either, {}), { complete: true, outputs: { r: 'a' } });
});

t.test('a date in a workbook is a day, but midnight among other times', async (t) => {
  const rowFor = async (at, ...times) => {
    const rows = times.map((time, index) => [{ value: new Date(time), format: 'dd/mm/yyyy hh:mm' }, index]);
    const bytes = await writeExcelFile([['in:at', 'out:row'], ...rows]).toBuffer();
    return ask(await compiled({ 't.xlsx': bytes }), { inputs: { at } }).outputs.row;
  };
  t.equal(await rowFor('2024-06-30T15:00:00', '2024-06-29', '2024-06-30'), 1);
  t.equal(await rowFor('2024-06-30 15:00', '2024-06-30', '2024-06-30T15:00:00Z'), 1);
});
