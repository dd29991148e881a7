// What an editor asks of the service.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { RulewellClient } from '../../dist/client/index.js';
import { ADMIN_TOKEN, entryAt } from '../support/age-model.js';
import { PROJECT } from '../support/folders.js';
import { startService } from '../support/service.js';

const { url } = await startService(t, { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_DECISION_LOG: '1' });
const client = new RulewellClient({ url, token: ADMIN_TOKEN });
const feesOf = (fee) => ({ 'fees.csv': `If,Then,\nAge,Decision,Fee\nunder 18,free,0\nany,paid,${fee}\n` });

t.test('the files of every example load again as the same ruleset', async (t) => {
  for (const { name } of (await client.listRulesets()).items) {
    const { files, version } = await client.getFiles({ ruleset: name });
    const [named, sent] = [await client.outline({ ruleset: name }), await client.outline({ files })];
    t.strictSame({ ...sent, version }, named, name);
  }
});

t.test('a draft is tried, and nothing is logged', async (t) => {
  const reply = await client.tryFiles({ files: feesOf(5), inputs: { age: 30 }, reasons: true });
  t.match(reply, { decision: 'paid', outputs: { Fee: 5 }, reasons: [{ id: 'fees/4' }], attestation_token: null });
  await t.rejects(client.tryFiles({ files: feesOf(5), inputs: { age: 'x' } }), { code: 'validation_error' });
  await t.rejects(client.tryFiles({ files: { 'a.yaml': 'values: {x: 1 +}' }, inputs: {} }), {
    code: 'invalid_ruleset',
  });
  t.equal((await client.listDecisions({})).count, 0);
});

t.test('an outline has the cells of a sheet that does not load, and no data of a named ruleset', async (t) => {
  const broken = await client.outline({ files: { 'a.csv': 'If;Then\nAge;Fee\n1 to 5;1\n9 to 6;2\n' }, sheets: true });
  t.match(broken, { version: null, sheets: [{ separator: ';', rows: { 3: { line: 4, cells: ['9 to 6', '2'] } } }] });
  t.strictSame((await client.outline({ ruleset: 'forecast', sheets: true })).sheets, []);
  t.match((await client.outline({ files: entryAt(18) })).dependencies, [
    { name: 'age', kind: 'input' },
    { name: 'name' },
    { needs: ['age'] },
  ]);
});

t.test('a percentage in a workbook is shown as one, and says the same as CSV', async (t) => {
  const rowsOf = async (files) => (await client.outline({ files, sheets: true })).sheets[0].rows;
  for (const name of ['xlsxwriter.xlsx', 'libreoffice.ods']) {
    const base64 = readFileSync(join(PROJECT, 'test/fixtures/workbooks', name), 'base64');
    const { cells, words } = (await rowsOf({ [`${name}#Formats`]: { base64 } })).find((row) => row.words);
    t.ok(cells.includes('12.5%'), name);
    const [, , plain] = await rowsOf({ 'a.csv': 'If,Then\nZip,Rate\na,12.5%\n' });
    t.match(words, plain.words.slice(plain.words.indexOf('Rate')));
  }
});

t.test('of several who publish over one version, one succeeds', async (t) => {
  const publish = (fee, replaces) => client.publish({ name: 'fees', files: feesOf(fee), replaces });
  const { version } = await publish(1, null);
  await t.rejects(publish(2, null), { code: 'conflict', message: /already published.*"admin-token"/ });
  const tries = await Promise.allSettled([3, 4, 5, 6].map((fee) => publish(fee, version)));
  t.strictSame(tries.map(({ reason }) => reason?.code ?? 'published').sort(), [
    'conflict',
    'conflict',
    'conflict',
    'published',
  ]);
  const { version: live } = tries.find(({ value }) => value).value;
  t.equal((await client.getFiles({ ruleset: 'fees' })).version, live);
  await t.rejects(client.activate({ name: 'fees', replaces: version }), { code: 'conflict' });
  t.equal((await client.activate({ name: 'fees', replaces: live })).version, version);
});

t.test('a comparison shows the decisions that would only get other outputs', async (t) => {
  await client.evaluate({ ruleset: 'fees', inputs: { age: 40 } });
  t.match((await client.compare({ ruleset: 'fees', files: feesOf(9) })).decisions, {
    changed: 0,
    output_examples: [{ before: { outputs: { Fee: 1 } }, after: { outputs: { Fee: 9 } } }],
  });
});
