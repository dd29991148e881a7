// The work of each request that evaluates, which is the same on the event loop and on a thread.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Identity, outOfReach } from '../access/identity.js';
import type { Signer } from '../audit/attestation.js';
import type { Decided, DecisionLog } from '../audit/decision-log.js';
import { pace } from '../common/deadline.js';
import { RulewellError } from '../common/errors.js';
import { withOtherFaults } from '../common/faults.js';
import type { JsonObject } from '../common/json.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { SLICE_MS } from '../common/steps.js';
import { decide, startRun } from '../decide/decide.js';
import { checksOfFact } from '../decide/fact-errors.js';
import { Answers } from '../decide/state.js';
import { evaluateExpression } from '../expression/feel/standalone.js';
import type { Run } from '../expression/run.js';
import type { Program } from '../rules/program.js';
import { dataOf } from '../rules/template.js';
import type { Ruleset } from '../ruleset/load.js';
import type { LiveSession } from '../session/live.js';
import { assertIn, evaluateIn, type Named, retractIn, selectIn } from '../session/requests.js';
import type { Operation, Performed, Sessions } from '../session/sessions.js';
import { scoped } from '../store/database.js';
import type { DecisionRow } from '../store/decisions.js';
import { type BatchRequest, type Decision, type EvaluateRequest, Question } from '../wire/evaluate.js';
import { isReplyTooLarge, serialise } from '../wire/json.js';
import type * as memory from '../wire/memory.js';
import type { ExpressionRequest } from '../wire/rulesets.js';
import { listed } from '../wire/shapes.js';
import { EVALUATE_KEYS, QUESTION_KEYS, unknownKeyWarnings, validatorOf } from '../wire/validate.js';
import type { Caller } from './caller.js';
import { noteOutcome, type Outcome } from './outcome.js';

/** Where an evaluation runs. */
export interface Host {
  readonly limits: Limits;
  readonly sessions: Sessions;
  readonly signer: Signer | undefined;
  readonly decisionLog: Pick<DecisionLog, 'rowOf' | 'add'> | undefined;
  reaches(who: Identity, ruleset: string): Promise<boolean>;
  /** Runs each stretch of synchronous work. */
  timed<T>(work: () => T): T;
}

/** For what has no session, and so needs its ruleset as it is now. */
export type Found = Named & { readonly current: Ruleset };

type Maybe<T> = T | Promise<T>;

const checkQuestion = validatorOf(Question);

/** `current` is what the request's name stands for now. */
function withWarnings(decision: Decision, { current }: Named, warnings: string[] | undefined): Decision {
  const isCurrent = !(current instanceof RulewellError) && current.version === decision.ruleset_version;
  const staleness = isCurrent ? current.staleness : undefined;
  if (warnings || staleness) decision.warnings = [staleness ?? [], warnings ?? [], decision.warnings ?? []].flat();
  return decision;
}

function written({ limits, decisionLog }: Host, decided: Decided): Performed {
  const reply = serialise(decided.decision, limits);
  return { reply, logged: decided.isDryRun ? undefined : decisionLog?.rowOf(decided, reply) };
}

/** Signs a decision and writes it out. With no signer, no promise is made. `request` is the body as it was sent. */
function finished(host: Host, decided: Decided, request: object, outcome?: Outcome): Maybe<Performed> {
  noteOutcome(outcome, decided);
  if (host.signer === undefined) return written(host, decided);
  return host.signer.sign(decided, request).then((token) => {
    decided.decision.attestation_token = token;
    return host.timed(() => written(host, decided));
  });
}

function decideStateless(
  host: Host,
  by: Identity,
  found: Found,
  question: Question,
  keys: Set<string>,
  isDryRun: boolean,
  outcome?: Outcome,
): Maybe<Performed> {
  return host.timed(() => {
    const { name, current: ruleset } = found;
    const warnings = unknownKeyWarnings(question, keys);
    const run = startRun(host.limits);
    const decision = withWarnings(decide(run, ruleset, question), found, warnings);
    return finished(host, { by, name, ruleset, clock: run.now, question, decision, isDryRun }, question, outcome);
  });
}

