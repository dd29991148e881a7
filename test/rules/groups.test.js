// What loading, replies and the analyses say of `any`, of `not` over several items, and of rules that are switched off.
import t from 'tap';
import { checkRules } from '../../dist/analysis/check/rules.js';
import { diagnoseRules } from '../../dist/analysis/diagnose/rules.js';
import { explain } from '../../dist/analysis/explain.js';
import { Diagnostics } from '../../dist/common/diagnostics.js';
import { checkFacts } from '../../dist/decide/decide.js';
import { runTests } from '../../dist/decide/tests/run.js';
import { WorkingMemory } from '../../dist/rules/engine/memory.js';
import { ask, compiled, fact, load, runAt } from '../support/rulesets.js';
import { TestSession } from './session.js';

const slots = [
  { name: 'k', type: 'string' },
  { name: 'n', type: 'number', optional: true },
];
const filesOf = (...rules) => ({
  'a.yaml': {
    templates: [...'abc'].map((name) => ({ name, slots })),
    policy: { default_decision: 'deny' },
    module: 'm',
    rules: rules.map((rule, index) => ({ name: `r${index}`, when: [a], then: { action: 'allow' }, ...rule })),
  },
});
const a = { template: 'a', alias: 'a' };
const b = (where) => ({ template: 'b', alias: 'b', where });
const c = (where) => ({ template: 'c', alias: 'c', where });
const joined = [b('b.k = a.k'), c('c.n > b.n')];

t.test('what does not load', async (t) => {
  const deep = (depth) => (depth === 0 ? { template: 'b' } : { any: [deep(depth - 1)] });
  for (const [items, message] of [
    [[{ any: b() }], /"any" must be a list/],
    [[{ any: [] }], /from 1 to 64 items/],
    [[{ not: [] }], /from 1 to 64 items/],
    [[{ any: [b()], template: 'a' }], /has no key "template"/],
    [[{ any: [b()] }, { where: 'b.n > 1' }], /"b/],
    [[{ any: [b(), c('c.n = b.n')] }], /"b/],
    [[deep(9)], /nested 8 deep/],
  ])
    t.match((await load(filesOf({ when: [a, ...items] }))).diagnostics, [{ severity: 'error', message }]);
});

t.test('a null inside is told of only if it could have decided', async (t) => {
  const facts = [fact('a', {}), fact('b', { n: 1 }), fact('c', {})];
  const replyTo = async (item, more = []) =>
    ask(await compiled(filesOf({ when: [a, item] })), { facts: [...facts, ...more] });
  t.match(await replyTo({ not: joined }), {
    decision: 'allow',
    warnings: [/"n" of "c" is absent, so what "not" rules out/],
  });
  t.match(await replyTo({ any: [joined, b('b.n = 5')] }), {
    decision: 'deny',
    warnings: [/is absent, so the rule did not match/],
  });
  t.has(await replyTo({ any: [joined, b('b.n = 1')] }), { decision: 'allow', warnings: undefined });
  t.has(await replyTo({ not: joined }, [fact('c', { n: 2 })]), { decision: 'deny', warnings: undefined });
  const least = [{ aggregate: 'min', of: 'b.n', as: 'least', ...b('b.n > 5') }, { where: 'least > 1' }];
  t.match((await replyTo({ exists: least })).warnings, [/the aggregate "least" has no value/]);
  const session = await TestSession.of(filesOf({ when: [a, { not: joined }] }));
  t.equal(session.evaluate(facts).warnings.length, 1);
  session.retract('b');
  t.equal(session.restore().evaluate().warnings, undefined);
});

t.test('a trace shows the facts that made it hold', async (t) => {
  const ruleset = await compiled(filesOf({ when: [a, { any: [joined, c('c.k = "other"')] }] }));
  const facts = [fact('a', { k: '', n: 0 }), ...[fact('b', { k: '', n: 1 }), fact('c', { k: '', n: 2 })]];
  t.same(ask(ruleset, { facts: [...facts, fact('c', { n: 0 })], explain: true }).trace[0].behind, facts.slice(1));
});

t.test('words, listings, diagnosis and coverage', async (t) => {
  const ruleset = await compiled(
    filesOf(
      { enabled: false },
      { from: '2020-01-01', until: '2020-12-31', no_loop: true },
      { when: [a, { any: [joined, { where: 'a.n = 1' }] }, { not: [b(), c()] }] },
    ),
  );
  const { program } = ruleset;
  const either = 'either (there is a b b and there is a c c and b.k = a.k and c.n > b.n) or (a.n = 1)';
  t.same(
    explain(program).map(({ rule_text }) => rule_text),
    [
      '(disabled) when there is an a a: allow',
      'from 2020-01-01 until 2020-12-31, when there is an a a: allow; its own changes do not match it again',
      `when there is an a a, and ${either}, and it is not so that (there is a b b and there is a c c): allow`,
    ],
  );
  t.match(
    [...program.rules.values()].map(({ listing }) => listing),
    [{ enabled: false }, { from: '2020-01-01', no_loop: true }],
  );
  const facts = checkFacts(runAt(), program, { facts: [fact('a', {})] });
  t.same(diagnoseRules(runAt(), new WorkingMemory(program), facts, 'allow').blockers, [
    { id: 'm::r1', text: 'it is not in force now, only from 2020-01-01 until 2020-12-31' },
    { id: 'm::r2', text: `it does not hold that ${either}` },
    { id: 'm::r0', text: 'it is disabled' },
  ]);
  t.same(
    runTests(runAt(), ruleset, 1000).coverage.unreached.map(({ id }) => id),
    ['m::r1', 'm::r2'],
  );
});

t.test('check', async (t) => {
  const findings = async (...rules) => {
    const diagnostics = new Diagnostics();
    checkRules(runAt(), (await compiled(filesOf(...rules))).program, 100_000, diagnostics);
    return diagnostics.sorted().map(({ message }) => message);
  };
  const [never, then] = [b('b.n > 2 and b.n < 1'), { action: 'deny' }];
  t.match(await findings({ when: [a, { any: [c(), never] }] }), [/choice 2 can never hold/]);
  t.match(await findings({ when: [a, { exists: [c(), never] }], enabled: false }), [/can never match/]);
  t.match(await findings({ when: [a, { not: [c(), never] }] }), [/nothing can ever count/]);
  t.same(await findings({}, { then, enabled: false }), []);
  t.same(await findings({ until: '2020-12-31' }, { then, from: '2021-01-01' }), []);
  t.match(await findings({ until: '2021-01-01' }, { then, from: '2021-01-01' }), [/can match the same facts/]);
});
