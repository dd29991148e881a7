// The parts of a comparison that evaluate.
import { differenceBetween } from '../../analysis/difference.js';
import { RulewellError } from '../../common/errors.js';
import { canonicalJson } from '../../common/json.js';
import { Run } from '../../expression/run.js';
import type { Decision, Question } from '../../wire/evaluate.js';
import type { ChangedDecision, Comparison, Outcome } from '../../wire/publishing.js';
import { decide } from '../decide.js';
import type { Ruleset } from '../load.js';
import { runTests } from '../tests/run.js';
import { solverStepsOf } from './tasks.js';

export function contrast(run: Run, candidate: Ruleset, current: Ruleset): Omit<Comparison, 'decisions'> {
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
          : differenceBetween(run, earlier, later, steps)
        : null,
  };
}

export interface Logged {
  readonly id: string;
  readonly clock: number;
  readonly request: string;
  readonly reply: string;
}

function outcomeOf({ decision, reason, outputs, metadata }: Decision): Outcome {
  return { decision, reason, outputs, metadata };
}

function outcomeNow(run: Run, candidate: Ruleset, question: Question): Outcome {
  try {
    return outcomeOf(decide(run, candidate, question));
  } catch (error) {
    if (error instanceof RulewellError) return { error: error.code, reason: error.message };
    throw error;
  }
}

/** A flip is another decision, or a refusal; or, where there is no decision, other outputs. */
export function replay(
  { limits }: Run,
  candidate: Ruleset,
  logged: readonly Logged[],
): { isFlip: boolean; change: ChangedDecision }[] {
  return logged.flatMap(({ id, clock, request: text, reply }) => {
    const request = JSON.parse(text);
    const [before, after] = [outcomeOf(JSON.parse(reply)), outcomeNow(new Run(clock, limits), candidate, request)];
    const isSameDecision = before.decision === after.decision;
    if (
      isSameDecision &&
      canonicalJson([before.outputs, before.metadata]) === canonicalJson([after.outputs, after.metadata])
    )
      return [];
    return [
      {
        isFlip: !isSameDecision || before.decision === null,
        change: { id, decided_at: new Date(clock * 1000).toISOString(), request, before, after },
      },
    ];
  });
}
