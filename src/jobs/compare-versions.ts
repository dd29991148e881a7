// The parts of a comparison that evaluate.

import { differenceBetween } from '../analysis/difference.js';
import { RulewellError } from '../common/errors.js';
import { canonicalJson } from '../common/json.js';
import { decide } from '../decide/decide.js';
import { answer } from '../decide/model-answer.js';
import { runTests } from '../decide/tests/run.js';
import { Run } from '../expression/run.js';
import type { Ruleset } from '../ruleset/load.js';
import type { Decision, Question } from '../wire/evaluate.js';
import type { ChangedDecision, Comparison, Difference, Outcome } from '../wire/publishing.js';
import { solverStepsOf } from './tasks.js';

export function compareVersions(run: Run, candidate: Ruleset, current: Ruleset): Omit<Comparison, 'decisions'> {
  const [earlier, later] = [current.program, candidate.program];
  const steps = solverStepsOf(run);
  const { passed, failed, results } = runTests(run, candidate, steps, current);
  const isSame = current.version === candidate.version;
  return {
    version: current.version,
    candidate_version: candidate.version,
    tests: { passed, failed, failures: results.filter((result) => !result.passed) },
    difference:
      earlier.kind === 'model' && later.kind === 'model'
        ? isSame
          ? { status: 'none' }
          : differenceBetween(run, earlier, later, steps, answer)
        : null,
    ...(candidate.doubts.length > 0 && { warnings: [...candidate.doubts] }),
  };
}

export interface Logged {
  readonly id: string;
  readonly clock: number;
  readonly request: string;
  readonly reply: string;
}

function outcomeOf({ decision, reason, outputs, metadata, warnings }: Decision): Outcome {
  return { decision, reason, outputs, metadata, warnings };
}

function outcomeNow(run: Run, candidate: Ruleset, question: Question): Outcome {
  try {
    return outcomeOf(decide(run, candidate, question));
  } catch (error) {
    if (error instanceof RulewellError) return { error: error.code, reason: error.message };
    throw error;
  }
}

/** `changed` is another decision, or a refusal; or, where there is no decision, other outputs. */
function changeBetween(before: Outcome, after: Outcome): 'changed' | 'outputs_changed' | undefined {
  if (before.decision !== after.decision || before.error !== after.error) return 'changed';
  if (canonicalJson([before.outputs, before.metadata]) === canonicalJson([after.outputs, after.metadata]))
    return undefined;
  return before.decision === null ? 'changed' : 'outputs_changed';
}

export interface Replayed {
  readonly changes: { kind: 'changed' | 'outputs_changed' | 'already_changed'; change: ChangedDecision }[];
  /** A logged request of a model on which the two versions differ. */
  readonly difference: Difference | undefined;
  /** What the candidate warned of, each once. */
  readonly warnings: string[];
}

function differenceOn({ inputs = {}, service }: Question, live: Outcome, after: Outcome): Difference {
  const shown = ({ error, decision, outputs }: Outcome): Difference['before'] =>
    error ? { error: 'refused' } : { decision, outputs };
  return { status: 'found', inputs, ...(service && { service }), before: shown(live), after: shown(after) };
}

export function replay(run: Run, candidate: Ruleset, current: Ruleset, logged: readonly Logged[]): Replayed {
  let difference: Difference | undefined;
  const changes = logged.flatMap(({ id, clock, request: text, reply }): Replayed['changes'] => {
    const request = JSON.parse(text);
    const outcomeUnder = (ruleset: Ruleset): Outcome => outcomeNow(new Run(clock, run.limits), ruleset, request);
    const [before, after] = [outcomeOf(JSON.parse(reply)), outcomeUnder(candidate)];
    if (after.warnings) run.tell(after.warnings);
    const sinceLogged = changeBetween(before, after);
    if (sinceLogged === undefined) return [];
    // An older version may have made the decision. The candidate answers only for how it departs from the live one.
    const live = outcomeUnder(current);
    const sinceLive = changeBetween(live, after);
    if (sinceLive) difference ??= differenceOn(request, live, after);
    const kind = sinceLive === 'changed' ? sinceLogged : (sinceLive ?? 'already_changed');
    return [{ kind, change: { id, decided_at: new Date(clock * 1000).toISOString(), request, before, after } }];
  });
  return { changes, difference, warnings: run.warnings ?? [] };
}
