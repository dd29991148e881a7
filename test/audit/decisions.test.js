// The decision log, its replay, and signed decisions.
import { createHash, generateKeyPairSync } from 'node:crypto';
import { createLocalJWKSet, jwtVerify } from 'jose';
import t from 'tap';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { startPostgres, startRelay } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { eventually, startService } from '../support/service.js';

const postgres = await startPostgres(t);
const clock = (values) => ({ values, decision: 'era' });
const RULEWELL_RULESET_ROOT = folderWith({
  'door/door.yaml': entryAt(18)['door.yaml'],
  'notes/a.yaml': notes(),
  'clock/a.yaml': clock({ era: '"early"' }),
});

async function logging(t, env = {}, urlOf = ({ url }) => url) {
  const database = await postgres.newDatabase();
  const service = await startService(t, {
    RULEWELL_RULESET_ROOT,
    DATABASE_URL: urlOf(database),
    RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
    RULEWELL_DECISION_LOG: '1',
    ...env,
  });
  return {
    database,
    service,
    decide: (ruleset, more) => service.ok('POST /v1/evaluate', { ruleset, ...more }),
    read: (query = '') => service.ok(`GET /v1/decisions?${query}`, undefined, asAdmin),
    compare: (ruleset, files) => service.ok('POST /v1/compare', { ruleset, files }, asAdmin),
  };
}

t.test('it is off unless set', async (t) => {
  const { decide, read } = await logging(t, { RULEWELL_DECISION_LOG: '' });
  t.equal((await decide('door', { inputs: { age: 20 }, session_id: 's' })).attestation_token, null);
  await decide('door', { inputs: { age: 20 } });
  t.equal((await read()).count, 0);
});

t.test('filters and pages', async (t) => {
  const { service, decide, read } = await logging(t);
  const odd = 'a\0\ud83d\n"\\';
  const reply = await decide('door', { inputs: { age: 20, name: odd }, session_id: odd });
  await decide('door', { inputs: { age: 50 }, dry_run: true });
  await decide('door', { inputs: { age: 50 }, dry_run: true, session_id: odd });
  await decide('notes', { facts: [note(odd)] });
  const requests = [1, 2, 3, 4, 5, 'old'].map((age) => ({ inputs: { age } }));
  await service.ok('POST /v1/evaluate/batch', { ruleset: 'door', requests });
  t.match(await read('decision=in'), {
    count: 1,
    items: [
      { ruleset: 'door', version: reply.ruleset_version, session_id: odd, request: { inputs: { name: odd } }, reply },
    ],
  });
  t.match(await read('ruleset=notes'), { count: 1, items: [{ session_id: null, reply: { reason: odd } }] });
  const ages = [];
  for (let cursor = ''; cursor !== null; ) {
    const page = await read(`decision=out&limit=2${cursor && `&cursor=${cursor}`}`);
    ages.push(...page.items.map(({ request }) => request.inputs.age));
    cursor = page.next_cursor;
  }
  t.strictSame(ages, [5, 4, 3, 2, 1]);
  t.strictSame([(await read('since=2001-01-01')).count, (await read('until=2001-01-01')).count], [7, 0]);
  t.match(await service.call('GET /v1/decisions?since=soon', undefined, asAdmin), { body: { field: 'since' } });
});

t.test("a session's decision survives a kill, and a stateless one a clean stop", async (t) => {
  const { service, database, decide } = await logging(t);
  const count = async () => (await database.query('SELECT id FROM rulewell_decisions')).length;
  await decide('door', { inputs: { age: 20 }, session_id: 's' });
  await decide('door', { inputs: { age: 20 }, session_id: 's' });
  await service.stop('SIGKILL');
  t.equal(await count(), 2);
  const next = await startService(t, service.env);
  await next.ok('POST /v1/evaluate', { ruleset: 'door', inputs: { age: 20 } });
  await next.stop();
  t.equal(await count(), 3);
});

