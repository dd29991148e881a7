// An owner's journey on a first run: open a ruleset, change it, see what that does, publish, roll back.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import t from 'tap';
import { RulewellClient } from '../../dist/client/index.js';
import { entryAt } from '../support/age-model.js';
import { PROJECT as CLUB, draftOf } from '../support/club.js';
import { MARKUP, needBrowser, openConsole } from '../support/console.js';
import { dataFolder } from '../support/data-folders.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { startService } from '../support/service.js';

needBrowser(t);

const [root, data] = [folderWith(), dataFolder()];
cpSync(join(PROJECT, 'rulesets'), root, { recursive: true });
const { url } = await startService(t, { RULEWELL_RULESET_ROOT: root, RULEWELL_API_TOKEN: '', RULEWELL_DATA_DIR: data });
const [token, apiToken] = ['admin-token', 'token'].map((name) => readFileSync(join(data, name), 'utf8').trim());
const [admin, backend] = [token, apiToken].map((own) => new RulewellClient({ url, token: own }));
const tab = await openConsole(t, url);
const { page, fill, press, texts, unfold, sees, follow } = tab;

const scripts = new Set();
page.on('response', (response) => response.url().endsWith('.js') && scripts.add(response));
const scriptBytes = async () =>
  (await Promise.all([...scripts].map((script) => script.body()))).reduce((sum, { length }) => sum + length, 0);

const FEES = 'If,,Then\nZone,Weight,Fee\nhome,up to 2,$4\nhome,over 2,$7\nany,,$19\n';
const feeFor = async (zone, weight, ruleset = 'fees') =>
  (await backend.evaluate({ ruleset, inputs: { zone, weight } })).outputs.Fee;
const cell = (text) => page.locator('td', { hasText: text }).first();
const panel = (name) => page.locator('.side .tab', { hasText: name }).click();
const paste = async (text) => {
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await page.keyboard.press('Control+v');
};
const keys = async (...names) => {
  for (const name of names) await page.keyboard.press(name);
};

t.test('the made API token may not publish, nor read files', async (t) => {
  await t.rejects(backend.publish({ name: 'fees', files: { 'fees.csv': FEES } }), { code: 'forbidden' });
  await t.rejects(backend.getFiles({ ruleset: 'discounts' }), { code: 'forbidden' });
});

t.test('change a price, see what it does, publish, and roll back', async (t) => {
  await admin.publish({ name: 'fees', files: { 'fees.csv': FEES }, label: 'Launch prices' });
  for (const [zone, weight] of [
    ['home', 1],
    ['home', 3],
    ['home', 9],
    ['abroad', 1],
  ])
    await feeFor(zone, weight);
  await tab.visit(token, {});
  await sees('a', 'fees');
  await tab.inspect(t, 'home');
  await follow('fees');
  await follow('Edit');
  await cell('$7').click();
  t.ok((await scriptBytes()) < 200_000, 'a table needs neither the text editor nor the diagram');
  await page.keyboard.type('$8.50\n');
  await sees('.badge', '2 of 4');
  await panel('Changes');
  t.match(await texts('.changed'), [/weight: 9.*Fee: 7 → 8.5/s, /weight: 3.*Fee: 7 → 8.5/s, /Fee: 7 → 8.5/]);
  await unfold('The lines that you changed');
  await sees('.cm-deletedChunk', '$7');
  await tab.inspect(t, 'changes');
  await press('Try it', page.locator('.changed').first());
  t.match(await texts('tr.lit'), [/decided\s+4\s+home\s+over 2\s+\$8.50/]);
  await fill({ 'Name of the test': 'a heavy parcel' });
  await press('Keep as a test');
  await sees('.badge', '1 passing');
  await tab.inspect(t, 'try');

  await page.reload();
  await cell('$8.50').waitFor();
  t.equal(await feeFor('home', 3), 7, 'a draft survives a reload, and is not live');
  await fill({ Label: `Dearer ${MARKUP}` });
  await press('Publish');
  await sees('[role=status]', 'admin-token published Dearer <img');
  t.equal(await feeFor('home', 3), 8.5);
  t.match(await admin.test({ ruleset: 'fees' }), { results: [{ name: 'a heavy parcel', passed: true }] });
  await unfold('What changed since Launch prices');
  await sees('.cm-changedLine', '$8.50');
  await unfold('What making it live would change');
  await sees('.changed', 'Fee: 8.5 → 7');
  await tab.inspect(t, 'versions');
  await press('Roll back');
  await sees('[role=status]', 'rolled back to Launch prices');
  t.equal(await feeFor('home', 3), 7);

  await admin.publish({ name: 'fees', files: { 'fees.csv': FEES.replace('$4', '$6') }, label: 'Third' });
  await page.reload();
  await sees('.version:has(h2:text("Third")) summary', 'What changed since Launch prices');
});

