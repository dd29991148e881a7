// Limits each caller to its rate, with a bucket that holds a second's worth.
import { LRUCache } from 'lru-cache';
import { RulewellError } from '../common/errors.js';
import type { Identity } from './identity.js';

const MOST_CALLERS = 100_000;

export type Spender = Pick<Identity, 'key' | 'rate'>;

export interface Meter {
  /** Fails with `rate_limited`. A promise is made only if another process keeps the count. */
  spend(who: Spender, count: number, paid?: number): Promise<void> | undefined;
}

export class Rates implements Meter {
  private readonly buckets = new LRUCache<string, { level: number; at: number }>({ max: MOST_CALLERS });

  /** A batch larger than the bucket passes once that is full, and leaves a debt. `paid` of its items are counted already. */
  spend({ key, rate }: Spender, count: number, paid = 0): undefined {
    if (rate === undefined || count <= paid) return;
    const [now, size] = [performance.now(), Math.max(rate, 1)];
    let bucket = this.buckets.get(key);
    if (bucket === undefined) {
      bucket = { level: size, at: now };
      this.buckets.set(key, bucket);
    }
    bucket.level = Math.min(bucket.level + ((now - bucket.at) / 1000) * rate, size);
    bucket.at = now;
    const lacking = Math.min(count, size) - paid - bucket.level;
    if (lacking <= 0) {
      bucket.level -= count - paid;
      return;
    }
    bucket.level += paid;
    throw new RulewellError(
      'rate_limited',
      `this caller may make ${rate} requests a second, and a batch counts its items`,
      {
        retry_after: Math.ceil(lacking / rate),
      },
    );
  }
}
