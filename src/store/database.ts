// Postgres as the rest of the service sees it: it answers promptly, or the call fails with `unavailable`.
import { setMaxListeners } from 'node:events';
import pg from 'pg';
import { RulewellError, systemCode } from '../common/errors.js';
import { describeLimit, type Limits } from '../common/limits.js';
import { HAS_CITUS, NODES_OF_BUCKETS } from './buckets.js';
import { connect } from './connection/connect.js';
import type { Connection } from './connection/connection.js';
import { stopBackend } from './connection/overdue.js';
import { Silence } from './connection/patience.js';
import { type Lender, Pool } from './connection/pool.js';
import { beginReplaying, isRestarting, retrying, wasNotSent } from './connection/retry.js';
import type { Target } from './connection/tls.js';
import { begin, runAlone, runOutside, type Timing, type Transaction } from './connection/transaction.js';
import { EPOCH } from './epoch.js';

export interface Queries {
  /** `bytes` is the size of a large write, which is given longer. */
  query<Row>(sql: string, values?: unknown[], bytes?: number): Promise<Row[]>;
}

export interface Home extends Queries {
  transaction<T>(work: (client: Queries) => Promise<T>): Promise<T>;
}

/** What sessions and the decision log need of the database. */
export interface Storage extends Home {
  /** Whether a statement must keep to one bucket. If this is out of date, statements fail or are only slower. */
  readonly isDistributed: boolean;
  /** For statements about one bucket. It is the same object for all the buckets of a node. */
  homeOf(bucket: number): Home;
  /** Called when the server may have changed, and so may lack what was written to it. A slow query is not that. */
  onConnectionLost(listener: () => void): void;
}

export interface DatabaseOptions {
  readonly target: Target;
  readonly poolSize: number;
  readonly limits: Limits;
  /** Whether the server is ours, and so comes back by itself when it stops. */
  readonly isEmbedded?: boolean;
}

interface ServerState {
  epoch: string;
  writes: boolean;
  citus: boolean;
}

/** From this size on, one connection of the pool is kept for watching the others and the server. */
const SMALLEST_WATCHED_POOL = 3;
const WATCH_LOCK_MS = 250;
/** A watched statement is stopped when it falls silent, so Postgres's own limit can leave room for a long result. */
const WATCHED_PATIENCE = 20;
const GRACE_MS = 500;
const READ_ONLY = '25006';
const IDLE_TRANSACTION = '25P03';
/** Of a statement, and of a wait for a lock. */
const TIMEOUTS = ['57014', '55P03'];
/** The server closed the connection for our slowness or idleness, and is itself well. */
const HARMLESS_LOSSES = [IDLE_TRANSACTION, '57P05'];

function unavailable(detail: string, cause?: unknown): RulewellError {
  return new RulewellError('unavailable', detail, {}, { cause });
}

/** What Postgres or the socket said, which a reply leaves out. */
export function causeOf(error: unknown): unknown {
  return error instanceof RulewellError ? (error.cause ?? error) : error;
}

