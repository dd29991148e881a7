// The routes, over a real socket.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { folderWith, PROJECT, writeFiles } from '../support/folders.js';
import { startPostgres } from '../support/postgres.js';
import { note, notes } from '../support/rulesets.js';
import { CLI, eventually, NODE, startService, TOKEN } from '../support/service.js';

const root = folderWith({ 'notes/a.yaml': notes(), 'other/a.yaml': notes('deny'), 'broken/a.yaml': 'rules: [' });
const { url } = await (await startPostgres(t)).newDatabase();
const env = { RULEWELL_RULESET_ROOT: root, DATABASE_URL: url };
const service = await startService(t, { ...env, RULEWELL_API_TOKEN: `old, ${TOKEN}` });
const evaluate = (body, headers) =>
  service.call('POST /v1/evaluate', { ruleset: 'notes', facts: [], ...body }, headers);
const texts = async (session_id, on = service) =>
  (await on.ok('POST /v1/query', { session_id, template: 'note' })).facts.map(({ text }) => text);

t.test('openapi.yaml is current', async (t) => {
  t.equal(
    readFileSync(join(PROJECT, 'openapi.yaml'), 'utf8'),
    execFileSync(NODE[0], [...NODE.slice(1), CLI, 'openapi']).toString(),
    'else: npm run openapi',
  );
});

t.test('tokens', async (t) => {
  for (const authorization of [null, 'Bearer wrong', 'Bearer ', `Basic ${TOKEN}`, `Bearer ${TOKEN}x`]) {
    const { status, body, headers } = await service.call('POST /v1/evaluate', '{broken', { authorization });
    t.strictSame([status, body.error, headers.get('www-authenticate')], [401, 'unauthorized', 'Bearer']);
  }
  t.equal((await evaluate({}, { authorization: 'bearer old' })).status, 200);
  for (const path of ['/health', '/ready', '/v1/status'])
    t.equal((await service.call(`GET ${path}`, undefined, { authorization: null })).status, 200);
  for (const path of ['/metrics', '/v1/rulesets'])
    t.equal((await service.call(`GET ${path}`, undefined, { authorization: null })).status, 401);
  for (const path of ['/docs', '/openapi.json']) t.equal((await service.call(`GET ${path}`)).status, 404);
});

t.test('evaluate', async (t) => {
  const { body } = await evaluate({ facts: [note('a')], session_id: null, colour: 1 });
  t.match(body, {
    decision: 'allow',
    reason: 'a',
    rule_trace: ['notes::seen'],
    attestation_token: null,
    warnings: [/"colour"/],
  });
  t.match(await evaluate({ dryrun: true }), { status: 422, body: { field: 'dryrun', detail: /"dry_run"/ } });
  t.match(await evaluate({ facts: undefined }), { status: 422, body: { field: 'facts' } });
  t.match(await evaluate({ facts: [{ template: 'note', data: [] }] }), {
    status: 422,
    body: { field: 'facts[0].data' },
  });
  t.match(await evaluate({ explain: 'true' }), { status: 422, body: { detail: /true or false/ } });
  t.match(await evaluate({ ruleset: 'absent' }), { status: 404, body: { error: 'ruleset_not_found' } });
  t.match(await evaluate({ ruleset: '../x' }), { status: 400, body: { error: 'invalid_ruleset_path' } });
  const broken = await evaluate({ ruleset: 'broken' });
  t.match(broken, { status: 422, body: { error: 'invalid_ruleset', diagnostics: [{ file: 'a.yaml', line: 1 }] } });
  t.notMatch(JSON.stringify(broken.body), root);
});

t.test('bodies', async (t) => {
  const withText = (json) => `{"ruleset":"notes","facts":[{"template":"note","data":{"text":${json}}}]}`;
  const send = (body, type) => service.call('POST /v1/evaluate', body, { 'content-type': type ?? null });
  for (const type of ['application/json', 'application/x-www-form-urlencoded', undefined]) {
    t.equal(
      (await send(Buffer.from(`\ufeff${withText('"é 9007199254740993"')}`), type)).body.reason,
      'é 9007199254740993',
    );
  }
  t.equal((await send(Buffer.from(`\ufeff${withText('"é"')}`, 'utf16le'))).body.reason, 'é');
  for (const body of [
    '',
    '[]',
    '{',
    withText('9007199254740993'),
    withText('-1e999'),
    Buffer.from(withText('"é"'), 'latin1'),
  ]) {
    t.match(await send(body), { status: 422, body: { error: 'validation_error' } }, String(body));
  }
  t.match(await send(withText('"a","__proto__":{"x":1}')), { status: 422, body: { field: '__proto__' } });
});

