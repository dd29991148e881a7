// How the service is doing.
import { createHash } from 'node:crypto';
import { RulewellError } from '../common/errors.js';
import { VERSION } from '../common/version.js';
import type { Health, Status } from '../wire/health.js';
import type { Services } from './services.js';
import type { Survey } from './workers.js';

/** Anyone may ask, so all who ask at once share one query. */
const probes = new WeakMap<Services, Promise<boolean>>();

export async function readiness(services: Services): Promise<Health> {
  const probe = probes.get(services) ?? services.database.check().finally(() => probes.delete(services));
  probes.set(services, probe);
  if (await probe) return { status: 'ok' };
  throw new RulewellError('unavailable', 'the database is not available, or takes no writes');
}

/** Of the whole service, however many processes it has. */
export async function survey({ workers, registry, startedAt }: Services): Promise<Survey> {
  if (workers) return workers.survey();
  const loaded = registry.catalog
    .loaded()
    .map(({ name, serving, loadedAt }) => ({ name, version: serving?.version, at: loadedAt?.getTime() ?? 0 }));
  return { workers: 1, startedAt, loaded };
}

export async function status(services: Services): Promise<Status> {
  const { workers, startedAt, loaded } = await survey(services);
  const serving = [
    ...loaded.map(({ version }) => version),
    ...[...services.registry.published.of('').values()].map(({ active }) => active),
  ];
  const versions = [...new Set(serving)].filter(Boolean).sort();
  return {
    version: VERSION,
    loaded_at: new Date(Math.max(startedAt, ...loaded.map(({ at }) => at))).toISOString(),
    ruleset_hash: versions.length === 0 ? null : `sha256:${createHash('sha256').update(versions.join()).digest('hex')}`,
    workers,
  };
}

type Measure = readonly [name: string, help: string, read: (services: Services) => number];

export const GAUGES: readonly Measure[] = [
  ['sessions_cached', 'Sessions held in memory', ({ sessions }) => sessions.cache.size],
  [
    'sessions_cached_bytes',
    'Estimated size of the sessions held in memory',
    ({ sessions }) => sessions.cache.calculatedSize,
  ],
  ['sessions_on_threads', 'Sessions too large or slow for the event loop', ({ evaluators }) => evaluators.sessionCount],
  ['session_requests_pending', 'Session requests running or waiting', ({ sessions }) => sessions.turns.pending],
  [
    'rulesets_failing',
    'Rulesets whose files have errors',
    ({ registry }) => registry.catalog.loaded().filter(({ latest }) => !latest.ruleset).length,
  ],
  [
    'tasks_pending',
    'Checks, diagnoses, tests and simulations running or waiting',
    ({ tasks, simulations }) => tasks.load + simulations.load,
  ],
];

export const COUNTERS: readonly Measure[] = [
  ['session_restores', 'Sessions rebuilt from the database', ({ sessions }) => sessions.counts.restores],
  ['session_locks', 'Requests that had to lock their session', ({ sessions }) => sessions.counts.conflicts],
  ['session_snapshots', 'Snapshots written', ({ sessions }) => sessions.counts.snapshots],
  ['decisions_logged', 'Stateless decisions written to the log', ({ decisionLog }) => decisionLog?.counts.logged ?? 0],
  [
    'decisions_unlogged',
    'Stateless decisions that may not be in the log',
    ({ decisionLog }) => decisionLog?.counts.lost ?? 0,
  ],
];
