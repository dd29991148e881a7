// Starts and stops everything behind the routes: the database, the rulesets and the sessions.

import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { Gate } from '../access/gate.js';
import { Signer } from '../audit/attestation.js';
import { DecisionLog } from '../audit/decision-log.js';
import { DraftRuns } from '../authoring/runs.js';
import { withinDeadline } from '../common/deadline.js';
import { hasCode, messageOf } from '../common/errors.js';
import { TaskPool } from '../jobs/pool.js';
import { Evaluators } from '../operations/evaluators.js';
import type { Services } from '../operations/services.js';
import type { Workers } from '../operations/workers.js';
import { Published } from '../registry/published.js';
import { Registry } from '../registry/registry.js';
import { StoredRulesets } from '../registry/stored.js';
import { Catalog } from '../ruleset/catalog.js';
import { Sessions } from '../session/sessions.js';
import { ConnectFailure } from '../store/connection/connect.js';
import { causeOf, Database } from '../store/database.js';
import { EmbeddedPostgres } from '../store/embedded/postgres.js';
import { FIXED_EPOCH } from '../store/epoch.js';
import { sweep } from '../store/expiry.js';
import { buildLogIndexes } from '../store/log-indexes.js';
import { migrate } from '../store/migrate.js';
import { badSetting, type Settings } from './settings.js';

const TASK_THREADS = 2;
const SIMULATION_THREADS = Math.min(Math.max(availableParallelism() - 1, 1), 4);
const POLL_MS = 250;
const CHECK_MS = 1000;
const RETRY_MS = 500;
const INDEX_RETRY_MS = 2000;
const LONGEST_INDEX_RETRY_MS = 30 * 60_000;
const LONGEST_SWEEP_SECONDS = 60;

/** Of the solver's budget. A search that needs more is done again on a thread. */
const LOOP_SHARE = 1 / 16;

export interface Backend {
  readonly services: Services;
  /** Resolves, with the reason, if the database is reached only after the start and proves unusable. */
  readonly failed: Promise<unknown>;
  stop(): Promise<void>;
}

/** What a backend has that is not its own. */
export interface Shared {
  readonly embedded?: Pick<EmbeddedPostgres, 'connection'> | undefined;
  readonly workers?: Workers;
}

/** Connects to nothing until it is used. */
export function assemble(settings: Settings, log: Logger, { embedded, workers }: Shared = {}): Services {
  const { limits, poolSize } = settings;
  const target = settings.database ?? { ways: [{ ...embedded?.connection, options: `-c ${FIXED_EPOCH}=embedded` }] };
  const database = new Database({ target, poolSize, limits, isEmbedded: embedded !== undefined });
  const rulesets = new StoredRulesets();
  const sessions = new Sessions({ database, rulesets, limits, log, isEventLoop: true });
  const decisionLog = settings.decisionLog && new DecisionLog(database, settings.decisionLog, log);
  const signer = settings.signingKey && new Signer(settings.signingKey);
  const registry = new Registry(
    new Catalog(settings.root, limits, log, workers),
    new Published(database, rulesets, workers),
  );
  const reaches = registry.reaches.bind(registry);
  const loopLimits = { ...limits, solverSteps: limits.solverSteps * LOOP_SHARE };
  const forThreads = { limits, decisionLog: settings.decisionLog, signingKey: settings.signingKey };
  return {
    database,
    sessions,
    registry,
    tasks: new TaskPool(TASK_THREADS, limits),
    simulations: new TaskPool(SIMULATION_THREADS, limits),
    provider: settings.provider,
    draftRuns: new DraftRuns(database, limits, (error) => log.error({ err: error }, 'drafting failed')),
    decisionLog,
    signer,
    limits,
    startedAt: Date.now(),
    loop: { limits: loopLimits, sessions, signer, decisionLog, reaches, timed: withinDeadline },
    evaluators: new Evaluators(forThreads, database, decisionLog, reaches, log),
    gate: new Gate(settings, database, workers),
    workers,
  };
}