t.test('a decision that cannot be logged is answered and counted', async (t) => {
  const relay = await startRelay(t, postgres);
  const { service, decide, read } = await logging(t, {}, relay.urlOf);
  await decide('door', { inputs: { age: 20 } });
  await read();
  relay.mode = 'refuse';
  relay.cut();
  t.equal((await decide('door', { inputs: { age: 20 } })).decision, 'in');
  const metrics = await eventually(async () => {
    const text = await service.ok('GET /metrics');
    return /^rulewell_decisions_unlogged_total 1$/m.test(text) && text;
  });
  t.match(metrics, /^rulewell_decisions_logged_total 1$/m);
});

t.test('masked values are nowhere in the log, and such decisions are not replayed', async (t) => {
  const { database, decide, compare } = await logging(t, { RULEWELL_DECISION_LOG_MASK: 'name,text' });
  await decide('door', { inputs: { age: 20, name: 'Secret Name' }, explain: true });
  await decide('door', { inputs: { age: 19 } });
  t.equal((await decide('notes', { facts: [note('Secret Note')] })).reason, 'Secret Note');
  t.strictSame((await compare('door', entryAt(21))).decisions.not_replayed, { masked: 1 });
  const rows = await database.query('SELECT * FROM rulewell_decisions');
  t.equal(rows.length, 3);
  t.notMatch(JSON.stringify(rows), /Secret/);
});

t.test('a decision that rests on earlier facts of its session is not replayed', async (t) => {
  const { decide, compare } = await logging(t);
  for (const text of ['first', 'second']) await decide('notes', { facts: [note(text)], session_id: 's' });
  t.match(await compare('notes', { 'a.yaml': JSON.stringify(notes('deny')) }), {
    decisions: { total: 2, replayed: 1, changed: 1, not_replayed: { session_facts: 1 } },
    difference: null,
  });
});

t.test('a replay sees the recorded time, and old entries go', async (t) => {
  const { service, database, decide, read, compare } = await logging(t);
  await decide('clock', { inputs: {} });
  await decide('clock', { inputs: {} });
  const [{ id }] = (await read()).items;
  await database.query('UPDATE rulewell_decisions SET clock = 1e9 WHERE id = $1', [id]);
  const candidate = clock({ era: 'if today() < date("2010-01-01") then "early" else "late"' });
  const { decisions } = await compare('clock', { 'a.yaml': JSON.stringify(candidate) });
  t.match(decisions, { replayed: 2, changed: 1 });
  t.not(decisions.examples[0].id, id);
  await startService(t, { ...service.env, RULEWELL_SESSION_TTL_SECONDS: '1' });
  await eventually(async () => (await read()).count === 1);
  t.not((await read()).items[0].id, id);
});

t.test('a signed decision verifies with the public key', async (t) => {
  const RULEWELL_SIGNING_KEY = generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' });
  const { service, decide } = await logging(t, { RULEWELL_SIGNING_KEY });
  const keys = createLocalJWKSet(await service.ok('GET /v1/public-key'));
  const claimsOf = async ({ attestation_token }) => (await jwtVerify(attestation_token, keys)).payload;
  const reply = await decide('door', { inputs: { age: 20 } });
  t.match(await claimsOf(reply), {
    decision: 'in',
    ruleset_version: reply.ruleset_version,
    request_hash: createHash('sha256').update('{"inputs":{"age":20},"ruleset":"door"}').digest('hex'),
  });
  t.match(await claimsOf(await decide('door', { inputs: { age: 2 }, session_id: 's' })), { session_id: 's' });
  t.match(await claimsOf(await decide('door', { inputs: { age: 2 }, dry_run: true })), { dry_run: true });
  const dated = await decide('door', { inputs: { age: 77 }, as_of: '2020-01-01' });
  t.match(await claimsOf(dated), { as_of: '2020-01-01' });
  await eventually(async () =>
    JSON.stringify(await service.ok('GET /v1/decisions', undefined, asAdmin)).includes('"as_of":"2020-01-01"'),
  );
  const batch = await service.ok('POST /v1/evaluate/batch', { ruleset: 'door', requests: [{ inputs: { age: 2 } }] });
  t.match(await claimsOf(batch.items[0]), { decision: 'out' });
  t.notMatch(service.output, 'PRIVATE');
});