t.test('two tabs share one draft, and a number that reads two ways is not tried', async (t) => {
  await admin.publish({ name: 'twice', files: { 'fees.csv': FEES } });
  await tab.visit(token, { ruleset: 'twice', view: 'Edit' });
  await cell('$7').waitFor();
  const [other] = await Promise.all([page.waitForEvent('popup'), page.evaluate(() => void open(location.href))]);
  await other.locator('td', { hasText: 'up to 2' }).click();
  await other.keyboard.press('Tab');
  await other.keyboard.type('$4.40\n');
  await cell('$4.40').waitFor();
  await other.close();
  await cell('$7').click();
  await page.keyboard.type('$7.70\n');
  await fill({ Weight: '1.200' });
  await sees('[role=alert]', '1.200 reads two ways; write 1200 or 1.2000');
  await press('Publish');
  await sees('[role=status]', 'published');
  t.strictSame([await feeFor('home', 1, 'twice'), await feeFor('home', 3, 'twice')], [4.4, 7.7]);
});

t.test('paste from a spreadsheet, mend an overlap and a gap, and meet a rival', async (t) => {
  await admin.publish({
    name: 'rival',
    files: { 'fees.csv': `hit policy: unique\n${FEES.replace('any,,', 'not home,,')}` },
  });
  await tab.visit(token, { ruleset: 'rival', view: 'Edit' });
  await cell('Zone').click();
  await keys('ArrowDown');
  await paste('home\tup to 5\t$1,200.50\r\nhome\t4 to 10\t$7\r\n');
  t.match(await texts('tr:has(th.warning)'), [/overlap\s+5\s+home\s+4 to 10/]);
  t.match(await texts('.gap'), [/no row takes Zone: home, Weight: 1\d/]);
  await tab.inspect(t, 'overlap');
  await cell('4 to 10').click();
  await page.keyboard.type('4 too 10\n');
  await sees('td.error', '4 too 10');
  await keys('Control+z', 'ArrowUp', 'Enter', 'Control+a');
  await page.keyboard.type('over 5');
  await keys('Tab');
  await sees('h2', 'The check found nothing wrong');
  await keys('Shift+ArrowUp', 'Control+c');
  t.equal(await page.evaluate(() => navigator.clipboard.readText()), '$1,200.50\n$7');

  await admin.publish({ name: 'rival', files: { 'fees.csv': FEES.replace('$4', '$5') } });
  await press('Publish');
  await sees('[role=alert]', '"rival" is now at version');
  await sees('[role=alert]', 'Another version has gone live since you began');
  t.equal(await feeFor('home', 1, 'rival'), 5);
  await press('Let mine replace it');
  await press('Publish');
  await sees('[role=status]', 'published');
  t.equal(await feeFor('home', 1, 'rival'), 1200.5);
});

t.test('YAML is checked as it is typed', async (t) => {
  await admin.publish({ name: 'door', files: entryAt(18) });
  await tab.visit(token, { ruleset: 'door', view: 'Edit' });
  await page.locator('.cm-line', { hasText: 'age >= 18' }).click();
  const text = entryAt(18)['door.yaml'];
  await keys('Control+a');
  await page.keyboard.insertText(text.replace('age >= 18', 'agee >= 40'));
  await sees('.cm-line:has-text("agee") + .cm-remark.error', 'did you mean "age"');
  await tab.inspect(t, 'yaml');
  await page.locator('.cm-content').click();
  await keys('Control+a');
  await page.keyboard.insertText(text.replace('age >= 18', 'age >= 40'));
  await sees('.badge', '1 failing');
  await press('Publish');
  await sees('[role=alert]', '1 of 1 tests fail');
  await press('Discard the draft');
  await sees('.cm-line', 'age >= 18');
  t.strictSame(await page.evaluate(() => Object.keys(localStorage)), []);
});

t.test('a workbook on disk becomes CSV under a new name, and means the same', async (t) => {
  await tab.visit(token, { ruleset: 'price-list.xlsx#Prices', view: 'Edit' });
  await sees('.note', 'will be saved as CSV');
  await tab.inspect(t, 'workbook');
  await press('Edit as CSV');
  await sees('.tab', 'price-list-Prices.csv');
  await fill({ 'New name': 'prices' });
  await press('Publish');
  await sees('h1', 'published');
  const { difference, tests } = await admin.compare({ ruleset: 'price-list.xlsx#Prices', against: 'prices' });
  t.match([difference, tests], [{ status: 'none' }, { failed: 0 }]);
});

