// Prometheus metrics. Every label has a small, fixed set of values.

import { monitorEventLoopDelay } from 'node:perf_hooks';
import type { FastifyInstance } from 'fastify';
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import Type from 'typebox';
import { getOrAdd } from '../common/collections.js';
import { COUNTERS, GAUGES } from '../operations/health.js';
import type { Services } from '../operations/services.js';
import { addRoute } from './route.js';

const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.25, 1, 5];
const LAG_INTERVAL_MS = 10;
const UNUSED_INTERVAL_MS = 3600_000;

/** prom-client reports the time between its samples as the lag, so these take the place of its gauges. */
function measureLag(registry: Registry): void {
  const gaps = monitorEventLoopDelay({ resolution: LAG_INTERVAL_MS });
  gaps.enable();
  const lagOf = (gap: number): number => gap - LAG_INTERVAL_MS * 1e6;
  const nanoseconds = {
    min: () => lagOf(gaps.min),
    max: () => lagOf(gaps.max),
    mean: () => lagOf(gaps.mean),
    stddev: () => gaps.stddev,
    p50: () => lagOf(gaps.percentile(50)),
    p90: () => lagOf(gaps.percentile(90)),
    p99: () => lagOf(gaps.percentile(99)),
  };
  for (const [statistic, read] of Object.entries(nanoseconds)) {
    const name = `nodejs_eventloop_lag_${statistic}_seconds`;
    registry.removeSingleMetric(name);
    new Gauge({
      name,
      help: `The ${statistic} of the event loop's lag since the last scrape`,
      aggregator: statistic === 'min' ? 'min' : statistic === 'mean' ? 'average' : 'max',
      registers: [registry],
      collect() {
        this.set(gaps.count === 0 ? 0 : Math.max(read(), 0) / 1e9);
        // They are collected in order, and this is the last.
        if (statistic === 'p99') gaps.reset();
      },
    });
  }
}

function registryOf(services: Services): Registry {
  const registry = new Registry();
  const registers = [registry];
  const gauge = (name: string, help: string, read: () => number): Gauge =>
    new Gauge({
      name: `rulewell_${name}`,
      help,
      registers,
      collect() {
        this.set(read());
      },
    });
  const counter = (name: string, help: string, read: () => number): Counter =>
    new Counter({
      name: `rulewell_${name}_total`,
      help,
      registers,
      collect() {
        this.reset();
        this.inc(read());
      },
    });

  collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: UNUSED_INTERVAL_MS });
  measureLag(registry);
  for (const [name, help, read] of GAUGES) gauge(name, help, () => read(services));
  for (const [name, help, read] of COUNTERS) counter(name, help, () => read(services));
  return registry;
}

/** Times the requests of `scope`, and returns what adds the route that reports them. */
export function measure(scope: FastifyInstance, services: Services): (guarded: FastifyInstance) => void {
  const registry = registryOf(services);
  const durations = new Histogram({
    name: 'rulewell_request_duration_seconds',
    help: 'Time to answer a request',
    labelNames: ['operation', 'status'],
    buckets: BUCKETS,
    registers: [registry],
  });
  const { workers } = services;
  workers?.offerMetrics(registry);
  const series = new Map<string, Map<number, Histogram.Internal<string>>>();
  scope.addHook('onResponse', (request, reply, done) => {
    const operation = request.routeOptions.schema?.operationId ?? 'other';
    const status = reply.statusCode;
    const byStatus = getOrAdd(series, operation, () => new Map());
    getOrAdd(byStatus, status, () => durations.labels(operation, String(status))).observe(reply.elapsedTime / 1000);
    done();
  });
  return (guarded) =>
    addRoute(guarded, {
      call: 'GET /metrics',
      name: 'metrics',
      tag: 'Operations',
      summary: 'Metrics for Prometheus',
      reply: Type.Unsafe<string>({
        description: 'Prometheus text.',
        content: { 'text/plain': { schema: Type.String() } },
      }),
      handle(_request, reply) {
        reply.type(registry.contentType);
        return (workers ?? registry).metrics();
      },
    });
}
