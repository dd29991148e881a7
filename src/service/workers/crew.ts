// The workers that are alive, and what the primary does for them all: errands, rates, status and metrics.
import { setTimeout as sleep } from 'node:timers/promises';
import { Rates } from '../../access/rates.js';
import { shared } from '../../common/collections.js';
import type { Survey } from '../../operations/workers.js';
import type { Child } from './child.js';
import type { Errand, PrimaryCalls } from './link.js';
import { Totals } from './metrics.js';

/** Those who watch the service must get an answer, above all when a worker is stuck. */
const REPORT_MS = 1000;

export class Crew {
  readonly all = new Set<Child>();
  readonly totals = new Totals();
  private readonly rates = new Rates();
  private readonly startedAt = Date.now();

  at(...stages: Child['stage'][]): Child[] {
    return [...this.all].filter(({ stage }) => stages.includes(stage));
  }

  get serving(): Child[] {
    return this.at('ready', 'listening');
  }

  remove(child: Child): void {
    this.all.delete(child);
    this.totals.retire(child.readings);
  }

  /** One that has yet to join will read the database afterwards, and one that has ended answers nobody. */
  private async everywhere(errand: Errand): Promise<void> {
    const runOn = (child: Child): Promise<void> =>
      child.insistOn(child.link.call('run', errand)).catch((error) => {
        if (child.link.isUsable) throw error;
      });
    await Promise.all(this.at('joined', 'ready', 'listening').map(runOn));
  }

  /** Leaves out a worker that is late. */
  private async reports<T>(ask: (child: Child) => Promise<T[]>): Promise<T[]> {
    const late = sleep(REPORT_MS, [], { ref: false });
    return (await Promise.all(this.serving.map((child) => Promise.race([ask(child).catch(() => []), late])))).flat();
  }

  private readonly survey = shared(async (): Promise<Survey> => {
    const loaded = await this.reports(({ link }) => link.call('loaded'));
    return { workers: this.serving.length, startedAt: this.startedAt, loaded };
  });

  private readonly metrics = shared(async () => {
    await this.reports(async (child) => {
      child.readings = await child.link.call('readings');
      return [];
    });
    return this.totals.text(this.serving.length, () => [...this.all].map(({ readings }) => readings));
  });

  readonly calls: Pick<PrimaryCalls, 'everywhere' | 'spend' | 'survey' | 'metrics'> = {
    everywhere: (errand) => this.everywhere(errand),
    spend: (who, count, paid) => this.rates.spend(who, count, paid),
    survey: this.survey,
    metrics: this.metrics,
  };
}
