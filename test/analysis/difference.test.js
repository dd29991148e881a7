// Whether two versions of a model differ.

import assert from 'node:assert/strict';
import t from 'tap';
import { differenceBetween } from '../../dist/analysis/difference.js';
import { answer } from '../../dist/decide/model-answer.js';
import { compareVersions, replay } from '../../dist/jobs/compare-versions.js';
import { forAll } from '../support/random.js';
import { ask, compiled, NOW, note, notes, runAt } from '../support/rulesets.js';

async function statusOf(filesOf, ...variants) {
  const [a, b] = await Promise.all(variants.map((variant) => compiled(filesOf(variant))));
  return differenceBetween(runAt(), a.program, b.program, 1e6, answer).status;
}

t.test('on small models the answer is that of trying every input', async (t) => {
  const seen = { none: 0, found: 0 };
  await forAll(t, 150, async (dice) => {
    const test = () => `${dice.pick(['x', 'y'])} ${dice.pick(['<', '>=', '=', '!='])} ${dice.int(0, 4)}`;
    const tests = dice.some(4, 4, test);
    const modelOf = ([a, b, c, d]) => ({
      'a.yaml': {
        inputs: { x: { type: 'integer', domain: '[0..3]' }, y: { type: 'integer', domain: '[0..3]' } },
        constraints: [{ check: `${d} or x = 0` }],
        values: { out: `(${a} and ${b}) or ${c}` },
      },
    });
    const variants = [tests, tests.with(dice.int(0, 3), test())];
    const rulesets = await Promise.all(variants.map((variant) => compiled(modelOf(variant))));
    const [before, after] = rulesets.map((ruleset) =>
      dice.some(16, 16, (n) => {
        try {
          return ask(ruleset, { inputs: { x: n & 3, y: n >> 2 } }).outputs.out;
        } catch (error) {
          return error.code;
        }
      }),
    );
    const expected = `${before}` === `${after}` ? 'none' : 'found';
    assert.equal(await statusOf(modelOf, ...variants), expected, JSON.stringify(variants));
    seen[expected]++;
  });
  t.ok(seen.none > 20 && seen.found > 20, JSON.stringify(seen));
});

t.test('what a constraint reads, and the order of fields, count too', async (t) => {
  const priced = (price) => ({
    'r.csv': `in:zone,out:p\n,=${price}\n`,
    'a.yaml': {
      uses: { r: 'r.csv' },
      inputs: { zone: { type: 'string' }, price: { type: 'number' } },
      constraints: [{ input: 'price', set: 'r({zone: zone}).p' }],
      values: { total: 'price * 2' },
    },
  });
  t.equal(await statusOf(priced, 5, 500), 'found');
  const ordered = (keys) => ({
    'a.yaml': {
      inputs: { o: { type: 'object', fields: Object.fromEntries(keys.map((key) => [key, { type: 'integer' }])) } },
      values: { first: 'get entries(o)[1].key' },
    },
  });
  t.equal(await statusOf(ordered, ['a', 'b'], ['b', 'a']), 'unknown');
});

t.test("a used model's test does not run on another", async (t) => {
  const using = (file) =>
    compiled({
      [file]: { values: { y: '1' }, tests: [{ name: 'one', expect: { outputs: { y: 1 } } }] },
      'root.yaml': { uses: { inner: file }, values: { y: 'inner({}).y' } },
    });
  t.match(compareVersions(runAt(), await using('b.yaml'), await using('a.yaml')).tests, {
    failures: [{ message: /does not use/ }],
  });
});

t.test('a replay notices other metadata', async (t) => {
  const routing = (queue) => {
    const file = notes();
    file.rules[0].then.metadata = { queue };
    return compiled({ 'a.yaml': file });
  };
  const request = { facts: [note('a')] };
  const reply = JSON.stringify(ask(await routing('billing'), request));
  const logged = [{ id: '1', clock: NOW, request: JSON.stringify(request), reply }];
  t.match(replay(runAt(), await routing('fraud'), await routing('billing'), logged).changes, [
    { kind: 'outputs_changed', change: { after: { metadata: { queue: 'fraud' } } } },
  ]);
});

t.test('days between dates are the same however they are written', async (t) => {
  const inputs = { a: { type: 'date' }, b: { type: 'date' } };
  const against = (rule) => statusOf((v) => ({ 'a.yaml': { inputs, values: { v } } }), '(b - a).days >= 180', rule);
  t.equal(await against('b > a + duration("P179D")'), 'none');
  t.equal(await against('b - duration("P179D") > a'), 'none');
  t.equal(await against('b > a + duration("P180D")'), 'found');
  const mixed = { a: { type: 'integer' }, b: { type: 'integer' }, x: { type: 'number' } };
  const modelOf = (test) => ({ 'a.yaml': { inputs: mixed, values: { v: `${test} and x + a > 0.5` } } });
  t.equal(await statusOf(modelOf, 'b - a >= 2', 'b > a + 1'), 'none', 'and so are whole numbers, beside a decimal');
});
