// Connections to Postgres, which answer promptly or fail with `unavailable`.
import type { Socket } from 'node:net';
import pg from 'pg';
import { RulewellError, systemCode } from '../common/errors.js';
import { describeLimit, type Limits } from '../common/limits.js';

export interface Queries {
  /** `bytes` is the size of a large write, which is given longer. */
  query<Row>(sql: string, values?: unknown[], bytes?: number): Promise<Row[]>;
}

export interface DatabaseOptions {
  readonly connection: pg.ClientConfig;
  readonly poolSize: number;
  readonly limits: Limits;
}

const WRITTEN_BYTES_PER_MS = 4096;
/** A replica that freezes inside a transaction loses its locks after this long. */
const IDLE_TRANSACTION_MS = 10_000;

function unavailable(detail: string, cause?: unknown): RulewellError {
  return new RulewellError('unavailable', detail, {}, { cause });
}

/** Bad data, a broken constraint or bad SQL is our fault, and no retry will mend it. */
function translate(error: unknown): unknown {
  const isOurs = error instanceof pg.DatabaseError && /^(22|23|42)/.test(systemCode(error) ?? '');
  return isOurs || error instanceof RulewellError ? error : unavailable('the database is not available', error);
}

/** Text that a user chose, as it is stored: Postgres refuses U+0000 and half a surrogate pair. */
export function toStored(text: string): string {
  return JSON.stringify(text).slice(1, -1);
}

export function fromStored(stored: string): string {
  return JSON.parse(`"${stored}"`);
}

export class Database implements Queries {
  private readonly pool: pg.Pool;
  private readonly limits: Limits;
  private readonly lossListeners: (() => void)[] = [];
  /** Whether the schema is known to be ours. Until then only `withClient` works. */
  isOpen = false;

  constructor({ connection, poolSize, limits }: DatabaseOptions) {
    this.limits = limits;
    const connectionTimeoutMillis = limits.databaseSeconds * 1000;
    this.pool = new pg.Pool({
      ...connection,
      max: poolSize,
      connectionTimeoutMillis,
      idleTimeoutMillis: 60_000,
      keepAlive: true,
    });
    // The pool drops a broken client by itself; without listeners the error would end the process.
    this.pool.on('error', () => undefined);
    this.pool.on('connect', (client) => {
      client.on('error', () => {
        for (const listener of this.lossListeners) listener();
      });
    });
  }

  onConnectionLost(listener: () => void): void {
    this.lossListeners.push(listener);
  }

  /** The wait is measured on the socket, so that a long result is not cut off and PgBouncer needs no setting. */
  private async send<Row>(
    client: pg.PoolClient,
    sql: string,
    values: unknown[] | undefined,
    waitMs: number,
  ): Promise<Row[]> {
    const socket = client.connection.stream as Socket;
    const giveUp = (): void => {
      socket.destroy(unavailable(`the database does not answer: ${describeLimit(this.limits, 'databaseSeconds')}`));
    };
    socket.setTimeout(Math.ceil(waitMs)).once('timeout', giveUp);
    try {
      return (await client.query(sql, values)).rows;
    } catch (error) {
      throw translate(error);
    } finally {
      socket.setTimeout(0).off('timeout', giveUp);
    }
  }

  /** A failure closes the connection, which also rolls back its transaction. */
  async withClient<T>(work: (client: Queries) => Promise<T>, waitMs = this.limits.databaseSeconds * 1000): Promise<T> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw translate(error);
    });
    try {
      const result = await work({
        query: (sql, values, bytes = 0) => this.send(client, sql, values, waitMs + bytes / WRITTEN_BYTES_PER_MS),
      });
      client.release();
      return result;
    } catch (error) {
      client.release(true);
      throw error;
    }
  }

  private async whenOpen<T>(work: (client: Queries) => Promise<T>): Promise<T> {
    if (!this.isOpen) throw unavailable('the database has not been reached yet');
    return this.withClient(work);
  }

  query<Row>(sql: string, values?: unknown[], bytes?: number): Promise<Row[]> {
    return this.whenOpen((client) => client.query(sql, values, bytes));
  }

  transaction<T>(work: (client: Queries) => Promise<T>): Promise<T> {
    return this.whenOpen(async (client) => {
      await client.query(
        `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = ${IDLE_TRANSACTION_MS}`,
      );
      const result = await work(client);
      await client.query('COMMIT');
      return result;
    });
  }

  async isAnswering(): Promise<boolean> {
    const [row] = await this.query<{ recovering: boolean }>('SELECT pg_is_in_recovery() AS recovering').catch(() => []);
    return row?.recovering === false;
  }

  close(): Promise<void> {
    this.isOpen = false;
    return this.pool.end();
  }
}
