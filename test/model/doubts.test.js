// What a model's reply says when its answer may not be the one that was meant, and when it says nothing.
import t from 'tap';
import { ask, compiled, load } from '../support/rulesets.js';

async function warningsOf(model, inputs = {}, others = {}) {
  return ask(await compiled({ 'model.yaml': model, ...others }, { entry: 'model.yaml' }), { inputs }).warnings ?? [];
}

const RATES = `
  inputs:
    country: { type: string, default: FR }
    x: { type: number, default: 400 }
    rates:
      type: list
      default: []
      items: { type: object, fields: { country: { type: string }, code: { type: string }, rate: { type: number } } }
`;
const ofFormula = (text) => warningsOf(`${RATES}  values:\n    v: ${text}`);

t.test('text that means something else is quoted', async (t) => {
  const cases = {
    '2025-12-31': /model.yaml:10:8: 2025-12-31 is read as arithmetic; for a date, write date\("2025-12-31"\)/,
    '31/12/2025': /31\/12\/2025 is read as arithmetic/,
    'x > 2025-1-5': /2025-1-5/,
    'x in (18-25)': /18-25 is read as a subtraction; write \[18..25\]/,
    'x in [22..6]': /nothing is in "\[22..6\]"/,
    'x between 9 and 1': /starts after its end/,
    'country > "2024-06-30T12:00:00Z"': /orders text, not time/,
    'number("1,5", ",", ".")': /three digits do not follow/,
    'min(x, 1,000)': /"1,000" is read as separate numbers/,
    'max(x * 2,500)': /"2,500"/,
    'min(x, 1,5)': /"1,5"/,
    'x in (1,000)': /"1,000"/,
    "'[1,500, 2500]'": /"1,500"/,
    '00501': /00501 is read as the number 501/,
    '+441234567890': /\+441234567890/,
    'if x > 0 then 007 else 1': /007/,
    'rates[item.country = country].rate': /"country" is the item's own field/,
    'rates[country = country].rate': /"country" is the item's own field/,
    'rates[code = country].rate': /"country" is the item's own field/,
    'rates[starts with(item.code, country)].rate': /"country" is the item's own field/,
    'country = "F\u00a0R"': /no-break space \(U\+00A0\)/,
    'country = "FR\u200b"': /invisible character/,
    '{ tree: [x > 0: { true: 00501 }] }': /00501/,
    '{ tree: [country: { “FR”: a }] }': /curly quotes in "“FR”"/,
    '{ score: { interpolate: x, points: [[0, 0], [1,000]] } }': /"1,000"/,
  };
  for (const [text, wanted] of Object.entries(cases)) {
    const warnings = await ofFormula(text);
    t.match(warnings.join('\n'), wanted, text);
  }
  const { diagnostics } = await load({ 'model.yaml': 'values: { due: 2025-12-31 }' });
  t.match(
    diagnostics,
    [{ severity: 'warning', code: 'suspicious_text', line: 1, column: 16 }],
    'and the load lists it',
  );
});

t.test('text that means what it says is left alone', async (t) => {
  const clean = [
    'date(2025, 01, 05)',
    'date("2025-12-31")',
    '2025 - 12 - 31',
    '1-0.2',
    'x-1-2',
    'x / 12 / 100',
    'clamp(x,0,100)',
    'max([100,200,300])',
    'min(x, [1,2,3][1])',
    '1.005',
    '\'"1,000 “a”"\'',
    'rates[country = "FR"].rate',
    'rates[rate > x and country != "DE"].rate',
    '{ description: “A”\u00a0note, expression: x }',
    '{ tree: [x > 0: { true: "00501", false: Prix\u00a0! }] }',
  ];
  for (const text of clean) t.same(await ofFormula(text), [], text);
});

t.test('a doubt reaches only the replies that it could have changed', async (t) => {
  const ruleset = await compiled({
    'model.yaml': `
      inputs: { rush: { type: boolean }, tier: { type: string, default: “basic” } }
      values:
        due: { cases: [{ when: rush, then: 2025-12-31 }] }
        cap: if rush then 1 else min(5, 1,000)
        zip: 00501`,
  });
  const told = (inputs, outputs) => ask(ruleset, { inputs, outputs }).warnings ?? [];
  t.match(told({ rush: true, tier: 'a' }, ['due', 'cap']), { length: 1, 0: /2025-12-31/ });
  t.match(told({ rush: false, tier: 'a' }, ['due', 'cap']), { length: 1, 0: /1,000/ });
  t.same(told({ rush: false, tier: 'a' }, ['due']), []);
  t.match(told({ rush: false }, ['due']), { length: 1, 0: /“basic”/ });
});

