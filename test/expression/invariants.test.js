// What does not change in a loop is computed once, and nothing else shows that it was.
import assert from 'node:assert/strict';
import t from 'tap';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { Invariants } from '../../dist/expression/invariants.js';
import { forAll } from '../support/random.js';
import { ask, compiled, load, runAt } from '../support/rulesets.js';

const numbers = (length) => Array.from({ length }, (_, index) => ((index * 7919) % 1000) + 1);

t.test('a total inside a loop is worked out once', async (t) => {
  const forms = [
    'for x in xs return x / sum(xs)',
    'xs[item > mean(xs)]',
    '[some x in xs satisfies x > max(xs), every x in xs satisfies x >= min(xs)]',
    'for x in xs, y in [min(xs), max(xs)] return x - y',
    'for x in xs return {all: reverse(xs), share: x / sum(all)}.share',
    'for k in 1..2 return xs[item > k * mean(xs)]',
    'xs in [mean(xs)..max(xs)]',
    'for x in xs return if x > sum(xs) or late > sum(xs) then 1 else 0',
  ];
  const list = { type: 'list', items: { type: 'number' } };
  for (const declared of [list, { type: 'list' }]) {
    for (const form of declared === list ? forms : forms.slice(0, 2)) {
      const inputs = { xs: declared, late: { type: 'number' } };
      const ruleset = await compiled({ 'a.yaml': { inputs, values: { v: `count(${form})` } } });
      t.doesNotThrow(() => ask(ruleset, { inputs: { xs: numbers(100_000), late: 1 } }), form);
    }
  }
  const xs = numbers(10_000);
  const evaluate = (text) => evaluateExpression(runAt(), text, { xs }).result;
  t.equal(evaluate('sum(for x in xs return x / sum(xs))'), 1);
  t.equal(evaluate('sort(xs, function(a, b) abs(a - max(xs)) < abs(b - max(xs)))[1]'), 1000);
});

t.test('an invariant that is never reached has no effect', async (t) => {
  const inputs = { xs: { type: 'list', items: { type: 'number' } }, rate: { type: 'number' } };
  const v = 'for x in xs return if x > 5 then [1 / (count(xs) * 0), rate, count(for i in 1..1e9 return i)] else x';
  const ruleset = await compiled({ 'a.yaml': { inputs, values: { v } } });
  for (const xs of [[], [1, 2]]) {
    const { outputs, warnings = [] } = ask(ruleset, { inputs: { xs } });
    t.strictSame([outputs.v, warnings], [xs, []]);
  }
});

function formula(dice, depth, names) {
  const inner = (...more) => formula(dice, depth - 1, [...names, ...more, ...more]);
  const test = (...more) => {
    const one = () =>
      `${inner(...more)} ${dice.pick(['>', '=', '!='])} ${dice.chance(0.15) ? 'null' : inner(...more)}`.replace(
        '> null',
        '= null',
      );
    return dice.some(1, 2, one).join(dice.pick([' and ', ' or ']));
  };
  const name = dice.pick(['p', 'q']);
  const source = () => dice.pick(['xs', 'ys', 'loose', '[]', `[${inner()}, 2]`]);
  const lists = [
    () => `for ${name} in ${source()} return ${inner(name, 'count(partial)')}`,
    () => `for p in ${source()}, q in ${dice.pick(['ys', '[p, a]', '[b, 1]'])} return ${inner('p', 'q')}`,
    () => `${source()}[${test('item')}]`,
    () => `rows[${test('n', 'a')}].n`,
    () => `xs * ${inner()}`,
    () => `sort(xs, function(p, q) ${test('p', 'q')})`,
    () => `for f in (for ${name} in xs return function(z) ${inner(name, 'z', 'count(partial)')}) return f(1)`,
    () =>
      `(for p in 1..3 return if p = 1 then function(z) count(partial) + z else partial[1](0))[item instance of number]`,
  ];
  const forms = [
    ...lists.map((list) => () => `${dice.pick(['sum', 'sum', 'count', 'max'])}(${list()})`),
    () => `(${inner()} ${dice.pick(['+', '-', '/'])} ${inner()})`,
    () => `(if ${test()} then ${inner()} else ${inner()})`,
    () => `(if (${dice.pick(['some', 'every'])} ${name} in ${source()} satisfies ${test(name)}) then 1 else 0)`,
    () => `{${name}: ${inner()}, r: ${inner(name)}}.r`,
  ];
  return depth <= 0 || dice.chance(0.2) ? dice.pick(names) : dice.pick(forms)();
}

t.test('replies are those of code that computes everything each time', async (t) => {
  const number = { type: 'number' };
  const list = { type: 'list', items: { ...number, optional: true } };
  const inputs = {
    a: number,
    b: { ...number, optional: true },
    c: number,
    xs: list,
    ys: list,
    loose: { type: 'list' },
    rows: { type: 'list' },
  };
  const replies = async (files, questions) => {
    const { ruleset } = await load(files);
    return ruleset && questions.map((question) => ({ ...ask(ruleset, question), duration_us: 0 }));
  };
  const { find } = Invariants.prototype;
  t.teardown(() => Object.assign(Invariants.prototype, { find }));
  const seen = { loaded: 0, warned: 0, unknown: 0 };
  await forAll(t, 100, async (dice) => {
    const v = `for o in xs return ${formula(dice, 2, ['o', 'a', 'b', 'c', 'half', '0', '3', '007', 'sum(ys)', '(1 / 3)'])}`;
    const files = { 'a.yaml': { inputs, values: { half: 'b / 2', v }, outputs: ['v'] } };
    const items = () => dice.some(0, 4, () => (dice.chance(0.1) ? null : dice.int(0, 4)));
    const rows = () =>
      dice.some(0, 3, () => ({ n: dice.int(0, 4), ...(dice.chance(0.4) ? { a: dice.int(0, 4) } : {}) }));
    const questions = dice.some(4, 4, () => {
      const all = {
        a: dice.int(0, 3),
        b: dice.pick([null, 2]),
        c: 1,
        xs: items(),
        ys: items(),
        loose: items(),
        rows: rows(),
      };
      return { inputs: Object.fromEntries(Object.entries(all).filter(() => dice.chance(0.9))) };
    });
    Invariants.prototype.find = () => undefined;
    const wanted = await replies(files, questions);
    Invariants.prototype.find = find;
    assert.deepEqual(await replies(files, questions), wanted, JSON.stringify([v, questions]));
    seen.loaded += wanted !== undefined;
    seen.warned += wanted?.some(({ warnings }) => warnings?.length > 0) ?? 0;
    seen.unknown += wanted?.some(({ missing }) => missing?.length > 0) ?? 0;
  });
  t.ok(seen.loaded > 60 && seen.warned > 25 && seen.unknown > 15, JSON.stringify(seen));
});
