// A tax calculation and an invoice, beside feelin and zen-engine.
import { evaluate } from '@bpmn-io/feelin';
import { evaluateExpressionSync } from '@gorules/zen-engine';
import { entrant, fastest, rulewell } from '../support/contest.js';
import { alternate, reportRatio, times } from '../support/measure.js';
import { zenEntrants } from '../support/peers.js';

const number = { type: 'number', domain: '>= 0' };

/** Each value is `[FEEL, ZEN]`. The answers are worked out in whole cents. */
const TAX = {
  work: 'Tax calculation',
  inputs: { income: number, deductions: number, children: { type: 'integer' } },
  values: {
    taxable: ['max(income - deductions - children * 2000, 0)', 'max([income - deductions - children * 2000, 0])'],
    basic: ['min(taxable, 12000) * 0.1', 'min([$.taxable, 12000]) * 0.1'],
    middle: ['max(min(taxable, 50000) - 12000, 0) * 0.22', 'max([min([$.taxable, 50000]) - 12000, 0]) * 0.22'],
    top: ['max(taxable - 50000, 0) * 0.35', 'max([$.taxable - 50000, 0]) * 0.35'],
    levy: ['if income > 100000 then income * 0.02 else 0', 'income > 100000 ? income * 0.02 : 0'],
    total: ['decimal(basic + middle + top + levy, 2)', 'round($.basic + $.middle + $.top + $.levy, 2)'],
  },
  cases: times(1024, (n) => {
    const input = { income: (n * 7919) % 150_000, deductions: (n * 31) % 5000, children: n % 4 };
    const taxable = Math.max(input.income - input.deductions - input.children * 2000, 0);
    const above = (limit) => Math.max(taxable - limit, 0);
    const cents = taxable * 10 + above(12_000) * 12 + above(50_000) * 13 + (input.income > 1e5 ? input.income * 2 : 0);
    return { input, answer: cents / 100 };
  }),
};

const INVOICE = {
  work: 'Invoice of 100 lines',
  inputs: {
    lines: { type: 'list', items: { type: 'object', fields: { price: number, quantity: number, rate: number } } },
  },
  values: {
    net: ['sum(for l in lines return l.price * l.quantity)', 'sum(map(lines, #.price * #.quantity))'],
    vat: ['sum(for l in lines return l.price * l.quantity * l.rate)', 'sum(map(lines, #.price * #.quantity * #.rate))'],
    total: ['decimal(net + vat, 4)', 'round($.net + $.vat, 4)'],
  },
  cases: times(64, (n) => {
    const lines = times(100, (line) => [((n + 1) * (line + 3) * 37) % 9999, 1 + ((n + line) % 7), line % 3 ? 19 : 7]);
    return {
      input: {
        lines: lines.map(([cents, quantity, percent]) => ({ price: cents / 100, quantity, rate: percent / 100 })),
      },
      answer: lines.reduce((sum, [cents, quantity, percent]) => sum + cents * quantity * (100 + percent), 0) / 10_000,
    };
  }),
};

const inFeel = (values) => `{${Object.entries(values).map(([name, [feel]]) => `${name}: ${feel}`)}}.total`;

function feelinParsing({ values, cases }) {
  const expression = inFeel(values);
  return entrant(cases, (input) => evaluate(expression, input).value);
}

/** feelin has no way to compile, but a function that it has returned can be called without parsing again. */
function feelin({ inputs, values, cases }) {
  const names = Object.keys(inputs);
  const { value } = evaluate(`function(${names}) ${inFeel(values)}`);
  return entrant(cases, (input) => value.invoke(names.map((name) => input[name])));
}

async function zen({ values, cases }) {
  const expressions = Object.entries(values).map(([key, [, value]]) => ({ id: key, key, value }));
  const inlined = (name) => `(${values[name][1].replace(/\$\.(\w+)/g, (_, inner) => inlined(inner))})`;
  const whole = inlined('total');
  return fastest([
    ...(await zenEntrants(cases, 'expressionNode', { expressions }, ({ total }) => total)),
    await entrant(cases, (input) => evaluateExpressionSync(whole, input)),
  ]);
}

for (const task of [TAX, INVOICE]) {
  const values = Object.fromEntries(Object.entries(task.values).map(([name, [feel]]) => [name, feel]));
  const model = await rulewell({ 'a.yaml': { inputs: task.inputs, values, outputs: ['total'] } });
  const sides = [
    await entrant(task.cases, (inputs) => model.evaluate({ inputs }).outputs.total),
    await feelin(task),
    await zen(task),
    await feelinParsing(task),
  ];
  await alternate(sides, 1);
  const [ours, byFeelin, byZen, byParsing] = await alternate(sides);
  reportRatio(task.work, 'feelin', 'decisions/s', [ours, byParsing], { atLeast: 100 });
  reportRatio(task.work, 'feelin, parsed once', 'decisions/s', [ours, byFeelin], { atLeast: 100 });
  reportRatio(task.work, 'zen-engine', 'decisions/s', [ours, byZen], { atLeast: 20 });
}
