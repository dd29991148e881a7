// What FEEL expressions mean, and what is said about those that mean nothing.
import assert from 'node:assert/strict';
import Decimal from 'decimal.js';
import t from 'tap';
import { plus, total } from '../../dist/expression/feel/runtime/fractions.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { forAll } from '../support/random.js';
import { runAt } from '../support/rulesets.js';

const evaluate = (text, inputs = {}, limits = {}) => evaluateExpression(runAt(undefined, limits), text, inputs);

t.test('meanings', async (t) => {
  const orders = [
    { off: 0.5, items: [{ price: 2 }, { price: 4 }] },
    { off: 0.1, items: [{ price: 10 }] },
  ];
  const inputs = {
    x: 5,
    xs: [1, 2, 3],
    orders,
    'date of birth': 1,
    'max-level': 2,
    date: 3,
    years: 4,
    o: { 'in use': true },
  };
  const cases = {
    'x in [1..9] and x = 4': false,
    'x in > 9 or x = 5': true,
    'x in ("a", 5) and true': true,
    'x between 1 and 9 and false': false,
    'if x > 9 then false else x < 1 or true': true,
    'some i in xs satisfies i > 2 and i < 4': true,
    '-2 ** 2 - -1': 5,
    '2 + 3 * 4 instance of number': true,
    'date of birth + max-level + date + years': 10,
    'o.in use': true,
    '[null and false, null and true, null or true, not(null), null < 1, null = null]': [
      false,
      null,
      true,
      null,
      null,
      true,
    ],
    'xs * 2 + xs': [3, 6, 9],
    'if xs > 1 then 6 / (xs - 1) else 0': [0, 6, 3],
    '[xs = [1, 2, 3], xs = null, xs = 2]': [true, false, [false, true, false]],
    'orders.items.price * orders.off': [[1, 2], [1]],
    '(xs * 10)[xs != 2]': [10, 30],
    'xs[item > 1] * 2': [4, 6],
    'orders[off > 0.2].items[1][price > 2].price': [4],
    '[xs[-1], xs[x - 3], sum([])]': [3, 2, 0],
    '{f: function(n) if n < 2 then 1 else n * f(n - 1)}.f(5)': 120,
    'for f in (for i in 1..2 return function() i) return f()': [1, 2],
    'sort(["b", "a"]) = reverse(["b", "a"])': true,
    'piecewise sum(200, [100, 200, null], [0.1, 0.2, 0.5])': [30, 0.2],
    '[clamp(x, 1, 3), 1 / 3 * 3, modulo(0.3, 0.1), 2 ** 53 - 1]': [3, 1, 0, 2 ** 53 - 1],
    'date("2024-01-31") + duration("P1M")': '2024-02-29',
    '@"2021-03-27T12:00:00@Europe/Paris" + @"P1D"': '2021-03-28T13:00:00@Europe/Paris',
    '[today(), now()]': ['2027-01-15', '2027-01-15T08:00:00Z'],
    'replace("a.b", "\\.", "-") + string(1e21)': 'a-b1000000000000000000000',
    'context put({}, "__proto__", 1).__proto__': 1,
  };
  for (const [text, expected] of Object.entries(cases)) t.strictSame(evaluate(text, inputs).result, expected, text);
  t.strictSame(evaluate('if xs > 1 then 6 / (xs - 1) else 0', inputs).warnings, [], 'a branch not taken does not warn');
});

t.test('a new null is warned about', async (t) => {
  const cases = {
    '1 / x': /division by zero/,
    '"a" + 1': /cannot combine text with a number/,
    'o.constructor': /no field/,
    'xs + ys': /"xs" and of "ys"/,
    '1e308 * 10': /too large/,
    'xs[9]': /no item 9/,
  };
  for (const [text, warning] of Object.entries(cases))
    t.match(evaluate(text, { x: 0, o: {}, xs: [1], ys: [1] }), { result: null, warnings: [warning] }, text);
});

