// One connection: sends statements in batches of one round trip, and knows whether its backend may still be at work.
import { randomInt } from 'node:crypto';
import type { Socket } from 'node:net';
import pg from 'pg';
import { systemCode } from '../../common/errors.js';
import { afterSilence, Silence } from './patience.js';

/** Only `sql` may take values or give rows. Alone and without values, it may be a script. */
export interface Batch {
  readonly before?: readonly string[];
  readonly sql: string;
  readonly values?: unknown[] | undefined;
  readonly after?: readonly string[];
  /** Whether it has told the backend to end on an error, so that its end says nothing of the server. */
  readonly mayEnd?: boolean;
}

/** A backend's last words. Any other loss may be a proxy's doing, and leave the backend running. */
const FAREWELL = /^(57P|25P0[34])/;
/** Citus only warns of this, and then reports the commit as done. */
const NODE_DID_NOT_COMMIT = /^failed to commit transaction on /;
const CLOSE_MS = 1000;

function sendEach(wire: pg.Connection, statements: readonly string[]): void {
  for (const text of statements) {
    wire.parse({ name: '', text, types: [] }, true);
    wire.bind({}, true);
    wire.execute({}, true);
  }
}

/** Puts the whole batch before a single Sync, so that PgBouncer gives it one backend and an error skips the rest. */
function queryOf({ before = [], sql, values, after = [] }: Batch): pg.Query {
  if (before.length + after.length === 0) return new pg.Query(sql, values);
  const config = { text: sql, values, queryMode: 'extended' };
  const query = new pg.Query(config);
  const submit = query.submit.bind(query);
  query.submit = (wire) => {
    const sync = (): void => {
      sendEach(wire, after);
      wire.sync();
    };
    wire.stream.cork();
    sendEach(wire, before);
    submit(Object.assign(Object.create(wire), { sync }));
    wire.stream.uncork();
  };
  return query;
}

export class Connection {
  /** The key of an advisory lock that its transactions hold, by which another connection can find their backend. */
  readonly mark = randomInt(2 ** 44, 2 ** 48);
  /** Why it can no longer be used. */
  failure: unknown = undefined;
  /** Whether a backend may still be working on the last batch. */
  isUnanswered = false;
  /** Resolves when the last batch has been answered, or the socket has closed. */
  settled: Promise<void> = Promise.resolve();
  /** The time by which Postgres ends the last batch unasked. */
  endsBy = 0;
  private readonly ended: Promise<void>;
  private onSettled: (() => void) | undefined = undefined;
  private isClosing = false;
  private mayEnd = false;
  private completed = 0;
  private lostCommit: Error | undefined = undefined;

  constructor(
    private readonly client: pg.Client,
    onLost: (connection: Connection) => void,
  ) {
    const wire = client.connection;
    wire.on('commandComplete', () => this.completed++);
    wire.on('readyForQuery', () => {
      this.isUnanswered = false;
      this.mayEnd = false;
      this.onSettled?.();
    });
    wire.on('errorMessage', (error) => {
      if (!FAREWELL.test(systemCode(error) ?? '')) return;
      this.failure = error;
      this.isUnanswered = false;
    });
    client.on('notice', ({ message = '' }) => {
      if (NODE_DID_NOT_COMMIT.test(message)) this.lostCommit = new Error(message);
    });
    client.on('error', (error) => {
      this.failure ??= error;
    });
    this.ended = new Promise((resolve) => {
      client.once('end', () => {
        this.failure ??= new Error('the connection was closed');
        if (!this.isClosing && !this.mayEnd) onLost(this);
        this.onSettled?.();
        resolve();
      });
    });
  }

  get isInTransaction(): boolean {
    return this.client.getTransactionStatus() !== 'I';
  }

  /** The wait is for silence, so that a long result is not cut off. It leaves the socket open: closing ends no query. */
  send<Row>(batch: Batch, waitMs: number, statementMs = waitMs): Promise<Row[]> {
    if (this.failure) return Promise.reject(this.failure);
    const socket = this.client.connection.stream as Socket;
    const { before = [], after = [] } = batch;
    this.isUnanswered = true;
    this.mayEnd = batch.mayEnd === true;
    this.completed = 0;
    this.lostCommit = undefined;
    this.endsBy = performance.now() + statementMs;
    return new Promise((resolve, reject) => {
      const rows: Row[] = [];
      let error: unknown;
      const stopWaiting = afterSilence(
        waitMs,
        () => reject(new Silence()),
        () => socket.bytesRead,
      );
      this.settled = new Promise((settle) => {
        this.onSettled = () => {
          this.onSettled = undefined;
          stopWaiting();
          settle();
          // A backend that is told to end may do so between its commit and saying that it is ready.
          const isDone = (after.at(-1) ?? batch.sql) === 'COMMIT' && this.completed > before.length + after.length;
          if (this.lostCommit) reject(this.lostCommit);
          else if (error && !isDone) reject(error);
          else resolve(rows);
        };
      });
      const query = queryOf(batch);
      query.on('row', (row) => rows.push(row));
      query.on('error', (failure) => {
        error ??= failure;
      });
      this.client.query(query);
    });
  }

  /** Resolves once the server has closed its end, so that the next backend does not overlap with this one. */
  async close(): Promise<void> {
    this.isClosing = true;
    const stopWaiting = afterSilence(CLOSE_MS, () => this.client.connection.stream.destroy());
    void this.client.end();
    await this.ended;
    stopWaiting();
  }
}
