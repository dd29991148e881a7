// Requests and sessions that are too heavy for the event loop get the same answers from a thread.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { decodeJwt } from 'jose';
import t from 'tap';
import { pace, TOO_LONG_FOR_LOOP, withinDeadline } from '../../dist/common/deadline.js';
import { DEFAULT_LIMITS } from '../../dist/common/limits.js';
import { decide } from '../../dist/decide/decide.js';
import { serialise } from '../../dist/wire/json.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { compiled, note, notes, runAt } from '../support/rulesets.js';
import { startService, TOKEN } from '../support/service.js';

const times = (count, make) => Array.from({ length: count }, (_, n) => make(n));
const many = (count, prefix = 'n') => times(count, (n) => note(`${prefix}${n}`));
const sums = {
  inputs: { xs: { type: 'list', items: { type: 'number' } }, more: { type: 'number', default: 0 } },
  values: { total: 'sum(xs) + more' },
};
const lists = { inputs: { n: { type: 'integer' } }, values: { list: 'for i in 1..n return i' } };
const root = folderWith({ 'notes/a.yaml': notes(), 'sums/a.yaml': sums, 'lists/a.yaml': lists });
const database = await (await startPostgres(t)).newDatabase();
const env = {
  RULEWELL_RULESET_ROOT: root,
  DATABASE_URL: database.url,
  RULEWELL_ADMIN_TOKEN: TOKEN,
  RULEWELL_DECISION_LOG: '1',
  RULEWELL_DECISION_LOG_MASK: 'xs',
  RULEWELL_SIGNING_KEY: generateKeyPairSync('ed25519').privateKey.export({ type: 'pkcs8', format: 'pem' }),
  RULEWELL_MAX_REPLY_BYTES: 12_000_000,
  RULEWELL_MAX_QUEUE_SECONDS: 60,
};
const service = await startService(t, env);
const onThreads = async (on) => Number(/^rulewell_sessions_on_threads (\d+)/m.exec(await on.ok('GET /metrics'))[1]);

t.test('work on the event loop stops at its deadline, and other work does not', async (t) => {
  const thrownBy = (work) => {
    try {
      return withinDeadline(work) && undefined;
    } catch (error) {
      return error;
    }
  };
  const endless = await compiled({
    'a.yaml': { values: { x: 'some a in 1..900, b in 1..900, c in 1..900 satisfies a < 0' } },
  });
  t.equal(
    thrownBy(() => decide(runAt(0, { work: 1e12 }), endless, {})),
    TOO_LONG_FOR_LOOP,
  );
  t.equal(
    thrownBy(() => runAt().spend(5_000_000)),
    TOO_LONG_FOR_LOOP,
    'before one long step',
  );
  t.equal(
    thrownBy(() => serialise(['x'.repeat(5_000_000)], DEFAULT_LIMITS)),
    TOO_LONG_FOR_LOOP,
    'or a long reply',
  );
  t.equal(pace(1e9), undefined);
});

t.test('a reply that only shares its parts is refused before it is written', async (t) => {
  const shared = Array(100_000).fill(Array(100_000).fill('x'.repeat(1000)));
  t.throws(() => serialise(shared, { ...DEFAULT_LIMITS, replyBytes: 1_000_000 }), {
    message: /RULEWELL_MAX_REPLY_BYTES/,
  });
  const requests = times(1000, () => ({ inputs: { n: 50_000 } }));
  t.match(await service.call('POST /v1/evaluate/batch', { ruleset: 'lists', requests }), {
    status: 422,
    body: { detail: /RULEWELL_MAX_REPLY_BYTES/ },
  });
});

t.test('a body of many values is checked, decided, signed and logged like any other', async (t) => {
  const xs = times(50_000, () => 0.1);
  const reply = await service.ok('POST /v1/evaluate', { ruleset: 'sums', inputs: { xs }, colour: 'red' });
  t.match(reply, { outputs: { total: 5000 }, warnings: [/"colour" is unknown/] });
  t.match(decodeJwt(reply.attestation_token), { ruleset: 'sums', ruleset_version: reply.ruleset_version });
  t.match((await service.ok('GET /v1/decisions?ruleset=sums')).items, [
    { request: { inputs: { xs: '***' } }, reply: { outputs: { total: 5000 } } },
  ]);

  const refusal = async (body) => (await service.call('POST /v1/evaluate', body)).body;
  t.match(await refusal({ ruleset: 'notes', facts: times(50_000, () => ({})) }), { field: 'facts[0].template' });
  t.match(await refusal({ ruleset: 'sums', inputs: { xs: [...xs, 'a'] } }), { field: 'xs[50000]' });
  t.match(await refusal({ ruleset: 'nowhere', inputs: { xs } }), { error: 'ruleset_not_found' });
  t.match(await refusal(`{"inputs": {"xs": [${xs}, 9007199254740993]}}`), { detail: /cannot be held exactly/ });
  t.match(await refusal(`[${xs}]`), { detail: /the request must be an object/ });

  t.match(await service.ok('POST /v1/expression', { expression: 'count(xs)', inputs: { xs } }), { result: 50_000 });
  const requests = times(10_000, (n) => ({ inputs: n === 7 ? { xs: 1 } : { xs: [n, 1] } }));
  const { items } = await service.ok('POST /v1/evaluate/batch', { ruleset: 'sums', requests });
  t.match(
    [items.length, items[7], items[9999]],
    [10_000, { error: 'validation_error' }, { outputs: { total: 10_000 } }],
  );
  const distributions = { more: { samples: xs } };
  const { summary } = await service.ok('POST /v1/simulate', {
    ruleset: 'sums',
    inputs: { xs: [1] },
    distributions,
    samples: 10,
  });
  t.equal(Math.round(summary.total.mean * 10), 11);
});

