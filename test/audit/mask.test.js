// What masking leaves in the log.
import t from 'tap';
import { DecisionLog } from '../../dist/audit/decision-log.js';
import { ask, compiled, NOW, note, notes } from '../support/rulesets.js';

async function logged(masked, file, question) {
  const ruleset = await compiled({ 'a.yaml': file });
  const decision = { ...ask(ruleset, question), attestation_token: 'Secret token' };
  const log = new DecisionLog({ query: async () => [], onConnectionLost() {} }, { days: 1, masked }, { warn() {} });
  const row = log.rowOf(
    { by: { name: 'a', tenant: '' }, name: 'a', ruleset, clock: NOW, question, decision },
    JSON.stringify(decision),
  );
  t.notMatch(JSON.stringify(row), /Secret/, masked.join());
  return JSON.parse(row.reply);
}

t.test('a slot may be named with its template', async (t) => {
  t.match(await logged(['note.text'], notes(), { facts: [note('Secret')] }), { decision: 'allow', reason: '***' });
});

t.test('a value goes wherever it is quoted, and the rest stays', async (t) => {
  const model = {
    inputs: { first: { type: 'string' }, full: { type: 'string' } },
    values: { greeting: '"Dear " + full', keyed: 'context put({}, full, 1)', fee: '5' },
    decision: 'greeting',
  };
  const { outputs } = await logged(['first', 'full'], model, { inputs: { first: 'Ann', full: 'Ann Secret' } });
  t.strictSame(outputs, { greeting: '***', keyed: '***', fee: 5 });
});

t.test('a value does not come back through reasons', async (t) => {
  t.notOk((await logged(['note.text'], notes(), { facts: [note('Secret')], reasons: true })).reasons);
  const tree = { inputs: { plan: { type: 'string' } }, values: { queue: { tree: [{ plan: { Secret: 'a' } }] } } };
  await logged(['plan'], tree, { inputs: { plan: 'Secret' }, reasons: true });
});

t.test('a decision may be named itself', async (t) => {
  const model = { values: { finding: '"Secret"' }, decision: 'finding' };
  t.match(await logged(['finding'], model, { outputs: [] }), { decision: '***' });
});

t.test('nor does one that the ruleset makes for itself', async (t) => {
  const values = { key: '"Secret"', v: { criteria: [{ id: 'c', rule: 'key = ""', reason: 'It is {key}' }] } };
  const request = { outputs: ['v'], reasons: true };
  t.match(await logged(['key'], { values, decision: 'v' }, request), { outputs: { v: 'not_eligible' } });
  const slot = { name: 'key', type: 'string' };
  const telling = { name: 'tell', when: [{ template: 'b', alias: 'b' }] };
  const rules = (slots, ...more) => ({
    templates: [
      { name: 'a', slots: [{ name: 'n', type: 'integer' }] },
      { name: 'b', slots },
    ],
    module: 'm',
    rules: [{ ...telling, then: { action: 'deny', reason: '{b.key}', outputs: { shown: 'b.key' } } }, ...more],
  });
  const making = {
    name: 'make',
    when: [{ template: 'a' }],
    then: { assert: [{ template: 'b', set: { key: '"Secret"' } }] },
  };
  for (const [file, template] of [
    [rules([{ ...slot, default: 'Secret' }]), 'b'],
    [rules([slot], making), 'a'],
  ])
    t.match(await logged(['b.key'], file, { facts: [{ template, data: {} }] }), { decision: 'deny', reason: '***' });
});