function logged({ decisionLog }: Host, { reply, logged: row }: Performed): string {
  if (row) decisionLog?.add(row);
  return reply;
}

function evaluateStateless(host: Host, caller: Caller, request: EvaluateRequest, found: Found): Maybe<string> {
  const performed = decideStateless(
    host,
    caller.identity,
    found,
    request,
    EVALUATE_KEYS,
    request.dry_run === true,
    caller.outcome,
  );
  return performed instanceof Promise ? performed.then((done) => logged(host, done)) : logged(host, performed);
}

/** A bad request has its error in the place of its reply. */
function itemOf(host: Host, by: Identity, found: Found, question: Question): Maybe<Performed> {
  const refused = (error: unknown): Performed => {
    if (!(error instanceof RulewellError) || isReplyTooLarge(error)) throw error;
    return { reply: JSON.stringify(error) };
  };
  try {
    const misfit = checkQuestion(question);
    const performed = misfit ? refused(misfit) : decideStateless(host, by, found, question, QUESTION_KEYS, false);
    return performed instanceof Promise ? performed.catch(refused) : performed;
  } catch (error) {
    return refused(error);
  }
}

/** Each reply becomes text at once, so that no more is held than the limit on the whole. */
async function evaluateBatch(host: Host, caller: Caller, { requests }: BatchRequest, found: Found): Promise<string> {
  const { limits, decisionLog } = host;
  if (caller.outcome) Object.assign(caller.outcome, { version: found.current.version, count: requests.length });
  const replies: string[] = [];
  const rows: DecisionRow[] = [];
  let bytes = 0;
  let pauseAt = performance.now() + SLICE_MS;
  for (const question of requests) {
    const item = itemOf(host, caller.identity, found, question);
    const { reply, logged: row } = item instanceof Promise ? await item : item;
    bytes += Buffer.byteLength(reply) + 1;
    if (bytes > limits.replyBytes) throw limitExceeded(limits, 'replyBytes');
    replies.push(reply);
    if (row) rows.push(row);
    if (performance.now() < pauseAt) continue;
    await nextTurn();
    caller.abandoned().throwIfAborted();
    pauseAt = performance.now() + SLICE_MS;
  }
  for (const row of rows) decisionLog?.add(row);
  return `{"items":[${replies.join()}],"count":${requests.length}}`;
}

/** In the caller's own tenant, and only if its ruleset is one that the caller may use. */
export function sessionFor(host: Host, { identity }: Caller, id: string): Pick<Operation, 'id' | 'admit'> {
  return {
    id: scoped(identity.tenant, id),
    admit: identity.rulesets && (async (name) => ((await host.reaches(identity, name)) ? undefined : outOfReach())),
  };
}

function evaluateInSession(host: Host, caller: Caller, request: EvaluateRequest, named: Named): Promise<string> {
  const { name, current } = named;
  const sessionId = request.session_id as string;
  const isDryRun = request.dry_run === true;
  const warnings = unknownKeyWarnings(request, EVALUATE_KEYS);
  const perform = (session: LiveSession): Maybe<Performed> => {
    const run = startRun(host.limits);
    const [answer, successor] = evaluateIn(run, session, named, request);
    const { ruleset, state } = successor ?? session;
    const question =
      (host.decisionLog || caller.outcome) && state instanceof Answers ? { ...request, inputs: state.inputs } : request;
    const decision = withWarnings(answer, named, warnings);
    const performed = finished(
      host,
      { by: caller.identity, name, ruleset, clock: run.now, question, sessionId, decision, isDryRun },
      request,
      caller.outcome,
    );
    return successor ? Promise.resolve(performed).then((done) => ({ ...done, successor })) : performed;
  };
  return host.sessions.run({
    ...sessionFor(host, caller, sessionId),
    isDryRun,
    receipt: isDryRun ? undefined : caller.receipt(),
    origin: current instanceof RulewellError ? current : { name, ruleset: current },
    perform: (session) => host.timed(() => perform(session)),
  });
}

