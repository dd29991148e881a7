// Ranges, types, far dates, XPath's patterns and Camunda's functions.
import assert from 'node:assert/strict';
import t from 'tap';
import { FeelDate } from '../../dist/expression/feel/runtime/temporal.js';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { forAll } from '../support/random.js';
import { ask, compiled, runAt } from '../support/rulesets.js';

const INPUTS = {
  o: { a: { b: 1 }, 'x-y': 2 },
  'fee (net)': 3,
  'step 2.1': 4,
  time: '09:00:00',
  years: 1,
  'tax return': true,
  mixed: [1, true],
  bad: '(',
};
const evaluate = (text, inputs = INPUTS) => evaluateExpression(runAt(), text, inputs);

const MEANINGS = {
  ranges: {
    '[range("(1..3]") = (1..3], 3 in range(" [1 .. 3[ "), "b" in range("[\\"a..\\"..\\"c\\"]")]': [true, false, true],
    'range("[date(\\"2024-01-01\\")..@\\"2024-02-01\\")").end': '2024-02-01',
    '[before((< 5), 5), before((<= 5), 5), includes((> 1), (> 2)), overlaps((< 1), (> 1))]': [true, false, true, false],
    '[during(point: 2, range: [1..3]), after(range: [4..5], point: 3)]': [true, true],
    'during(@"2024-06-30T23:00:00", [@"2024-06-01"..@"2024-06-30"])': true,
  },
  sameness: {
    '[is(1, 1), is(1, "1"), is(null, null), is(@"P1D", @"PT24H")]': [true, false, true, true],
    'is([{t: @"10:00:00Z"}], [{t: @"11:00:00+01:00"}])': false,
  },
  types: {
    '[[1..2] instance of range<number>, [1..2] instance of range<date>, [1] instance of range<number>]': [
      true,
      false,
      false,
    ],
    '[(< 2)] instance of list<range<number>> = true': true,
    '[(function(a) a) instance of function, (function(a) a) instance of function<> -> Any]': [true, false],
    '(function(r: range<number>) r.end)([1..2])': 2,
  },
  times: {
    'date(999999999, 12, 31) - @"P1D"': '999999999-12-30',
    'date("-400000-02-29") + @"P1Y"': '-399999-02-28',
    '(date and time("4002024-07-01T12:00:00.5@Europe/Paris")).time offset': 'PT2H',
    '[@"10:00:00@Asia/Tokyo" < @"11:00:00@Asia/Tokyo", @"10:00:00@Asia/Tokyo" - @"11:30:00@Asia/Tokyo"]': [
      true,
      '-PT1H30M',
    ],
    'time("10:00:00+01:02:03").time offset': 'PT1H2M3S',
    'last day of month(@"2024-02-10T10:00:00")': '2024-02-29',
    'date and time(@"2024-07-01T12:00:00Z", "Europe/Paris")': '2024-07-01T14:00:00@Europe/Paris',
    'date and time(date: @"2024-07-01T12:00:00", timezone: "-05:00")': '2024-07-01T12:00:00-05:00',
  },
  patterns: {
    'replace("facade", "[a-f-[aeiou-[e]]]", "_")': '_a_a__',
    'replace("xB", "([a-z-[b]])(b)", "$2$1", "i")': 'Bx',
    'extract("é1_", "[\\w-[0-9]]")': ['é', '_'],
    'matches("1-a", "\\d-[a-z]")': true,
    'extract("aбβ", "[\\p{IsCyrillic}\\p{IsGreek}]") = extract("aбβ", "\\P{IsBasicLatin}")': true,
    '[matches("a-1", "^\\i\\c*$"), matches("1a", "^\\i"), matches("1 ", "^\\I[\\C]$")]': [true, false, true],
    '[matches("[a", "\\[ a", "x"), matches("a.", "a.", "q"), matches("ab", "a.", "q")]': [true, true, false],
    '[matches("abAB", "(ab)\\1"), matches("abAB", "(ab)\\1", "i")]': [false, true],
    'replace("aab-ccd", "(.)\\1(.)", "$2$1")': 'ba-dc',
  },
  camunda: {
    '[is defined(o.a.b), is defined(o.z.b), is defined(nobody.b), is defined(value: nobody)]': [
      true,
      false,
      false,
      false,
    ],
    'is defined(o.a.b.c)': false,
    '[get or else(nobody, 1), get or else(o.a.b, 1 / 0), get or else(false, true)]': [1, 1, false],
    '[trim(" a b\\n"), is blank(" \\t"), is empty([]), is empty([null])]': ['a b', true, true, false],
    '[to base64("é"), from base64("w6k=")]': ['w6k=', 'é'],
    '[duplicate values([1, 2, [3], 2, 1, [3], 4]), partition([1, 2, 3], 2)]': [
      [1, 2, [3]],
      [[1, 2], [3]],
    ],
    '[and([true, false]), true and or(false, true)]': [false, true],
    'tax return and (false)': false,
    '[get value(o, ["a", "b"]), get value(o, ["a", "b", "c"])]': [1, null],
    'put all(put({}, "a", 1), {b: 2})': { a: 1, b: 2 },
    'assert(1, true)': 1,
  },
  names: {
    '`fee (net)` + o.`x-y` + {`a "b`: 1}.`a "b`': 6,
    '"`a` get or else(" // `': '`a` get or else(',
    'step 2.1 + 2.1': 6.1,
    '[years and months duration(today(), today()), date and time(today(), time(time)), years]': [
      'P0M',
      '2027-01-15T09:00:00',
      1,
    ],
    '{due date: true, r: due date and time(time) < @"10:00:00"}.r': true,
    '{twice: function(f, x) f(f(x)), r: twice(sqrt, 16)}.r': 2,
    '(function(before) before(1, 2))(function(a, b) a + b)': 3,
    [`${'o.a.b = 0 or '.repeat(1000)}o.a.b = 1`]: true,
  },
};

