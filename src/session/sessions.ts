// Runs each request on its session as if alone, and answers only once Postgres agrees.
//
// A request first runs on what this process remembers, and commits only if the session's head has not moved. If it
// has, the request catches up and runs again; and if it loses that race too, it does so under a row lock.

import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import { TOO_LONG_FOR_LOOP } from '../common/deadline.js';
import { present, RulewellError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import { quote } from '../common/names.js';
import { finishInSlices } from '../common/steps.js';
import type { StoredRulesets } from '../registry/stored.js';
import type { Ruleset } from '../ruleset/load.js';
import { bucketOf } from '../store/buckets.js';
import { type Home, type Queries, type Storage, unscoped } from '../store/database.js';
import type { DecisionRow } from '../store/decisions.js';
import { SessionWriter } from '../store/session-writer.js';
import type { Receipt, Write, Written } from '../store/session-writes.js';
import {
  deleteSession,
  lockLiveSession,
  lockSession,
  readExpiry,
  readReply,
  readSession,
  replaceSnapshot,
} from '../store/sessions.js';
import { holdVersion, saveVersion } from '../store/versions.js';
import { LiveSession, NO_EFFECTS } from './live.js';
import { Turns } from './turns.js';

export interface Performed {
  /** As JSON text, since a repeat must get the same. */
  readonly reply: string;
  /** The session under another version of its ruleset, which takes the place of the old. */
  readonly successor?: LiveSession | undefined;
  readonly logged?: DecisionRow | undefined;
}

/** For a caller who has only some rulesets: its refusal, if the session's is not among them. */
export type Admission = (ruleset: string) => Promise<RulewellError | undefined>;

export interface Operation {
  /** As `scoped` gives it. */
  readonly id: string;
  readonly admit?: Admission | undefined;
  readonly receipt?: Receipt | undefined;
  /** Leaves no trace, and does not count as activity. */
  readonly isDryRun?: boolean;
  /** What a new session starts with, or why none can start. Without it, an unknown id is an error. */
  readonly origin?: { readonly name: string; readonly ruleset: Ruleset } | RulewellError;
  /** May run more than once. `session.stamp` is undefined if the session is new. */
  perform(session: LiveSession): Performed | Promise<Performed>;
}

export interface SessionOptions {
  readonly database: Storage;
  readonly rulesets: StoredRulesets;
  readonly limits: Limits;
  readonly log: Pick<Logger, 'warn'>;
  /** There only small sessions are worked on. For any other, `run` throws `TOO_LONG_FOR_LOOP` and changes nothing. */
  readonly isEventLoop?: boolean;
}

/** A reply, a refusal that holds for the latest state, or undefined if the state turned out to be stale. */
type Attempt = string | RulewellError | undefined;

const MOST_LOCKED_ATTEMPTS = 5;

/** Some 20,000 small facts, in memory and as stored. Past that, one restore or index would hold the event loop. */
const SMALL_HEAP_BYTES = 8 * 1024 * 1024;
const SMALL_STORED_BYTES = 1024 * 1024;

export function isSmall({ heapBytes, snapshotBytes, journalBytes }: LiveSession): boolean {
  return heapBytes <= SMALL_HEAP_BYTES && snapshotBytes + journalBytes <= SMALL_STORED_BYTES;
}

function notFound(id: string): RulewellError {
  return new RulewellError(
    'session_not_found',
    `there is no session ${quote(unscoped(id)[1])}; it may have expired, and only evaluate starts one`,
  );
}

export class Sessions {
  readonly turns: Turns;
  readonly cache: LRUCache<string, LiveSession>;
  readonly counts = { restores: 0, conflicts: 0, snapshots: 0 };
  private readonly database: Storage;
  private readonly writer: SessionWriter;

  constructor(private readonly options: SessionOptions) {
    const { database, limits } = options;
    this.database = database;
    this.turns = new Turns(limits);
    this.cache = new LRUCache({ max: limits.cachedSessions, maxSize: limits.cacheBytes });
    this.writer = new SessionWriter(database, limits.sessionSeconds);
  }

  private homeOf(id: string): Home {
    return this.database.homeOf(bucketOf(id));
  }

  async run(operation: Operation): Promise<string> {
    const { id } = operation;
    const turn = this.turns.enter(id);
    if (turn) await turn;
    let outcome: string | RulewellError;
    try {
      outcome = (await this.attempt(operation, this.cache.get(id), false)) ?? (await this.retry(operation));
    } catch (error) {
      // The commit may or may not have happened.
      this.cache.delete(id);
      this.turns.leave(id);
      throw error;
    }
    const session = this.cache.peek(id);
    if (session?.wantsSnapshot) void this.compact(id, session);
    else this.turns.leave(id);
    if (typeof outcome === 'string') return outcome;
    throw outcome;
  }

  private async retry(operation: Operation): Promise<string | RulewellError> {
    let outcome = await this.catchUpAndAttempt(operation);
    for (let count = 0; outcome === undefined && count < MOST_LOCKED_ATTEMPTS; count++) {
      this.counts.conflicts++;
      if (count > 0) await this.saveOrigin(operation);
      outcome = await this.homeOf(operation.id).transaction(async (transaction) => {
        await lockSession(transaction, operation.id);
        return this.catchUpAndAttempt(operation, transaction);
      });
    }
    return outcome ?? new RulewellError('unavailable', 'other requests keep creating and deleting this session');
  }

  /** In a commit of its own: on Citus, a session's node may commit while the coordinator, which has the versions, does not. */
  private async saveOrigin({ origin, isDryRun }: Operation): Promise<void> {
    if (origin && 'ruleset' in origin && !isDryRun) await saveVersion(this.database, origin.ruleset);
  }

  private async catchUpAndAttempt(operation: Operation, transaction?: Queries): Promise<Attempt> {
    const { id, receipt } = operation;
    const database = transaction ?? this.homeOf(id);
    const session = await this.catchUp(id, transaction);
    const refusal = session && (await operation.admit?.(session.name));
    if (refusal) return refusal;
    const repeated = receipt && (await this.firstReply(database, id, receipt));
    if (repeated !== undefined) return repeated;
    if (session === undefined && transaction === undefined) await this.saveOrigin(operation);
    return this.attempt(operation, session, true, transaction);
  }

  private async firstReply(database: Queries, id: string, { key, requestHash }: Receipt): Promise<Attempt> {
    const kept = await readReply(database, id, key);
    if (kept === undefined || kept.request_hash === requestHash) return kept?.reply;
    return new RulewellError(
      'conflict',
      `the Idempotency-Key ${quote(key)} was used for a different request in this session`,
    );
  }

  private async catchUp(id: string, transaction?: Queries): Promise<LiveSession | undefined> {
    const database = transaction ?? this.homeOf(id);
    const known = this.cache.get(id);
    this.cache.delete(id);
    const stored = await readSession(
      database,
      id,
      known?.stamp === undefined ? undefined : { stamp: known.stamp, head: known.head },
    );
    if (stored === undefined) return undefined;
    if (stored.isExpired) {
      const remove = (held: Queries): Promise<unknown> => lockLiveSession(held, id);
      await (transaction ? remove(transaction) : this.homeOf(id).transaction(remove));
      return this.catchUp(id, transaction);
    }
    const bytes = [...stored.snapshot, ...stored.journal].reduce((sum, { length }) => sum + length, 0);
    if (this.options.isEventLoop && bytes > SMALL_STORED_BYTES) throw TOO_LONG_FOR_LOOP;
    if (!stored.continues) this.counts.restores++;
    const session = stored.continues
      ? present(known)
      : new LiveSession(stored.ruleset, present(await this.options.rulesets.get(database, stored.version)));
    await finishInSlices(session.catchUp(stored));
    this.keep(id, session);
    return session;
  }

  /** A session too large for the cache displaces the rest: restoring it for each request would cost far more. */
  private keep(id: string, session: LiveSession): void {
    // The cache reads a size only when a key's value changes.
    this.cache.delete(id);
    this.cache.set(id, session, { size: Math.min(session.heapBytes, this.options.limits.cacheBytes) });
  }

  /** `isFresh` says that `known` was just read from the database, and is not only a guess. */
  private async attempt(
    operation: Operation,
    known: LiveSession | undefined,
    isFresh: boolean,
    transaction?: Queries,
  ): Promise<Attempt> {
    const { id, origin, isDryRun } = operation;
    let session = known;
    if (session === undefined) {
      if (origin === undefined || origin instanceof RulewellError)
        return isFresh ? (origin ?? notFound(id)) : undefined;
      this.options.rulesets.remember(origin.ruleset);
      session = new LiveSession(origin.name, origin.ruleset);
    }
    const performed = await perform(operation, session);
    if (this.options.isEventLoop && !isSmall(session)) throw TOO_LONG_FOR_LOOP;
    if (performed instanceof RulewellError || isDryRun) {
      session.state.rollback();
      const check = { id, effects: undefined, receipt: operation.receipt, reply: undefined };
      const isLatest =
        isFresh || (known !== undefined && (await this.write(session, check, false, transaction)) !== undefined);
      if (!isLatest) return undefined;
      return performed instanceof RulewellError ? performed : performed.reply;
    }
    if (performed.successor === undefined) return this.commit(operation, session, performed, transaction);
    // An upgrade takes several statements, so it waits for the attempt that has a transaction.
    session.state.rollback();
    return transaction && this.upgrade(operation, session, performed.successor, performed, transaction);
  }

  private write(session: LiveSession, write: Write, renews: boolean, transaction?: Queries): Promise<Written> {
    const { stamp, head, name, ruleset } = session;
    return this.writer.write(
      stamp === undefined ? { ...write, ruleset: name, version: ruleset.version } : { ...write, stamp, head, renews },
      transaction,
    );
  }

  private async commit(
    { id, receipt }: Operation,
    session: LiveSession,
    { reply, logged }: Performed,
    transaction?: Queries,
  ): Promise<Attempt> {
    const effects = session.effects() ?? (receipt && NO_EFFECTS);
    const stamp = await this.write(
      session,
      { id, effects, receipt, reply: receipt && reply, logged },
      true,
      transaction,
    );
    if (stamp === undefined) {
      session.state.rollback();
      return undefined;
    }
    const wasKept = session.stamp !== undefined && this.cache.peek(id) === session;
    session.committed(stamp, effects);
    if (effects !== undefined || !wasKept) this.keep(id, session);
    return reply;
  }

  private async upgrade(
    { id, receipt }: Operation,
    old: LiveSession,
    successor: LiveSession,
    { reply, logged }: Performed,
    transaction: Queries,
  ): Promise<Attempt> {
    if (!(await holdVersion(transaction, successor.ruleset.version))) return undefined;
    const stamp = await this.write(
      old,
      { id, effects: NO_EFFECTS, receipt, reply: receipt && reply, logged },
      true,
      transaction,
    );
    if (stamp === undefined) return undefined;
    successor.committed(stamp, undefined);
    successor.head = old.head + 1;
    const size = await replaceSnapshot(
      transaction,
      id,
      { stamp, head: successor.head },
      successor.ruleset.version,
      successor.snapshot(),
    );
    successor.snapshotBytes = present(size);
    this.options.rulesets.remember(successor.ruleset);
    this.keep(id, successor);
    return reply;
  }

  /** Runs after the reply, but keeps the session's turn so that the memory holds still. */
  private async compact(id: string, session: LiveSession): Promise<void> {
    const position = { stamp: present(session.stamp), head: session.head };
    session.journalBytes = 0;
    try {
      const size = await this.homeOf(id).transaction((transaction) =>
        replaceSnapshot(transaction, id, position, session.ruleset.version, session.snapshot()),
      );
      session.snapshotBytes = size ?? session.snapshotBytes;
      this.counts.snapshots++;
    } catch (error) {
      this.options.log.warn({ err: error }, 'a snapshot failed; the journal still holds the session');
    } finally {
      this.turns.leave(id);
    }
  }

  /** Does not load the session, so it costs the same for any size. */
  async delete({ id, receipt, admit }: Omit<Operation, 'perform'>, reply: string): Promise<string> {
    const lifetime = this.options.limits.sessionSeconds;
    await this.turns.enter(id);
    try {
      this.cache.delete(id);
      const outcome = await this.homeOf(id).transaction(async (transaction): Promise<Attempt> => {
        const position = await lockLiveSession(transaction, id);
        const refusal = position && (await admit?.(position.ruleset));
        if (refusal) return refusal;
        const repeated = receipt && (await this.firstReply(transaction, id, receipt));
        if (repeated !== undefined || position === undefined) return repeated;
        const last = { ...position, id, effects: NO_EFFECTS, receipt, reply: receipt && reply, renews: false };
        const stamp = await this.writer.write(last, transaction);
        await deleteSession(transaction, id, lifetime);
        return stamp === undefined ? undefined : reply;
      });
      if (typeof outcome === 'string') return outcome;
      throw outcome ?? notFound(id);
    } finally {
      this.turns.leave(id);
    }
  }

  expiryOf(id: string): Promise<Date | null> {
    return readExpiry(this.homeOf(id), id);
  }
}

async function perform(operation: Operation, session: LiveSession): Promise<Performed | RulewellError> {
  try {
    return (operation.admit && (await operation.admit(session.name))) ?? (await operation.perform(session));
  } catch (error) {
    if (error instanceof RulewellError) return error;
    throw error;
  }
}