/** Returns why the database cannot be reached just now, or undefined once it is open. */
async function open(database: Database, log: Logger): Promise<string | undefined> {
  try {
    if (!(await migrate(database)))
      log.warn('Postgres has fsync or synchronous_commit off, so a crash can lose acknowledged facts');
    return undefined;
  } catch (error) {
    if (hasCode(error, 'invalid_setting')) throw error;
    const cause = causeOf(error);
    if (hasCode(error, 'unavailable') && !(cause instanceof ConnectFailure && cause.isLasting)) return messageOf(cause);
    throw badSetting('DATABASE_URL', `names a database that cannot be used: ${messageOf(cause)}`);
  }
}

async function every(ms: number, signal: AbortSignal, chore: () => Promise<unknown>): Promise<never> {
  for (;;) {
    await sleep(ms, undefined, { signal });
    await chore();
  }
}

/** Compiles what is live ahead of its first request, so that it also serves while the database is down. */
async function followPublishing({ registry: { published } }: Services): Promise<void> {
  await published.refresh();
  for (const { tenant, name, active, ruleset } of published.all())
    if (active && !ruleset) published.get(tenant, name).catch(() => undefined);
}

/** What other replicas have done. With the database down, what was last seen holds. */
function follow(services: Services): Promise<unknown> {
  return Promise.allSettled([followPublishing(services), services.gate.tokens.refresh(), services.workers?.catchUp()]);
}

/** In the background, since a large log takes minutes and can be searched meanwhile. */
async function indexLog(database: Database, log: Logger, signal: AbortSignal): Promise<void> {
  for (let pauseMs = INDEX_RETRY_MS; ; await sleep(pauseMs, undefined, { signal })) {
    try {
      if (await buildLogIndexes(database, log)) return;
    } catch (error) {
      signal.throwIfAborted();
      const cause = messageOf(causeOf(error));
      log.warn({ cause }, 'indexing the decision log failed, and will be tried again');
      // A full disk or a missing right will not mend soon, and each try may read the whole log.
      pauseMs = Math.min(pauseMs * 2, LONGEST_INDEX_RETRY_MS);
    }
  }
}

async function maintain(services: Services, log: Logger, signal: AbortSignal): Promise<void> {
  const { database, limits, decisionLog } = services;
  if (!database.isOpen) {
    do await sleep(RETRY_MS, undefined, { signal });
    while ((await open(database, log)) !== undefined);
    log.info('the database answers');
  }
  const seconds = Math.min(limits.sessionSeconds || LONGEST_SWEEP_SECONDS, LONGEST_SWEEP_SECONDS);
  const warn = (error: unknown): void =>
    log.warn({ cause: messageOf(error) }, 'the clean-up failed, and will run again');
  await Promise.all([
    every(seconds * 1000, signal, () => Promise.all([sweep(database), decisionLog?.sweep()]).catch(warn)),
    every(CHECK_MS, signal, () => database.check()),
    indexLog(database, log, signal),
    // Polling works through PgBouncer, where LISTEN does not.
    every(POLL_MS, signal, () => follow(services)),
  ]);
}

export async function startBackend(settings: Settings, log: Logger, shared: Shared = {}): Promise<Backend> {
  const embedded =
    (settings.database ?? shared.embedded) ? undefined : await EmbeddedPostgres.start(settings.dataFolder, log);
  const services = assemble(settings, log, { embedded, ...shared });
  const { database, sessions } = services;
  const stopping = new AbortController();
  const stop = async (): Promise<void> => {
    stopping.abort();
    await services.draftRuns.stop();
    await sessions.turns.idle();
    await services.evaluators.stop();
    await services.decisionLog?.flush();
    await database.close();
    await embedded?.stop();
  };
  try {
    const cause = await open(database, log);
    if (cause !== undefined)
      log.warn({ cause }, 'the database does not answer or takes no writes; sessions get 503 until it does');
    else await Promise.all([database.check(), follow(services)]);
  } catch (error) {
    await stop();
    throw error;
  }
  const { provider } = services.gate;
  const warn = (error: unknown): void =>
    log.warn({ cause: messageOf(causeOf(error)) }, "the identity provider's keys could not be read again");
  if (provider) every(CHECK_MS, stopping.signal, () => provider.maintain().catch(warn)).catch(() => undefined);
  const failed = new Promise((resolve) => {
    maintain(services, log, stopping.signal).catch((error) => stopping.signal.aborted || resolve(error));
  });
  return { services, failed, stop };
}
