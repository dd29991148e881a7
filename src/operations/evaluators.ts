// The threads that take what is too heavy for the event loop.
//
// Work with no session gets a thread to itself. A session stays on one thread for as long as it is large or slow. To
// the database that thread is one more replica, so no request depends on where the one before it ran.

import type { KeyObject } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Logger } from 'pino';
import type { DecisionLog, LogSettings } from '../audit/decision-log.js';
import { getOrAdd } from '../common/collections.js';
import { type ErrorBody, messageOf, present, RulewellError } from '../common/errors.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { Thread, ThreadPool } from '../common/threads.js';
import type { Ruleset, RulesetFiles } from '../ruleset/load.js';
import type { Named } from '../session/requests.js';
import type { Storage } from '../store/database.js';
import { scoped } from '../store/database.js';
import type { DecisionRow } from '../store/decisions.js';
import { type StorageRequest, StorageServer } from '../store/remote.js';
import { bulkOf, withBulk } from '../wire/bulk.js';
import type { Caller, Identity, Receipt } from './caller.js';
import type { Evaluations, Host } from './evaluations.js';

export interface EvaluatorSettings {
  readonly limits: Limits;
  readonly decisionLog: LogSettings | undefined;
  readonly signingKey: KeyObject | undefined;
}

export interface EvaluationJob {
  readonly kind: 'evaluate';
  readonly identity: Identity;
  readonly name: keyof Evaluations;
  readonly request: { readonly session_id?: string | null };
  readonly bytes: Uint8Array | undefined;
  readonly receipt: Receipt | undefined;
  readonly outcome: Caller['outcome'];
  readonly named:
    | (Omit<Named, 'current'> & { readonly current: Pick<Ruleset, 'version' | 'staleness'> | ErrorBody })
    | undefined;
  /** How many connections to the database have been lost so far. */
  readonly losses: number;
}

export interface Evaluated {
  readonly reply: string;
  readonly rulesetName: string | undefined;
  readonly outcome: Caller['outcome'];
  /** For the decision log, from work with no session. */
  readonly rows: readonly DecisionRow[];
  /** Whether its session would do as well on the event loop. */
  readonly isLight: boolean;
}

export interface ReadingJob {
  readonly kind: 'read';
  readonly bytes: Uint8Array;
  readonly route: string;
  readonly schema: { readonly properties?: object };
  /** What comes before the body in the hash of the request, if one is needed. */
  readonly call: string | undefined;
}

export type EvaluatorJob = EvaluationJob | ReadingJob | { readonly kind: 'forget'; readonly id: string };

/** What an evaluator asks of the main thread. */
export type EvaluatorRequest =
  | StorageRequest
  | { readonly step: 'files'; readonly version: string }
  | { readonly step: 'reaches'; readonly who: Identity; readonly ruleset: string }
  | { readonly step: 'warn'; readonly facts: object; readonly message: string };

const SCRIPT = new URL('./evaluator-thread.js', import.meta.url);
const STATELESS_THREADS = 4;
export const SESSION_THREADS = 4;
const MOST_HELD = 10_000;
/** Then its sessions are restored from the database again, if they are ever wanted. */
const IDLE_MS = 10 * 60_000;

export class Evaluators {
  private readonly stateless: ThreadPool<EvaluatorJob, unknown>;
  /** Each with the timer that ends it. */
  private readonly sessionThreads = new Map<Thread, NodeJS.Timeout>();
  private readonly held = new LRUCache<string, Thread>({ max: MOST_HELD });
  /** By version: the rulesets of the jobs under way, for a thread that has yet to compile one. */
  private readonly inUse = new Map<string, { readonly ruleset: Ruleset; jobs: number }>();
  private losses = 0;

  constructor(
    private readonly settings: EvaluatorSettings,
    private readonly database: Storage,
    private readonly decisionLog: DecisionLog | undefined,
    private readonly reaches: Host['reaches'],
    private readonly log: Pick<Logger, 'warn'>,
  ) {
    const handle = (request: EvaluatorRequest): unknown => this.answer(request, undefined);
    this.stateless = new ThreadPool(SCRIPT, STATELESS_THREADS, { data: settings, handle });
    database.onConnectionLost(() => this.losses++);
  }

  get sessionCount(): number {
    return this.held.size;
  }

  holds({ identity }: Caller, id: string): boolean {
    return this.held.size > 0 && this.held.has(scoped(identity.tenant, id));
  }

  /** For a session that has been deleted. */
  release(id: string): void {
    const thread = this.held.get(id);
    this.held.delete(id);
    thread?.run({ kind: 'forget', id }).catch(() => undefined);
  }

