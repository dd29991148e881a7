// How the service is doing.
import { createHash } from 'node:crypto';
import { RulewellError } from '../common/errors.js';
import { VERSION } from '../common/version.js';
import type { Health, Status } from '../wire/health.js';
import type { Services } from './services.js';
import type { Loaded } from './workers.js';

/** Anyone may ask, so all who ask at once share one query. */
const probes = new WeakMap<Services, Promise<boolean>>();

export async function readiness(services: Services): Promise<Health> {
  const probe = probes.get(services) ?? services.database.check().finally(() => probes.delete(services));
  probes.set(services, probe);
  if (await probe) return { status: 'ok' };
  throw new RulewellError('unavailable', 'the database is not available, or takes no writes');
}

export function loadedOf({ registry }: Services): Loaded[] {
  return registry.catalog
    .loaded()
    .map(({ name, serving, loadedAt }) => ({ name, version: serving?.version, at: loadedAt?.getTime() ?? 0 }));
}

export async function status(services: Services): Promise<Status> {
  const { workers, startedAt, loaded } = (await services.workers?.survey()) ?? {
    workers: 1,
    startedAt: services.startedAt,
    loaded: loadedOf(services),
  };
  // Each worker loads a ruleset when it needs it, so the last to do so has seen the newest files.
  const entries = [...new Map(loaded.toSorted((a, b) => a.at - b.at).map((entry) => [entry.name, entry])).values()];
  const serving = [
    ...entries.map(({ version }) => version),
    ...[...services.registry.published.of('').values()].map(({ active }) => active),
  ];
  const versions = [...new Set(serving)].filter(Boolean).sort();
  return {
    version: VERSION,
    loaded_at: new Date(Math.max(startedAt, ...entries.map(({ at }) => at))).toISOString(),
    ruleset_hash: versions.length === 0 ? null : `sha256:${createHash('sha256').update(versions.join()).digest('hex')}`,
    workers,
  };
}

/** The figures of several workers are added, unless `overWorkers` says otherwise. */
type Measure = readonly [name: string, help: string, read: (services: Services) => number, overWorkers?: 'max'];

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
    'max',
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