/** The parser cannot be stopped once it has begun. */
const PARSING_STEPS_PER_CHARACTER = 1000;

function expression(host: Host, _caller: Caller, { expression: text, inputs = {} }: ExpressionRequest): string {
  return host.timed(() => {
    pace(text.length * PARSING_STEPS_PER_CHARACTER);
    return serialise(evaluateExpression(startRun(host.limits), text, inputs), host.limits);
  });
}

interface InSession {
  readonly session_id: string;
}

/** An operation on a session that is there. Only one that `writes` looks at an idempotency key. */
function onSession<Request extends InSession>(
  use: 'writes' | 'reads' | 'peeks',
  answer: (run: Run, session: LiveSession, request: Request) => object,
): (host: Host, caller: Caller, request: Request) => Promise<string> {
  return (host, caller, request) => {
    const perform: Operation['perform'] = (session) => {
      caller.rulesetName = session.name;
      if (caller.outcome) caller.outcome.version = session.ruleset.version;
      return host.timed(() => ({ reply: serialise(answer(startRun(host.limits), session, request), host.limits) }));
    };
    const receipt = use === 'writes' ? caller.receipt() : undefined;
    return host.sessions.run({
      ...sessionFor(host, caller, request.session_id),
      receipt,
      isDryRun: use === 'peeks',
      perform,
    });
  };
}

function assertFact(run: Run, session: LiveSession, request: memory.AssertRequest): memory.AssertReply {
  const { program } = session.ruleset;
  try {
    assertIn(run, session, request);
  } catch (error) {
    throw withOtherFaults(error, program.kind === 'rules' ? checksOfFact(run, program.templates, request) : []);
  }
  return { success: true, warnings: run.warnings };
}

const DEFINITIONS = {
  templates: (program: Program) => [...program.templates.values()].map((template) => template.listing),
  rules: (program: Program) => [...program.rules.values()].map((rule) => rule.listing),
  modules: (program: Program): JsonObject[] => [...program.moduleListings],
};

export type DefinitionKind = keyof typeof DEFINITIONS;

function describeSession(
  _run: Run,
  { name, ruleset, state }: LiveSession,
  { session_id, expires_at }: InSession & { readonly expires_at: string | null },
): memory.SessionReply {
  const facts = state instanceof Answers ? [] : state.allFacts();
  return {
    session_id,
    ruleset: name,
    ruleset_version: ruleset.version,
    facts: facts.map((fact) => ({ template: fact.template.name, data: dataOf(fact) })),
    inputs: state instanceof Answers ? state.inputs : {},
    expires_at,
  };
}

/** Each gives its reply as JSON text. */
export const EVALUATIONS = {
  evaluateStateless,
  evaluateBatch,
  evaluateInSession,
  expression,
  assertFact: onSession('writes', assertFact),
  query: onSession(
    'reads',
    (run, session, request: memory.FilterRequest): memory.QueryReply => ({
      facts: selectIn(run, session, request).map(dataOf),
      warnings: run.warnings,
    }),
  ),
  retract: onSession(
    'writes',
    (run, session, request: memory.FilterRequest): memory.RetractReply => ({
      retracted_count: retractIn(run, session, request),
      warnings: run.warnings,
    }),
  ),
  listDefinitions: onSession(
    'reads',
    (_run, { ruleset: { program } }, { kind }: InSession & { kind: DefinitionKind }) =>
      listed(program.kind === 'rules' ? DEFINITIONS[kind](program) : []),
  ),
  describeSession: onSession('peeks', describeSession),
};

export type Evaluations = typeof EVALUATIONS;
export type AnyEvaluation = (host: Host, caller: Caller, request: object, named: Named | undefined) => Maybe<string>;
