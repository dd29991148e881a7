// One span for each request. It has the route and the error's code, never the URL or the detail, which may quote values.
import { defaultTextMapGetter, ROOT_CONTEXT, type Span, SpanKind, SpanStatusCode } from '@opentelemetry/api';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Logger } from 'pino';
import { startExport, type TraceSettings } from './trace-export.js';

/** Balancers ask these every few seconds. */
const PROBES = new Set<string | undefined>(['/health', '/ready']);

function finish(span: Span, { request, raw, statusCode }: FastifyReply): void {
  const { outcome, failure } = request;
  const isAnswered = raw.writableFinished;
  const error = isAnswered ? failure?.code : 'client_gone';
  span.setAttributes({
    'http.response.status_code': isAnswered ? statusCode : undefined,
    'error.type': error,
    'rulewell.request_id': request.id,
    'rulewell.ruleset': request.rulesetName,
    'rulewell.ruleset_version': outcome?.version,
    // A decision that could not be committed was not made.
    'rulewell.decision': failure ? undefined : outcome?.decision,
    'rulewell.batch_count': outcome?.count,
  });
  if (isAnswered && statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
  span.end();
}

/** Must come before the routes. */
export async function traceRequests(server: FastifyInstance, settings: TraceSettings, log: Logger): Promise<void> {
  const { tracer, stop } = await startExport(settings, log);
  const propagator = new W3CTraceContextPropagator();
  server.addHook('onRequest', (request, reply, done) => {
    const { method, protocol, headers } = request;
    const route = request.routeOptions.url;
    if (PROBES.has(route)) return done();
    const span = tracer.startSpan(
      route === undefined ? method : `${method} ${route}`,
      {
        kind: SpanKind.SERVER,
        attributes: { 'http.request.method': method, 'http.route': route, 'url.scheme': protocol },
      },
      propagator.extract(ROOT_CONTEXT, headers, defaultTextMapGetter),
    );
    if (span.isRecording()) {
      request.outcome = { masked: settings.masked };
      // Fastify's onResponse is not called when the client goes away.
      reply.raw.once('close', () => finish(span, reply));
    }
    done();
  });
  server.addHook('onSend', ({ outcome }, _reply, payload, done) => {
    // A retry may be decided afresh before its key is found, and is then given the first reply instead.
    if (outcome?.decision && !String(payload).startsWith(`{"decision":${JSON.stringify(outcome.decision)},`))
      outcome.decision = undefined;
    done();
  });
  server.addHook('onClose', stop);
}
