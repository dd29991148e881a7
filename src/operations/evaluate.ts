// Deciding, and working on a session's memory. Each starts on the event loop, and moves to a thread if it is heavy.

import { TOO_LONG_FOR_LOOP } from '../common/deadline.js';
import { hasCode } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { splitName } from '../registry/registry.js';
import type { Named } from '../session/requests.js';
import { scoped } from '../store/database.js';
import { bulkOf, isBulky, withBulk } from '../wire/bulk.js';
import type { BatchRequest, EvaluateRequest } from '../wire/evaluate.js';
import { serialise } from '../wire/json.js';
import type { AssertRequest, FilterRequest } from '../wire/memory.js';
import type { ExpressionRequest } from '../wire/rulesets.js';
import { type Caller, distantCaller } from './caller.js';
import {
  type AnyEvaluation,
  type DefinitionKind,
  EVALUATIONS,
  type Evaluations,
  type Found,
  sessionFor,
} from './evaluations.js';
import type { Services } from './services.js';
import type { Handback, Handover } from './workers.js';

/** JSON text. A promise is made only if there is something to wait for. */
export type Reply = string | Promise<string>;

function performHere(
  { loop, evaluators }: Services,
  caller: Caller,
  name: keyof Evaluations,
  request: Handover['request'],
  named?: Named,
): Reply {
  const onThread = (error: unknown): Promise<string> => {
    if (error !== TOO_LONG_FOR_LOOP) throw error;
    return evaluators.run(caller, name, request, named);
  };
  if (isBulky(request) || (request.session_id && evaluators.holds(caller, request.session_id)))
    return onThread(TOO_LONG_FOR_LOOP);
  try {
    const reply = (EVALUATIONS[name] as AnyEvaluation)(loop, caller, request, named);
    return typeof reply === 'string' ? reply : reply.catch(onThread);
  } catch (error) {
    return onThread(error);
  }
}

/** Any worker would answer rightly, but two that took turns at a session would each have to catch up every time. */
function perform<Name extends keyof Evaluations>(
  services: Services,
  caller: Caller,
  name: Name,
  request: Parameters<Evaluations[Name]>[2] & Handover['request'],
  named?: Named,
): Reply {
  const { workers } = services;
  const keeper = request.session_id && workers?.keeperOf(scoped(caller.identity.tenant, request.session_id));
  if (!workers || !keeper) return performHere(services, caller, name, request, named);
  const { identity, outcome } = caller;
  const call = { identity, name, request, bulk: bulkOf(request), receipt: caller.receipt(), outcome };
  return workers.handOver(keeper, call).then((done) => {
    if (done === undefined) return performHere(services, caller, name, request, named);
    caller.rulesetName ??= done.rulesetName;
    if (outcome) Object.assign(outcome, done.outcome);
    return done.reply;
  });
}

/** The other end of a handover. */
export async function takeOver(services: Services, call: Handover): Promise<Handback> {
  const { name, bulk, outcome } = call;
  const caller = distantCaller(call);
  const request = bulk ? withBulk(call.request, bulk) : call.request;
  const reply = await (name === 'evaluateInSession'
    ? evaluate(services, caller, request as EvaluateRequest)
    : performHere(services, caller, name, request));
  return { reply, rulesetName: caller.rulesetName, outcome };
}

async function find({ registry }: Services, caller: Caller, given: string): Promise<Found> {
  const [[name, pinned], current] = [splitName(given), await registry.get(caller.identity, given)];
  caller.rulesetName = name;
  return { name, pinned, current };
}

function findAtOnce({ registry }: Services, caller: Caller, name: string): Found | undefined {
  const current = registry.ready(caller.identity, name);
  if (current) caller.rulesetName = name;
  return current && { name, current };
}

/** A session that has its own version does not need the ruleset to load. */
async function findForSession(
  services: Services,
  caller: Caller,
  { ruleset, upgrade }: EvaluateRequest,
): Promise<Named> {
  // A replica that has not yet heard of a new version would move the session back.
  if (upgrade) await services.registry.published.refresh();
  try {
    return await find(services, caller, ruleset);
  } catch (error) {
    const [name, pinned] = splitName(ruleset);
    if (hasCode(error, 'ruleset_not_found', 'invalid_ruleset')) return { name, pinned, current: error };
    throw error;
  }
}

export function evaluate(services: Services, caller: Caller, request: EvaluateRequest): Reply {
  const name = request.session_id ? 'evaluateInSession' : 'evaluateStateless';
  const found = request.upgrade ? undefined : findAtOnce(services, caller, request.ruleset);
  if (found) return perform(services, caller, name, request, found);
  const finding = request.session_id
    ? findForSession(services, caller, request)
    : find(services, caller, request.ruleset);
  return finding.then((named) => perform(services, caller, name, request, named));
}

export async function evaluateBatch(services: Services, caller: Caller, request: BatchRequest): Promise<string> {
  if (request.requests.length > services.limits.batchRequests) throw limitExceeded(services.limits, 'batchRequests');
  await services.gate.rates.spend(caller.identity, request.requests.length, 1);
  return perform(services, caller, 'evaluateBatch', request, await find(services, caller, request.ruleset));
}

export function evaluateExpression(services: Services, caller: Caller, request: ExpressionRequest): Reply {
  return perform(services, caller, 'expression', request);
}

export function assertFact(services: Services, caller: Caller, request: AssertRequest): Reply {
  return perform(services, caller, 'assertFact', request);
}

export function queryFacts(services: Services, caller: Caller, request: FilterRequest): Reply {
  return perform(services, caller, 'query', request);
}

export function retractFacts(services: Services, caller: Caller, request: FilterRequest): Reply {
  return perform(services, caller, 'retract', request);
}

export function listDefinitions(services: Services, caller: Caller, session_id: string, kind: DefinitionKind): Reply {
  return perform(services, caller, 'listDefinitions', { session_id, kind });
}

export async function describeSession(services: Services, caller: Caller, session_id: string): Promise<string> {
  const expiry = await services.sessions.expiryOf(sessionFor(services.loop, caller, session_id).id);
  return perform(services, caller, 'describeSession', { session_id, expires_at: expiry?.toISOString() ?? null });
}

export function deleteSession(
  { sessions, evaluators, limits, loop }: Services,
  caller: Caller,
  id: string,
): Promise<string> {
  const session = sessionFor(loop, caller, id);
  evaluators.release(session.id);
  return sessions.delete({ ...session, receipt: caller.receipt() }, serialise({ deleted: true }, limits));
}
