// Sends spans to a collector. OpenTelemetry's libraries read the rest of the OTEL_* settings themselves.
import { DiagLogLevel, diag, type Tracer } from '@opentelemetry/api';
import { setGlobalErrorHandler } from '@opentelemetry/core';
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import type { Logger } from 'pino';
import { messageOf, systemCode } from '../common/errors.js';
import { VERSION } from '../common/version.js';

export interface TraceSettings {
  readonly protocol: 'http/protobuf' | 'http/json';
  /** What the decision log hides, or would if it were kept. */
  readonly masked: readonly string[];
}

export interface TraceExport {
  readonly tracer: Tracer;
  /** Sends what is left, and never fails or waits long. */
  stop(): Promise<void>;
}

const LAST_SPANS_MS = 1000;
const REPEAT_MS = 60_000;

/** A collector that is down fails every batch, so each kind of complaint is logged once a minute. */
function logComplaints(log: Logger): void {
  const loggedAt = new Map<string, number>();
  const complain = (message: string, cause: string): void => {
    const kind = cause.replace(/\d+/g, '').slice(0, 40);
    if (Date.now() - (loggedAt.get(kind) ?? 0) < REPEAT_MS) return;
    loggedAt.set(kind, Date.now());
    log.warn({ cause }, message);
  };
  const warn = (cause: string): void => complain('OpenTelemetry warns', String(cause));
  diag.setLogger({ error: warn, warn, info: warn, debug: warn, verbose: warn }, DiagLogLevel.WARN);
  setGlobalErrorHandler((error) => complain('spans could not be sent', messageOf(error) || String(systemCode(error))));
}

export async function startExport({ protocol }: TraceSettings, log: Logger): Promise<TraceExport> {
  logComplaints(log);
  const { OTLPTraceExporter } = await (protocol === 'http/json'
    ? import('@opentelemetry/exporter-trace-otlp-http')
    : import('@opentelemetry/exporter-trace-otlp-proto'));
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ 'service.name': 'rulewell', 'service.version': VERSION }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  });
  const stop = (): Promise<void> =>
    new Promise((resolve) => {
      const giveUp = (cause: string): void => {
        log.warn({ cause }, 'the last spans could not be sent');
        resolve();
      };
      const timer = setTimeout(giveUp, LAST_SPANS_MS, 'the collector did not take them in time');
      void provider
        .shutdown()
        .then(resolve, (error) => giveUp(messageOf(error)))
        .finally(() => clearTimeout(timer));
    });
  return { tracer: provider.getTracer('rulewell', VERSION), stop };
}
