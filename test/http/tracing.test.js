// Traces, as a collector receives them.
import { connect } from 'node:net';
import { join } from 'node:path';
import t from 'tap';
import { readSettings } from '../../dist/service/settings.js';
import { entryAt } from '../support/age-model.js';
import { startCollector } from '../support/collector.js';
import { dataFolder } from '../support/data-folders.js';
import { folderWith } from '../support/folders.js';
import { note, notes } from '../support/rulesets.js';
import { CLI, eventually, NODE, startService, TOKEN } from '../support/service.js';

const modelOf = (values) =>
  JSON.stringify({
    inputs: { name: { type: 'string' }, tier: { type: 'string', optional: true } },
    values,
    decision: Object.keys(values)[0],
  });
const env = {
  RULEWELL_DATA_DIR: dataFolder(),
  RULEWELL_RULESET_ROOT: folderWith({
    ...entryAt(18),
    'notes/a.yaml': notes(),
    'echo.yaml': modelOf({ shout: 'if name = "" then "nobody" else upper case(name)' }),
    'tiers.yaml': modelOf({ level: 'if name = "ann" then "gold" else "plain"' }),
    'health.yaml': modelOf({ diagnosis: 'if name = "ann" then "ill" else "well"' }),
    'bands.csv': 'If,Then\nage,decision\n<18,young\n>=18,grown\n',
  }),
};
/** Nothing listens on this port, and these tests need no database. */
const stateless = { ...env, DATABASE_URL: 'postgres://127.0.0.1:1/none' };
const adult = { ruleset: 'door.yaml', inputs: { age: 30, name: 'secret-name' } };
const [TRACE, PARENT] = ['0af7651916cd43dd8448eb211c80319c', 'b7ad6b7169203331'];
const child = (flags) => ({ traceparent: `00-${TRACE}-${PARENT}-${flags}` });

