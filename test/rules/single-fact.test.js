// A request of one fact takes a short cut, which must answer as a working memory does.
import assert from 'node:assert/strict';
import t from 'tap';
import { checkFacts } from '../../dist/decide/decide.js';
import { FactSet } from '../../dist/rules/engine/fact-set.js';
import { evaluateSingleFact } from '../../dist/rules/engine/single-fact.js';
import { forAll } from '../support/random.js';
import { ask, compiled, runAt } from '../support/rulesets.js';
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
      several +=
        evaluateSingleFact(runAt(), ruleset.program, checkFacts(runAt(), ruleset.program, question)[0])?.length > 1;
    }
  });
  t.ok(several > 100, `${several} short cuts ordered several actions`);
});

t.test('the set of facts agrees with a Map as it grows and shrinks', (t) =>
  forAll(t, 20, (dice) => {
    const [set, map] = [new FactSet({ hasInstants: false }), new Map()];
    for (let step = 0; step < 4000; step++) {
      const values = [dice.int(0, 40), dice.pick([0.5, 'a', 'b', true, null, 2 ** 40])];
      const key = JSON.stringify(values);
      const known = map.get(key);
      assert.equal(set.find(values), known);
      if (known && map.delete(key)) set.remove(known);
      else if (step % 2000 < 700) set.add(map.set(key, { values }).get(key));
    }
  }),
);