t.test('a batch answers each request in its place', async (t) => {
  const requests = [{ facts: [note('a')] }, 7, { facts: [], session_id: 's' }, { facts: [note('b')], explain: true }];
  t.match(await service.ok('POST /v1/evaluate/batch', { ruleset: 'notes', requests }), {
    items: [{ reason: 'a' }, { error: 'validation_error' }, { field: 'session_id' }, { reason: 'b', trace: [Object] }],
    count: 4,
  });
});

t.test('working memory', async (t) => {
  const session_id = 'séance \0 \ud83d';
  const odd = 'nul \0 half \ud83d \'"\\ 🙂';
  t.equal((await service.call('POST /v1/facts', { session_id, ...note('a') })).status, 404);
  t.match((await evaluate({ session_id, facts: [note('a')], dry_run: true })).body, {
    decision: 'allow',
    session_created: false,
  });
  t.match((await evaluate({ session_id, facts: [note('a')] })).body, { decision: 'allow', session_created: true });
  t.match((await evaluate({ session_id })).body, { decision: 'deny', session_created: false });
  t.equal((await evaluate({ session_id, refresh: true })).body.reason, 'a');
  t.equal((await evaluate({ session_id, facts: [note('b'), note(null)] })).status, 422);
  t.equal((await evaluate({ session_id, ruleset: 'other' })).status, 409);
  await service.ok('POST /v1/facts', { session_id, ...note(odd) });
  t.equal((await service.call('DELETE /v1/facts', { session_id, template: 'note', filters: {} })).status, 422);
  t.strictSame(await service.ok('DELETE /v1/facts', { session_id, template: 'note', filter: { text: 'a' } }), {
    retracted_count: 1,
  });
  const other = await startService(t, env);
  t.strictSame(await texts(session_id, other), [odd]);
  t.equal((await other.ok('POST /v1/evaluate', { ruleset: './notes', session_id, facts: [] })).reason, odd);
});

t.test('looking into a session, and ending it', async (t) => {
  const headers = { 'x-session-id': Buffer.from('é1').toString('latin1') };
  await evaluate({ session_id: 'é1', facts: [note('a')] });
  t.match(await service.ok('GET /v1/session', undefined, headers), {
    ruleset: 'notes',
    facts: [note('a')],
    expires_at: /^20/,
  });
  for (const [kind, name] of [
    ['templates', 'note'],
    ['rules', 'seen'],
    ['modules', 'notes'],
  ]) {
    t.match(await service.ok(`GET /v1/${kind}`, undefined, headers), { items: [{ name }], count: 1 });
  }
  t.equal((await service.call('GET /v1/rules')).status, 400);
  for (const _ of [1, 2])
    t.strictSame(await service.ok('DELETE /v1/session', undefined, { ...headers, 'idempotency-key': 'k' }), {
      deleted: true,
    });
  t.equal((await service.call('DELETE /v1/session', undefined, headers)).status, 404);
});

t.test('an idempotency key gives the first reply, and only for the same request', async (t) => {
  const key = { 'idempotency-key': 'k' };
  const first = await evaluate({ session_id: 'keyed', facts: [note('a')] }, key);
  await service.ok('DELETE /v1/facts', { session_id: 'keyed', template: 'note' });
  t.strictSame(
    await service.ok('POST /v1/evaluate', { facts: [note('a')], session_id: 'keyed', ruleset: 'notes' }, key),
    first.body,
  );
  t.match(await evaluate({ session_id: 'keyed', facts: [note('b')] }, key), {
    status: 409,
    body: { error: 'conflict' },
  });
  t.strictSame(await texts('keyed'), []);
});

