// What reasoning about sums and ratios costs, on a lending policy.
import assert from 'node:assert/strict';
import { uniformInt } from 'pure-rand/distribution/uniformInt';
import { xoroshiro128plus } from 'pure-rand/generator/xoroshiro128plus';
import { Z3 } from '../../dist/analysis/arithmetic/z3.js';
import { compareVersions } from '../../dist/jobs/compare-versions.js';
import { check } from '../../dist/jobs/tasks.js';
import { folderWith } from '../../test/support/folders.js';
import { ask, compiled, load, runAt } from '../../test/support/rulesets.js';
import { sender, startServer } from '../support/load.js';
import {
  alternate,
  column,
  median,
  millisecondsOf,
  reportFigure,
  reportRatio,
  suite,
  times,
} from '../support/measure.js';

/** Each with its type, its domain, and the range that applicants are drawn from. */
const INPUTS = {
  age: ['integer', '[18..100]', 21, 58],
  term: ['integer', '[5..40]', 15, 30],
  salary: ['number', '>= 0', 35_000, 120_000],
  bonus: ['number', '>= 0', 0, 15_000],
  partner_income: ['number', '>= 0', 0, 60_000],
  price: ['number', '> 0', 220_000, 400_000],
  valuation: ['number', '> 0', 260_000, 400_000],
  loan: ['number', '> 0', 100_000, 230_000],
  savings: ['number', '>= 0', 100_000, 300_000],
  gift: ['number', '>= 0', 0, 30_000],
  card_debt: ['number', '>= 0', 0, 6000],
  card_limit: ['number', '>= 0', 6000, 20_000],
  repayments: ['number', '>= 0', 0, 500],
  living_costs: ['number', '>= 0', 800, 2000],
  dependants: ['integer', '[0..10]', 0, 3],
  score: ['integer', '[300..850]', 640, 850],
  late_payments: ['integer', '[0..50]', 0, 2],
  months_employed: ['integer', '[0..600]', 6, 200],
  offer_date: ['date', undefined, 0, 40],
  completion_date: ['date', undefined, 50, 170],
};
const VALUES = {
  income: 'salary + 0.5 * bonus + partner_income',
  monthly: 'income / 12',
  payment: 'decimal(loan * 0.0055, 2)',
  security: 'min(price, valuation)',
  deposit: 'price - loan',
  fees: '1500 + 0.02 * max(price - 250000, 0)',
  outgoings: 'repayments + 0.03 * card_debt + living_costs + 250 * dependants',
};

const criteriaWith = (debtRatio) => [
  ['age + term <= 80'],
  ['loan <= 4.5 * income'],
  ['loan / security <= 0.9'],
  [`(payment + repayments) / monthly <= ${debtRatio}`],
  ['monthly * 0.75 - outgoings - payment >= 200'],
  ['monthly * 0.75 - outgoings - loan * 0.007 >= 0'],
  ['savings + gift >= deposit + fees'],
  ['deposit >= 0.05 * price'],
  ['gift <= 0.5 * deposit'],
  ['abs(price - valuation) <= 0.4 * price'],
  ['card_debt <= card_limit'],
  ['card_debt + 12 * repayments <= 0.25 * income'],
  ['score - 25 * late_payments >= 600'],
  ['(completion_date - offer_date).days <= 180'],
  ['completion_date > offer_date'],
  ['salary + partner_income >= 25000'],
  ['bonus <= salary'],
  ['living_costs >= 500 + 150 * dependants'],
  ['floor(months_employed / 12) >= 2', 'stability'],
  ['partner_income / income >= 0.4', 'stability'],
  ['savings - deposit >= 12 * payment', 'stability'],
  ['card_debt / card_limit <= 0.5', 'credit'],
  ['score - 10 * late_payments >= 740', 'credit'],
  ['loan / security <= 0.75', 'cushion'],
  ['savings + gift - deposit - fees >= 6 * outgoings', 'cushion'],
  ['loan <= 3 * income', 'cushion'],
  ['age + term <= 68', 'retirement'],
  ['loan / valuation <= 0.6', 'retirement'],
  ['income - 6000 * dependants >= 30000', 'household'],
  ['(if dependants > 2 then 0.8 else 1) * savings >= 0.5 * loan', 'household'],
];

