// An evaluator: does on a thread, with no deadline, what the event loop could not finish.

import { workerData } from 'node:worker_threads';
import { Signer } from '../audit/attestation.js';
import { DecisionLog, rowOf } from '../audit/decision-log.js';
import { getOrAdd } from '../common/collections.js';
import { RulewellError } from '../common/errors.js';
import { serveJob, yieldToEventLoop } from '../common/threads.js';
import { StoredRulesets } from '../registry/stored.js';
import type { RulesetFiles } from '../ruleset/load.js';
import type { Named } from '../session/requests.js';
import { isSmall, Sessions } from '../session/sessions.js';
import { scoped } from '../store/database.js';
import type { DecisionRow } from '../store/decisions.js';
import { RemoteStorage } from '../store/remote.js';
import { filledIn, outlineOf } from '../wire/bulk.js';
import { parseJson, requestHashOf } from '../wire/json.js';
import { validatorOf } from '../wire/validate.js';
import { distantCaller } from './caller.js';
import { type AnyEvaluation, EVALUATIONS, type Host } from './evaluations.js';
import {
  type Evaluated,
  type EvaluationJob,
  type EvaluatorJob,
  type EvaluatorRequest,
  type EvaluatorSettings,
  type ReadingJob,
  SESSION_THREADS,
} from './evaluators.js';

/** A session whose request took less than this goes back to the event loop, if it is small. */
const LIGHT_MS = 10;
/** The main thread ends this one if its caller goes. */

const { limits, decisionLog: logSettings, signingKey } = workerData as EvaluatorSettings;
const ask = <Result>(request: EvaluatorRequest): Promise<Result> => main.ask(request);
const log = {
  warn: (facts: unknown, message = ''): void => void ask({ step: 'warn', facts: facts as object, message }),
};

const database = new RemoteStorage(ask);
const rulesets = new StoredRulesets();
const sessions = new Sessions({
  database,
  rulesets,
  limits: { ...limits, cacheBytes: Math.ceil(limits.cacheBytes / SESSION_THREADS) },
  log,
});
const sessionLog = logSettings && new DecisionLog(database, logSettings, log);
const signer = signingKey && new Signer(signingKey);
const validators = new Map<string, ReturnType<typeof validatorOf>>();
let lossesSeen = 0;

function read({ bytes, route, schema, call }: ReadingJob): object {
  const body = parseJson(bytes, limits);
  const misfit = getOrAdd(validators, route, () => validatorOf(schema))(body);
  if (misfit) throw misfit;
  const outline = outlineOf(body as Record<string, unknown>, Object.keys(schema.properties ?? {}), limits);
  return { outline, requestHash: call && requestHashOf(call, body) };
}

async function namedHere({ current, ...rest }: NonNullable<EvaluationJob['named']>): Promise<Named> {
  if ('error' in current) {
    const { error, detail, ...extras } = current;
    return { ...rest, current: new RulewellError(error, detail, extras) };
  }
  const { version, staleness } = current;
  const ruleset = await rulesets.from(version, () => ask<RulesetFiles>({ step: 'files', version }));
  return { ...rest, current: staleness ? { ...ruleset, staleness } : ruleset };
}

async function evaluate({
  identity,
  name,
  request,
  bytes,
  receipt,
  outcome,
  named,
  losses,
}: EvaluationJob): Promise<Evaluated> {
  if (losses > lossesSeen) database.noteLoss();
  lossesSeen = losses;
  const id = request.session_id && scoped(identity.tenant, request.session_id);
  const rows: DecisionRow[] = [];
  const statelessLog: Host['decisionLog'] = logSettings && {
    rowOf: (decided, reply) => rowOf(logSettings, decided, reply),
    add: (row) => rows.push(row),
  };
  let busyMs = 0;
  const timed = <T>(work: () => T): T => {
    const startedAt = performance.now();
    const result = work();
    busyMs += performance.now() - startedAt;
    return result;
  };
  const host: Host = {
    limits,
    sessions,
    signer,
    decisionLog: id ? sessionLog : statelessLog,
    reaches: (who, ruleset) => ask({ step: 'reaches', who, ruleset }),
    timed,
  };
  const caller = distantCaller({ identity, outcome, receipt });
  const reply = await (EVALUATIONS[name] as AnyEvaluation)(
    host,
    caller,
    filledIn(request, bytes),
    named && (await namedHere(named)),
  );
  // This thread may be ended at any time, and the log must not lose the version that its entry names.
  if (id) await sessionLog?.flush();
  const session = id ? sessions.cache.peek(id) : undefined;
  const isLight = busyMs < LIGHT_MS && (session === undefined || isSmall(session));
  return { reply, rulesetName: caller.rulesetName, outcome, rows, isLight };
}

function perform(job: EvaluatorJob): unknown {
  if (job.kind === 'forget') return sessions.cache.delete(job.id);
  return job.kind === 'read' ? read(job) : evaluate(job);
}

yieldToEventLoop();
const main = serveJob(perform);
