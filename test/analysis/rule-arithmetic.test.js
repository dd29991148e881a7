// `check` on rules whose conditions compute.
import t from 'tap';
import { check } from '../../dist/jobs/tasks.js';
import { load, runAt } from '../support/rulesets.js';

const slots = [
  ...['debt', 'income'].map((name) => ({ name, type: 'integer', domain: '[0..100000]', required: true })),
  // Every example must fill these in, though most rules say nothing of them.
  { name: 'term', type: 'integer', domain: '[5..40]', required: true },
  { name: 'start', type: 'date', required: true },
  { name: 'end', type: 'date', required: true },
  { name: 'signed', type: 'datetime', optional: true },
  { name: 'fees', type: 'list', items: { type: 'number' }, optional: true },
];
const rule = (name, action, where) => ({ name, when: [{ template: 'loan', alias: 'l', where }], then: { action } });
const findings = async (...rules) =>
  check(runAt(), await load({ 'a.yaml': { templates: [{ name: 'loan', slots }], module: 'm', rules } })).diagnostics;

t.test('a rule that no amounts can meet', async (t) => {
  t.match(await findings(rule('a', 'deny', 'l.debt - l.income > 10 and l.debt / l.income < 1')), [
    { code: 'never_true' },
  ]);
});

t.test('a conflict is reported only where there is one, with facts that show it', async (t) => {
  const low = rule('low', 'allow', 'l.debt / l.income <= 0.4');
  t.strictSame(await findings(low, rule('high', 'deny', 'l.debt * 5 > l.income * 2')), []);
  const [{ code, example }] = await findings(low, rule('high', 'deny', 'l.debt * 5 >= l.income * 2 and l.debt > 7'));
  const { debt, income } = example.facts[0].data;
  t.strictSame([code, debt * 5], ['conflict', income * 2]);
});

t.test('days between the dates of a fact', async (t) => {
  const short = '(l.end - l.start).days <= 30';
  t.match(await findings(rule('a', 'deny', `${short} and l.start + @"P31D" <= l.end`)), [{ code: 'never_true' }]);
  const [{ example }] = await findings(rule('a', 'allow', short), rule('b', 'deny', 'l.start + @"P30D" <= l.end'));
  const { start, end } = example.facts[0].data;
  t.equal(Date.parse(end) - Date.parse(start), 30 * 86_400_000);
});

t.test('arithmetic beside a time or a list', async (t) => {
  for (const other of ['l.signed > @"2024-01-01T00:00:00Z"', 'sum(l.fees) + l.debt > 5'])
    t.strictSame(await findings(rule('a', 'deny', `${other} and l.debt + l.income > 10`)), [], other);
});
