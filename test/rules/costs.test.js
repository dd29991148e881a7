// What is kept up as facts come and go is paid for by a request, and does not grow with the square of the facts.
import assert from 'node:assert/strict';
import t from 'tap';
import { SortedNumbers } from '../../dist/common/sorted-numbers.js';
import { forAll } from '../support/random.js';
import { ask, compiled, fact } from '../support/rulesets.js';

t.test("an aggregate's facts share the budget of the request", async (t) => {
  const total = { aggregate: 'sum', template: 'job', alias: 'j', of: 'sum(for i in 1..j.n return i)', as: 'total' };
  const ruleset = await compiled({
    'a.yaml': {
      templates: [{ name: 'job', slots: [{ name: 'n', type: 'integer' }] }],
      module: 'm',
      rules: [{ name: 'r', when: [total], then: { action: 'allow', reason: '{total}' } }],
    },
  });
  const jobs = (length) => ({ facts: Array.from({ length }, (_, index) => fact('job', { n: 1000 + index })) });
  t.equal(ask(ruleset, jobs(2), { work: 50_000 }).reason, '1002001');
  t.throws(() => ask(ruleset, jobs(100), { work: 50_000 }), { code: 'limit_exceeded' });
});

t.test('times in blocks answer as one sorted list does', (t) =>
  forAll(t, 5, (dice) => {
    const sorted = new SortedNumbers();
    const all = dice.some(5000, 9000, () => dice.int(0, 3000));
    for (const number of all) sorted.add(number);
    const cut = dice.int(0, 3000);
    const [gone, kept] = [[], []];
    for (const number of all) (number < cut || dice.chance(0.3) ? gone : kept).push(number);
    for (const number of gone) sorted.remove(number);
    kept.sort((a, b) => a - b);
    for (const least of [0, 3001, ...dice.some(20, 20, () => dice.int(0, 3000))]) {
      const passes = (number) => number >= least;
      assert.deepEqual([sorted.count(passes), sorted.first(passes)], [kept.filter(passes).length, kept.find(passes)]);
    }
  }),
);