t.test('a session keeps its version until it is upgraded', async (t) => {
  const inSession = (body) => evaluate({ ruleset: 'moving', session_id: 'moving', ...body });
  const edit = async (content) => {
    writeFiles(root, { 'moving/a.yaml': content });
    await service.ok('GET /v1/rulesets');
  };
  await edit(notes());
  await inSession({ facts: [note('a')] });
  await edit(notes('route', [{ name: 'owner', type: 'string', required: true }]));
  t.equal((await inSession({ facts: [note('b')] })).body.decision, 'allow');
  t.match(await inSession({ upgrade: true }), { status: 409, body: { detail: /note {"text":"a"}.*"owner"/ } });
  await edit(notes('route', [{ name: 'owner', type: 'string', default: 'me' }]));
  t.equal((await inSession({ upgrade: true, dry_run: true })).body.decision, 'route');
  t.equal((await inSession({ facts: [note('c')] })).body.decision, 'allow');
  t.equal((await inSession({ upgrade: true })).body.decision, 'route');
  await edit('rules: [');
  const other = await startService(t, env);
  t.equal(
    (await other.ok('POST /v1/evaluate', { ruleset: 'moving', session_id: 'moving', facts: [note('d')] })).decision,
    'route',
  );
  t.match(
    (await other.ok('POST /v1/query', { session_id: 'moving', template: 'note' })).facts,
    [...'abcd'].map((text) => ({ text, owner: 'me' })),
  );
  const states = (await service.ok('GET /v1/rulesets')).items.map(({ name, state }) => `${name} ${state}`);
  t.strictSame(states, ['broken broken', 'moving stale', 'notes ok', 'other ok']);
  const stale = { warnings: [/edited and do not load, so an earlier version answered: a.yaml:1/] };
  t.match((await inSession({ upgrade: true })).body, stale);
  t.match((await evaluate({ ruleset: 'moving' })).body, stale);
  await edit(notes('route', [{ name: 'owner', type: 'string', default: 'me' }]));
  t.equal((await evaluate({ ruleset: 'moving' })).body.warnings, undefined, 'until the edit is undone');
});

t.test('a request that can keep or find nothing says so', async (t) => {
  t.match((await evaluate({ session_id: '' })).body.warnings, [/"session_id" is empty/]);
  await evaluate({ session_id: 'typed', facts: [note('7')] });
  t.match(await service.ok('DELETE /v1/facts', { session_id: 'typed', template: 'note', filter: { text: 7 } }), {
    retracted_count: 0,
    warnings: [/slot "text" of "note" holds text, so no fact has 7/],
  });
});

t.test("a session keeps a model's inputs, on any replica and through an upgrade", async (t) => {
  const version = (type) => ({
    'sum/a.yaml': { inputs: { 'p.a': { type }, b: { type: 'number' } }, values: { total: 'p.a + b' } },
  });
  const give = (on, inputs, more) =>
    on.call('POST /v1/evaluate', { ruleset: 'sum', session_id: 'sum', inputs, ...more });
  writeFiles(root, version('number'));
  t.equal((await give(service, { p: { a: 0.1 } })).body.complete, false);
  t.equal((await give(service, { 'p.a': 5, b: 'x' })).status, 422);
  await give(service, { 'p.a': 5 }, { dry_run: true });
  const other = await startService(t, env);
  t.strictSame((await give(other, { b: 0.2 })).body.outputs, { total: 0.3 });
  t.equal((await service.call('POST /v1/query', { session_id: 'sum', template: 'x' })).status, 422);
  writeFiles(root, version('integer'));
  await service.ok('GET /v1/rulesets');
  t.match(await give(service, {}, { upgrade: true }), { status: 409, body: { field: 'p.a' } });
  t.equal((await give(service, { 'p.a': 1 }, { upgrade: true })).body.outputs.total, 1.2);
  t.strictSame((await other.ok('GET /v1/session', undefined, { 'x-session-id': 'sum' })).inputs, { b: 0.2, 'p.a': 1 });
  t.match(await service.ok('GET /v1/schema?ruleset=sum'), {
    inputs: [{ name: 'p.a', type: 'integer' }],
    outputs: [{ name: 'total' }],
  });
  t.strictSame(await service.ok('POST /v1/expression', { expression: 'a * 3', inputs: { a: 1.1 } }), {
    result: 3.3,
    warnings: [],
  });
});

