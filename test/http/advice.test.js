// Refusals and findings say all that is wrong, and how to mend it.
import t from 'tap';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { fact, note, notes } from '../support/rulesets.js';
import { startService } from '../support/service.js';

const number = { type: 'number' };
const loan = {
  inputs: { income: number, 'home.rooms': number, debts: { type: 'list', items: number } },
  values: { answer: 'if income > 5 then "approve" else "decline"' },
  decision: 'answer',
};
const service = await startService(t, {
  RULEWELL_RULESET_ROOT: folderWith({
    'loan.yaml': loan,
    'rates.csv': 'in:zone,out:carrier\nhome,courier\n',
    'notes/a.yaml': notes('allow', [{ name: 'size', type: 'integer' }]),
  }),
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
});
const refusal = async (body, route = 'POST /v1/evaluate') => (await service.call(route, body)).body;
const faultsIn = ({ detail }) => detail.split('; and ');

t.test('every bad input', async (t) => {
  const inputs = { income: 'x', home: { rooms: true }, debts: ['a', 1, 'b'], incme: 1 };
  for (const session_id of [null, 's']) {
    const body = await refusal({ ruleset: 'loan.yaml', inputs, session_id });
    t.strictSame(
      faultsIn(body)
        .map((fault) => /"(.*?)"/.exec(fault)[1])
        .sort(),
      ['debts[0]', 'debts[2]', 'home.rooms', 'incme', 'income'],
    );
    t.ok(faultsIn(body)[0].includes(`"${body.field}"`));
  }
  t.equal(faultsIn(await refusal({ ruleset: 'loan.yaml', inputs: { debts: ['a'] } })).length, 1);
  const many = faultsIn(await refusal({ ruleset: 'loan.yaml', inputs: { debts: Array(500).fill('a') } }));
  t.strictSame([many.length, many.at(-1)], [21, 'there are more']);
});

t.test('every bad fact and slot', async (t) => {
  const bad = fact('note', { size: 'big', colour: 1 });
  const body = await refusal({ ruleset: 'notes', facts: [note('a'), bad, fact('nope', {})] });
  t.match(
    [body.field, ...faultsIn(body)],
    ['colour', /^facts.1.*"colour"/, /"text".*required/, /"size"/, /^facts.2.*"nope"/],
  );
  await service.ok('POST /v1/evaluate', { ruleset: 'notes', session_id: 'n', facts: [] });
  t.equal(faultsIn(await refusal({ session_id: 'n', ...bad }, 'POST /v1/facts')).length, 3);
});

t.test('a name that is nearly right', async (t) => {
  await service.ok('POST /v1/rulesets', { name: 'mortgage', files: { 'a.yaml': JSON.stringify(loan) } }, asAdmin);
  for (const [ruleset, meant] of Object.entries({
    loan: 'loan.yaml',
    'laon.yml': 'loan.yaml',
    'notes.yaml': 'notes',
    'notes/a': 'notes/a.yaml',
    morgage: 'mortgage',
  }))
    t.equal((await refusal({ ruleset })).detail, `there is no ruleset "${ruleset}"; did you mean "${meant}"?`);
  t.equal((await refusal({ ruleset: 'pension' })).detail, 'there is no ruleset "pension"');
});

t.test('a misspelt expectation', async (t) => {
  for (const [request, meant] of [
    [{ ruleset: 'loan.yaml', inputs: { income: 1 }, expected: 'aprove' }, 'approve'],
    [{ ruleset: 'rates.csv', expected: { carrier: 'Courier' } }, 'courier'],
    [{ ruleset: 'notes', facts: [], expected: 'alow' }, 'allow'],
  ]) {
    const hint = new RegExp(`did you mean "${meant}"`);
    t.match(await service.ok('POST /v1/diagnose', request), { diagnosis: hint, warnings: [hint] });
  }
});

const findings = async (files) => (await service.ok('POST /v1/check', { files })).diagnostics;

t.test('a table that lacks "typed"', async (t) => {
  const model = JSON.stringify({ uses: { rate: 't.csv' }, values: { v: 'rate({a: "x"}).price * 2' } });
  const [{ message }] = await findings({ 'a.yaml': model, 't.csv': 'in:a,out:price\n,3.5\n' });
  t.match(message, /add "typed" above the header of t.csv/);
  t.notMatch(message, /convert/);
});

t.test('each gap, with holes first', async (t) => {
  const agesIn = async (rows) =>
    (await findings({ 't.csv': `in:age,out:fee\n${rows.map((row) => `${row},x`).join('\n')}` })).map(
      ({ example }) => example.age,
    );
  t.strictSame(await agesIn(['0...18', '19...65', '66..120']), [18, 65, -0.01, 120.01]);
  t.equal((await agesIn(Array.from({ length: 40 }, (_, n) => `${2 * n}...${2 * n + 1}`))).length, 10);
});

t.test('an unread file is told of in a published version, a batch and a session', async (t) => {
  const files = { 'a.yaml': JSON.stringify(notes()), 'fraud/b.yaml': 'module: notes\nrules: []' };
  const unread = { warnings: [/^fraud\/b.yaml:1:1: this file is not read/] };
  t.match(await findings(files), [{ code: 'ignored_file', file: 'fraud/b.yaml' }]);
  const { diagnostics } = await service.ok('POST /v1/rulesets', { name: 'part', files }, asAdmin);
  t.match(diagnostics, [{ file: 'fraud/b.yaml' }]);
  t.match((await service.ok('POST /v1/evaluate/batch', { ruleset: 'part', requests: [{ facts: [] }] })).items, [
    unread,
  ]);
  const inSession = (more) => service.ok('POST /v1/evaluate', { ruleset: 'part', session_id: 'p', facts: [], ...more });
  await inSession();
  await service.ok('POST /v1/rulesets', { name: 'part', files: { 'a.yaml': files['a.yaml'] } }, asAdmin);
  t.match(await inSession(), unread);
  t.equal((await inSession({ upgrade: true })).warnings, undefined);
});
