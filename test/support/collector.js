// An OTLP receiver on loopback, which decodes protobuf with a library that the exporter does not use.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import protobuf from 'protobufjs';

/** The fields of OTLP that the tests read, by their numbers in the protocol. */
const Export = protobuf
  .parse(`syntax = "proto3";
    message Export { repeated ResourceSpans resource_spans = 1; }
    message ResourceSpans { Resource resource = 1; repeated ScopeSpans scope_spans = 2; }
    message Resource { repeated Pair attributes = 1; }
    message ScopeSpans { repeated Span spans = 2; }
    message Span {
      bytes trace_id = 1; bytes span_id = 2; bytes parent_span_id = 4; string name = 5; int32 kind = 6;
      repeated Pair attributes = 9; Status status = 15;
    }
    message Status { int32 code = 3; }
    message Pair { string key = 1; Value value = 2; }
    message Value { oneof value { string string_value = 1; bool bool_value = 2; int64 int_value = 3; } }`)
  .root.lookupType('Export');

const hex = (id = '') => (typeof id === 'string' ? id : Buffer.from(id).toString('hex'));
const recordOf = (pairs) => Object.fromEntries(pairs.map(({ key, value }) => [key, Object.values(value)[0]]));

function spansOf({ headers, body }) {
  const { resourceSpans } =
    headers['content-type'] === 'application/json'
      ? JSON.parse(body)
      : Export.toObject(Export.decode(body), { longs: Number });
  return resourceSpans.flatMap(({ resource, scopeSpans }) =>
    scopeSpans
      .flatMap(({ spans }) => spans)
      .map((span) => ({
        name: span.name,
        kind: span.kind,
        trace: hex(span.traceId),
        parent: hex(span.parentSpanId),
        status: span.status?.code ?? 0,
        attributes: recordOf(span.attributes),
        resource: recordOf(resource.attributes),
      })),
  );
}

/** One that `hangs` reads each export and never answers. */
export async function startCollector(t, { hangs = false } = {}) {
  const exports = [];
  const server = createServer(async (request, response) => {
    exports.push({ path: request.url, headers: request.headers, body: await buffer(request) });
    if (!hangs) response.end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => server.close().closeAllConnections();
  t.teardown(close);
  return { url: `http://127.0.0.1:${server.address().port}`, exports, close, spans: () => exports.flatMap(spansOf) };
}
