// The workers that are alive, and what the primary does for them all: errands, handovers, rates, status and metrics.
import { setTimeout as sleep } from 'node:timers/promises';
import { Rates } from '../../access/rates.js';
import { shared } from '../../common/collections.js';
import { RulewellError } from '../../common/errors.js';
import type { Handback, Handover } from '../../operations/workers.js';
import type { Finding } from '../../ruleset/catalog.js';
import type { Child } from './child.js';
import type { Errand, PrimaryCalls } from './link.js';
import { Totals } from './metrics.js';
import { Shelf } from './shelf.js';

/** Those who watch the service must get an answer, above all when a worker is stuck. */
const REPORT_MS = 1000;

export class Crew {
  readonly all = new Set<Child>();
  readonly totals = new Totals();
  private readonly rates = new Rates();
  private readonly shelf = new Shelf();
  /** By ruleset: news of a change that some worker has yet to hear. */
  private readonly spreading = new Map<string, Promise<void>>();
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

  private async handOver(keeper: number, call: Handover): Promise<Handback | undefined> {
    const child = this.serving.find(({ number }) => number === keeper);
    return child?.insistOn(child.link.call('takeOver', call)).catch((error) => {
      if (child.link.isUsable) throw error;
      // Its write may have been committed, so no other may do it again.
      throw new RulewellError('unavailable', 'the worker that had this session has ended');
    });
  }

  /** One that finds what another has just found waits too, or it could answer from the new files before the rest. */
  private async tell(finding: Finding): Promise<Finding['good']> {
    const { name } = finding;
    if (this.shelf.put(finding)) {
      const spreading = this.everywhere({ kind: 'doubt', name }).finally(() => {
        if (this.spreading.get(name) === spreading) this.spreading.delete(name);
      });
      this.spreading.set(name, spreading);
    }
    await this.spreading.get(name);
    return finding.isFailing ? this.shelf.lastGood(name) : undefined;
  }

  /** A worker that is late counts with its last readings. */
  private readonly metrics = shared(async () => {
    const read = async (child: Child): Promise<void> => {
      child.readings = await child.link.call('readings');
    };
    await Promise.race([Promise.allSettled(this.serving.map(read)), sleep(REPORT_MS, undefined, { ref: false })]);
    const whole = { serving: this.serving.length, failing: this.shelf.failing };
    return this.totals.text(whole, () => [...this.all].map(({ readings }) => readings));
  });

  readonly calls: Pick<PrimaryCalls, 'everywhere' | 'handOver' | 'spend' | 'tell' | 'survey' | 'metrics'> = {
    everywhere: (errand) => this.everywhere(errand),
    handOver: (keeper, call) => this.handOver(keeper, call),
    spend: (who, count, paid) => this.rates.spend(who, count, paid),
    tell: (finding) => this.tell(finding),
    survey: () => ({ workers: this.serving.length, startedAt: this.startedAt, loaded: this.shelf.loaded }),
    metrics: this.metrics,
  };
}
