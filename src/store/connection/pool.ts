// A fixed number of places for backends. A place is free only once its backend is idle or known to have finished.
import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { Connection } from './connection.js';
import { afterSilence, Silence } from './patience.js';

export interface PoolOptions {
  readonly size: number;
  readonly waitMs: number;
  connect(): Promise<pg.Client>;
  /** Asked again and again of a connection whose answer is overdue or was lost. */
  hasFinished(connection: Connection): Promise<boolean>;
  onLost(failure: unknown): void;
}

export interface Lender {
  /** The caller must `release` it. */
  acquire(): Promise<Connection>;
  release(connection: Connection): void;
}

/** The connections that are at work for one node of a cluster. */
type Share = Set<Connection>;

interface Waiter {
  readonly share: Share | undefined;
  resolve(connection: Connection): void;
  reject(error: unknown): void;
}

const IDLE_MS = 60_000;
const ASK_MS = 250;

export class Pool implements Lender {
  private readonly connections = new Set<Connection>();
  /** Each with the time since when. The latest is used first, so that the rest can age. */
  private readonly idle: [Connection, number][] = [];
  /** In use, and to be closed on their return. */
  private readonly stale = new WeakSet<Connection>();
  private readonly waiters = new Set<Waiter>();
  private readonly shares: Share[] = [];
  private readonly overdue = new WeakSet<Connection>();
  private opening = 0;
  private isClosed = false;

  constructor(private readonly options: PoolOptions) {}

  /** A way to the pool that never holds more than half of it, so that a node that hangs leaves room for the others. */
  share(): Lender {
    const share: Share = new Set();
    this.shares.push(share);
    return { acquire: () => this.acquire(share), release: (connection) => this.release(connection) };
  }

  private isFull(share: Share | undefined): boolean {
    return share !== undefined && share.size >= Math.max(Math.floor(this.options.size / 2), 1);
  }

  acquire(share?: Share): Promise<Connection> {
    if (this.isClosed) return Promise.reject(new Error('the service is stopping'));
    const isFull = this.isFull(share);
    // Requests that waited for a node that hangs would fill the service's queue.
    if (share && isFull && [...share].every((held) => this.overdue.has(held))) return Promise.reject(new Silence());
    const [ready] = (isFull ? undefined : this.idle.pop()) ?? [];
    if (ready) {
      share?.add(ready);
      return Promise.resolve(ready);
    }
    return new Promise((resolve, reject) => {
      const leaving =
        <T>(settle: (outcome: T) => void) =>
        (outcome: T): void => {
          stopWaiting();
          this.waiters.delete(waiter);
          settle(outcome);
        };
      const waiter = { share, resolve: leaving(resolve), reject: leaving(reject) };
      const stopWaiting = afterSilence(this.options.waitMs, () => waiter.reject(new Silence()));
      this.waiters.add(waiter);
      this.grow();
    });
  }

  private grow(): void {
    while (this.opening < this.waiters.size && this.opening + this.connections.size < this.options.size)
      void this.open();
  }

  private async open(): Promise<void> {
    this.opening++;
    try {
      const connection = new Connection(await this.options.connect(), (lost) => this.onLost(lost));
      this.connections.add(connection);
      this.release(connection);
    } catch (error) {
      // After silence each waiter has its own time, and one that came late deserves a new attempt.
      if (!(error instanceof Silence)) this.waiters.values().next().value?.reject(error);
    }
    this.opening--;
    this.grow();
  }

  private onLost(connection: Connection): void {
    const place = this.idle.findIndex(([other]) => other === connection);
    if (place >= 0) this.discardIdle(place, 1);
    this.options.onLost(connection.failure);
  }

  release(connection: Connection): void {
    if (connection.isUnanswered) void this.awaitBackend(connection);
    else if (connection.failure || this.isClosed || this.stale.has(connection)) void this.discard(connection);
    else if (connection.isInTransaction) void this.rollBack(connection);
    else {
      this.idle.push([connection, performance.now()]);
      this.free(connection);
    }
  }

  /** Takes it from its share, and gives what is idle to those who may have it. */
  private free(connection: Connection): void {
    for (const share of this.shares) share.delete(connection);
    for (const waiter of this.waiters) {
      if (this.isFull(waiter.share)) continue;
      const [ready] = this.idle.pop() ?? [];
      if (ready === undefined) return;
      waiter.share?.add(ready);
      waiter.resolve(ready);
    }
  }

  private async rollBack(connection: Connection): Promise<void> {
    await connection.send({ sql: 'ROLLBACK' }, this.options.waitMs).catch(() => this.stale.add(connection));
    this.release(connection);
  }

  private async awaitBackend(connection: Connection): Promise<void> {
    // A cancel that comes late must not meet the next statement.
    this.stale.add(connection);
    this.overdue.add(connection);
    for (;;) {
      const pause = sleep(ASK_MS, undefined, { ref: false });
      await (connection.failure ? pause : Promise.race([pause, connection.settled]));
      if (!connection.isUnanswered || this.isClosed || (await this.options.hasFinished(connection))) break;
    }
    // Whatever swallowed this answer has probably cut the others off too.
    if (connection.isUnanswered) this.renew();
    await this.discard(connection);
  }

  private async discard(connection: Connection): Promise<void> {
    await connection.close();
    this.connections.delete(connection);
    this.free(connection);
    this.grow();
  }

  private discardIdle(from: number, count: number): void {
    for (const [connection] of this.idle.splice(from, count)) void this.discard(connection);
  }

  closeUnused(): void {
    this.discardIdle(0, this.idle.filter(([, since]) => performance.now() - since > IDLE_MS).length);
  }

  /** Replaces every connection, each when it is next free. */
  renew(): void {
    for (const connection of this.connections) this.stale.add(connection);
    this.discardIdle(0, this.idle.length);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const waiter of this.waiters) waiter.reject(new Error('the service is stopping'));
    await Promise.all([...this.connections].map((connection) => connection.close()));
  }
}
