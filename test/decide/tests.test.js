// The tests that rulesets carry.
import t from 'tap';
import { test } from '../../dist/jobs/tasks.js';
import { entryAt } from '../support/age-model.js';
import { compiled, load, note, notes, runAt } from '../support/rulesets.js';

const run = async (files) => test(runAt(), await compiled(files));

t.test('a failure says what differs, and why', async (t) => {
  const tests = [{ name: 'young', inputs: { age: 17 }, expect: { decision: 'in' } }];
  t.match(await run(entryAt(18, tests)), {
    failed: 1,
    results: [{ name: 'young', message: 'decision is "out", not "in"', diagnosis: { blockers: [{}] } }],
    coverage: { total: 2, reached: 1, unreached: [{ kind: 'case', rule_text: /age/ }] },
  });
});

t.test('what an expectation matches', async (t) => {
  const values = { x: '0.1', list: '[1, 2]', none: 'null' };
  const cases = [
    [{ outputs: { x: 0.1 } }, true],
    [{ outputs: { x: 0.1001 } }, false],
    [{ outputs: { x: '0.1' } }, false],
    [{ outputs: { list: [1] } }, false],
    [{ outputs: { none: null } }, true],
    [{ outputs: { misspelt: null } }, false],
    [{ outputs: {} }, false],
    [{ decison: null }, false],
    [{ error: 'validation_error' }, false],
  ];
  const tests = cases.map(([expect]) => ({ name: JSON.stringify(expect), expect }));
  t.strictSame(
    (await run({ 'a.yaml': { values, tests } })).results.map(({ passed }) => passed),
    cases.map(([, passed]) => passed),
  );
});

t.test('steps share a session, and tests do not', async (t) => {
  const said = (decision, more) => ({ facts: [note('a')], expect: { decision }, ...more });
  const tests = [
    { name: 'twice', steps: [said('allow'), said('deny'), said('allow', { retract: { template: 'note' } })] },
    { name: 'afresh', ...said('allow') },
    { name: 'wrong', steps: [said('allow'), said('allow')] },
  ];
  t.match(await run({ 'a.yaml': notes(), 'tests/a.yaml': { tests } }), {
    passed: 2,
    results: [{}, {}, { file: 'tests/a.yaml', message: /^step 2: decision is "deny"/ }],
  });
});

t.test('a test may fix the time', async (t) => {
  const tests = [{ name: 'then', now: '2001-02-03', expect: { outputs: { day: '2001-02-03' } } }];
  t.match(await run({ 'a.yaml': { values: { day: 'today()' }, tests } }), { passed: 1 });
});

t.test('a test that could not fail is a load error', async (t) => {
  for (const empty of [{}, { expect: {} }, { steps: [] }, { expects: { decision: 'in' } }])
    t.match(await load(entryAt(18, [{ name: 'empty', ...empty }])), { diagnostics: [{ severity: 'error' }] });
});

t.test('a file has the tests beside it, and a file of tests without the key is not skipped in silence', async (t) => {
  const tests = [{ name: 'one', expect: { outputs: { x: 1 } } }];
  const files = { 'a.yaml': { values: { x: '1' } }, 'a.test.yaml': { tests }, 'b.test.yaml': { tests } };
  t.equal(test(runAt(), await compiled(files, { entry: 'a.yaml' })).passed, 1);
  t.match(await load({ ...files, 'tests/c.yaml': { test: tests } }), { diagnostics: [{ file: 'tests/c.yaml' }] });
});
