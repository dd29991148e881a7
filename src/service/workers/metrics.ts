// Adds up the metrics of the workers, with the counts of those that have ended.
import { AggregatorRegistry, Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';

export type Readings = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

export class Totals {
  private readonly own = new Registry();
  private readonly ofProcess = new Registry();
  private readonly serving = new Gauge({
    name: 'rulewell_workers',
    help: 'Workers that serve',
    registers: [this.own],
  });
  readonly replacements = new Counter({
    name: 'rulewell_workers_replaced_total',
    help: 'Workers started in the place of one that ended',
    registers: [this.own],
  });
  private ended: Readings = [];

  constructor() {
    collectDefaultMetrics({ register: this.ofProcess });
    for (const { name } of this.ofProcess.getMetricsAsArray())
      if (!name.startsWith('process_')) this.ofProcess.removeSingleMetric(name);
  }

  /** So that no counter falls. */
  retire(last: Readings): void {
    const counts = last.filter(({ type }) => String(type) !== 'gauge');
    // What an aggregate holds are plain readings, so they need no collecting.
    this.ended = AggregatorRegistry.aggregate([this.ended, counts]).getMetricsAsArray() as Readings;
  }

  /** `workers` is read at the same instant as those that have ended, so that none is counted twice or not at all. */
  async text(serving: number, workers: () => Readings[]): Promise<string> {
    this.serving.set(serving);
    const own = (await Registry.merge([this.own, this.ofProcess]).getMetricsAsJSON()).map((metric) =>
      // prom-client would leave out the start time. The service's is this process's.
      metric.aggregator === 'omit' ? { ...metric, aggregator: 'first' } : metric,
    );
    return AggregatorRegistry.aggregate([own, ...workers(), this.ended]).metrics();
  }
}
