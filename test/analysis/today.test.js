// Days that are counted from today.
import t from 'tap';
import { differenceBetween } from '../../dist/analysis/difference.js';
import { answer } from '../../dist/decide/model-answer.js';
import { check } from '../../dist/jobs/tasks.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const model = (...conditions) => ({
  'a.yaml': {
    inputs: { start: { type: 'date' } },
    values: {
      days: '(today() - start).days',
      r: { cases: conditions.map((when, index) => ({ when, then: `"${index}"` })) },
    },
    decision: 'r',
  },
});
const between = async (a, b) =>
  differenceBetween(runAt(), (await compiled(a)).program, (await compiled(b)).program, 1e6, answer).status;

t.test('a gap is found, and nothing is claimed that holds only today', async (t) => {
  const files = model('days < 90', 'days > 180');
  const { diagnostics } = check(runAt(), await load(files));
  t.match(diagnostics, { length: 1, 0: { code: 'gap' } });
  t.equal(ask(await compiled(files), { inputs: diagnostics[0].example }).decision, null);
  t.strictSame(check(runAt(), await load(model('today().year > 2100', 'true'))).diagnostics, []);
});

t.test('so is a difference', async (t) => {
  t.equal(await between(model('days >= 180', 'true'), model('days >= 90', 'true')), 'found');
  t.not(await between(model('today().year > 2100', 'true'), model('today().year > 2200', 'true')), 'none');
});
