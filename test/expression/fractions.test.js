// Arithmetic with division, against exact fractions.
import assert from 'node:assert/strict';
import t from 'tap';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { forAll } from '../support/random.js';
import { ask, compiled, runAt } from '../support/rulesets.js';

const evaluate = (text, inputs = {}) => evaluateExpression(runAt(), text, inputs).result;

const fraction = (top, bottom) => (bottom < 0n ? [-top, -bottom] : [top, bottom]);
const EXACT = {
  '+': ([a, b], [c, d]) => [a * d + c * b, b * d],
  '-': ([a, b], [c, d]) => [a * d - c * b, b * d],
  '*': ([a, b], [c, d]) => [a * c, b * d],
  '/': ([a, b], [c, d]) => fraction(a * d, b * c),
};

const floor = ([top, bottom]) => top / bottom - (top % bottom < 0n ? 1n : 0n);
const bySize =
  (round) =>
  ([top, bottom]) =>
    top < 0n ? -round([-top, bottom]) : round([top, bottom]);
const ceiling = ([top, bottom]) => -floor([-top, bottom]);
const ROUNDINGS = {
  floor,
  ceiling,
  'round down': bySize(floor),
  'round up': bySize(ceiling),
  'round half up': bySize((value) => floor(EXACT['+'](value, [1n, 2n]))),
  'round half down': bySize((value) => ceiling(EXACT['-'](value, [1n, 2n]))),
};

/** Numbers are written in the text or sent as inputs, since only the first are worked out at load. */
function termsOf(dice) {
  const inputs = {};
  const number = (digits, places) => {
    const value = Number(`${digits}e-${places}`);
    const name = `x${Object.keys(inputs).length}`;
    inputs[name] = value;
    return { text: dice.chance(0.5) ? name : `(${value})`, exact: [BigInt(digits), 10n ** BigInt(places)] };
  };
  const join = (a, operator, b) => ({
    text: `(${a.text} ${operator} ${b.text})`,
    exact: EXACT[operator](a.exact, b.exact),
  });
  const part = () => number(dice.pick([3, 6, 7, 9, 12, 30, 52, 360, 365, dice.int(1, 999)]), dice.pick([0, 0, 0, 2]));
  const money = () => number(dice.int(-(10 ** 4), 10 ** dice.int(3, 10)), dice.pick([2, 2, 3]));
  const sum = (depth) => {
    if (depth === 0) return money();
    const inner = sum(depth - 1);
    return dice.pick([
      () => join(inner, '/', part()),
      () => join(inner, '*', join(part(), '/', part())),
      () => join(inner, dice.pick(['+', '-']), sum(depth - 1)),
    ])();
  };
  /** The same number by a longer way. */
  const detour = (term) => {
    const [a, b, other] = [part(), part(), join(money(), '/', part())];
    return dice.pick([
      () => join(join(term, '/', a), '*', a),
      () => join(join(a, '*', join(number(1, 0), '/', a)), '*', term),
      () => join(join(join(join(term, '/', a), '/', b), '*', a), '*', b),
      () => join(join(term, '+', other), '-', other),
    ])();
  };
  return { inputs, number, join, sum, detour };
}

t.test('rounding agrees with fractions, on ties too', (t) =>
  forAll(t, 600, (dice) => {
    const { inputs, sum, detour } = termsOf(dice);
    const { text, exact } = detour(sum(dice.int(0, 3)));
    for (const [name, round] of Object.entries(ROUNDINGS)) {
      const cents = round(EXACT['*'](exact, [100n, 1n]));
      if (cents < 10n ** 13n && cents > -(10n ** 13n))
        assert.equal(
          evaluate(`${name}(${text}, 2)`, inputs),
          Number(cents) / 100,
          `${name}(${text}) ${JSON.stringify(inputs)}`,
        );
    }
  }),
);

t.test('comparing agrees with fractions', (t) =>
  forAll(t, 600, (dice) => {
    const { inputs, number, join, sum, detour } = termsOf(dice);
    const term = sum(dice.int(0, 2));
    // Past this, the step below is too small for a double to show.
    if (Math.abs(Number(floor(term.exact))) > 1e10) return;
    const step = dice.pick([0, 0, 1, -1]);
    const [a, b] = [detour(term), detour(join(term, '+', number(step, 5)))];
    const text = `[${a.text} < ${b.text}, ${a.text} = ${b.text}, ${a.text} > ${b.text}]`;
    assert.deepEqual(evaluate(text, inputs), [step > 0, step === 0, step < 0], `${text} ${JSON.stringify(inputs)}`);
  }),
);

t.test('every way that a fraction travels', async (t) => {
  const cases = {
    'round half up(7.18 / 12 * 3, 2)': 1.8,
    'floor(276 * (1 / 12))': 23,
    'round half up(-(7.18 / 12) * 3, 2)': -1.8,
    'round half up(abs(-7.18 / 12) * 3, 2)': 1.8,
    'round half up(sum(for i in 1..3 return 7.18 / 12), 2)': 1.8,
    'round half up(mean(7.18, 0, 0) / 4 * 3, 2)': 1.8,
    'round half up(product(7.18, 1 / 12, 3), 2)': 1.8,
    'round half up({a: [1 / 12]}.a[1] * 7.18 * 3, 2)': 1.8,
    'round half up(min(7.18 / 12, 1) * 3, 2)': 1.8,
    'round half up(7.18 * 12 ** -1 * 3, 2)': 1.8,
    'round half up(7.18 * (duration("P1M") / duration("P1Y")) * 3, 2)': 1.8,
    'piecewise sum(7.18, [null], [1 / 12])[1] * 3': 1.795,
    'modulo(10 / 3, 1 / 3)': 0,
    '1 / 3 + 1 / 7 - 10 / 21': 0,
    'string(duration("P23Y") * (1 / 12))': 'P1Y11M',
    'round half up(1.795 - 1 / 3000000000000000, 2)': 1.79,
    'round half up(1.795 - 1 / 30000000000000000, 2)': 1.79,
    '1.795 - 1 / 30000000000000000 < 1.795': true,
    'round half up(1.79499999999999, 2)': 1.79,
    '1 / 3': 1 / 3,
  };
  for (const [text, wanted] of Object.entries(cases)) t.equal(evaluate(text), wanted, text);

  const ruleset = await compiled({
    'model.yaml': `
      uses: { share: share.yaml }
      inputs: { yearly: { type: number } }
      values: { quarter: 'round half up(share({ whole: yearly }).month * 3, 2)' }`,
    'share.yaml': 'inputs: { whole: { type: number } }\nvalues: { month: whole / 12 }',
  });
  t.same(ask(ruleset, { inputs: { yearly: 7.18 } }).outputs, { quarter: 1.8 }, 'from one model to another');
});

t.test('a score that is exactly a threshold meets it', async (t) => {
  const ruleset = await compiled({
    'model.yaml': `
      inputs: { a: { type: number } }
      values: { mark: { score: { aggregate: add, of: [a, a, a] } }, passes: mark >= 0.9, over: mark > 0.9 }`,
  });
  t.same(ask(ruleset, { inputs: { a: 0.9 } }).outputs, { mark: 0.9, passes: true, over: false });
});
