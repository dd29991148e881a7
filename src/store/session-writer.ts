// Gathers sessions' writes into batches, apart for each node, so that a batch commits on one node and waits for no other.
import { Batcher } from './batcher.js';
import { bucketOf } from './buckets.js';
import type { Queries, Storage } from './database.js';
import { type Append, type Creation, sizeOfWrite, type Written, writeAll } from './session-writes.js';

interface Lanes {
  readonly appends: Batcher<Append, Written>;
  readonly creations: Batcher<Creation, Written>;
}

export class SessionWriter {
  private readonly lanes = new Map<Queries, Lanes>();

  constructor(
    private readonly database: Storage,
    private readonly lifetime: number,
  ) {}

  private lanesTo(home: Queries): Lanes {
    const known = this.lanes.get(home);
    if (known) return known;
    const send = (writes: Append[] | Creation[]): Promise<Written[]> =>
      writeAll(home, { lifetime: this.lifetime, isDistributed: this.database.isDistributed }, writes);
    const lanes = {
      appends: new Batcher<Append, Written>(send, sizeOfWrite),
      creations: new Batcher<Creation, Written>(send, sizeOfWrite),
    };
    this.lanes.set(home, lanes);
    return lanes;
  }

  /** Inside a transaction it goes alone. */
  async write(write: Append | Creation, transaction?: Queries): Promise<Written> {
    if (transaction) {
      const [stamp] = await writeAll(transaction, { lifetime: this.lifetime }, [write]);
      return stamp;
    }
    const { database } = this;
    const { appends, creations } = this.lanesTo(
      database.isDistributed ? database.homeOf(bucketOf(write.id)) : database,
    );
    return 'stamp' in write ? appends.add(write) : creations.add(write);
  }
}
