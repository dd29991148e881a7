// Text in headers and queries arrives as it was meant.
import t from 'tap';
import { RulewellClient } from '../../dist/client/index.js';
import { ADMIN_TOKEN } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { startService } from '../support/service.js';

const service = await startService(t, {
  RULEWELL_RULESET_ROOT: folderWith({ 'notes/a.yaml': notes() }),
  RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN,
  RULEWELL_DECISION_LOG: '1',
});
const client = new RulewellClient({ url: service.url, token: ADMIN_TOKEN, retries: 0 });
const TEXTS = [
  'kim',
  'kim ',
  ' kim',
  '\tkim',
  'k\nm',
  'k\0m',
  ' ',
  'é',
  'Ã©',
  '%20',
  '"kim"',
  'a+b',
  '\ud800',
  '\ufffd',
];

t.test('every id can be read and deleted, and no other', async (t) => {
  for (const session_id of TEXTS) await client.evaluate({ ruleset: 'notes', session_id, facts: [note(session_id)] });
  for (const id of TEXTS.toReversed()) {
    t.strictSame((await client.getSession(id)).facts, [note(id)]);
    t.equal((await client.listRules(id)).count, 1);
    const { items } = await client.listDecisions({ session_id: id });
    t.strictSame(
      items.map(({ session_id }) => session_id),
      [id],
    );
    await client.deleteSession(id);
    await t.rejects(client.getSession(id), { status: 404 });
  }
  for (const headers of [{ 'x-session-id-json': 'kim' }, { 'x-session-id-json': '"kim "', 'x-session-id': 'kim' }])
    t.equal((await service.call('DELETE /v1/session', undefined, headers)).status, 400);
});

t.test('every idempotency key is its own, in either form', async (t) => {
  const request = (text) => ({ ruleset: 'notes', session_id: 'keys', facts: [note(text)] });
  for (const idempotencyKey of [...TEXTS, ...TEXTS])
    t.equal((await client.evaluate(request(idempotencyKey), { idempotencyKey })).reason, idempotencyKey);
  const reused = await service.call('POST /v1/evaluate', request('other'), { 'idempotency-key-json': '"\\u00e9"' });
  t.equal(reused.status, 409);
});

t.test('a body is JSON whatever its content type says', async (t) => {
  for (const type of ['json', '', 'application/json;;', 'application/json, text/plain', 'multipart/form-data'])
    t.match(await service.ok('POST /v1/expression', { expression: '1 + 1' }, { 'content-type': type }), { result: 2 });
});
