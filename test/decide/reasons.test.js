// A reason is something that the answer turned on.
import t from 'tap';
import { diagnose } from '../../dist/jobs/tasks.js';
import { ask, compiled, fact, runAt } from '../support/rulesets.js';

const number = { type: 'number', domain: '>= 0' };
const criterion = (id, rule, reason) => ({ criteria: [{ id, rule, reason }] });
const credit = criterion('credit', 'score >= 620', 'Score {score} is under 620');
const route = (...conditions) => ({
  cases: [...conditions.map((when) => ({ when, then: '"approve"' })), { else: '"decline"' }],
});
const model = (values, more) => ({ inputs: { score: number, amount: number }, values, decision: 'r', ...more });
const answer = async (files, inputs, more = { reasons: true }) =>
  ask(await compiled(files.values ? { 'a.yaml': files } : files), { inputs, ...more });
const idsOf = ({ reasons }) => reasons.map(({ id }) => id);

t.test('not what counted for the applicant, nor what made no difference', async (t) => {
  const size = {
    cases: [{ when: 'amount < 5000', then: '"small"', reason: 'Small loans are quick' }, { else: '"big"' }],
  };
  const fast = criterion('large', 'amount >= 9000', 'Too little for the fast track');
  const [isGood, isFast] = ['ok = "eligible"', 'fast = "eligible"'];
  for (const [conditions, ids] of [
    [[`size = "small" and ${isGood}`], ['credit']],
    [[`not(size = "big" or not(${isGood}))`], ['credit']],
    [[`${isFast} and ${isGood}`, isGood], ['credit']],
    [[`${isGood} and ${isFast}`], ['credit', 'large']],
    [[`${isGood} or ${isFast}`], ['credit', 'large']],
  ]) {
    const reply = await answer(model({ size, fast, ok: credit, r: route(...conditions) }), { score: 500, amount: 100 });
    t.strictSame([reply.reason, idsOf(reply).slice(1)], ['Score 500 is under 620', ids], conditions.join('; '));
  }
});

t.test('an answer that is settled early says why', async (t) => {
  const cap = criterion('cap', 'score + amount <= 50', 'Too much');
  t.match(await answer(model({ r: cap }), { score: 90 }, { reasons: true, explain: true }), {
    reason: 'Too much',
    reasons: [{ id: 'cap', met: false }],
    trace: { r: { groups: { cap: 'not_satisfied' } } },
  });
  t.strictSame(idsOf(await answer(model({ cap, r: route('cap = "eligible"') }), { score: 90 })), ['r/2', 'cap']);
  const both = { criteria: [...criterion('a', 'amount > score').criteria, ...cap.criteria] };
  t.match((await answer(model({ r: both }), { score: 30 })).reasons, [{ id: 'r', text: /whatever the inputs/ }]);
});

t.test('a model that is used gives its reasons, once', async (t) => {
  const call = 'rate({score: score}).r';
  const files = {
    'main.yaml': model({ r: route(`${call} = "eligible"`, `${call} = "other"`) }, { uses: { rate: 'rate.yaml' } }),
    'rate.yaml': model({ r: credit }),
  };
  t.strictSame(idsOf(await answer(files, { score: 500 })), ['r/3', 'credit']);
  t.equal((await answer(files, { score: 500 }, {})).reason, 'Score 500 is under 620');
});

t.test('an output that is asked for, and not known, is told of', async (t) => {
  t.match(await answer(model({ r: credit, fee: 'amount / 10' }), { score: 500 }, { outputs: ['fee'] }), {
    complete: true,
    warnings: [/lack "fee" without "amount"/],
  });
});

t.test('advice says that a default held an input back', async (t) => {
  const inputs = { score: { ...number, default: 0, changeable: 'up' } };
  const ruleset = await compiled({ 'a.yaml': model({ r: credit }, { inputs }) });
  t.match(diagnose(runAt(), ruleset, { inputs: {}, expected: 'eligible' }).diagnosis, /score took its default/);
});

t.test('the outputs of rules can be diagnosed', async (t) => {
  const rule = (name, where, fee) => ({
    name,
    when: [{ template: 'o', alias: 'o', where }],
    then: { outputs: { fee } },
  });
  const ruleset = await compiled({
    'a.yaml': {
      templates: [{ name: 'o', slots: [{ name: 'amount', type: 'number' }] }],
      module: 'm',
      rules: [rule('tenth', 'o.amount > 0', 'o.amount * 0.1'), rule('flat', 'o.amount > 900', '50')],
    },
  });
  const diagnosed = (expected) => diagnose(runAt(), ruleset, { facts: [fact('o', { amount: 200 })], expected });
  t.match(diagnosed({ fee: 20 }), { is_failure: false });
  t.match(diagnosed({ fee: 50 }), {
    diagnosis: 'fee is 20, not 50',
    blockers: [{ text: /it fired/ }, { id: 'm::flat', text: /900/ }],
  });
  t.throws(() => diagnosed({ fees: 1 }), /did you mean/);
});

t.test('criteria that cannot hold together are named', async (t) => {
  const criteria = [
    { id: 'a', title: 'Enough', rule: 'amount > score' },
    { id: 'b', rule: 'amount != 7' },
    { id: 'c', title: 'Not too much', rule: 'score + amount <= 50' },
  ];
  t.match((await answer(model({ r: { criteria } }), { score: 30 })).reasons, [
    { text: /^these cannot all be satisfied: Enough; Not too much, whatever/ },
  ]);
});

t.test('a null that settles the answer early is told of', async (t) => {
  const warningsOf = async (values, score) => (await answer(model(values), { score })).warnings;
  const late = { ratio: 'round half up(amount / score, 1)', r: criterion('c', 'ratio <= 43', '{ratio} is high') };
  t.match(await warningsOf(late, 0), [/^ratio: division by zero/, /"ratio" has no value/, /reason .* lacks a value/]);
  const early = { part: '5 / score', r: criterion('c', 'amount + part <= 43') };
  t.match(await warningsOf(early, 0), [/^part: division by zero/, /"part" has no value/]);
  const guarded = { r: criterion('c', 'amount + (if score = 0 then 99 else 5 / score) <= 43') };
  t.equal(await warningsOf(guarded, 0), undefined);
});