t.test('a large session lives on a thread, and is the same session', async (t) => {
  const inSession = { ruleset: 'notes', session_id: 'large' };
  const count = async (on) => (await on.ok('POST /v1/query', { session_id: 'large', template: 'note' })).facts.length;
  await service.ok('POST /v1/evaluate', { ...inSession, facts: many(3, 'early') });
  t.equal(await onThreads(service), 0);

  const [body, key] = [{ ...inSession, facts: many(30_000) }, { 'idempotency-key': 'k' }];
  const first = await service.ok('POST /v1/evaluate', body, key);
  t.match([first.rule_trace.length, first.session_created], [30_000, false]);
  t.equal(await onThreads(service), 1);
  t.strictSame(await service.ok('POST /v1/evaluate', body, key), first, 'a repeat gets the first reply');
  t.match(await service.call('POST /v1/evaluate', { ...body, facts: many(30_001) }, key), { status: 409 });

  await service.ok('POST /v1/facts', { session_id: 'large', ...note('late') });
  t.match(await service.ok('POST /v1/evaluate', { ...inSession, facts: [] }), { reason: 'late' });
  t.match(
    await service.call('POST /v1/evaluate', { ...inSession, facts: [note('lost'), { template: 'x', data: {} }] }),
    { status: 422 },
  );
  await service.ok('DELETE /v1/facts', { session_id: 'large', template: 'note', filter: { text: 'n5' } });
  t.equal(await count(service), 30_003);
  t.equal((await service.ok('GET /v1/decisions?session_id=large')).count, 3);

  writeFiles(root, { 'notes/a.yaml': notes('route') });
  await service.ok('GET /v1/rulesets');
  t.match(await service.ok('POST /v1/evaluate', { ...inSession, facts: [], upgrade: true }), { decision: 'route' });
  const other = await startService(t, env);
  t.equal(await count(other), 30_003, 'another replica restores it');
  t.equal(await onThreads(other), 1);

  await service.ok('DELETE /v1/session', undefined, { 'x-session-id': 'large' });
  t.equal(await onThreads(service), 0);
  t.match(await other.call('POST /v1/query', { session_id: 'large', template: 'note' }), { status: 404 });
});

t.test('a session that grows large under many writers loses and doubles nothing', async (t) => {
  const parts = times(12, (n) => many(2500, `${n}-`));
  const replies = await Promise.all(
    parts.map((facts) => service.ok('POST /v1/evaluate', { ruleset: 'notes', session_id: 'growing', facts })),
  );
  t.strictSame(
    replies.map(({ rule_trace }) => rule_trace.length),
    times(12, () => 2500),
  );
  t.equal((await service.ok('POST /v1/query', { session_id: 'growing', template: 'note' })).facts.length, 30_000);
  t.equal(await onThreads(service), 1);
});

t.test('a client that sends all of a body before it reads sees the refusal', async (t) => {
  const body = Buffer.alloc(11 * 1024 * 1024, ' ');
  t.match(await service.call('POST /v1/evaluate', body), { status: 413, body: { error: 'payload_too_large' } });
  for (const [token, status] of [
    [TOKEN, 413],
    ['wrong', 401],
  ]) {
    const socket = connect(new URL(service.url).port, '127.0.0.1').pause();
    const head = `POST /v1/evaluate HTTP/1.1\r\nHost: x\r\nAuthorization: Bearer ${token}\r\nConnection: close\r\n`;
    socket.write(`${head}Content-Length: ${body.length}\r\n\r\n`);
    if (!socket.write(body)) await once(socket, 'drain');
    t.match(await text(socket), new RegExp(`^HTTP/1.1 ${status} `));
  }
});
