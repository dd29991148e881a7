// A request of a few facts takes a short cut, which must answer as a working memory does.
import assert from 'node:assert/strict';
import t from 'tap';
import { checkFacts } from '../../dist/decide/decide.js';
import { evaluateFewFacts } from '../../dist/rules/engine/few-facts.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, outcomeOf, runAt } from '../support/rulesets.js';
import { randomData, randomRuleset } from './generate.js';

/** Most random rules join or assert, so most of that is cut away. */
function simplified(dice, file) {
  const simple = (rule) => ({
    ...rule,
    when: [
      {
        template: 'a',
        conditions: [
          {
            slot: 'n',
            expression: `${dice.pick(['greater_than', 'less_than', 'equals'])}(${dice.int(0, 3)})`,
            bind: '?n',
          },
        ],
      },
    ],
    then: { action: dice.pick(['allow', 'deny']), reason: dice.pick(['same', '{n}']) },
  });
  return file.rules ? { ...file, rules: file.rules.map((rule) => (dice.chance(0.85) ? simple(rule) : rule)) } : file;
}

t.test('a single fact gets the answer that a working memory gives', async (t) => {
  let several = 0;
  await forAll(t, 150, async (dice) => {
    const files = Object.entries(randomRuleset(dice, 'fathom').files).map(([path, file]) => [
      path,
      simplified(dice, file),
    ]);
    const ruleset = await compiled(Object.fromEntries(files));
    for (let round = 0; round < 10; round++) {
      const question = { facts: [{ template: 'a', data: randomData(dice) }] };
      const answerTo = (more) => ({ ...ask(ruleset, { ...question, ...more }), duration_us: 0, trace: undefined });
      assert.deepEqual(answerTo({}), answerTo({ explain: true }));
      several += evaluateFewFacts(runAt(), ruleset.program, checkFacts(runAt(), ruleset.program, question))?.length > 1;
    }
  });
  t.ok(several > 100, `${several} short cuts ordered several actions`);
});

t.test('so do a few facts, under rules of every form that mostly only answer', async (t) => {
  let joined = 0;
  const answering = (dice, rule) => ({
    ...rule,
    when: dice.chance(0.8) ? rule.when.filter(({ template, aggregate }) => template && !aggregate) : rule.when,
    then: { action: dice.pick(['allow', 'deny', 'escalate']), reason: rule.name },
  });
  await forAll(t, 200, async (dice) => {
    const files = Object.entries(randomRuleset(dice, dice.pick(['fathom', 'extended', 'full'])).files).map(
      ([path, file]) => [
        path,
        file.rules
          ? { ...file, rules: file.rules.map((rule) => (dice.chance(0.95) ? answering(dice, rule) : rule)) }
          : file,
      ],
    );
    const { ruleset } = await load(Object.fromEntries(files));
    for (let round = 0; ruleset && round < 30; round++) {
      const templates = [...ruleset.program.templates.keys()];
      const question = {
        facts: dice.some(0, 9, () => ({ template: dice.pick(templates), data: randomData(dice) })),
        reasons: true,
      };
      assert.deepEqual(outcomeOf(ruleset, question), outcomeOf(ruleset, { ...question, explain: true }));
      const actions = evaluateFewFacts(runAt(), ruleset.program, checkFacts(runAt(), ruleset.program, question));
      joined += actions?.some(({ facts }) => facts.length > 1) === true;
    }
  });
  t.ok(joined > 50, `${joined} short cuts joined facts`);
});