const OPTIONAL = `
  inputs:
    debt: { type: number, optional: true }
    roles: { type: list, items: { type: string }, optional: true }
    flagged: { type: boolean, optional: true }
    vip: { type: boolean, default: false }
    lines: { type: list, default: [{}], items: { type: object, fields: { off: { type: number, optional: true } } } }
  outputs: [v]
  values:
    ratio: debt / 100
    v: `;

t.test('a null that decides is named', async (t) => {
  const cases = {
    '{ cases: [{ when: debt > 10, then: 1 }] }':
      /^v: "debt" has no value, so "debt > 10" is null, and counts as not true$/,
    'if not(list contains(roles, "staff")) then 1 else 2': /"roles" has no value/,
    'if ratio > 0.4 then 1 else 2': /"ratio" \(without "debt"\) has no value/,
    'if some line in lines satisfies line.off > 5 then 1 else 2': /"line.off" has no value/,
    'count(lines[off > 5])': /"off" has no value/,
    'count(lines[lines.off > 5])': /"off" has no value/,
    'count(roles) = 0': /"roles" has no value/,
    '{ tree: [flagged: { true: a, "=": b }] }': /"flagged" has no value/,
    '{ criteria: [{ id: a, rule: debt < 10 }, { id: b, rule: not(vip) }] }': /"debt" has no value, so a criterion/,
    '{ table: debts.csv }': /"debt" has no value, so line 2 of debts.csv could not be judged/,
  };
  for (const [value, wanted] of Object.entries(cases)) {
    const warnings = await warningsOf(OPTIONAL + value, {}, { 'debts.csv': 'in: debt,out: a\n> 10,1\n,2\n' });
    t.match(warnings, { length: 1, 0: wanted }, value);
  }
  const guarded = `${OPTIONAL}vip\n  constraints: [{ when: debt > 10, input: vip, set: "true" }]`;
  t.match(await warningsOf(guarded), [/"debt" has no value/], "a constraint's guard");
});

t.test('a null that decides nothing, or was thought of, is not', async (t) => {
  const quiet = [
    'debt + 1',
    'if debt != null and debt > 10 then 1 else 2',
    'if debt = null or debt > 10 then 1 else 2',
    'if debt > 10 and vip then 1 else 2',
    'if flagged = true then 1 else 2',
    '{ first: [debt * 2, 0] }',
    '{ tree: [flagged: { true: a, null: b }] }',
    '{ criteria: [{ id: a, rule: debt < 10 }, { id: b, rule: vip }] }',
    '{ criteria: [{ id: a, group: g, rule: debt < 10 }, { id: b, group: g, rule: not(vip) }] }',
    '{ table: debts.csv }',
  ];
  const others = { 'debts.csv': 'in: debt,in: vip,out: a\n> 10,true,1\n,,2\n< 5,,3\n' };
  for (const value of quiet) t.same(await warningsOf(OPTIONAL + value, {}, others), [], value);
});

t.test('a table with no row is named, with its inputs', async (t) => {
  const told = (value) =>
    warningsOf(
      `uses: { prices: prices.csv }\ninputs: { score: { type: integer } }\nvalues: { price: { table: prices.csv }, v: ${value} }`,
      { score: 650 },
      { 'prices.csv': 'typed\nin: score,out: rate\n>= 700,0.05\n' },
    );
  const wanted = [/^v: prices.csv has no row for score = 650, so "rate" is null$/];
  for (const value of ['price.rate = 0.05', `'prices({ score: score }).rate'`])
    t.match(await told(value), wanted, value);
  for (const value of ['{ first: [price.rate * 2, 0] }', 'price.rate = null']) t.same(await told(value), [], value);

  const ruleset = await compiled({
    'model.yaml': `
      inputs: { score: { type: integer } }
      values: { price: { table: prices.csv }, ok: { criteria: [{ id: cheap, rule: price.rate < 0.1 }] } }`,
    'prices.csv': 'in: score,out: rate\n>= 700,0.05\n',
  });
  const { warnings, trace } = ask(ruleset, { inputs: { score: 650 }, explain: true });
  t.match(warnings[0], /prices.csv has no row for score = 650/);
  t.match(trace.ok.text, /cannot be judged/);
});

t.test('an answer that reasoning settles tells what evaluation never came to', async (t) => {
  const told = async (condition, otherwise = '0') => {
    const ruleset = await compiled({
      'model.yaml': `
        inputs: { age: { type: number }, debt: { type: number, optional: true } }
        values: { v: { cases: [{ when: ${condition}, then: 1 }, { else: ${otherwise} }] } }`,
    });
    const { complete, warnings = [] } = ask(ruleset, { inputs: {} });
    t.ok(complete);
    return warnings;
  };
  t.match(await told('age > 5 and debt > 10'), { length: 1, 0: /^v: "debt" has no value/ });
  t.match(await told('age > 5', '001'), { length: 1, 0: /001 is read as the number 1/ });
  t.same(await told('age > 5 and age < 3 or debt != null and debt > 10'), []);
});
