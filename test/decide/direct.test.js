// A generated reply must be the one that the long way gives, key for key.
import assert from 'node:assert/strict';
import t from 'tap';
import { decideInFull } from '../../dist/decide/decide.js';
import { answerDirectly } from '../../dist/decide/direct.js';
import { forAll } from '../support/random.js';
import { load, outcomeOf, runAt } from '../support/rulesets.js';

const WORDS = ['a', 'b', 'c', 'd', 'e', 'Gold', 'g'];

const STYLES = {
  prefixed: {
    head: () => 'in:kind,in:size,out:x,out:y',
    kinds: (dice) => ['', `"${dice.pick(WORDS)}, b"`, `!=${dice.pick(WORDS)}`],
    range: (low) => `${low}..${low + 4}`,
    results: ['one', '=2', '=nil', ':size', '=true', ''],
  },
  plain: {
    head: (dice) => `If,,Then,\nKind,Size,${dice.pick(['Decision,Reason', 'Reason,x', 'Decision,y', 'x,__proto__'])}`,
    kinds: (dice) => ['-', `"${dice.pick(WORDS)}, b"`, `not ${dice.pick(WORDS)}`],
    range: (low) => `${low} to ${low + 4}`,
    results: ['one', 'two', 'three', ''],
  },
};

function randomTable(dice) {
  const { head, kinds, range, results } = STYLES[dice.pick(Object.keys(STYLES))];
  const [isTidy, bands] = [dice.chance(0.6), dice.pick([3, 3, 3, 150])];
  const row = () => {
    const low = dice.int(0, bands) * 5;
    const kind = isTidy || dice.chance(0.7) ? dice.pick(WORDS) : dice.pick(kinds(dice));
    const size = isTidy || dice.chance(0.7) ? range(low) : dice.pick([`> ${low}`, `${low}`, '']);
    return [kind, size, dice.pick(results), dice.pick(results)].join();
  };
  return { bands, text: [head(dice), ...dice.some(bands, 6 * bands, row)].join('\n') };
}

function randomQuestion(dice, bands) {
  const odd = () => dice.pick([null, undefined, '7', '1,5', 'gold', ' A ', true, [1], -0, 2.5, 4.5]);
  const inputs = {
    kind: dice.chance(0.9) ? dice.pick(WORDS) : odd(),
    size: dice.chance(0.9) ? dice.int(0, bands * 5 + 5) : odd(),
    ...(dice.chance(0.05) && { [dice.pick(['Size', 'sise', 'other'])]: 1 }),
  };
  const more = dice.chance(0.9)
    ? {}
    : dice.pick([{ reasons: true }, { ask: null }, { outputs: ['x'] }, { facts: [{}] }]);
  return { inputs, ...more };
}

t.test('on random tables of both kinds, with inputs that are right and wrong', async (t) => {
  const direct = { small: 0, large: 0 };
  await forAll(t, 80, async (dice) => {
    const { text, bands } = randomTable(dice);
    const { ruleset } = await load({ 'a.csv': text });
    for (let round = 0; ruleset && round < 60; round++) {
      const question = randomQuestion(dice, bands);
      assert.equal(outcomeOf(ruleset, question), outcomeOf(ruleset, question, decideInFull), text.slice(0, 300));
      if (ruleset.doubts.length === 0 && answerDirectly(runAt(), ruleset.program, question, ''))
        direct[bands > 3 ? 'large' : 'small']++;
    }
  });
  t.ok(direct.small > 300 && direct.large > 100, `answered directly: ${JSON.stringify(direct)}`);
});

t.test('on random models, with inputs that are absent, null or wrong', async (t) => {
  const formulas = [
    'a + b',
    'a / b',
    '[a, c]',
    '{ x: a }',
    'if a > 1 then c else null',
    'c',
    'function(x) x',
    'date(c)',
  ];
  let direct = 0;
  await forAll(t, 100, async (dice) => {
    const values = Object.fromEntries(['p', 'q', 'r'].map((name) => [name, dice.pick(formulas)]));
    const number = { type: 'number', optional: dice.chance(0.5), ...(dice.chance(0.2) && { default: 2 }) };
    const inputs = { a: number, b: number, c: { type: 'any' } };
    const more = { ...(dice.chance(0.5) && { decision: 'p' }), ...(dice.chance(0.3) && { outputs: ['r', 'q'] }) };
    const { ruleset } = await load({ 'a.yaml': { inputs, values, ...more } });
    for (let round = 0; ruleset && round < 20; round++) {
      const given = () => (dice.chance(0.85) ? dice.int(0, 3) : dice.pick([null, undefined, 'x']));
      const question = { inputs: { a: given(), b: given(), c: dice.pick(['yes', 'yes', '2024-01-31', 5, undefined]) } };
      const outcome = outcomeOf(ruleset, question);
      assert.equal(outcome, outcomeOf(ruleset, question, decideInFull), JSON.stringify([values, more, question]));
      if (outcome.startsWith('{') && answerDirectly(runAt(), ruleset.program, question, '')) direct++;
    }
  });
  t.ok(direct > 200, `${direct} were answered directly`);
});
