// The stored tokens, as this replica knows them. Checking one touches no database.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { shared } from '../common/collections.js';
import type { Database } from '../store/database.js';
import { insertToken, markRevoked, readTokenStamp, readTokens, type TokenRow } from '../store/tokens.js';
import type { Identity } from './identity.js';

/** Lets a scanner of leaked secrets know one. */
const PREFIX = 'rw_';
const ID_BYTES = 8;
const SECRET_BYTES = 32;
const SHAPE = /^rw_[0-9a-f]{16}_[\w-]{43}$/;
/** However many unknown tokens come, the database is asked at most this often. */
const LOOK_MS = 100;
const LONGEST_WAIT_MS = 1000;

export type Rights = Omit<Identity, 'key'> & { readonly maker: string };

export interface StoredToken {
  readonly row: TokenRow;
  readonly identity: Identity & Rights;
  /** The whole token, once it has been seen to have the hash. To compare that is quicker than to hash again. */
  proven?: Buffer;
}

/** The workers of a service, which each keep a copy of the tokens and of what is published. */
export interface Audience {
  /** Resolves once none of them will answer from before what has been committed. */
  announce(): Promise<void>;
}

const hashOf = (token: string): Buffer => createHash('sha256').update(token).digest();

export const isStoredToken = (token: string): boolean => SHAPE.test(token);

export class Tokens {
  byId = new Map<string, StoredToken>();
  private stamp: string | undefined = undefined;
  private look: Promise<void> | undefined = undefined;

  constructor(
    private readonly database: Database,
    private readonly workers?: Audience,
  ) {}

  /** Sees everything committed before the call. */
  readonly refresh = shared(async () => {
    const stamp = await readTokenStamp(this.database.watch);
    if (stamp === this.stamp) return;
    const rows = await readTokens(this.database.watch);
    this.byId = new Map(
      rows.map((row) => [
        row.id,
        this.byId.get(row.id) ?? { row, identity: { ...JSON.parse(row.rights), key: row.id } },
      ]),
    );
    this.stamp = stamp;
  });

  /** The id is no secret, so only the rest is compared in constant time. */
  known(token: string): Identity | undefined {
    const stored = this.byId.get(token.slice(PREFIX.length, PREFIX.length + 2 * ID_BYTES));
    if (stored === undefined) return undefined;
    const given = Buffer.from(token);
    if (stored.proven?.length === given.length)
      return timingSafeEqual(stored.proven, given) ? stored.identity : undefined;
    if (!timingSafeEqual(stored.row.hash, hashOf(token))) return undefined;
    stored.proven = given;
    return stored.identity;
  }

  /** Another replica may have made it a moment ago. With the database down, what was last seen holds. */
  async find(token: string): Promise<Identity | undefined> {
    this.look ??= sleep(LOOK_MS).then(() => {
      this.look = undefined;
      if (this.stamp === undefined) return this.refresh();
      return Promise.race([this.refresh().catch(() => undefined), sleep(LONGEST_WAIT_MS, undefined, { ref: false })]);
    });
    await this.look;
    return this.known(token);
  }

  async make(rights: Rights): Promise<{ id: string; token: string }> {
    const id = randomBytes(ID_BYTES).toString('hex');
    const token = `${PREFIX}${id}_${randomBytes(SECRET_BYTES).toString('base64url')}`;
    await insertToken(this.database, { id, hash: hashOf(token), rights: JSON.stringify(rights) });
    await Promise.all([this.refresh(), this.workers?.announce()]);
    return { id, token };
  }

  async revoke(id: string): Promise<void> {
    await markRevoked(this.database, id);
    await Promise.all([this.refresh(), this.workers?.announce()]);
  }
}