t.test('a slip is named, with its mend', async (t) => {
  const cases = {
    'a == 1': /character 3: .*write "="/,
    'a <> 1': /write "!="/,
    'a => 1': /write ">="/,
    'a && b': /write "and"/,
    "a = 'b'": /double quotes/,
    'if a then 1': /needs "then" and "else"/,
    '(1 + 2': /not closed/,
    '9007199254740993': /exactly/,
    'function(a) external {java: {}}': /external functions, in Java or PMML, are not supported/,
    '1 instance of range<nmber>': /"nmber" is not supported/,
    [`true${' or true'.repeat(2000)}`]: /1200 operators in a row/,
    [`${'('.repeat(500)}1`]: /nested too deeply/,
  };
  for (const [text, message] of Object.entries(cases))
    t.throws(() => evaluate(text), { code: 'invalid_expression', message }, text.slice(0, 30));
});

t.test('loops and huge values meet the work limit', async (t) => {
  const doubling = (step) => `(for i in 1..200 return if i = 1 then "ab" else ${step})[-1]`;
  const cases = [
    'for i in 1..1000000000 return i',
    'count(for a in 1..9999, b in 1..9999, c in 1..9999 return 1)',
    doubling('partial[-1] + partial[-1]'),
    doubling('concatenate(partial[-1], partial[-1])'),
    doubling('[partial[-1], partial[-1]]'),
    '{f: function(n) f(n + 1)}.f(1)',
  ];
  for (const text of cases) t.throws(() => evaluate(text, {}, { work: 500_000 }), { code: 'limit_exceeded' }, text);
});

t.test('arithmetic is decimal while 15 digits at one scale hold it', async (t) => {
  const Exact = Decimal.clone({ precision: 80, modulo: Decimal.ROUND_FLOOR });
  const rounding = (mode) => (a) => a.toDecimalPlaces(2, mode);
  const operations = Object.entries({
    'a + b': (a, b) => a.plus(b),
    'a - b': (a, b) => a.minus(b),
    'a * b': (a, b) => a.times(b),
    'a * b / b': (a, b) => (a.times(b).precision(true) > 15 ? a.div(3e40).plus(1) : a),
    'a / b': (a, b) => a.div(b),
    'modulo(a, b)': (a, b) => a.mod(b),
    'mean(a, b)': (a, b) => a.plus(b).div(2),
    'a ** 3': (a) => a.pow(3),
    'a ** -2': (a) => a.pow(-2),
    'round half up(a, 2)': rounding(Decimal.ROUND_HALF_UP),
    'round half down(a, 2)': rounding(Decimal.ROUND_HALF_DOWN),
    'decimal(a, 2)': rounding(Decimal.ROUND_HALF_EVEN),
    'floor(a, 2)': rounding(Decimal.ROUND_FLOOR),
    'round up(a, 2)': rounding(Decimal.ROUND_UP),
  });
  const all = `[${operations.map(([text]) => text)}]`;
  let checked = 0;
  await forAll(t, 1500, (dice) => {
    const shift = dice.chance(0.1) ? dice.int(-25, 25) : 0;
    const number = () =>
      new Exact(
        `${dice.pick(['', '-'])}${dice.int(1, 9)}${dice.some(0, dice.pick([2, 6, 14]), () => dice.pick([0, 5, 9, dice.int(0, 9)])).join('')}e${shift - dice.int(0, 10)}`,
      );
    const [a, b] = [number(), number()];
    const { result } = evaluate(all, { a: a.toNumber(), b: b.toNumber() });
    for (const [index, [text, operation]] of operations.entries()) {
      const numbers = [a, b, operation(a, b)].filter((value) => !value.isZero());
      if (
        Math.max(...numbers.map(({ e }) => e)) - Math.min(...numbers.map((value) => value.e - value.precision())) >
        15
      )
        continue;
      checked++;
      assert.equal(result[index], operation(a, b).toNumber() + 0, `${text} for ${a}, ${b}`);
    }
  });
  t.ok(checked > 5000, `${checked} results fitted`);
});

t.test('a sum of a list is its items added one by one', (t) =>
  forAll(t, 2000, (dice) => {
    const items = dice.some(0, 8, () =>
      Number(`${dice.int(-(10 ** 7), 10 ** 7)}e${dice.pick([-2, -2, -6, -9, 0, 2, 9])}`),
    );
    const run = runAt();
    assert.equal(
      total(runAt(), items),
      items.reduce((sum, item) => plus(run, sum, item), 0),
    );
  }),
);
