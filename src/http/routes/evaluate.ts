// POST /v1/evaluate, alone and in a batch.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Decided } from '../../audit/decision-log.js';
import { hasCode, RulewellError } from '../../common/errors.js';
import { type Limits, limitExceeded } from '../../common/limits.js';
import { finishPolitely, type Steps } from '../../common/steps.js';
import { splitName } from '../../registry/registry.js';
import { decide, startRun } from '../../ruleset/decide.js';
import type { Ruleset } from '../../ruleset/load.js';
import { Answers } from '../../ruleset/state.js';
import { evaluateIn, type Named } from '../../session/operations.js';
import type { Performed } from '../../session/sessions.js';
import { BatchReply, BatchRequest, Decision, EvaluateRequest, Question } from '../../wire/evaluate.js';
import { WriteHeaders } from '../../wire/memory.js';
import { EVALUATE_KEYS, QUESTION_KEYS, unknownKeyWarnings, validatorOf } from '../../wire/validate.js';
import { serialise } from '../body.js';
import type { Services } from '../context.js';
import { whenFinished } from '../deciding.js';
import { addRoute, receiptOf } from '../route.js';

const checkQuestion = validatorOf(Question);
/** How many of a batch's requests are decided, signed and written out in one go. */
const BATCH_PART = 256;

/** `current` is what the request's name stands for now. */
function withWarnings(decision: Decision, current: Ruleset | undefined, warnings: string[] | undefined): Decision {
  const staleness = current?.version === decision.ruleset_version ? current.staleness : undefined;
  if (warnings || staleness) decision.warnings = [staleness ?? [], warnings ?? [], decision.warnings ?? []].flat();
  return decision;
}

function decideAlone(
  limits: Limits,
  name: string,
  ruleset: Ruleset,
  question: Question,
  warnings: string[] | undefined,
): Decided {
  const run = startRun(limits);
  return {
    name,
    ruleset,
    clock: run.now,
    question,
    decision: withWarnings(decide(run, ruleset, question), ruleset, warnings),
  };
}

function evaluateAlone(
  services: Services,
  request: FastifyRequest,
  name: string,
  ruleset: Ruleset,
  warnings: string[] | undefined,
): string | Promise<string> {
  const { limits, decisionLog } = services;
  const body = request.body as EvaluateRequest;
  request.rulesetName = name;
  const decided = decideAlone(services.loopLimits, name, ruleset, body, warnings);
  return whenFinished(services, decided, body, () => {
    const reply = serialise(decided.decision, limits);
    if (!body.dry_run) decisionLog?.add(decisionLog.rowOf(decided, reply));
    return reply;
  });
}

async function lookUp({ registry }: Services, given: string): Promise<Named> {
  const [name, pinned] = splitName(given);
  try {
    return { name, pinned, current: await registry.get(given) };
  } catch (error) {
    if (hasCode(error, 'ruleset_not_found', 'invalid_ruleset')) return { name, pinned, current: error };
    throw error;
  }
}

async function evaluateInSession(
  services: Services,
  request: FastifyRequest,
  id: string,
  warnings: string[] | undefined,
): Promise<string> {
  const { limits, registry, sessions, decisionLog } = services;
  const body = request.body as EvaluateRequest;
  // A replica that has not yet heard of a new version would move the session back.
  if (body.upgrade) await registry.published.refresh();
  const ready = registry.ready(body.ruleset);
  const named: Named = ready ? { name: body.ruleset, current: ready } : await lookUp(services, body.ruleset);
  const { name, current } = named;
  if (!(current instanceof RulewellError)) request.rulesetName = name;
  return sessions.run({
    id,
    isDryRun: body.dry_run === true,
    receipt: body.dry_run ? undefined : receiptOf(request),
    origin: current instanceof RulewellError ? current : { name, ruleset: current },
    perform(session) {
      const run = startRun(services.loopLimits);
      const [decision, successor] = evaluateIn(run, session, named, body);
      const { ruleset, state } = successor ?? session;
      const needsAll = decisionLog !== undefined || decision.exact === false;
      const question = needsAll && state instanceof Answers ? { ...body, inputs: state.inputs } : body;
      const decided = {
        name,
        ruleset,
        clock: run.now,
        question,
        sessionId: id,
        decision: withWarnings(decision, current instanceof RulewellError ? undefined : current, warnings),
      };
      return whenFinished(services, decided, body, (): Performed => {
        const reply = serialise(decision, limits);
        return { reply, successor, logged: decisionLog?.rowOf(decided, reply) };
      });
    },
  });
}

