// Constraints that cannot run yet: the answer waits for them, but only where they can change it.
import assert from 'node:assert/strict';
import t from 'tap';
import { runSimulation } from '../../dist/jobs/simulation.js';
import { check, completeInputs, diagnose } from '../../dist/jobs/tasks.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';
import { randomConstrainedModel } from './generate.js';

const inputs = {
  debt: { type: 'integer' },
  vip: { type: 'boolean', default: false },
  risky: { type: 'boolean', default: false },
  flags: { type: 'list', default: [] },
  loans: { type: 'list', items: { type: 'integer' } },
  approver: { type: 'string', optional: true },
};
const answer = 'if not(vip) and (risky or count(flags) > 0) then "decline" else "approve"';
const model = (...constraints) => ({ inputs, constraints, values: { answer }, decision: 'answer' });
const loan = (...constraints) => compiled({ 'loan.yaml': model(...constraints) });
const marksRisk = { when: 'debt > 10', input: 'risky', set: 'true' };
const needsApprover = { when: 'debt > 10', input: 'approver', require: true };

t.test('asks for what a constraint waits for', async (t) => {
  for (const [missing, ...constraints] of [
    ['debt', marksRisk],
    ['debt', { input: 'risky', set: 'debt > 10' }],
    ['debt', { input: 'flags', append: 'debt' }],
    ['debt', { when: 'debt > 10', constraints: [{ constraints: [{ input: 'risky', set: 'true' }] }] }],
    ['debt', { when: 'debt > 10', input: 'approver', set: '"x"' }, { ...marksRisk, when: 'approver = "x"' }],
    ['debt', marksRisk, { check: 'risky' }],
    ['debt', { each: '[5, 50]', when: 'debt > item', input: 'flags', append: 'item' }],
    ['debt', needsApprover],
    ['loans', { each: 'loans', when: 'item > 10', input: 'risky', set: 'true' }],
    ['loans', { each: 'loans', input: 'approver', require: true }],
    ['loans', { input: 'loans', append: '1' }, { ...marksRisk, when: 'count(loans) > 1' }],
  ]) {
    const reply = ask(await loan(...constraints), { inputs: {} });
    t.strictSame([reply.decision, reply.missing, reply.warnings], ['undetermined', [missing], undefined]);
  }
  const tight = ask(await loan(marksRisk), { inputs: {} }, { solverSteps: 1 });
  t.match(tight, { complete: false, missing: ['debt'], exact: false }, 'even when the solver gives up');
});

t.test('does not ask when it cannot matter', async (t) => {
  for (const [decision, given, ...constraints] of [
    ['approve', { vip: true }, marksRisk],
    ['decline', { risky: true }, marksRisk],
    ['approve', {}, marksRisk, { input: 'risky', set: 'false' }],
    ['decline', {}, marksRisk, { ...marksRisk, when: 'debt <= 10' }],
    ['approve', {}, { when: 'debt > 10', constraints: [{ ...marksRisk, when: 'vip' }] }],
    ['approve', { approver: 'kim' }, needsApprover],
  ])
    t.match(ask(await loan(...constraints), { inputs: given }), { decision, complete: true, warnings: undefined });
});

t.test('a model that is used', async (t) => {
  const calling = (argument) =>
    compiled({
      'loan.yaml': model(marksRisk),
      'main.yaml': { uses: { loan: 'loan.yaml' }, values: { v: `loan(${argument}).answer` } },
    });
  const lacking = await calling('{vip: false}');
  t.throws(() => ask(lacking, {}), /loan\(\.\.\.\) needs "debt"$/);
  t.strictSame(ask(await calling('{risky: true}'), {}).outputs, { v: 'decline' });
});

t.test('diagnose and check change the guard, not what it overwrites', async (t) => {
  const ruleset = await loan(marksRisk);
  t.equal(diagnose(runAt(), ruleset, { inputs: {}, expected: 'approve' }).actual, 'undetermined');
  const values = { answer: 'if risky then "decline" else "approve"' };
  const plain = await compiled({ 'a.yaml': { ...model(marksRisk), values } });
  t.strictSame(diagnose(runAt(), plain, { inputs: { debt: 20 }, expected: 'approve' }).changes, [
    { input: 'debt', from: 20, to: 10 },
  ]);
  const cases = { answer: { cases: [{ when: 'not(risky)', then: '"approve"' }] } };
  const gappy = await load({ 'a.yaml': { ...model({ input: 'risky', set: 'debt > 10' }), values: cases } });
  t.match(check(runAt(), gappy).diagnostics, [{ code: 'gap', example: { debt: 11 } }]);
});

t.test('simulate', async (t) => {
  const ruleset = await loan(marksRisk);
  const simulate = (given) => runSimulation(runAt(), ruleset, { inputs: given, samples: 3, data: new Map() });
  await t.rejects(simulate({}), /"debt" must have a value or a distribution/);
  t.strictSame((await simulate({ risky: true })).summary.answer.frequencies, { decline: 1 });
});

t.test('complete', async (t) => {
  const open = completeInputs(runAt(), await loan(marksRisk), {});
  t.strictSame(open.completions, [{ vip: false, flags: [] }]);
  t.strictSame(open.warnings, ['a constraint may still write or require "risky", depending on "debt"']);
  const chosen = completeInputs(runAt(), await loan(marksRisk, { input: 'debt', one_of: '[5, 50]' }), {});
  t.strictSame([chosen.completions.map(({ risky }) => risky), chosen.warnings], [[false, true], undefined]);
});

t.test('more inputs never reverse a complete answer', (t) =>
  forAll(t, 150, async (dice) => {
    const isHard = dice.chance(0.3);
    const { files, everyFilling, settled } = randomConstrainedModel(dice, isHard);
    const ruleset = await compiled(files);
    const replyTo = (given) => {
      try {
        return ask(ruleset, { inputs: { ...settled, ...given } });
      } catch (error) {
        if (error.code === 'constraint_violation') return undefined;
        throw error;
      }
    };
    const fullReplies = everyFilling.map((filling) => [filling, replyTo(filling)]);
    for (let round = 0; round < 6; round++) {
      const part = Object.entries(dice.pick(everyFilling)).filter(() => dice.chance(0.5));
      const reply = replyTo(Object.fromEntries(part));
      const all = fullReplies.filter(([filling]) => part.every(([name, value]) => filling[name] === value));
      const later = all.flatMap(([, full]) => full ?? []);
      const story = JSON.stringify({ files, settled, part, reply });
      if (reply === undefined) assert.equal(later.length, 0, `refused too early: ${story}`);
      else if (reply.complete)
        for (const full of later) assert.deepEqual([full.complete, full.decision], [true, reply.decision], story);
      else if (!isHard && later.length === all.length)
        assert.ok(
          later.some((full) => !full.complete || full.decision !== later[0].decision),
          `asked for nothing: ${story}`,
        );
    }
  }),
);
