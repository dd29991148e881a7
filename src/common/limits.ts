// Every limit: its default, what it counts, and the refusal that names its setting.
import { type ErrorCode, RulewellError } from './errors.js';

const MIB = 1024 * 1024;

const LIMITS = {
  bodyBytes: [10 * MIB, 'bytes in a request body'],
  replyBytes: [64 * MIB, 'bytes in a reply'],
  jsonDepth: [64, 'levels of nesting in JSON'],
  yamlDepth: [128, 'levels of nesting in YAML'],
  yamlAliasNodes: [200_000, 'values repeated by YAML aliases'],
  rulesetBytes: [32 * MIB, 'bytes in a ruleset'],
  rulesetFiles: [1_000, 'files in a ruleset'],
  sourceBytes: [MIB, "bytes in a project's sources"],
  draftRounds: [4, 'rounds of drafting and repair'],
  tokens: [10_000, 'tokens in a tenant'],
  batchRequests: [10_000, 'requests in a batch'],
  requestFacts: [100_000, 'facts in a request'],
  sessionFacts: [1_000_000, 'facts in a session'],
  sessionBytes: [128 * MIB, 'bytes of data in a session'],
  sessionActivations: [1_000_000, 'matches kept in a session'],
  firings: [250_000, 'rule firings in an evaluation'],
  work: [10_000_000, 'steps of work in an evaluation'],
  recursion: [256, 'nested function calls'],
  solverSteps: [400_000, 'steps of reasoning'],
  proofSteps: [4_000_000, 'steps of reasoning about arithmetic'],
  forks: [10_000, 'ways to complete a request'],
  samples: [5_000_000, 'draws in a simulation'],
  simulatedValues: [25_000_000, 'draws times outputs in a simulation'],
  agents: [1_000_000, 'agents at once'],
  ticks: [100_000, 'ticks in a run'],
  agentTicks: [1_000_000_000, 'agents times ticks times runs in a simulation'],
  tickEvents: [2_000_000, 'events in one tick'],
  seriesPoints: [500_000, 'ticks times measures in a series'],
  jobSeconds: [60, 'seconds for a check, diagnosis, test or simulation'],
  pendingJobs: [32, 'checks, diagnoses, tests or simulations waiting at once'],
  pendingRequests: [2_000, 'requests waiting at once'],
  queueSeconds: [5, 'seconds of waiting for a turn'],
  cachedSessions: [20_000, 'sessions kept in memory'],
  cacheBytes: [256 * MIB, 'bytes of sessions kept in memory'],
  requestSeconds: [30, 'seconds to send a request'],
  databaseSeconds: [3, 'seconds of waiting for the database'],
} as const;

export type LimitName = keyof typeof LIMITS;
/** `sessionSeconds` is how long an idle session lives; 0 is for ever. */
export type Limits = Readonly<Record<LimitName | 'sessionSeconds', number>>;

const DEFAULT_SESSION_SECONDS = 1800;

const LIMIT_NAMES = Object.keys(LIMITS) as LimitName[];

export function limitsFrom(
  choose: (name: LimitName, standard: number) => number,
  sessionSeconds = DEFAULT_SESSION_SECONDS,
): Limits {
  return Object.fromEntries([
    ...LIMIT_NAMES.map((name) => [name, choose(name, LIMITS[name][0])]),
    ['sessionSeconds', sessionSeconds],
  ]);
}

export const DEFAULT_LIMITS: Limits = limitsFrom((_name, standard) => standard);

/** For data that was accepted once: lowering a limit must not lock anyone out of it. */
export const NO_LIMITS: Limits = limitsFrom(() => Number.POSITIVE_INFINITY);

export function settingOf(name: LimitName): string {
  return `RULEWELL_MAX_${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

export function describeLimit(limits: Limits, name: LimitName): string {
  return `more than ${limits[name]} ${LIMITS[name][1]} (${settingOf(name)})`;
}

export function limitExceeded(limits: Limits, name: LimitName, code: ErrorCode = 'limit_exceeded'): RulewellError {
  return new RulewellError(code, describeLimit(limits, name));
}
