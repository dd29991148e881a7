// Reading and trying rulesets in the console.
import { execSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { entryAt } from '../support/age-model.js';
import { MARKUP, needBrowser, openConsole } from '../support/console.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { startService, TOKEN } from '../support/service.js';

needBrowser(t);

const rows = Array.from({ length: 500 }, (_, n) => `${n},fee ${n}`);
const root = folderWith({
  'notes/a.yaml': notes(),
  'gappy/fees.csv': `in:age,out:fee\n< 18,free\n< 10,"${MARKUP.replaceAll('"', '""')}"\n> 18,paid\n`,
  'long/a.csv': `in:n,out:fee\n${rows.join('\n').replace(/^/gm, '=')}`,
  'using/a.yaml': {
    ...notes(),
    uses: { limit: 'limits.csv' },
    policy: { default_decision: 'allow', combine: 'deny_overrides' },
  },
  'using/limits.csv': 'If,Then\nTier,Limit\ngold,900\nany,100\n',
  'broken/a.yaml': 'values:\n  x: 1 +\n',
  'failing/door.yaml': entryAt(40)['door.yaml'],
});
cpSync(join(PROJECT, 'rulesets'), root, { recursive: true });
const service = await startService(t, { RULEWELL_RULESET_ROOT: root, RULEWELL_CONSOLE: '1' });
const tab = await openConsole(t, service.url);
const { page, fill, press, texts, unfold, sees, follow } = tab;

function view(name, ruleset, which, act) {
  t.test(name, async (t) => {
    await tab.visit(TOKEN, { ruleset, view: which });
    await act(t);
    await tab.inspect(t);
  });
}

t.test('it is served when asked for, or when the service makes its own token', async (t) => {
  t.match((await service.call('GET /console/')).headers.get('content-security-policy'), "default-src 'none'");
  const statusWith = async (env) => {
    const other = await startService(t, { DATABASE_URL: `postgres://localhost/none?host=${root}`, ...env });
    return (await other.call('GET /console')).status;
  };
  const settings = [{}, { RULEWELL_API_TOKEN: '' }, { RULEWELL_API_TOKEN: '', RULEWELL_CONSOLE: '0' }];
  t.strictSame(await Promise.all(settings.map(statusWith)), [404, 200, 404]);
});

view('a warning stands at its row, and ruleset text stays text', 'gappy', 'Read', async (t) => {
  t.match(await texts('tr:has(th.warning)'), [/hidden\s+3\s+< 10\s+<img src=x/]);
  t.match(await texts('.gap'), [/no row takes age: 18/]);
  t.strictSame(
    await texts('nav[aria-label=Views] a'),
    ['Read', 'Decide', 'Simulate', 'Tests', 'Session'],
    'what the token may do',
  );
  t.equal(await page.locator('img').count(), 0);
});

view('a broken ruleset shows its errors', 'broken', 'Read', async (t) => {
  t.match(await texts('[role=alert]'), [/Error in a.yaml, line 2/]);
  await follow('Rulesets');
  await follow('triage');
  t.match(await texts('.item .item .item'), [/enterprise/]);
});

view('a table lights its row, and the curl gives the same answer', 'shipping', 'Decide', async (t) => {
  await fill({ zone: 'europe', kilos: '5', express: 'false' });
  await press('Decide');
  t.match(await texts('tr.lit'), [/decided.*europe\s+2\.\.20/s]);
  await page.getByText('This request as curl').click();
  await press('Copy');
  await page.getByText('Copied.').waitFor();
  const command = await page.evaluate(() => navigator.clipboard.readText());
  t.notMatch(command, TOKEN);
  const env = { PATH: process.env.PATH, RULEWELL_API_TOKEN: TOKEN };
  t.match(JSON.parse(execSync(command, { env, stdio: 'pipe' })), { outputs: { price: 24 } });
});

view('a long table shows the rows around the match', 'long', 'Decide', async (t) => {
  await fill({ n: '300' });
  await press('Decide');
  t.match(await texts('tr.lit'), [/fee 300/]);
  t.ok((await texts('tr')).length < 50);
});

view('criteria, and what would change the answer', 'bursary', 'Decide', async (t) => {
  await fill({
    'How old is the student?': '14',
    'Is the course full time?': 'true',
    "What is the household's yearly income?": '20000',
  });
  await press('Decide');
  t.strictSame(await texts('.reasons li'), ['Not met The bursary is for ages 16 to 24, and you are 14 (Section 1)']);
  await unfold('The values on the diagram');
  await sees('.box.input', /student.age: 14/);
  await unfold('How each value');
  t.match(await texts('.line.bad'), [/Aged 16 to 24.*not met/s]);
  await press('Find out');
  t.strictSame(await texts('.obstacles .line'), ['Change student.age from 14 to 16']);
});

view('an interview by keyboard alone, and its path', 'triage', 'Interview', async (t) => {
  for (const [question, keys] of [
    ['Is the service down for the customer?', 'y'],
    ['Which plan are they on?', 't'],
    ['How many users are affected?', '8'],
  ]) {
    await page.getByLabel(question).and(page.locator(':focus')).waitFor();
    await page.keyboard.type(keys);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
  }
  await page.getByRole('heading', { name: 'urgent' }).waitFor();
  await unfold('How each value');
  t.match(await texts('.line.good'), [/outage is true/, /users_affected >= 50 is false/]);
});

view('scores, with their curves', 'supplier', 'Decide', async (t) => {
  await fill({ unit_price: '10', lead_days: '30', defect_percent: '3.5', certification: 'pending' });
  await press('Decide');
  await unfold('How each value');
  t.match(await texts('.score:has(.grade-4)'), [/0\.80.*cost.*unit_price is 10/s]);
  t.equal(await page.locator('.curve circle').count(), 3);
  await press('Find out');
  await texts('.obstacles');
});

view('rules in firing order', 'access-control', 'Decide', async (t) => {
  await fill({ id: 'ana', role: 'admin', team: 'web', status: 'suspended' });
  await press('Add a fact');
  await fill({ user: 'ana', action: 'delete', team: 'web' }, page.getByRole('group', { name: 'Fact 2' }));
  await press('Decide');
  t.strictSame(await texts('.reasons li'), ['ana is suspended']);
  await unfold('Each rule that fired');
  t.strictSame(await texts('li .mark'), ['allow', 'deny']);
  await press('Find out');
  t.match(await texts('.obstacles'), [/vetoes::suspended/]);
});

view('a session, in which fact values stay text', 'notes', 'Session', async (t) => {
  await page.getByRole('link', { name: 'Decide' }).click();
  await fill({ text: MARKUP, Session: 'kim' });
  await press('Decide');
  t.match(await texts('.verdict'), [MARKUP]);
  await page.getByRole('link', { name: 'Session' }).click();
  await fill({ 'Session id': 'kim' });
  await press('Open');
  await fill({ text: 'second' });
  await press('Assert');
  await page.getByText('Asserted.').waitFor();
  await page.locator('.line', { hasText: 'second' }).getByRole('button').click();
  await page.getByText('Retracted 1.').waitFor();
  t.strictSame(await texts('dd'), [MARKUP]);
  t.strictSame((await service.ok('POST /v1/query', { session_id: 'kim', template: 'note' })).facts, [{ text: MARKUP }]);
  const { ruleset } = await service.ok('GET /v1/session', undefined, { 'x-session-id': 'kim' });
  await service.ok('POST /v1/evaluate', { ruleset, session_id: 'kim\n', facts: [note('another')] });
  await fill({ 'Session id': '"kim\\n"' });
  await press('Open');
  await page.locator('.line', { hasText: 'another' }).waitFor();
  t.strictSame(await texts('dd'), ['another']);
});

view('a simulation', 'forecast', 'Simulate', async (t) => {
  await fill({ price: '40..50', seed: '1' });
  await press('Simulate');
  const { summary } = await service.ok('POST /v1/simulate', {
    ruleset: 'forecast',
    distributions: { price: { range: [40, 50] } },
    seed: 1,
  });
  t.match(await texts('section:has(.histogram)'), [/revenue/, `units\n${summary.profit.sensitivity.units.toFixed(2)}`]);
});

view('agents over time', 'subscribers', 'Simulate', async (t) => {
  await fill({ samples: '3', ticks: '6', seed: '1' });
  await press('Simulate');
  await sees('.series', 'tick 6');
  t.equal((await page.locator('.series polyline').first().getAttribute('points')).split(' ').length, 7);
});

view('a choice, and what is worth finding out', 'launch', 'Simulate', async (t) => {
  const { inputs } = await service.ok('GET /v1/schema?ruleset=launch');
  const choose = { input: inputs.find(({ type }) => ['boolean', 'enum'].includes(type)).name, maximize: 'profit' };
  await fill({ seed: '1', Choose: choose.input, 'To get the most of': 'profit' });
  await press('Simulate');
  const { choice } = await service.ok('POST /v1/simulate', { ruleset: 'launch', choose, seed: 1 });
  t.strictSame(await texts('.choice h2'), [`The best option is ${choice.best}`]);
  t.equal((await texts('.choice .bar')).length, choice.options.length + Object.keys(choice.worth).length + 1);
});

view('a DMN file has a diagram', 'lending', 'Read', async (t) => {
  await sees('.box', /Outcome.*It reads/);
  t.ok((await page.locator('.box').count()) > 12);
});

view('rules show their policy, and the tables that they use', 'using', 'Read', async (t) => {
  t.match(await texts('section'), [/a denial wins.*the decision is allow/, /notes::seen/, /limits.csv.*gold\s+900/s]);
});

view('tests and coverage', 'failing', 'Tests', async (t) => {
  t.match(await texts('section'), [/0 passed, 1 failed.*Change age from 30 to 40/s, /Coverage: 1 of 2.*not reached/s]);
});

view('each failure says what went wrong', 'invoice', 'Decide', async (t) => {
  const failure = async (lines) => {
    await fill({ lines });
    await press('Decide');
    return page.getByRole('alert').filter({ hasText: 'That did not work' });
  };
  for (const [lines, words] of [
    ['[{', 'lines is not valid JSON'],
    ['[{"price": 9007199254740993}]', 'cannot be held exactly'],
    ['[{"price": -1}]', '"lines[0].price" must be in >= 0'],
  ])
    await (await failure(lines)).getByText(words).waitFor();
  await page.context().setOffline(true);
  await (await failure('[]')).getByText('could not be reached').waitFor();
  await page.context().setOffline(false);
  await press('Sign out');
  await fill({ 'API token': 'wrong' });
  await press('Open the console');
  t.match(await texts('[role=alert]'), [/token/]);
});