for (const [topic, cases] of Object.entries(MEANINGS)) {
  t.test(topic, async (t) => {
    for (const [text, result] of Object.entries(cases))
      t.strictSame(evaluate(text), { result, warnings: [] }, text.slice(0, 100));
  });
}

t.test('a null that comes of a fault says why', async (t) => {
  const cases = {
    'range("[3..1]")': /not a range/,
    'range("[1..x]")': /not a range/,
    'coincides(1, [1..2])': /a point and a range/,
    'before(1, "a")': /a number with text/,
    'overlaps([5..1], [1..5])': /does not run from a start/,
    'includes((!= 1), 1)': /does not run from a start/,
    'all(mixed)': /all met a number/,
    'mixed[1] and true': /"and" needs true or false, not a number/,
    'not(mixed[1])': /not needs true or false/,
    'abs(null)': /"n" of abs is null/,
    'is empty("")': /needs a list/,
    'partition([1], 0)': /whole number/,
    'from base64("a b")': /not text in Base64/,
    'date and time(now(), "Mars/Base")': /not a time zone/,
    'date(1000000000, 1, 1)': /no date/,
    'matches("a", "(a)\\2")': /no group 2/,
    'matches("a", "[a-[b]c]")': /must end its class/,
    'matches("a", "\\p{IsNowhere}")': /not a valid regular expression/,
  };
  for (const [text, warning] of Object.entries(cases))
    t.match(evaluate(text), { result: null, warnings: [warning] }, text);
  t.match(evaluate('(function(a) a) instance of function<number> -> Any'), {
    result: true,
    warnings: [/did not check/],
  });
});

t.test('what cannot be answered fails', async (t) => {
  const cases = {
    'assert(1, null, "no fee")': /assertion failed: "no fee"/,
    'matches("a", bad)': /not a valid regular expression/,
    '@"10:00:00@Asia/Tokyo" < @"10:00:00Z"': /only with another in that zone/,
    '@"900000-01-01T00:00:00" < @"900000-01-01T00:00:00.001"': /beyond ±200000/,
    'date(999999999, 12, 1) + @"P1M"': /beyond ±999999999/,
  };
  for (const [text, message] of Object.entries(cases))
    t.throws(() => evaluate(text), { code: 'evaluation_error', message }, text);
  t.throws(() => evaluate('matches(s, "(a*)(a*)(a*)\\1\\2\\3b")', { s: 'a'.repeat(2000) }), { code: 'limit_exceeded' });
});