  /** Parses and checks a body that has many values. */
  async read(job: Omit<ReadingJob, 'kind'>): Promise<object> {
    const read = await this.stateless.run({ kind: 'read', ...job }, undefined, this.settings.limits);
    const { outline, requestHash } = read as { outline: object; requestHash: string | undefined };
    return withBulk(outline, { bytes: job.bytes, requestHash });
  }

  async run(
    caller: Caller,
    name: keyof Evaluations,
    request: EvaluationJob['request'],
    named: Named | undefined,
  ): Promise<string> {
    const { session_id } = request;
    const current = named?.current;
    const ruleset = current instanceof RulewellError ? undefined : current;
    const job: EvaluationJob = {
      kind: 'evaluate',
      identity: caller.identity,
      name,
      request,
      bytes: bulkOf(request)?.bytes,
      receipt: session_id ? caller.receipt() : undefined,
      outcome: caller.outcome,
      named: named && {
        ...named,
        current: ruleset
          ? { version: ruleset.version, staleness: ruleset.staleness }
          : (current as RulewellError).toJSON(),
      },
      losses: this.losses,
    };
    const use = ruleset && getOrAdd(this.inUse, ruleset.version, () => ({ ruleset, jobs: 0 }));
    if (use) use.jobs++;
    try {
      const done = (await (session_id
        ? this.inSession(scoped(caller.identity.tenant, session_id), job)
        : this.stateless.run(job, caller.abandoned(), this.settings.limits))) as Evaluated;
      caller.rulesetName ??= done.rulesetName;
      if (caller.outcome) Object.assign(caller.outcome, done.outcome);
      if (ruleset && done.rows.length > 0) this.decisionLog?.keep(ruleset);
      for (const row of done.rows) this.decisionLog?.add(row);
      return done.reply;
    } finally {
      if (use && --use.jobs === 0) this.inUse.delete(use.ruleset.version);
    }
  }

  async stop(): Promise<void> {
    await Promise.all([...this.sessionThreads.keys()].map((thread) => thread.end()));
  }

  private answer(request: EvaluatorRequest, storage: StorageServer | undefined): unknown {
    if (request.step === 'warn') return this.log.warn(request.facts, request.message);
    if (request.step === 'reaches') return this.reaches(request.who, request.ruleset);
    if (request.step !== 'files') return present(storage).answer(request);
    const { entry, files } = present(this.inUse.get(request.version)).ruleset;
    return { entry, files } satisfies RulesetFiles;
  }

  private async inSession(id: string, job: EvaluationJob): Promise<Evaluated> {
    const { limits } = this.settings;
    const holder = this.held.get(id);
    const thread = holder?.isUsable ? holder : this.freestThread();
    this.held.set(id, thread);
    this.sessionThreads.get(thread)?.refresh();
    const giveUp = (): unknown => thread.end(limitExceeded(limits, 'jobSeconds', 'unavailable'));
    const timer = setTimeout(giveUp, limits.jobSeconds * 1000);
    try {
      const done = await thread.run<Evaluated>(job);
      if (done.isLight) this.held.delete(id);
      return done;
    } catch (error) {
      // The fault may be another request's, and this one's write may have happened.
      throw thread.isUsable
        ? error
        : new RulewellError('unavailable', `the session's thread was stopped: ${messageOf(error)}`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** One slow request holds up the other sessions of its thread, so they share one only when there are many. */
  private freestThread(): Thread {
    const counts = new Map([...this.sessionThreads.keys()].map((thread) => [thread, 0]));
    for (const thread of this.held.values()) if (counts.has(thread)) counts.set(thread, (counts.get(thread) ?? 0) + 1);
    const usable = [...counts].filter(([thread]) => thread.isUsable);
    const [thread, count] = usable.sort(([a, inA], [b, inB]) => a.load - b.load || inA - inB)[0] ?? [];
    const isFree = count === 0 && thread?.load === 0;
    return thread && (isFree || usable.length >= SESSION_THREADS) ? thread : this.startThread();
  }

  private startThread(): Thread {
    const storage = new StorageServer(this.database);
    const handle = (request: EvaluatorRequest): unknown => this.answer(request, storage);
    const thread = new Thread(SCRIPT, { data: this.settings, handle });
    const retire = (): unknown => (thread.load > 0 ? timer.refresh() : thread.end());
    const timer = setTimeout(retire, IDLE_MS).unref();
    this.sessionThreads.set(thread, timer);
    void thread.ended.then(() => {
      clearTimeout(timer);
      storage.close();
      this.sessionThreads.delete(thread);
      for (const [id, holder] of [...this.held.entries()]) if (holder === thread) this.held.delete(id);
    });
    return thread;
  }
}
