// Adds up the metrics of the workers, with the counts of those that have ended.
import { AggregatorRegistry, Counter, collectDefaultMetrics, Gauge, Registry } from 'prom-client';

export type Readings = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;

/** A power of two. Sums of its multiples are exact, so a total does not fall by rounding when its parts change places. */
const GRAIN = 2 ** -20;

const isCount = ({ type }: Readings[number]): boolean => String(type) !== 'gauge';

function sumOf(parts: Readings[]): Registry {
  const exact = (metric: Readings[number]): Readings[number] => ({
    ...metric,
    values: metric.values.map((sample) => ({ ...sample, value: Math.floor(sample.value / GRAIN) * GRAIN })),
  });
  return AggregatorRegistry.aggregate(parts.map((part) => part.map((one) => (isCount(one) ? exact(one) : one))));
}

export class Totals {
  private readonly own = new Registry();
  private readonly ofProcess = new Registry();
  private readonly serving = new Gauge({
    name: 'rulewell_workers',
    help: 'Workers that serve',
    registers: [this.own],
  });
  /** Takes the place of the workers' own, since one that is no longer asked for a ruleset never sees it mended. */
  private readonly failing = new Gauge({
    name: 'rulewell_rulesets_failing',
    help: 'Rulesets whose files have errors',
    aggregator: 'first',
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
    // What an aggregate holds are plain readings, so they need no collecting.
    this.ended = sumOf([this.ended, last.filter(isCount)]).getMetricsAsArray() as Readings;
  }

  /** `workers` is read at the same instant as those that have ended, so that none is counted twice or not at all. */
  async text({ serving, failing }: Record<'serving' | 'failing', number>, workers: () => Readings[]): Promise<string> {
    this.serving.set(serving);
    this.failing.set(failing);
    const own = (await Registry.merge([this.own, this.ofProcess]).getMetricsAsJSON()).map((metric) =>
      // prom-client would leave out the start time. The service's is this process's.
      metric.aggregator === 'omit' ? { ...metric, aggregator: 'first' as const } : metric,
    );
    return sumOf([own, ...workers(), this.ended]).metrics();
  }
}