/** Each request has its own budget, so a long batch pauses for others. */
function* decideEach(
  limits: Limits,
  name: string,
  ruleset: Ruleset,
  requests: readonly Question[],
  isWanted: () => boolean,
): Steps<(Decided | RulewellError)[]> {
  const results: (Decided | RulewellError)[] = [];
  for (const question of requests) {
    if (!isWanted()) throw new RulewellError('invalid_request', 'the client went away');
    try {
      results.push(
        checkQuestion(question) ??
          decideAlone(limits, name, ruleset, question, unknownKeyWarnings(question, QUESTION_KEYS)),
      );
    } catch (error) {
      if (!(error instanceof RulewellError)) throw error;
      results.push(error);
    }
    yield;
  }
  return results;
}

async function evaluateBatch(
  services: Services,
  request: FastifyRequest,
  { ruleset: given, requests }: BatchRequest,
): Promise<string> {
  const { limits, registry, decisionLog, signer } = services;
  if (requests.length > limits.batchRequests) throw limitExceeded(limits, 'batchRequests');
  const [[name], ruleset] = [splitName(given), await registry.get(given)];
  request.rulesetName = name;
  const parts: string[] = [];
  const toLog: Decided[] = [];
  let size = 0;
  for (let start = 0; start < requests.length; start += BATCH_PART) {
    const results = await finishPolitely(
      decideEach(
        services.loopLimits,
        name,
        ruleset,
        requests.slice(start, start + BATCH_PART),
        () => !request.socket.destroyed,
      ),
    );
    const decided = results.filter((result): result is Decided => !(result instanceof RulewellError));
    for (const item of decided)
      if (signer || item.decision.exact === false) await whenFinished(services, item, item.question, () => undefined);
    if (decisionLog) toLog.push(...decided);
    parts.push(
      serialise(
        results.map((result) => (result instanceof RulewellError ? result : result.decision)),
        limits,
      ).slice(1, -1),
    );
    size += parts.at(-1)?.length ?? 0;
    if (size > limits.replyBytes) throw limitExceeded(limits, 'replyBytes');
    if (start + BATCH_PART < requests.length) await nextTurn();
  }
  for (const item of toLog) decisionLog?.add(decisionLog.rowOf(item, JSON.stringify(item.decision)));
  return `{"items":[${parts.join()}],"count":${requests.length}}`;
}

export function evaluateRoutes(scope: FastifyInstance, services: Services): void {
  const { registry } = services;

  addRoute(scope, {
    call: 'POST /v1/evaluate',
    name: 'evaluate',
    tag: 'Decide',
    summary: 'Decide, with or without a session',
    body: EvaluateRequest,
    headers: WriteHeaders,
    reply: Decision,
    handle(request) {
      const body: EvaluateRequest = request.body;
      const warnings = unknownKeyWarnings(body, EVALUATE_KEYS);
      if (body.session_id) return evaluateInSession(services, request, body.session_id, warnings);
      const ready = registry.ready(body.ruleset);
      if (ready) return evaluateAlone(services, request, body.ruleset, ready, warnings);
      return registry
        .get(body.ruleset)
        .then((ruleset) => evaluateAlone(services, request, splitName(body.ruleset)[0], ruleset, warnings));
    },
  });

  addRoute(scope, {
    call: 'POST /v1/evaluate/batch',
    name: 'evaluateBatch',
    tag: 'Decide',
    summary: 'Decide many independent requests',
    body: BatchRequest,
    reply: BatchReply,
    handle: (request) => evaluateBatch(services, request, request.body),
  });
}