function policy(debtRatio = 0.4) {
  const inputs = Object.fromEntries(Object.entries(INPUTS).map(([name, [type, domain]]) => [name, { type, domain }]));
  const criteria = criteriaWith(debtRatio).map(([rule, group], index) => ({ id: `c${index}`, group, rule }));
  const values = { ...VALUES, verdict: { criteria } };
  return { 'a.yaml': JSON.stringify({ inputs, values, decision: 'verdict', outputs: ['verdict'] }, null, 1) };
}

const random = xoroshiro128plus(1);

function applicant() {
  const drawn = ([name, [type, , low, high]]) => {
    const amount = uniformInt(random, low, high);
    return [name, type === 'date' ? new Date(Date.UTC(2025, 0, 1 + amount)).toISOString().slice(0, 10) : amount];
  };
  return Object.fromEntries(Object.entries(INPUTS).map(drawn));
}

let proofs = 0;
const { solve } = Z3.prototype;
Z3.prototype.solve = function (...question) {
  proofs++;
  return solve.apply(this, question);
};

/** Each step of it that ends in a question. The applicant volunteers two answers, and then gives what is asked for. */
function interview(ruleset) {
  const [answers, steps] = [applicant(), []];
  const volunteered = times(2, () => Object.keys(INPUTS)[uniformInt(random, 0, 19)]);
  for (let inputs = Object.fromEntries(volunteered.map((name) => [name, answers[name]])); ; ) {
    const before = proofs;
    const { complete, decision, exact, next_question } = ask(ruleset, { inputs });
    if (complete) {
      assert.equal(decision, ask(ruleset, { inputs: answers }).decision);
      return steps;
    }
    steps.push({ inputs, answers, exact, reachesZ3: proofs > before });
    inputs = { ...inputs, [next_question.input]: answers[next_question.input] };
  }
}

async function nextQuestion(t) {
  const ruleset = await compiled(policy());
  const service = await startServer(t, { RULEWELL_RULESET_ROOT: folderWith(policy()) });
  const send = sender(t, service);
  const timed = async (steps, key) => {
    const all = [];
    for (const step of steps)
      all.push(await millisecondsOf(() => send('POST', '/v1/evaluate', { ruleset: 'a.yaml', inputs: step[key] })));
    return { median: median(all), p95: all.toSorted((a, b) => a - b)[Math.floor(all.length * 0.95)] };
  };
  // No question is put twice.
  const rounds = [];
  const questions = () => {
    rounds.push(times(5, () => interview(ruleset)).flat());
    return timed(rounds.at(-1), 'inputs');
  };
  const sides = [questions, () => timed(times(10, () => rounds.at(-1)).flat(), 'answers')];
  await alternate(sides, 2);
  rounds.length = 0;
  const samples = await alternate(sides);
  const beside = 'Evaluate with all inputs';
  reportRatio('Next question over HTTP, median', beside, 'ms', column(samples, 'median'), { atMost: 20 });
  reportRatio('Its 95th percentile', beside, 'ms', column(samples, 'p95'));
  const steps = rounds.flat();
  const shareOf = (key) => (100 * steps.filter((step) => step[key]).length) / steps.length;
  reportFigure('Questions that reach Z3', '%', shareOf('reachesZ3'));
  reportFigure('Questions that are exact', '%', shareOf('exact'));
}

async function besideLoad(work, prepared) {
  const sides = [async () => millisecondsOf(await prepared()), () => millisecondsOf(() => compiled(policy()))];
  await alternate(sides, 2);
  reportRatio(work, 'Loading it', 'ms', await alternate(sides), { atMost: 100 });
}

const comparing = (ratios, status) => async () => {
  const [before, after] = [await compiled(policy(ratios[0])), await compiled(policy(ratios[1]))];
  return () => assert.equal(compareVersions(runAt(), after, before).difference.status, status);
};

await suite(nextQuestion);
await besideLoad('Checking the model', async () => {
  const loaded = await load(policy());
  return () => assert.deepEqual(check(runAt(), loaded).diagnostics, []);
});
await besideLoad('Comparing it with a debt ratio of 0.43 for 0.4', comparing([0.4, 0.43], 'found'));
await besideLoad(
  'Comparing it with a debt ratio of 0.8 for 0.75, which changes nothing',
  comparing([0.75, 0.8], 'none'),
);
