// A policy of two sentences, with its tests and drafts.
export const POLICY =
  'A member must be 18 or over.\nThe member’s fee is £40, or  £25 for\nthose who earn under £12,000.';

export const TESTS = [
  { name: 'adult', inputs: { age: 30, income: 20000 }, expect: { decision: 'eligible', outputs: { fee: 40 } } },
  { name: 'child', inputs: { age: 10, income: 20000 }, expect: { decision: 'not_eligible' } },
];

export const PROJECT = { name: 'club', sources: [{ name: 'terms', content: POLICY }], tests: TESTS };

export function draftOf({ age = 18, quote = 'must be 18 or over', more = '' } = {}) {
  return `inputs:
  age: { type: integer, domain: "[0..120]" }
  income: { type: integer, domain: ">= 0" }
values:
  entry:
    criteria:
      - { id: adult, rule: age >= ${age}, quote: "${quote}" }
  fee:
    cases:
      - { when: income < 12000, then: 25, quote: "£25 for those who earn under £12,000" }
      - { else: 40, quote: "The member's fee is £40" }
decision: entry
${more}`;
}

/** As a language model gives it. */
export const answerWith = (draft, name = 'policy.yaml') => `Here it is.\n<file name="${name}">\n${draft}\n</file>`;