t.test('a span says what was decided, and nothing that was sent', async (t) => {
  const collector = await startCollector(t);
  const service = await startService(t, {
    ...env,
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
    OTEL_EXPORTER_OTLP_HEADERS: 'x-team=a%20b',
    OTEL_BSP_SCHEDULE_DELAY: '600000',
    RULEWELL_DECISION_LOG_MASK: 'tier,diagnosis',
  });
  const replies = {};
  const call = async (id, route, body, headers) => {
    replies[id] = (await service.call(route, body, { 'x-request-id': id, ...headers })).body;
  };
  const evaluate = (id, body, headers) => call(id, 'POST /v1/evaluate', body, headers);
  const inSession = { ruleset: 'notes', session_id: 'secret-session', facts: [note('secret-fact')] };
  const many = Array.from({ length: 15_000 }, (_, n) => note(`secret-${n}`));

  await evaluate('model', adult, child('01'));
  await evaluate('unsampled', adult, child('00'));
  await evaluate('bad-parent', adult, { traceparent: 'secret-nonsense' });
  await evaluate('open', { ruleset: 'door.yaml', inputs: {} });
  await evaluate('table', { ruleset: 'bands.csv', inputs: { age: 3 } });
  await evaluate('session', inSession);
  await evaluate('thread', { ruleset: 'notes', facts: many });
  await evaluate('session-thread', { ruleset: 'notes', session_id: 'secret-large', facts: many });
  await call('batch', 'POST /v1/evaluate/batch', { ruleset: 'door.yaml', requests: Array(3).fill({ inputs: {} }) });
  await call('batch-thread', 'POST /v1/evaluate/batch', {
    ruleset: 'door.yaml',
    requests: Array(10_000).fill({ inputs: { age: 1, name: 'secret', a: 1, b: 2 } }),
  });
  await call('read', 'GET /v1/session', undefined, { 'x-session-id': 'secret-session' });
  await evaluate('echo', { ruleset: 'echo.yaml', inputs: { name: 'secret-name' } });
  await evaluate('named', { ruleset: 'health.yaml', inputs: { name: 'ann' } });
  await evaluate('unquoted', { ruleset: 'tiers.yaml', inputs: { name: 'ann', tier: 'other' } });
  await evaluate('quoted', { ruleset: 'tiers.yaml', inputs: { name: 'ann', tier: 'gold' } });
  await evaluate('earlier', { ruleset: 'tiers.yaml', session_id: 'secret-tier', inputs: { tier: 'gold' } });
  await evaluate('later', { ruleset: 'tiers.yaml', session_id: 'secret-tier', inputs: { name: 'ann' } });
  await evaluate('refused', { ruleset: 'door.yaml', inputs: { age: 'secret-age' } });
  await evaluate('absent', { ruleset: 'secret-ruleset', inputs: {} });
  await evaluate('stranger', adult, { authorization: 'Bearer secret-token' });
  await call('lost', 'GET /secret-path?secret=query');
  await call('probe', 'GET /ready');
  const retried = { ruleset: 'door.yaml', session_id: 'secret-retry', inputs: { name: 'secret' } };
  await evaluate('first', retried, { 'idempotency-key': 'secret-key' });
  await evaluate('between', { ...retried, inputs: { age: 40 } });
  await evaluate('retry', retried, { 'idempotency-key': 'secret-key' });

  t.equal(collector.exports.length, 0);
  t.equal(await service.stop(), 0);
  const spans = Object.fromEntries(collector.spans().map((span) => [span.attributes['rulewell.request_id'], span]));
  const said = (id) => ['ruleset', 'ruleset_version', 'decision'].map((key) => spans[id].attributes[`rulewell.${key}`]);

  t.match(collector.exports, [
    { path: '/v1/traces', headers: { 'content-type': 'application/x-protobuf', 'x-team': 'a b' } },
  ]);
  t.hasStrict(spans.model, { name: 'POST /v1/evaluate', kind: 2, trace: TRACE, parent: PARENT, status: 0 });
  t.equal(spans.model.resource['service.name'], 'rulewell');
  t.equal(spans['bad-parent'].parent, '');
  t.strictSame([spans.unsampled, spans.probe], [undefined, undefined]);
  for (const [id, ruleset, decision, isShown = true] of [
    ['model', 'door.yaml', 'in'],
    ['open', 'door.yaml', 'undetermined'],
    ['table', 'bands.csv', 'young'],
    ['session', 'notes', 'allow'],
    ['thread', 'notes', 'allow'],
    ['session-thread', 'notes', 'allow'],
    ['unquoted', 'tiers.yaml', 'gold'],
    ['echo', 'echo.yaml', 'SECRET-NAME', false],
    ['named', 'health.yaml', 'ill', false],
    ['quoted', 'tiers.yaml', 'gold', false],
    ['later', 'tiers.yaml', 'gold', false],
  ])
    t.strictSame(
      [replies[id].decision, ...said(id)],
      [decision, ruleset, replies[id].ruleset_version, isShown ? decision : undefined],
      id,
    );
  t.strictSame(said('read'), ['notes', replies.session.ruleset_version, undefined]);
  t.strictSame([replies.retry.decision, said('retry')[2]], ['undetermined', undefined]);
  for (const [id, count] of [
    ['batch', 3],
    ['batch-thread', 10_000],
  ]) {
    t.strictSame(said(id), ['door.yaml', replies.model.ruleset_version, undefined]);
    t.equal(spans[id].attributes['rulewell.batch_count'], count);
  }
  for (const id of ['refused', 'absent', 'stranger', 'lost'])
    t.strictSame([spans[id].attributes['error.type'], spans[id].status], [replies[id].error, 0], id);
  t.equal(spans.lost.name, 'GET');
  const bytes = Buffer.concat(collector.exports.map(({ body }) => body)).toString('latin1');
  t.notMatch(bytes, new RegExp(`secret|${TOKEN}`, 'i'));
});

