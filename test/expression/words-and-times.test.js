// Patterns over the letters of any script, and dates and times as people write them.
import assert from 'node:assert/strict';
import t from 'tap';
import { evaluateExpression } from '../../dist/expression/feel/standalone.js';
import { compileSearch } from '../../dist/expression/patterns/python.js';
import { compileRegex } from '../../dist/expression/patterns/regex.js';
import { forAll } from '../support/random.js';
import { ask, compiled, runAt } from '../support/rulesets.js';

const evaluate = (text, inputs = {}) => evaluateExpression(runAt(), text, inputs);

t.test('words have any letter, mark or digit', async (t) => {
  const cases = {
    'matches("Zoë", "^\\w+$")': true,
    'matches("Zoe\u0308", "^[\\w]+$")': true,
    'matches("Łódź", "\\W")': false,
    'matches("Łódź", "[\\W_]")': false,
    'matches("a–b", "[\\W_]")': true,
    'matches("東京", "^[^\\W\\d]+$")': true,
    'matches("un café noir", "\\bcafé\\b")': true,
    'matches("cafés", "\\bcaf\\b")': false,
    'matches("ÉTÉ", "\\bété\\b", "i")': true,
    'matches("a\\nété", "^\\bété$", "m")': true,
    'matches("été", "^[[:alpha:]]+$")': true,
    'matches("\\\\w", "\\w", "q")': true,
    'replace("été à Noël", "\\b(\\w)", "<$1>")': '<é>té <à> <N>oël',
    'split("Zoë, Léa", "\\W+")': ['Zoë', 'Léa'],
  };
  for (const [text, wanted] of Object.entries(cases)) t.same(evaluate(text).result, wanted, text);
  t.ok(compileSearch('\\bjosé\\b')(runAt(), 'to josé.'), "Fathom's patterns");
  t.notOk(compileSearch('\\bjos\\b')(runAt(), 'to josé.'));
});

t.test('patterns agree with an engine that can look around', (t) => {
  const word = '[\\p{L}\\p{M}\\p{N}_]';
  const spelt = {
    '\\w': word,
    '\\W': `[^${word.slice(1)}`,
    '[\\W]': `[^${word.slice(1)}`,
    '\\b': `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`,
    '\\B': `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}))`,
  };
  const letters = ['a', 'é', '0', ' ', '_', '-', '𝒜', '\n', '\uE000', '€'];
  return forAll(t, 400, (dice) => {
    const step = () => [
      dice.pick(['\\w', '\\W', '[\\W]', '[^a]', '(a|é)', ...letters]),
      dice.pick(['', '', '+', '{1,2}']),
    ];
    const parts = dice.some(1, 3, () => [dice.pick(['', '\\b', '\\B']), ...step(), dice.pick(['', '\\b'])]).flat();
    const text = dice.some(0, 8, () => dice.pick(letters)).join('');
    const slow = new RegExp(parts.map((part) => spelt[part] ?? part).join(''), 'gu');
    const search = compileRegex(parts.join('')).search(runAt(), text);
    const found = [];
    while (search.find()) found.push(search.group(0));
    assert.deepEqual(found, text.match(slow) ?? [], JSON.stringify([parts.join(''), text]));
    assert.equal(compileRegex(parts.join('')).test(runAt(), text), found.length > 0);
  });
});

t.test('a date and time is read as forms, logs and databases write it', async (t) => {
  const ruleset = await compiled({ 'model.yaml': 'inputs: { at: { type: datetime } }\nvalues: { read: at }' });
  const cases = {
    '2024-07-02T12:00': '2024-07-02T12:00:00',
    '2024-07-02 12:00Z': '2024-07-02T12:00:00Z',
    '2024-07-02T12:00:00+0200': '2024-07-02T12:00:00+02:00',
    '2024-07-02 12:00:00.5-03': '2024-07-02T12:00:00.5-03:00',
    '2024-07-02 12:00:00,250 +0530': '2024-07-02T12:00:00.25+05:30',
    '2024-07-02t12:00:00 UTC': '2024-07-02T12:00:00Z',
  };
  for (const [at, read] of Object.entries(cases)) t.same(ask(ruleset, { inputs: { at } }).outputs, { read }, at);
  for (const at of ['2024-07-02 12', '2024-07-02T25:00', '2024-07-02T12:00+02:', '2024-07-02 12:00 EST'])
    t.throws(() => ask(ruleset, { inputs: { at } }), { code: 'validation_error' }, at);
});

t.test('a date is the whole of its day', async (t) => {
  const ruleset = await compiled({
    'model.yaml': `
      inputs: { at: { type: datetime } }
      values:
        within: at in [date("2024-01-01")..date("2024-06-30")]
        later: at > date("2024-06-30")
        last: at between date("2024-06-30") and date("2024-06-30")`,
  });
  const at = (text) => Object.values(ask(ruleset, { inputs: { at: text } }).outputs);
  t.same(at('2024-06-30T23:59:59-05:00'), [true, false, true]);
  t.same(at('2024-07-01T00:00:00+02:00'), [false, true, false]);
});

t.test('a local time that meets a zoned one warns, if its zone could matter', async (t) => {
  const warnings = (text) => evaluate(text).warnings;
  t.match(warnings('time(@"2025-07-01T09:30:00+02:00") > time("09:00:00")'), [/09:00:00 has no time zone/]);
  t.match(warnings('@"2025-07-01T09:30:00Z" = @"2025-07-01T09:30:00"'), [/no time zone/]);
  t.match(warnings('list contains([@"2025-07-01T09:30:00Z"], @"2025-07-01T11:30:00")'), [/no time zone/]);
  t.match(warnings('max(@"2025-07-01T09:30:00Z", @"2025-07-01T11:30:00")'), [/no time zone/]);
  t.same(warnings('@"2025-07-01T09:30:00Z" < @"2025-07-03T09:30:00"'), []);
  t.same(warnings('@"2025-07-01T09:30:00Z" < @"2025-07-01T09:30:00+01:00"'), []);
  t.match(warnings('@"09:30:00" - @"08:00:00Z"'), [/only one of .* has a time zone/]);
  t.same(evaluate('duration("P2W")').result, 'P14D');
  t.same(warnings('@"09:30:00" < @"10:00:00"'), []);

  const ruleset = await compiled({
    'model.yaml': 'inputs: { until: { type: datetime } }\nvalues: { open: now() < until }',
  });
  t.match(ask(ruleset, { inputs: { until: '2027-01-15T09:00' } }).warnings, [/^open: 2027-01-15T09:00:00 has no time/]);
  t.equal(ask(ruleset, { inputs: { until: '2027-01-15T09:00Z' } }).warnings, undefined);
});
