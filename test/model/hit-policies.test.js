// Hit policies: their answers, and what questions, checks and diagnosis make of them.
import assert from 'node:assert/strict';
import t from 'tap';
import { differenceBetween } from '../../dist/analysis/difference.js';
import { answer } from '../../dist/decide/model-answer.js';
import { check, diagnose } from '../../dist/jobs/tasks.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const plain = (policy, rows) => ({ 'a.csv': `hit policy: ${policy}\nIf,,Then\nAge,Tier,Fee\n${rows}` });
const checked = async (files) => check(runAt(), await load(files)).diagnostics;

const ANSWERS = {
  first: (fees) => fees[0],
  unique: (fees) => (fees.length > 1 ? 'evaluation_error' : fees[0]),
  collect: (fees) => fees,
  sum: (fees) => fees.reduce((a, b) => a + b, 0),
  min: (fees) => (fees.length === 0 ? null : Math.min(...fees)),
  max: (fees) => (fees.length === 0 ? null : Math.max(...fees)),
  count: (fees) => fees.length,
};

function outcome(ruleset, inputs) {
  try {
    const { complete, outputs } = ask(ruleset, { inputs });
    return complete === false ? 'incomplete' : outputs.Fee;
  } catch (error) {
    if (error.code !== 'evaluation_error') throw error;
    return error.code;
  }
}

t.test('answers, early answers, overlaps and gaps agree with a scan of the rows', async (t) => {
  const [ages, tiers] = [Array.from({ length: 27 }, (_, half) => half / 2 - 0.5), ['gold', 'tin', 'other']];
  await forAll(t, 80, async (dice) => {
    const policy = dice.pick([...Object.keys(ANSWERS), 'unique', 'unique']);
    const rows = dice.some(1, 5, (index) => {
      const [low, tier] = [dice.int(0, 8), dice.pick(index === 0 ? ['gold'] : ['gold', 'tin', ''])];
      return { low, high: low + dice.int(1, 4), tier, fee: dice.int(1, 3) };
    });
    const passing = (Age, Tier) =>
      rows.filter(({ low, high, tier }) => Age >= low && Age <= high && ['', Tier].includes(tier));
    const wanted = (Age, Tier) => ANSWERS[policy](passing(Age, Tier).map(({ fee }) => fee));
    const files = plain(policy, rows.map(({ low, high, tier, fee }) => `${low} to ${high},${tier},${fee}`).join('\n'));
    const ruleset = await compiled(files);
    for (const Age of ages) {
      const early = outcome(ruleset, { Age });
      for (const Tier of tiers) {
        assert.deepEqual(outcome(ruleset, { Age, Tier }), wanted(Age, Tier), files['a.csv']);
        if (early !== 'incomplete') assert.deepEqual(early, wanted(Age, Tier), files['a.csv']);
      }
    }
    const found = await checked(files);
    const overlaps = found.filter(({ code }) => code === 'overlap');
    const clashes = ages.some((Age) => tiers.some((Tier) => wanted(Age, Tier) === 'evaluation_error'));
    assert.equal(overlaps.length > 0, clashes, files['a.csv']);
    for (const { example } of overlaps) assert.equal(outcome(ruleset, example), 'evaluation_error');
    const gaps = found.filter(({ code }) => code === 'gap');
    assert.equal(gaps.length > 0, policy === 'first' || policy === 'unique');
    for (const { example } of gaps) assert.equal(outcome(ruleset, example), undefined);
  });
});

t.test('an overlap names both rows, in every kind of table', async (t) => {
  const cases = [
    ['If,Then\nAge,Fee\nup to 18,0\n18+,5', /^line 4 .* and line 5 /, { Age: 18 }],
    ['in: age,out: fee\n<= 18,0\n>= 18,5', /^line 3 .* and line 4 /, { age: 18 }],
    ['typed\nin: age,out: fee\n0 to 18,0\n18+,5', /^line 4 .* and line 5 /, { age: 18 }],
    ['typed\nin: age,out: fee\n18,0\n>= 18,5', /^line 4 .* and line 5 /, { age: 18 }],
    ['Age \\ Kilos,up to 2,2+\nany,1,2', /^cell B3 .* and cell C3 /, { Kilos: 2 }],
  ];
  for (const [text, message, example] of cases) {
    const found = await checked({ 'a.csv': `hit policy: unique\n${text}` });
    t.match(
      found.filter(({ code }) => code === 'overlap'),
      { length: 1, 0: { message, example } },
      text,
    );
  }
});

