// What each request does to a session.
import { RulewellError } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import { decide } from '../decide/decide.js';
import { upgradedState } from '../decide/state.js';
import type { Run } from '../expression/run.js';
import { WorkingMemory } from '../rules/engine/memory.js';
import type { Fact } from '../rules/program.js';
import { checkFact, findTemplate } from '../rules/template.js';
import type { Ruleset } from '../ruleset/load.js';
import type { Decision, EvaluateRequest } from '../wire/evaluate.js';
import type { AssertRequest, FilterRequest } from '../wire/memory.js';
import { LiveSession } from './live.js';

function refuseBacklog(run: Run, { agenda }: WorkingMemory): void {
  const most = run.limits.sessionActivations;
  if (agenda.made.length > 0 && agenda.mostKept > most && agenda.alive().length > most) {
    throw limitExceeded(run.limits, 'sessionActivations');
  }
}

/** The ruleset that a request names, as it is now. A session that has its own version does not need it to load. */
export interface Named {
  readonly name: string;
  readonly pinned?: string | undefined;
  readonly current: Ruleset | RulewellError;
}

function successorOf(
  run: Run,
  session: LiveSession,
  { name, current }: Named,
  { inputs = {} }: EvaluateRequest,
): LiveSession | undefined {
  if (current instanceof RulewellError) throw current;
  if (current.version === session.ruleset.version) return undefined;
  return new LiveSession(name, current, upgradedState(run, session.state, current.program, inputs));
}

export function evaluateIn(
  run: Run,
  session: LiveSession,
  named: Named,
  request: EvaluateRequest,
): [Decision, successor?: LiveSession] {
  if (named.name !== session.name) {
    throw new RulewellError(
      'conflict',
      `this session uses the ruleset ${quote(session.name)}, not ${quote(named.name)}`,
    );
  }
  if (named.pinned !== undefined && named.pinned !== session.ruleset.version && !request.upgrade) {
    throw new RulewellError(
      'conflict',
      `this session is on version ${session.ruleset.version}; send "upgrade": true to move it`,
    );
  }
  const successor = request.upgrade ? successorOf(run, session, named, request) : undefined;
  const { ruleset, state } = successor ?? session;
  const decision = decide(run, ruleset, request, state);
  if (state instanceof WorkingMemory) refuseBacklog(run, state);
  decision.session_created = session.stamp === undefined && !request.dry_run;
  return [decision, successor];
}

function memoryOf({ state }: LiveSession): WorkingMemory {
  if (state instanceof WorkingMemory) return state;
  throw new RulewellError('validation_error', "this session's ruleset has inputs, not facts; give them to evaluate", {
    field: 'template',
  });
}

export function assertIn(run: Run, session: LiveSession, { template, data }: AssertRequest): void {
  const memory = memoryOf(session);
  memory.assertForClient(run, checkFact(run, memory.program.templates, template, data));
  for (const { lines } of memory.doubts?.changes() ?? []) run.tell(lines);
  refuseBacklog(run, memory);
}

export function selectIn(run: Run, session: LiveSession, { template, filter }: FilterRequest): Fact[] {
  const memory = memoryOf(session);
  return memory.select(run, findTemplate(memory.program.templates, template), filter ?? {});
}

export function retractIn(run: Run, session: LiveSession, request: FilterRequest): number {
  const facts = selectIn(run, session, request);
  memoryOf(session).retractForClient(run, facts);
  refuseBacklog(run, memoryOf(session));
  return facts.length;
}
