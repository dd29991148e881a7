// Every pending activation of a working memory, and what the open transaction did to them.
import { type Activation, ActivationQueue } from './activation-queue.js';

const SLACK = 64;

export class Agenda {
  /** Since the last commit. */
  made: Activation[] = [];
  /** Stored activations that left their queue since the last commit, fired or found dead. */
  taken: Activation[] = [];
  private queues: (ActivationQueue | undefined)[] = [];
  /** Those that outlived the request that made them. */
  private stored: Map<string, Activation> | undefined = undefined;
  private queued = 0;
  private sweepAt = SLACK;

  /** Counts dead activations too, until they are swept. */
  get mostPending(): number {
    return this.queued;
  }

  add(activation: Activation): void {
    this.made.push(activation);
    this.enqueue(activation);
  }

  private enqueue(activation: Activation): void {
    const queue = this.queues[activation.rule.agenda] ?? new ActivationQueue();
    this.queues[activation.rule.agenda] = queue;
    queue.push(activation);
    this.queued++;
  }

  takeNext(agenda: number): Activation | undefined {
    const queue = this.queues[agenda];
    for (let next = queue?.pop(); next !== undefined; next = queue?.pop()) {
      this.queued--;
      if (next.isSpent) continue;
      if (next.storedAs !== undefined) this.taken.push(next);
      if (!next.isPending) continue;
      next.isSpent = true;
      return next;
    }
    return undefined;
  }

  pending(): Activation[] {
    return this.queues.flatMap((queue) => queue?.items.filter((activation) => activation.isPending) ?? []);
  }

  /** Replays a firing that another process committed. */
  markFired(key: string): void {
    const activation = this.stored?.get(key);
    if (activation) activation.isSpent = true;
    this.stored?.delete(key);
  }

  commit(): void {
    for (const activation of this.taken) this.stored?.delete(activation.key);
    for (const activation of this.made) {
      if (!activation.isPending) continue;
      activation.storedAs = activation.key;
      this.stored ??= new Map();
      this.stored.set(activation.storedAs, activation);
    }
    this.close();
  }

  /** Call once the facts are back as they were. */
  rollback(): void {
    for (const activation of this.made) activation.isSpent = true;
    for (const activation of this.taken) {
      activation.isSpent = false;
      this.enqueue(activation);
    }
    this.close();
  }

  /** Sweeps whenever the queues have doubled, so dead activations cost a constant each and cannot pile up. */
  private close(): void {
    this.made = [];
    this.taken = [];
    if (this.queued <= this.sweepAt) return;
    const pending = this.pending();
    this.queues = [];
    this.queued = 0;
    this.stored = new Map(pending.map((activation) => [activation.key, activation]));
    for (const activation of pending) this.enqueue(activation);
    this.sweepAt = 2 * pending.length + SLACK;
  }
}