t.test('a unique table is seen through', async (t) => {
  const ruleset = await compiled(plain('unique', 'under 18,gold,0\nunder 18,not gold,0\n18+,gold,5\n65+,,7'));
  t.equal(outcome(ruleset, { Age: 3 }), 0, 'without the tier, which changes nothing');
  t.equal(ask(ruleset, { inputs: { Age: 70 } }).next_question.input, 'Tier', 'but not where two rows might pass');
  t.match(diagnose(runAt(), ruleset, { inputs: { Age: 17, Tier: 'gold' }, expected: 5 }), {
    changes: [{ input: 'Age', to: 18 }],
  });
  const clashing = await compiled(plain('unique', 'under 18,,0\n18+,,1\n,,2'));
  t.equal(ask(clashing, { inputs: {} }).next_question.input, 'Age', 'and asks on, even if every answer fails');
});

t.test('versions are compared by their answers, whatever the policy', async (t) => {
  const apart = 'under 18,gold,0\n18+,gold,5';
  const touching = 'up to 18,gold,0\nover 17,gold,5';
  const cases = [
    [plain('unique', apart), plain('first', apart), 'none'],
    [plain('unique', touching), plain('first', touching), 'found'],
    [plain('unique', apart), plain('unique', touching), 'found'],
    [plain('sum', touching), plain('sum', 'over 17,gold,5'), 'none'],
    [plain('min', touching), plain('max', touching), 'found'],
  ];
  for (const [before, after, status] of cases) {
    const [a, b] = [await compiled(before), await compiled(after)];
    t.equal(differenceBetween(runAt(), a.program, b.program, 1e6, answer).status, status, after['a.csv']);
  }
});

t.test('a diagnosis of a sum names the rows that add to it, in whatever order', async (t) => {
  const ruleset = await compiled(plain('sum', '18+,,5\n,gold,2'));
  t.match(diagnose(runAt(), ruleset, { inputs: { Age: 20, Tier: 'gold' }, expected: 2 }), {
    changes: [{ input: 'Age' }],
    blockers: [{ text: /\(holds\)$/ }],
  });
});

t.test('what cannot be summed or ordered is refused at its header', async (t) => {
  const cases = [
    [plain('sum', '18+,,free'), /cell C3, "Fee".*holds text/],
    [plain('sum', '18+,,2024-01-01'), /holds a date/],
    [plain('max', '18+,,yes'), /holds true or false/],
    [{ 'a.csv': 'hit policy: min\nin: a,out: r\nx,10\ny,9' }, /cell B2, "out: r".*add "typed"/],
    [{ 'a.csv': 'hit policy: sum,typed\nin: a,out: r\nx,10\ny,$9' }, /cell B2/],
  ];
  for (const [files, message] of cases) t.match((await load(files)).diagnostics[0], { severity: 'error', message });
  t.equal(outcome(await compiled(plain('min', '18+,,2024-03-01\n,,2024-05-01')), { Age: 20 }), '2024-03-01');
  const gappy = await compiled({ 'a.csv': 'hit policy: sum,typed\nin: a,out: Fee\n,0.1\n,\n,0.2' });
  t.equal(outcome(gappy, {}), 0.3, 'an empty result adds nothing');
});

t.test('check points from accumulate to collect, and still passes', async (t) => {
  const loaded = await load({ 'a.csv': 'accumulate\nin: a,out: r\n,x' });
  t.strictSame(loaded.diagnostics, []);
  t.match(check(runAt(), loaded), { ok: true, diagnostics: [{ message: /hit policy: collect/ }] });
});
