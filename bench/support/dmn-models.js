// DMN that every engine can read: tables only, with short names, under the hit policies FIRST, UNIQUE and COLLECT.
import { table } from '../../test/support/dmn-files.js';
import { times } from './measure.js';

export const DMN_1_1 = 'http://www.omg.org/spec/DMN/20151101/dmn.xsd';
export const DMN_1_3 = 'https://www.omg.org/spec/DMN/20191111/MODEL/';

/** Its id, its name and the name of its output are one, since engines differ on which the next decision reads. */
function decision(name, needs, policy, columns, rules) {
  const required = needs.map((other) =>
    /^[A-Z]/.test(other) ? `<requiredDecision href="#${other}"/>` : `<requiredInput href="#${other}"/>`,
  );
  const requirements = required.map((part) => `<informationRequirement>${part}</informationRequirement>`).join('');
  return `<decision id="${name}" name="${name}">${requirements}${table(policy, columns, rules, [{ name }])}</decision>`;
}

/** A rule is its cells, with ` | ` between them. */
const ruled = (name, needs, policy, columns, ...rules) =>
  decision(
    name,
    needs,
    policy,
    columns,
    rules.map((rule) => rule.split(' | ')),
  );

const formula = (name, needs, text) => decision(name, ['loan', ...needs], 'FIRST', ['loan.amount'], [['-', text]]);

function file(version, inputs, decisions) {
  const data = inputs.map((name) => `<inputData id="${name}" name="${name}"/>`);
  const parts = [...data, ...decisions].join('\n');
  return `<definitions xmlns="${version}" id="m" name="m" namespace="urn:m">\n${parts}\n</definitions>`;
}

export function pricingModel(version, rows, policy) {
  const inputs = ['region', 'product', 'amount'];
  const rules = rows.map(({ id, region, product, low, high }) => [
    `"${region}"`,
    `"${product}"`,
    `[${low}..${high}]`,
    id,
  ]);
  return file(version, inputs, [decision('Band', inputs, policy, inputs, rules)]);
}

/** The twelve decisions of rulesets/lending. The last requires all the others, so one call makes them all. */
export function lendingModel(version) {
  const [monthly, principal] = ['(AnnualRate / 12)', '(loan.amount + Fee)'];
  const decisions = [
    ruled(
      'CreditBand',
      ['applicant'],
      'UNIQUE',
      ['applicant.score'],
      '< 580 | "poor"',
      '[580..720) | "fair"',
      '>= 720 | "good"',
    ),
    ruled(
      'Stability',
      ['applicant'],
      'FIRST',
      ['applicant.employment', 'applicant.tenure'],
      '"employed" | >= 3 | 3',
      '"employed", "retired" | - | 2',
      '"self-employed" | >= 3 | 1',
      '- | - | 0',
    ),
    ruled(
      'Risk',
      ['CreditBand', 'Stability'],
      'FIRST',
      ['CreditBand', 'Stability'],
      '"poor" | - | "high"',
      '"fair" | 0 | "high"',
      '"fair" | - | "medium"',
      '- | < 2 | "medium"',
      '- | - | "low"',
    ),
    ruled(
      'AnnualRate',
      ['Risk', 'loan'],
      'UNIQUE',
      ['Risk', 'loan.term'],
      '"low" | <= 36 | 0.069',
      '"low" | > 36 | 0.079',
      '"medium" | - | 0.119',
      '"high" | - | 0.189',
    ),
    ruled('Fee', ['loan'], 'FIRST', ['loan.amount'], '>= 25000 | 250', '- | decimal(loan.amount * 0.01, 2)'),
    formula(
      'Instalment',
      ['AnnualRate', 'Fee'],
      `decimal((${principal} * ${monthly}) / (1 - ((1 + ${monthly}) ** (0 - loan.term))), 2)`,
    ),
    formula('TotalCost', ['Instalment'], 'decimal((Instalment * loan.term) - loan.amount, 2)'),
    formula('DebtRatio', ['applicant', 'Instalment'], 'decimal((applicant.debts + Instalment) / applicant.income, 4)'),
    ruled('HighestRatio', ['Risk'], 'UNIQUE', ['Risk'], '"low" | 0.45', '"medium" | 0.38', '"high" | 0.3'),
    ruled('Affordable', ['DebtRatio', 'HighestRatio'], 'FIRST', ['DebtRatio'], '<= HighestRatio | true', '- | false'),
    ruled(
      'Refusals',
      ['applicant', 'CreditBand', 'Affordable'],
      'COLLECT',
      ['applicant.age', 'CreditBand', 'Affordable'],
      '< 18 | - | - | "under 18"',
      '- | "poor" | - | "credit score below 580"',
      '- | - | false | "repayments too high for the income"',
    ),
    ruled(
      'Outcome',
      ['applicant', 'CreditBand', 'Affordable', 'Risk', 'TotalCost', 'Refusals'],
      'FIRST',
      ['applicant.age', 'CreditBand', 'Affordable', 'Risk'],
      '< 18 | - | - | - | "decline"',
      '- | "poor" | - | - | "decline"',
      '- | - | false | - | "decline"',
      '>= 18 | - | true | "low", "medium" | "offer"',
      '- | - | - | - | "refer"',
    ),
  ];
  return file(version, ['applicant', 'loan'], decisions);
}

/** Each in the names of rulesets/lending, and in those of `lendingModel`. */
export const APPLICATIONS = times(1024, (n) => {
  const [age, tenure, score] = [16 + ((n * 13) % 60), (n * 7) % 11, 500 + ((n * 37) % 351)];
  const employment = ['employed', 'self-employed', 'retired', 'none'][n % 4];
  const [income, debts] = [1501 + ((n * 7919) % 7000), (n * 31) % 900];
  const [amount, term] = [500 + ((n * 4099) % 40_000), 6 + ((n * 5) % 79)];
  return {
    original: {
      Applicant: {
        Age: age,
        Employment: employment,
        'Years in work': tenure,
        'Monthly income': income,
        'Monthly debts': debts,
        'Credit score': score,
      },
      Loan: { Amount: amount, Months: term },
    },
    input: { applicant: { age, employment, tenure, income, debts, score }, loan: { amount, term } },
  };
});