t.test('JSON, a service name, a sampler, a failure and a client that leaves', async (t) => {
  const collector = await startCollector(t);
  const service = await startService(t, {
    ...stateless,
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `${collector.url}/own`,
    OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
    OTEL_SERVICE_NAME: 'doors',
    OTEL_TRACES_SAMPLER: 'parentbased_traceidratio',
    OTEL_TRACES_SAMPLER_ARG: '0',
    OTEL_BSP_SCHEDULE_DELAY: '10',
  });
  await service.ok('POST /v1/evaluate', adult);
  await service.call('POST /v1/evaluate', { ...adult, session_id: 'a' }, child('01'));
  const headers = `host: a\r\nauthorization: Bearer ${TOKEN}\r\ntraceparent: ${child('01').traceparent}\r\ncontent-length: 9`;
  connect(new URL(service.url).port, '127.0.0.1').resume().end(`POST /v1/evaluate HTTP/1.1\r\n${headers}\r\n\r\n{`);
  await eventually(() => collector.spans().length >= 2);
  await service.stop();
  t.match(collector.exports[0], { path: '/own', headers: { 'content-type': 'application/json' } });
  t.equal(collector.spans().length, 2);
  t.hasStrict(collector.spans(), [
    {
      status: 2,
      resource: { 'service.name': 'doors' },
      attributes: { 'http.response.status_code': 503, 'error.type': 'unavailable' },
    },
    { status: 0, attributes: { 'error.type': 'client_gone' } },
  ]);
});

for (const fault of ['is down', 'hangs'])
  t.test(`a collector that ${fault} fails no request, and no shutdown`, async (t) => {
    const collector = await startCollector(t, { hangs: true });
    if (fault === 'is down') collector.close();
    const service = await startService(t, {
      ...stateless,
      OTEL_EXPORTER_OTLP_ENDPOINT: collector.url,
      OTEL_BSP_MAX_EXPORT_BATCH_SIZE: '2',
      // If anything waited for it, the test would run out of time.
      OTEL_EXPORTER_OTLP_TIMEOUT: '3600000',
      OTEL_BSP_EXPORT_TIMEOUT: '3600000',
    });
    for (let count = 0; count < 10; count++) t.equal((await service.ok('POST /v1/evaluate', adult)).decision, 'in');
    t.equal(await service.stop(), 0);
    t.match(service.output, 'the last spans could not be sent');
  });

t.test('tracing that is off loads none of its libraries', async (t) => {
  const probe = `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')))`;
  const command = [...NODE, '--require', join(folderWith({ 'probe.cjs': probe }), 'probe.cjs'), CLI, 'serve'];
  const collector = await startCollector(t);
  for (const OTEL_SDK_DISABLED of ['true', 'false']) {
    const settings = { ...stateless, OTEL_EXPORTER_OTLP_ENDPOINT: collector.url, OTEL_SDK_DISABLED };
    const service = await startService(t, settings, { command });
    await service.ok('POST /v1/evaluate', adult);
    await service.stop();
    // prom-client itself loads the API, which does nothing without the rest.
    t.equal(/@opentelemetry\/(?!api\/)/.test(service.errors), OTEL_SDK_DISABLED === 'false');
  }
  t.equal(collector.spans().length, 1);
});

t.test('the settings turn it on, or say why not', async (t) => {
  const on = { OTEL_EXPORTER_OTLP_ENDPOINT: 'http://localhost:4318' };
  const grpc = { ...on, OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' };
  for (const [given, protocol, warning] of [
    [{ OTEL_SERVICE_NAME: 'a' }],
    [{ ...grpc, OTEL_SDK_DISABLED: 'TRUE' }],
    [{ ...on, OTEL_TRACES_EXPORTER: 'none' }],
    [{ OTEL_TRACES_EXPORTER: 'otlp' }, 'http/protobuf'],
    [{ ...grpc, OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: 'http/json' }, 'http/json'],
    [grpc, undefined, /no traces are sent: OTEL_EXPORTER_OTLP_PROTOCOL is .grpc., and only http\/protobuf and/],
    [{ OTEL_TRACES_EXPORTER: 'zipkin' }, undefined, /no traces are sent: .*only otlp is offered/],
    [{ OTEL_TRACES_EXPORTER: 'console,otlp' }, 'http/protobuf', /^OTEL_TRACES_EXPORTER names .console./],
    [{ OTEL_EXPORTER_OTLP_ENDPOINT: 'localhost:4318' }, undefined, /ENDPOINT must be a URL/],
  ]) {
    const { traces, warnings } = readSettings(given);
    t.equal(traces?.protocol, protocol);
    t.match(warnings.join(), warning ?? /^$/);
  }
});
