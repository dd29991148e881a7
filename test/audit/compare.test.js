// A candidate is compared with the live version, whichever version made the logged decisions.
import t from 'tap';
import { RulewellClient } from '../../dist/client/index.js';
import { ADMIN_TOKEN } from '../support/age-model.js';
import { startService } from '../support/service.js';

t.test('what an earlier version changed is not laid to the candidate', async (t) => {
  const { url } = await startService(t, { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_DECISION_LOG: '1' });
  const client = new RulewellClient({ url, token: ADMIN_TOKEN });
  const adultAt = (age) => ({ 'fees.csv': `in:age,out:fee\n< ${age},free\n,paid\n` });
  await client.publish({ name: 'fees', files: adultAt(18) });
  for (const age of [15, 17]) await client.evaluate({ ruleset: 'fees', inputs: { age } });
  await client.publish({ name: 'fees', files: adultAt(16) });
  const compared = (files) => client.compare({ ruleset: 'fees', files });
  t.match((await compared(adultAt(16))).decisions, { changed: 0, already_changed: 1, examples: { length: 0 } });
  t.match(await compared({ ...adultAt(14), 'old/fees.csv': adultAt(1)['fees.csv'] }), {
    decisions: { changed: 1, already_changed: 1, examples: [{ request: { inputs: { age: 15 } } }] },
    warnings: [/^old\/fees.csv/],
  });
});

t.test('a logged decision shows a difference that no proof found', async (t) => {
  const { url } = await startService(t, { RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN, RULEWELL_DECISION_LOG: '1' });
  const client = new RulewellClient({ url, token: ADMIN_TOKEN });
  const filesOf = (v) => ({ 'a.yaml': JSON.stringify({ inputs: { x: { type: 'string' } }, values: { v } }) });
  await client.publish({ name: 'a', files: filesOf('matches(x, "^ab+c$")') });
  const compared = async () =>
    (await client.compare({ ruleset: 'a', files: filesOf('matches(x, "^abc$")') })).difference;
  t.strictSame(await compared(), { status: 'unknown' });
  await client.evaluate({ ruleset: 'a', inputs: { x: 'abbc' } });
  t.match(await compared(), { status: 'found', inputs: { x: 'abbc' }, after: { outputs: { v: false } } });
});