t.test('compile checks one file', async (t) => {
  const errorsOf = async (content) =>
    (await service.ok('POST /v1/compile', { yaml_content: JSON.stringify(content) })).errors;
  t.strictSame(await errorsOf({ ...notes(), templates: undefined }), []);
  t.match(await errorsOf(notes('alow')), [/^line 1, column \d+: .*"allow"/]);
});

t.test('the log has one line a request, and no secrets', async (t) => {
  const { headers } = await evaluate(
    { facts: [note({ private: 'value' }), note('private')] },
    { 'x-request-id': 'trace-1' },
  );
  await evaluate({ facts: [note('private')] }, { 'x-request-id': 'trace-2' });
  t.equal(headers.get('x-request-id'), 'trace-1');
  await eventually(() => service.output.includes('trace-2'));
  t.match(
    service.log.filter(({ id }) => id?.startsWith('trace-')),
    { length: 2, 0: { status: 422, error: 'validation_error' }, 1: { ruleset: 'notes' } },
  );
  t.notMatch(service.output + service.errors, new RegExp(`${TOKEN}|private`));
});

t.test('metrics have bounded labels', async (t) => {
  await service.call('GET /v1/made-up-path');
  const metrics = await service.ok('GET /metrics');
  t.match(metrics, /rulewell_request_duration_seconds_count{operation="evaluate",status="200"} \d+/);
  t.notMatch(metrics, /made-up|notes/);
});

t.test('each limit refuses by name, and leaves the session as it was', async (t) => {
  const limits = {
    BODY_BYTES: 5000,
    JSON_DEPTH: 6,
    REQUEST_FACTS: 4,
    SESSION_FACTS: 3,
    SESSION_BYTES: 900,
    SESSION_ACTIVATIONS: 1,
    BATCH_REQUESTS: 2,
    REPLY_BYTES: 3000,
    REQUEST_SECONDS: 1,
  };
  const settings = Object.fromEntries(Object.entries(limits).map(([name, value]) => [`RULEWELL_MAX_${name}`, value]));
  const tight = await startService(t, { ...env, ...settings, RULEWELL_EXPOSE_DOCS: '1' });
  const session_id = 'tight';
  const send = (facts, more) => tight.call('POST /v1/evaluate', { ruleset: 'notes', session_id, facts, ...more });
  await send([note('a')]);
  await tight.ok('POST /v1/facts', { session_id, ...note('b') });
  const refusals = {
    BODY_BYTES: await send([note('x'.repeat(5000))]),
    JSON_DEPTH: await send([note([[[1]]])]),
    REQUEST_FACTS: await send([...'aaaaa'].map(note)),
    SESSION_FACTS: await send([...'cd'].map(note)),
    SESSION_BYTES: await send([note('x'.repeat(900))]),
    SESSION_ACTIVATIONS: await tight.call('POST /v1/facts', { session_id, ...note('c') }),
    REPLY_BYTES: await send([note('€'.repeat(500))], { explain: true }),
    BATCH_REQUESTS: await tight.call('POST /v1/evaluate/batch', { ruleset: 'notes', requests: [{}, {}, {}] }),
  };
  for (const [name, reply] of Object.entries(refusals)) {
    t.match(reply, { status: name === 'BODY_BYTES' ? 413 : 422, body: { detail: `RULEWELL_MAX_${name}` } }, name);
  }
  t.strictSame(await texts(session_id, tight), ['a', 'b']);

  const slow = connect(new URL(tight.url).port, '127.0.0.1');
  slow.write(`POST /v1/evaluate HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${TOKEN}\r\ncontent-length: 50\r\n\r\n{`);
  t.match(String((await once(slow, 'data'))[0]), /408.*RULEWELL_MAX_REQUEST_SECONDS/s);

  const open = (path) => tight.ok(`GET ${path}`, undefined, { authorization: null });
  t.ok((await open('/openapi.json')).paths['/v1/evaluate']);
  t.notMatch(await open('/docs'), /https?:\/\//);
});