t.test("a model's own function comes before a later built-in, and its names must exist", async (t) => {
  const model = (values) =>
    compiled({ 'test.yaml': `inputs: {x: {type: number}}\nvalues: ${JSON.stringify(values)}\noutputs: [y]` });
  t.equal(ask(await model({ y: 'trim(x)', trim: 'function(n) n - 1' }), { inputs: { x: 3 } }).outputs.y, 2);
  await t.rejects(model({ y: 'is defined(z)' }), /no name "z"/);
});

t.test('the interval functions agree with sets of points', (t) =>
  forAll(t, 300, (dice) => {
    // Ends are whole, so the halves between them tell an open end from a closed one.
    const sample = () => {
      const start = dice.int(0, 4);
      if (dice.chance(0.25)) return { text: `${start}`, points: [start], shape: 'p' };
      const end = dice.int(start, 5);
      const [from, to] = [start, end].map(() => (start < end && dice.chance(0.5) ? 0.5 : 0));
      const points = Array.from({ length: (end - to - start - from) * 2 + 1 }, (_, step) => start + from + step / 2);
      return { text: `${from ? '(' : '['}${start}..${end}${to ? ')' : ']'}`, points, shape: 'r' };
    };
    const isWithin = (a, b) => a.every((point) => b.includes(point));
    const overlap = (a, b) => a.some((point) => b.includes(point));
    const relations = [
      ['before', 'after', 'pp pr rp rr', (a, b) => a.every((x) => b.every((y) => x < y))],
      ['meets', 'met by', 'rr', (a, b) => a.at(-1) === b[0] && Number.isInteger(b[0])],
      ['overlaps', 'overlaps', 'rr', overlap],
      ['overlaps before', 'overlaps after', 'rr', (a, b) => overlap(a, b) && a[0] < b[0] && a.at(-1) <= b.at(-1)],
      ['finishes', 'finished by', 'pr rr', (a, b) => isWithin(a, b) && a.includes(b.at(-1))],
      ['during', 'includes', 'pr rr', isWithin],
      ['starts', 'started by', 'pr rr', (a, b) => isWithin(a, b) && a.includes(b[0])],
      ['coincides', 'coincides', 'pp rr', (a, b) => isWithin(a, b) && isWithin(b, a)],
    ];
    const [a, b] = [sample(), sample()];
    const fitting = relations.filter(([, , forms]) => forms.includes(a.shape + b.shape));
    const calls = fitting.map(([name, inverse]) => `${name}(${a.text}, ${b.text}), ${inverse}(${b.text}, ${a.text})`);
    const wanted = fitting.flatMap(([, , , holds]) => Array(2).fill(holds(a.points, b.points)));
    assert.deepEqual(evaluate(`[${calls.join(', ')}]`).result, wanted, `${a.text} and ${b.text}`);
  }),
);

t.test("back-references and subtraction find what JavaScript's own patterns do", (t) =>
  forAll(t, 300, (dice) => {
    const atoms = ['a', 'b', '.', '[a-c-[b]]', '[^a-[c]]'];
    const stretch = (choices) =>
      dice.some(1, 3, () => dice.pick(choices) + dice.pick(['', '', '*', '?', '+?'])).join('');
    const p = `${stretch(atoms)}(${stretch(atoms)}|c)${stretch([...atoms, '\\1', '\\1'])}(.)`;
    const s = dice.some(0, 12, () => dice.pick(['a', 'a', 'b', 'c'])).join('');
    const native = new RegExp(p.replaceAll('[a-c-[b]]', '[ac]').replaceAll('[^a-[c]]', '[^ac]'), 'g');
    assert.equal(evaluate('replace(s, p, "<$1,$2>")', { s, p }).result, s.replace(native, '<$1,$2>'), `${p} in ${s}`);
  }),
);

t.test('the calendar is that of Date, wherever Date reaches', (t) =>
  forAll(t, 2000, (dice) => {
    const days = dice.int(-1, 1) * dice.int(0, dice.pick([1e3, 1e6, 9e7]));
    const utc = new Date(days * 86_400_000);
    const civil = { year: utc.getUTCFullYear(), month: utc.getUTCMonth() + 1, day: utc.getUTCDate() };
    assert.deepEqual(new FeelDate(days).civil, civil);
    assert.equal(FeelDate.of(civil.year, civil.month, civil.day).days, days + 0);
  }),
);