/** Text that a user chose, as it is stored: Postgres refuses U+0000 and half a surrogate pair. */
export function toStored(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

export function fromStored(stored: string): string {
  return JSON.parse(`"${stored}"`);
}

/** No stored text holds it, so what one tenant chooses can never spell what another did. */
const TENANT_END = '\x02';

/** A tenant's own name for something, as it is stored. */
export function scoped(tenant: string, text: string): string {
  return tenant === '' ? toStored(text) : toStored(tenant) + TENANT_END + toStored(text);
}

export function unscoped(stored: string): [tenant: string, text: string] {
  const end = stored.indexOf(TENANT_END);
  return [fromStored(stored.slice(0, Math.max(end, 0))), fromStored(stored.slice(end + 1))];
}

export class Database implements Storage {
  /** Whether the schema is known to be ours. Until then only `setUp` works. */
  isOpen = false;
  /** For brief reads that must get through while requests fill the pool. */
  readonly watch: Queries;
  private readonly pool: Pool;
  private readonly watchPool: Pool;
  private readonly timing: Timing;
  private readonly briefTiming: Timing;
  private readonly stopping = new AbortController();
  private readonly lossListeners: (() => void)[] = [];
  private epoch: string | undefined = undefined;
  /** Of each bucket. Empty unless Citus has spread the tables. */
  private nodes: readonly number[] = [];
  private readonly homes = new Map<number, Home>();

  constructor(readonly options: DatabaseOptions) {
    const { target, poolSize, limits } = options;
    const waitMs = limits.databaseSeconds * 1000;
    setMaxListeners(poolSize, this.stopping.signal);
    const poolOf = (size: number, hasFinished: (connection: Connection) => Promise<boolean>): Pool =>
      new Pool({
        size,
        waitMs,
        hasFinished,
        connect: () => connect(target, waitMs, this.stopping.signal),
        onLost: (failure) => HARMLESS_LOSSES.includes(systemCode(failure) ?? '') || this.announceLoss(),
      });
    this.briefTiming = { waitMs, lockMs: WATCH_LOCK_MS, statementMs: waitMs };
    const isWatched = poolSize >= SMALLEST_WATCHED_POOL;
    this.watchPool = poolOf(isWatched ? 1 : poolSize, async ({ endsBy }) => performance.now() > endsBy + GRACE_MS);
    this.pool = isWatched ? poolOf(poolSize - 1, (connection) => stopBackend(this.ask, connection)) : this.watchPool;
    this.timing = { waitMs, lockMs: waitMs, statementMs: isWatched ? waitMs * WATCHED_PATIENCE : waitMs };
    this.watch = { query: (sql, values) => this.whenOpen(() => this.ask(sql, values)) };
  }

  onConnectionLost(listener: () => void): void {
    this.lossListeners.push(listener);
  }

  private readonly ask = <Row>(sql: string, values?: unknown[]): Promise<Row[]> =>
    runAlone(this.watchPool, this.briefTiming, sql, values);

  private announceLoss(): void {
    for (const listener of this.lossListeners) listener();
  }

  private renew(): void {
    this.pool.renew();
    this.watchPool.renew();
  }

  private readonly fail = (error: unknown): never => {
    const code = systemCode(error) ?? '';
    // Bad data, a broken constraint or bad SQL is our fault, and no retry will mend it.
    if (error instanceof RulewellError || (error instanceof pg.DatabaseError && /^(22|23|42)/.test(code))) throw error;
    if (error instanceof Silence || TIMEOUTS.includes(code))
      throw unavailable(`the database does not answer: ${describeLimit(this.options.limits, 'databaseSeconds')}`);
    if (code === IDLE_TRANSACTION) throw unavailable('this replica was too busy to finish its transaction', error);
    if (code !== READ_ONLY) throw unavailable('the database is not available', error);
    // A connection keeps the defaults, and the server, that it began with.
    this.renew();
    throw unavailable('the database takes no writes', error);
  };

  private whenOpen<T>(attempt: () => Promise<T>): Promise<T> {
    if (!this.isOpen) return Promise.reject(unavailable('the database has not been reached yet, or takes no writes'));
    return retrying((error) => this.isOpen && this.mayRetry(error), attempt).catch(this.fail);
  }

  private mayRetry(error: unknown): boolean {
    return this.options.isEmbedded ? isRestarting(error) : wasNotSent(error);
  }

  query<Row>(sql: string, values?: unknown[], bytes?: number): Promise<Row[]> {
    return this.queryOn(this.pool, sql, values, bytes);
  }

  transaction<T>(work: (client: Queries) => Promise<T>): Promise<T> {
    return this.transactionOn(this.pool, work);
  }

  get isDistributed(): boolean {
    return this.nodes.length > 0;
  }

  homeOf(bucket: number): Home {
    const node = this.nodes[bucket];
    if (node === undefined) return this;
    const home = this.homes.get(node) ?? this.homeOn(this.pool.share());
    this.homes.set(node, home);
    return home;
  }

  private homeOn(lender: Lender): Home {
    return {
      query: (sql, values, bytes) => this.queryOn(lender, sql, values, bytes),
      transaction: (work) => this.transactionOn(lender, work),
    };
  }

  private queryOn<Row>(lender: Lender, sql: string, values?: unknown[], bytes?: number): Promise<Row[]> {
    return this.whenOpen(() => runAlone(lender, this.timing, sql, values, bytes));
  }

  private async within<T>(transaction: Transaction, work: (client: Queries) => Promise<T>): Promise<T> {
    try {
      const result = await work({
        query: <Row>(sql: string, values?: unknown[], bytes?: number) =>
          transaction.query<Row>(sql, values, bytes).catch(this.fail),
      });
      await transaction.commit().catch(this.fail);
      return result;
    } finally {
      transaction.release();
    }
  }

  private async transactionOn<T>(lender: Lender, work: (client: Queries) => Promise<T>): Promise<T> {
    const start = (): Promise<Transaction> => begin(lender, this.timing);
    return this.within(await this.whenOpen(this.options.isEmbedded ? () => beginReplaying(start) : start), work);
  }

  /** A transaction that needs no schema. Its statements may take `waitMs`, but wait no longer for a lock than others. */
  async setUp<T>(work: (client: Queries) => Promise<T>, waitMs = this.timing.waitMs): Promise<T> {
    return this.within(await begin(this.pool, { ...this.timing, waitMs, statementMs: waitMs }).catch(this.fail), work);
  }

  /** For a statement that no transaction may hold. It soon fails if another has the advisory lock `lock`. */
  outsideTransaction(sql: string, lock: number, waitMs: number): Promise<void> {
    return this.whenOpen(() => runOutside(this.pool, waitMs, lock, sql));
  }

  /** On failure, what was last seen holds. */
  private async locateBuckets(): Promise<void> {
    const rows = await this.ask<{ node: number }>(NODES_OF_BUCKETS).catch(() => undefined);
    if (rows) this.nodes = rows.map(({ node }) => node);
  }

  /** Whether the server answers and takes writes. Also notices a server that a proxy has changed, and a moved shard. */
  async check(): Promise<boolean> {
    this.pool.closeUnused();
    if (!this.isOpen) return false;
    const sql = `SELECT ${EPOCH} AS epoch, current_setting('transaction_read_only') = 'off' AS writes, ${HAS_CITUS} AS citus`;
    const [server] = await retrying(wasNotSent, () => this.ask<ServerState>(sql)).catch(() => []);
    if (server === undefined) return false;
    const hasChanged = server.epoch !== (this.epoch ?? server.epoch);
    this.epoch = server.epoch;
    if (hasChanged) this.announceLoss();
    if (hasChanged || !server.writes) this.renew();
    if (server.citus) await this.locateBuckets();
    else this.nodes = [];
    return server.writes;
  }

  async close(): Promise<void> {
    this.isOpen = false;
    const closed = Promise.all([this.pool.close(), this.watchPool.close()]);
    this.stopping.abort();
    await closed;
  }
}
