// A plain table through the operations that any model has.
import t from 'tap';
import { ADMIN_TOKEN, asAdmin } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { eventually, startService } from '../support/service.js';

const limitsAt = (bound) => `If,,Then\nYearly pay ($),Grade,Decision\n"$${bound},000+","A, B",approve\n,,decline\n`;
const caller = {
  uses: { limits: '../limits/a.csv' },
  inputs: { pay: { type: 'number' } },
  values: { answer: 'limits({yearly_pay: pay, grade: "a"}).decision' },
};
const service = await startService(t, {
  DATABASE_URL: (await (await startPostgres(t)).newDatabase()).url,
  RULEWELL_RULESET_ROOT: folderWith({ 'limits/a.csv': limitsAt(40), 'caller/a.yaml': caller }),
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
  RULEWELL_DECISION_LOG_MASK: 'yearly_pay',
});
const evaluate = (ruleset, inputs, more) => service.ok('POST /v1/evaluate', { ruleset, inputs, ...more });

t.test('its schema, its explanation, and a model that uses it', async (t) => {
  t.match(await service.ok('GET /v1/schema?ruleset=limits'), {
    inputs: [
      { name: 'Yearly pay ($)', type: 'number' },
      { name: 'Grade', type: 'string' },
    ],
    decision: 'Decision',
  });
  const { items } = await service.ok('GET /v1/explain?ruleset=limits');
  t.match(
    items.find(({ kind }) => kind === 'column'),
    { rule_text: /"\$40,000\+" is at least 40000/ },
  );
  t.match(await evaluate('caller', { pay: 40_000 }), { outputs: { answer: 'approve' } });
});

t.test('a session and the mask know an input in each spelling', async (t) => {
  const inSession = (inputs) => evaluate('limits', inputs, { session_id: 's' });
  t.match(await inSession({ 'Yearly pay ($)': 41_234 }), { missing: ['Grade'] });
  t.match(await inSession({ grade: 'b' }), { decision: 'approve' });
  t.match(await inSession({ 'YEARLY PAY': 31_234 }), { decision: 'decline' });
  const logged = await service.ok('GET /v1/decisions?session_id=s', undefined, asAdmin);
  t.equal(logged.count, 3);
  t.notMatch(JSON.stringify(logged.items.map(({ request, reply }) => [request, reply.reason])), /1234/);
});

t.test('it is simulated, published and compared', async (t) => {
  const distributions = { yearly_pay: { samples: [50_000] } };
  const { summary } = await service.ok('POST /v1/simulate', {
    ruleset: 'limits',
    inputs: { grade: 'A' },
    distributions,
    samples: 10,
  });
  t.match(JSON.stringify(summary.Decision), /approve/);

  await service.ok('POST /v1/rulesets', { name: 'loans', files: { 'a.csv': limitsAt(40) } }, asAdmin);
  await eventually(async () => (await evaluate('loans', { yearly_pay: 1, grade: 'A' })).decision === 'decline');
  const compared = async (text) =>
    (await service.ok('POST /v1/compare', { ruleset: 'loans', files: { 'a.csv': text } }, asAdmin)).difference;
  t.match(await compared(limitsAt(45)), {
    status: 'found',
    before: { decision: 'approve' },
    after: { decision: 'decline' },
  });
  t.match(await compared(limitsAt(40).replace('A, B', 'b or a')), { status: 'none' });
});
