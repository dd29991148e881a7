// The commands as real processes.

import t from 'tap';
import { ADMIN_TOKEN, entryAt } from '../support/age-model.js';
import { rulewell } from '../support/command.js';
import { dmn } from '../support/dmn-files.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { startService } from '../support/service.js';

t.test('every example is free of warnings, and its tests pass and reach all of it', async (t) => {
  t.match(await rulewell('check --strict rulesets'), { code: 0 });
  const { code, out } = await rulewell('test --json rulesets');
  t.equal(code, 0);
  const reports = JSON.parse(out);
  t.ok(reports.length > 10);
  for (const { ruleset, passed, coverage } of reports) t.ok(passed > 0 && coverage.unreached.length === 0, ruleset);
});

t.test('evaluate', async (t) => {
  t.match(await rulewell('evaluate rulesets/triage outage=yes plan=enterprise'), { code: 0, out: /^page on-call: / });
  t.match(await rulewell('evaluate rulesets/triage outage=yes'), { code: 1, out: /^undetermined: / });
  t.match(await rulewell('evaluate rulesets/triage plan=gold'), { code: 2, errors: /"plan"/ });
  t.match(await rulewell('evaluate nowhere --json'), { code: 2, out: /ruleset_not_found/ });
  const input = '{"facts": [{"template": "refund", "data": {"order": "a", "amount": 900, "days_since_delivery": 1}}]}';
  t.equal(JSON.parse((await rulewell('evaluate rulesets/refunds --json -d -', { input })).out).decision, 'escalate');
});

t.test('ask repeats a question after a bad answer, and stops once it knows', async (t) => {
  const { code, out, errors } = await rulewell('ask rulesets/triage outage=yes', {
    input: 'gold\nenterprise\nunread\n',
  });
  t.match({ code, out }, { code: 0, out: /^page on-call: / });
  t.equal(errors.match(/Which plan are they on\? \(free\/team\/enterprise\)/g).length, 2);
  t.equal((await rulewell('ask rulesets/triage')).code, 1);
});

t.test('ask, on a DMN file, takes an absent input for unknown', async (t) => {
  const cwd = folderWith({ 'a.dmn': dmn('twice', 'n * 2') });
  t.match(await rulewell('ask a.dmn', { cwd, input: '4\n' }), { code: 0, out: /twice = 8/ });
});

t.test('simulate', async (t) => {
  const { out } = await rulewell('simulate rulesets/forecast --samples 500 --seed 3 units=1000 price=50 --json');
  t.match(JSON.parse(out), { samples: 500, seed: 3, summary: { revenue: { mean: 50000 } } });
});

t.test('a fault is shown in its line, with a caret', async (t) => {
  const cwd = folderWith({
    'a.yaml': 'inputs:\n  age: { type: integer }\nvalues:\n  old: agee > 65\n',
    'b.csv': 'in:a,in:b,out:c\n"1,2",>= 1O,x\n',
  });
  t.match(await rulewell('check a.yaml', { cwd }), {
    code: 1,
    out: /^a.yaml:4:8: error: .*\n {4}old: agee > 65\n {9}\^\n/,
  });
  t.match(await rulewell('check b.csv', { cwd }), { code: 0, out: /\n {2}"1,2",>= 1O,x\n {8}\^\n/ });
  t.match(await rulewell('test b.csv', { cwd }), { code: 1, out: /it has no tests/ });
  t.equal((await rulewell('check --strict b.csv', { cwd })).code, 1);
});

t.test('publish and compare', async (t) => {
  const service = await startService(t, { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_DECISION_LOG: '1' });
  const root = folderWith();
  const withAge = (age, line, token = ADMIN_TOKEN) => {
    writeFiles(`${root}/door`, entryAt(age));
    return rulewell(line, { cwd: root, env: { RULEWELL_URL: service.url, RULEWELL_ADMIN_TOKEN: token } });
  };
  t.match(await withAge(18, 'publish door'), { code: 0, out: /^published door@\w{32}, with 1 test passed/ });
  t.match(await withAge(21, 'compare door'), { code: 1, out: /they differ on/ });
  await service.ok('POST /v1/evaluate', { ruleset: 'door', inputs: { age: 19 } });
  t.match(await withAge(18, 'compare door'), { code: 0, out: /no input tells the two versions apart/ });
  t.match(await withAge(21, 'compare door'), { code: 1, out: /in -> out\n1 of 1 logged decision would change/ });
  t.match(await withAge(40, 'test door'), { code: 1, out: /failed: thirty: decision is "out", not "in"/ });
  t.match(await withAge(40, 'publish door'), { code: 1, errors: /1 of 1 tests fail/ });
  t.match(await withAge(18, 'publish door', 'wrong'), { code: 2 });

  const env = { RULEWELL_URL: service.url, RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN };
  t.match(await rulewell('publish rulesets/price-list.xlsx#Shipping', { env }), { code: 0, out: /12 tests passed/ });
  const shipping = { ruleset: 'price-list.xlsx-Shipping', inputs: { weight: 12, zone: 'national' } };
  t.has(await service.ok('POST /v1/evaluate', shipping), { outputs: { Price: 22.5 }, warnings: undefined });

  const cwd = folderWith({
    'shared/a.dmn': dmn('a', '1'),
    'loans/b.dmn': dmn('b', '2'),
    'loans/c.dmn': dmn('c', 'a.a + b.b', ['../shared/a.dmn', 'b']),
    'loans/c.test.yaml': { tests: [{ name: 'three', expect: { outputs: { c: 3 } } }] },
    'loans/unrelated.dmn': dmn('d', '4'),
  });
  t.match(await rulewell('publish loans/c.dmn', { cwd, env }), { code: 0, out: /1 test passed/ });
  t.has(await service.ok('POST /v1/evaluate', { ruleset: 'c.dmn' }), { outputs: { c: 3 }, warnings: undefined });
});

t.test('simulate draws each series, and says which option is best', async (t) => {
  const cwd = folderWith({
    'a.yaml': {
      inputs: { go: { type: 'boolean' } },
      agents: { a: { properties: { x: 0 }, on: { tick: { when: 'go', set: { x: 'self.x + 1' } } } } },
      measures: { x: 'sum(a.x)' },
    },
  });
  const { out } = await rulewell('simulate a.yaml --ticks 7 --choose go --maximize x', { cwd });
  t.match(out, /7 \| {49}\*{7}\n.*0 \|\*{7}\n +tick 0 +7\n.*best: true\n/s);
});
