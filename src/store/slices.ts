// Work on a whole table. Citus runs any SQL that keeps to one bucket, so there it goes bucket by bucket.
import { ALL_BUCKETS } from './buckets.js';
import type { Home, Storage } from './database.js';

export interface Slice {
  readonly home: Home;
  /** An SQL test, which must be put on each mention of a distributed table. */
  readonly within: string;
}

export function slicesOf(database: Storage): Slice[] {
  if (!database.isDistributed) return [{ home: database, within: 'true' }];
  return ALL_BUCKETS.map((bucket) => ({ home: database.homeOf(bucket), within: `bucket = ${bucket}` }));
}

/** For a chore: a node that fails is left alone, and reported once the others have been done. */
export async function inEverySlice(database: Storage, work: (slice: Slice) => Promise<void>): Promise<void> {
  const failures = new Map<Home, unknown>();
  for (const slice of slicesOf(database))
    if (!failures.has(slice.home)) await work(slice).catch((error: unknown) => failures.set(slice.home, error));
  if (failures.size > 0) throw [...failures.values()][0];
}
