// POST /v1/evaluate, alone and in a batch.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { hasCode, RulewellError } from '../../common/errors.js';
import { type Limits, limitExceeded } from '../../common/limits.js';
import { finishPolitely, type Steps } from '../../common/steps.js';
import { decide, startRun } from '../../ruleset/decide.js';
import { normalPath } from '../../ruleset/files/jail.js';
import type { Ruleset } from '../../ruleset/load.js';
import { evaluateIn, type Named } from '../../session/operations.js';
import { BatchReply, BatchRequest, Decision, EvaluateRequest, Question } from '../../wire/evaluate.js';
import { WriteHeaders } from '../../wire/memory.js';
import { EVALUATE_KEYS, QUESTION_KEYS, unknownKeyWarnings, validatorOf } from '../../wire/validate.js';
import { serialise } from '../body.js';
import type { Services } from '../context.js';
import { addRoute, receiptOf } from '../route.js';

const checkQuestion = validatorOf(Question);

function withWarnings(decision: Decision, warnings: string[] | undefined): Decision {
  if (warnings) decision.warnings = [...warnings, ...(decision.warnings ?? [])];
  return decision;
}

async function lookUp({ catalog }: Services, given: string): Promise<Named> {
  const name = normalPath(given);
  try {
    return { name, current: await catalog.get(name) };
  } catch (error) {
    if (hasCode(error, 'ruleset_not_found', 'invalid_ruleset')) return { name, current: error };
    throw error;
  }
}

async function evaluateInSession(
  services: Services,
  request: FastifyRequest & { body: EvaluateRequest },
  id: string,
  warnings: string[] | undefined,
): Promise<string> {
  const { limits, catalog, sessions } = services;
  const body: EvaluateRequest = request.body;
  const ready = catalog.ready(body.ruleset);
  const named = ready ? { name: body.ruleset, current: ready } : await lookUp(services, body.ruleset);
  const { name, current } = named;
  if (!(current instanceof RulewellError)) request.rulesetName = name;
  return sessions.run({
    id,
    isDryRun: body.dry_run === true,
    receipt: body.dry_run ? undefined : receiptOf(request),
    origin: current instanceof RulewellError ? current : { name, ruleset: current },
    perform(session) {
      const [decision, successor] = evaluateIn(startRun(limits), session, named, body);
      return { reply: serialise(withWarnings(decision, warnings), limits), successor };
    },
  });
}

function batchItem(ruleset: Ruleset, question: Question, limits: Limits): Decision | RulewellError {
  try {
    const misfit = checkQuestion(question);
    if (misfit) return misfit;
    const warnings = unknownKeyWarnings(question, QUESTION_KEYS);
    return withWarnings(decide(startRun(limits), ruleset, question), warnings);
  } catch (error) {
    if (error instanceof RulewellError) return error;
    throw error;
  }
}

/** Each request has its own budget, so a long batch pauses for others and stops if its client has gone. */
function* decideAll(ruleset: Ruleset, requests: Question[], limits: Limits, isWanted: () => boolean): Steps<string> {
  const items: string[] = [];
  let size = 0;
  for (const question of requests) {
    const item = serialise(batchItem(ruleset, question, limits), limits);
    size += item.length;
    if (size > limits.replyBytes) throw limitExceeded(limits, 'replyBytes');
    if (!isWanted()) throw new RulewellError('invalid_request', 'the client went away');
    items.push(item);
    yield;
  }
  return `{"items":[${items.join()}],"count":${items.length}}`;
}

export function evaluateRoutes(scope: FastifyInstance, services: Services): void {
  const { catalog, limits } = services;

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
      const answer = (ruleset: Ruleset): Decision => {
        request.rulesetName = body.ruleset;
        return withWarnings(decide(startRun(limits), ruleset, body), warnings);
      };
      const ready = catalog.ready(body.ruleset);
      return ready ? answer(ready) : catalog.get(body.ruleset).then(answer);
    },
  });

  addRoute(scope, {
    call: 'POST /v1/evaluate/batch',
    name: 'evaluateBatch',
    tag: 'Decide',
    summary: 'Decide many independent requests',
    body: BatchRequest,
    reply: BatchReply,
    async handle(request) {
      const body: BatchRequest = request.body;
      if (body.requests.length > limits.batchRequests) throw limitExceeded(limits, 'batchRequests');
      const ruleset = await catalog.get(body.ruleset);
      request.rulesetName = body.ruleset;
      return finishPolitely(decideAll(ruleset, body.requests, limits, () => !request.socket.destroyed));
    },
  });
}