t.test('a new ruleset from an uploaded workbook', async (t) => {
  await tab.visit(token, {});
  await fill({ Name: 'uploaded' });
  await page.locator('input[type=file]').setInputFiles(join(root, 'price-list.xlsx'));
  await press('Begin');
  await press('Shipping');
  await sees('.tab', 'price-list.xlsx#Shipping');
  await sees('h2', 'The check found');
  await press('Publish');
  await sees('h1', 'published');
  t.match(
    Object.values((await backend.evaluate({ ruleset: 'uploaded', inputs: { weight: 12, zone: 'national' } })).outputs),
    [22.5],
  );
});

t.test('a download has no formula in it, and loads as it did', async (t) => {
  await tab.visit(token, { ruleset: 'shipping', view: 'Edit' });
  await page.getByRole('grid').waitFor();
  const { name, bytes } = await tab.downloaded('Download');
  const files = Object.fromEntries(
    Object.entries(unzipSync(bytes)).map(([path, content]) => [path, strFromU8(content)]),
  );
  t.strictSame([name, Object.keys(files).sort()], ['shipping.zip', ['rates.csv', 'tests.yaml']]);
  t.match(files['rates.csv'], /"\t=/);
  t.notMatch(files['rates.csv'], /(^|,)"?=/m);
  t.match(await admin.compare({ ruleset: 'shipping', files }), { difference: { status: 'none' } });
});

t.test('10,000 rows are drawn a few at a time, and the one that decided is brought into view', async (t) => {
  const rows = Array.from({ length: 10_000 }, (_, n) => `${n},fee ${n}`);
  await admin.publish({ name: 'long', files: { 'a.csv': `If,Then\nCode,Name\n${rows.join('\n')}\n` } });
  await tab.visit(token, { ruleset: 'long', view: 'Edit' });
  await cell('fee 1').click();
  await keys('Control+End', 'ArrowLeft');
  await page.keyboard.type('the last\n');
  await cell('the last').waitFor();
  t.ok((await page.locator('tr').count()) < 50);
  await fill({ Code: '7000' });
  t.match(await texts('tr.lit'), [/7003\s+7000\s+fee 7000/]);
  await fill({ Code: '9999' });
  await sees('.verdict', 'the last');
  await press('Discard the draft');
});

t.test('the log is searched, opened with its reasons, and exported as text', async (t) => {
  const inputs = { 'student.age': 30, 'student.full_time': true, 'household.income': 1 };
  await backend.evaluate({ ruleset: 'bursary', inputs, session_id: '=HYPERLINK("x")' });
  await backend.evaluate({ ruleset: 'bursary', inputs: { ...inputs, 'student.age': 20 } });
  await tab.visit(token, { page: 'Decisions' });
  await fill({ Decision: 'not_eligible' });
  await press('Search');
  await sees('[role=status]', /^1 decision$/);
  await page.locator('.entry').click();
  t.strictSame(await texts('.reasons li'), ['Not met The bursary is for ages 16 to 24, and you are 30 (Section 1)']);
  await tab.inspect(t, 'log');
  t.match((await tab.downloaded('Export these as CSV')).bytes.toString(), ',"\t=HYPERLINK(""x"")",not_eligible,');
  t.equal((await admin.listDecisions({ ruleset: 'bursary' })).count, 2, 'opening one logs nothing');
});

t.test('a project shows its quotes, and takes tests that are confirmed or corrected', async (t) => {
  const { id } = await admin.createProject(CLUB);
  const { suggested_tests } = await admin.putDraft({ id, files: { 'club.yaml': draftOf() } });
  await tab.visit(token, { page: 'Projects' });
  await follow(CLUB.name);
  await page.getByRole('button', { name: 'Show the quote' }).first().click();
  t.match(await texts('mark.chosen'), [/18/]);
  await tab.inspect(t, 'project');
  await press('That is right', page.locator('.suggestion').first());
  await sees('h2', '3 passed, 0 failed');
  await press('Correct it', page.locator('.suggestion').first());
  await fill({ decision: 'something else' });
  await press('Keep my answer');
  await sees('h2', '3 passed, 1 failed');
  t.match((await admin.getProject({ id })).tests.slice(2), [
    suggested_tests[0],
    { expect: { decision: 'something else' } },
  ]);
  await unfold('Write it yourself');
  await page.locator('.cm-content').click();
  await page.keyboard.insertText(' ');
  await press('Publish');
  await sees('[role=alert]', 'what you typed is not saved yet');
});
