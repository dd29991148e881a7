// Runs statements under settings of our own, whatever the defaults of the server, the database and the role.
//
// Behind PgBouncer each transaction may get another backend, so the settings go with each, in the same round trip.
import type { Batch, Connection } from './connection.js';
import type { Lender } from './pool.js';

export interface Timing {
  /** Of silence, after which the caller is told. */
  readonly waitMs: number;
  /** These two Postgres enforces by itself, so they hold even when this process has gone. */
  readonly lockMs: number;
  readonly statementMs: number;
}

export interface Transaction {
  query<Row>(sql: string, values?: unknown[], bytes?: number): Promise<Row[]>;
  commit(): Promise<void>;
  /** Rolls back what was not committed. */
  release(): void;
}

const WRITTEN_BYTES_PER_MS = 4096;
/** A replica that freezes inside a transaction loses its locks after this long. */
const IDLE_TRANSACTION_MS = 10_000;
const LONGEST_MS = 2 ** 31 - 1;

const milliseconds = (ms: number): number => Math.min(Math.ceil(ms), LONGEST_MS);

/** For a setting that only later servers have. */
const ifKnown = (name: string, value: string, isLocal: boolean): string =>
  `CASE WHEN current_setting('${name}', true) <> '${value}' THEN set_config('${name}', '${value}', ${isLocal}) END`;

function beginning({ mark }: Connection, { lockMs, statementMs }: Timing): string[] {
  return [
    'BEGIN ISOLATION LEVEL READ COMMITTED',
    // Apart and first, since a short default could end the next statement.
    `SET LOCAL statement_timeout = ${milliseconds(statementMs)}`,
    `SELECT WHERE num_nulls(
       set_config('lock_timeout', '${milliseconds(lockMs)}', true),
       set_config('idle_in_transaction_session_timeout', '${IDLE_TRANSACTION_MS}', true),
       set_config('DateStyle', 'ISO', true), set_config('extra_float_digits', '3', true),
       set_config('bytea_output', 'hex', true), set_config('client_min_messages', 'warning', true),
       ${ifKnown('jit', 'off', true)},
       ${ifKnown('transaction_timeout', '0', true)}, pg_advisory_xact_lock_shared(${mark})) < 0`,
  ];
}

function lengthened(timing: Timing, bytes = 0): Timing {
  const more = bytes / WRITTEN_BYTES_PER_MS;
  return { ...timing, waitMs: timing.waitMs + more, statementMs: timing.statementMs + more };
}

async function sendOnce<Row>(
  pool: Lender,
  timing: Timing,
  batchFor: (connection: Connection) => Batch,
): Promise<Row[]> {
  const connection = await pool.acquire();
  try {
    return await connection.send<Row>(batchFor(connection), timing.waitMs, timing.statementMs);
  } finally {
    pool.release(connection);
  }
}

/** A transaction of one statement, in one round trip. */
export function runAlone<Row>(
  pool: Lender,
  usual: Timing,
  sql: string,
  values?: unknown[],
  bytes?: number,
): Promise<Row[]> {
  const timing = lengthened(usual, bytes);
  return sendOnce(pool, timing, (connection) => ({
    before: beginning(connection, timing),
    sql,
    values,
    after: ['COMMIT'],
  }));
}

/**
 * For a statement that no transaction may hold, under the advisory lock `lock`; it soon fails if that is taken.
 * The settings must be the session's. An error would skip their reset and leave them to PgBouncer's next client,
 * so it ends the backend instead.
 */
export async function runOutside(pool: Lender, waitMs: number, lock: number, sql: string): Promise<void> {
  const settings = { exit_on_error: 'on', statement_timeout: milliseconds(waitMs), lock_timeout: 0 };
  const before = [
    'BEGIN ISOLATION LEVEL READ COMMITTED',
    ...Object.entries(settings).map(([name, value]) => `SET ${name} = ${value}`),
    'SET LOCAL lock_timeout = 100',
    `SELECT WHERE num_nulls(${ifKnown('transaction_timeout', '0', false)}, pg_advisory_lock(${lock})) < 0`,
    'COMMIT',
  ];
  const after = [
    `SELECT WHERE num_nulls(pg_advisory_unlock(${lock}),
       (SELECT set_config(name, reset_val, false) FROM pg_settings WHERE name = 'transaction_timeout')) < 0`,
    ...Object.keys(settings)
      .reverse()
      .map((name) => `RESET ${name}`),
  ];
  await sendOnce(pool, { waitMs, lockMs: 0, statementMs: 0 }, () => ({ before, sql, after, mayEnd: true }));
}

export async function begin(pool: Lender, usual: Timing): Promise<Transaction> {
  const connection = await pool.acquire();
  // Statements go one after another, and after a failure none goes: a COMMIT then would roll back without a word.
  let last: Promise<unknown> = Promise.resolve();
  const send = <Row>(batch: Batch, { waitMs, statementMs }: Timing): Promise<Row[]> => {
    const sent = last.then(() => connection.send<Row>(batch, waitMs, statementMs));
    last = sent;
    return sent;
  };
  const transaction: Transaction = {
    query(sql, values, bytes) {
      const timing = lengthened(usual, bytes);
      const before = bytes ? [`SET LOCAL statement_timeout = ${milliseconds(timing.statementMs)}`] : [];
      return send({ before, sql, values }, timing);
    },
    commit: async () => void (await send({ sql: 'COMMIT' }, usual)),
    release() {
      last = last
        .finally(() => pool.release(connection))
        .then(() => Promise.reject(new Error('the transaction has ended')));
      last.catch(() => undefined);
    },
  };
  await send({ sql: beginning(connection, usual).join('; ') }, usual).catch((error: unknown) => {
    transaction.release();
    throw error;
  });
  return transaction;
}
