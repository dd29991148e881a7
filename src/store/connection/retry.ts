// Sends again what is certain not to have been committed.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { messageOf, systemCode } from '../../common/errors.js';
import { ConnectFailure } from './connect.js';
import type { Transaction } from './transaction.js';

type Test = (error: unknown) => boolean;

const PAUSE_MS = 50;
const GIVE_UP_MS = 10_000;

/** What `pg` says, with no code, if the backend ended just as the connection opened. */
const NOT_QUERYABLE = /is not queryable$/;

/** The server had closed the connection, as for being idle, before the batch reached it. */
export const wasNotSent: Test = (error) =>
  ['57P05', 'EPIPE'].includes(systemCode(error) ?? '') || NOT_QUERYABLE.test(messageOf(error));

/**
 * The embedded Postgres is on its way back, as after a SIGTERM to every process of the service. With no proxy and no
 * standby, a backend reports a commit before it obeys the signal, and a Unix socket is reset only if input was unread.
 */
export const isRestarting: Test = (error) =>
  wasNotSent(error) || error instanceof ConnectFailure || ['57P01', 'ECONNRESET'].includes(systemCode(error) ?? '');

export async function retrying<T>(mayRetry: Test, attempt: () => Promise<T>): Promise<T> {
  for (const giveUpAt = performance.now() + GIVE_UP_MS; ; await sleep(PAUSE_MS)) {
    try {
      return await attempt();
    } catch (error) {
      if (!mayRetry(error) || performance.now() > giveUpAt) throw error;
    }
  }
}

/** Outlives a restart by doing its statements again, provided that each gives what it gave before. */
export async function beginReplaying(begin: () => Promise<Transaction>): Promise<Transaction> {
  const done: [step: (transaction: Transaction) => Promise<unknown>, result: unknown][] = [];
  let current: Transaction | undefined = await begin();
  let isReleased = false;
  const release = (): void => {
    current?.release();
    current = undefined;
  };
  const replayed = async (): Promise<Transaction> => {
    if (isReleased) throw new Error('the transaction has ended');
    const transaction = await begin();
    try {
      for (const [step, result] of done)
        if (!isDeepStrictEqual(await step(transaction), result)) throw new Error('the embedded Postgres restarted');
      if (isReleased) throw new Error('the transaction has ended');
      return transaction;
    } catch (error) {
      transaction.release();
      throw error;
    }
  };
  const run = <T>(step: (transaction: Transaction) => Promise<T>): Promise<T> =>
    retrying(isRestarting, async () => {
      current ??= await replayed();
      try {
        const result = await step(current);
        done.push([step, result]);
        return result;
      } catch (error) {
        if (isRestarting(error)) release();
        throw error;
      }
    });
  return {
    query: (sql, values, bytes) => run((transaction) => transaction.query(sql, values, bytes)),
    commit: () => run((transaction) => transaction.commit()),
    release() {
      isReleased = true;
      release();
    },
  };
}
