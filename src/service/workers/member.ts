// A worker's dealings with the primary, and through it with the other workers.
import type { Worker } from 'node:cluster';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Registry } from 'prom-client';
import type { Spender } from '../../access/rates.js';
import { shared } from '../../common/collections.js';
import { present } from '../../common/errors.js';
import { takeOver } from '../../operations/evaluate.js';
import type { Services } from '../../operations/services.js';
import type { Handback, Handover, Survey, Workers } from '../../operations/workers.js';
import { StoredRulesets } from '../../registry/stored.js';
import type { Finding } from '../../ruleset/catalog.js';
import type { Ruleset } from '../../ruleset/load.js';
import { type Errand, Link, type PrimaryCalls, type WorkerCalls } from './link.js';
import type { Readings } from './metrics.js';

/** A slow database holds up an announcement no longer than this. The worker's own requests go on waiting. */
const CATCH_UP_MS = 1000;

/** FNV-1a, scaled by its high bits, which are the well mixed ones once it has been multiplied again. */
function placeOf(text: string, places: number): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return 1 + Math.floor(((Math.imul(hash, 0x9e3779b1) >>> 0) / 2 ** 32) * places);
}

export class Member implements Workers {
  readonly primary: Link<WorkerCalls, PrimaryCalls>;
  /** Set before the worker listens. */
  services: Services | undefined = undefined;
  /** Set once it has joined. */
  place = { number: 1, of: 1 };
  private readonly takenOver = new Set<Promise<Handback>>();
  private isLeaving = false;
  private registry: Registry | undefined = undefined;
  private readonly lastGood = new StoredRulesets();
  private changesHeard = 0;
  private changesRead = 0;

  constructor(self: Worker) {
    this.primary = new Link<WorkerCalls, PrimaryCalls>(self, {
      ping: () => undefined,
      run: (errand) => this.run(errand),
      takeOver: (call) => this.takeOver(call),
      readings: () => this.readings(),
    });
  }

  private async run(errand: Errand): Promise<void> {
    if (errand.kind === 'doubt') this.services?.registry.catalog.doubt(errand.name);
    else if (errand.kind === 'flushLog') await this.services?.decisionLog?.flush();
    else {
      this.changesHeard++;
      await Promise.race([this.catchUp()?.catch(() => undefined), sleep(CATCH_UP_MS, undefined, { ref: false })]);
    }
  }

  private async takeOver(call: Handover): Promise<Handback | undefined> {
    if (this.isLeaving) return undefined;
    const work = Promise.resolve(this.catchUp()).then(() => takeOver(present(this.services), call));
    this.takenOver.add(work);
    return work.finally(() => this.takenOver.delete(work));
  }

  /** Finishes the calls that it has taken over, and takes no more. */
  async drain(): Promise<void> {
    this.isLeaving = true;
    await Promise.allSettled(this.takenOver);
  }

  keeperOf(sessionId: string): number | undefined {
    const keeper = placeOf(sessionId, this.place.of);
    return keeper === this.place.number ? undefined : keeper;
  }

  handOver(keeper: number, call: Handover): Promise<Handback | undefined> {
    return this.primary.call('handOver', keeper, call);
  }

  private readonly readChanges = shared(async () => {
    const [{ registry, gate }, heard] = [present(this.services), this.changesHeard];
    await Promise.all([registry.published.refresh(), gate.tokens.refresh()]);
    this.changesRead = heard;
  });

  catchUp(): Promise<void> | undefined {
    return this.changesRead === this.changesHeard || this.services === undefined ? undefined : this.readChanges();
  }

  announce(): Promise<void> {
    return this.primary.call('everywhere', { kind: 'catchUp' });
  }

  async tell(finding: Finding): Promise<Ruleset | undefined> {
    const good = await this.primary.call('tell', finding);
    return good && this.lastGood.from(good.version, async () => good);
  }

  flushLogs(): Promise<void> {
    return this.primary.call('everywhere', { kind: 'flushLog' });
  }

  /** A share for each worker would be too little for a caller with one connection. */
  spend({ key, rate }: Spender, count: number, paid?: number): Promise<void> | undefined {
    return rate === undefined ? undefined : this.primary.call('spend', { key, rate }, count, paid);
  }

  survey(): Promise<Survey> {
    return this.primary.call('survey');
  }

  offerMetrics(own: Registry): void {
    this.registry = own;
  }

  async readings(): Promise<Readings> {
    return this.registry?.getMetricsAsJSON() ?? [];
  }

  metrics(): Promise<string> {
    return this.primary.call('metrics');
  }
}
