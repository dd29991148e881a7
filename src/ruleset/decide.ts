// One evaluation, from a request's fields to its reply. Every front end comes through here.
import { invalidField, placed } from '../common/errors.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { Run } from '../expression/run.js';
import { evaluateRules } from '../rules/engine/evaluate.js';
import { WorkingMemory } from '../rules/engine/memory.js';
import type { Program } from '../rules/program.js';
import { checkFact, type NewFact } from '../rules/template.js';
import type { Decision, Question } from '../wire/evaluate.js';
import type { Ruleset } from './load.js';

/** A fresh budget, at the present time. */
export function startRun(limits: Limits): Run {
  return new Run(Date.now() / 1000, limits);
}

function checkFacts(run: Run, program: Program, { facts }: Question): NewFact[] {
  if (facts === undefined) throw invalidField('facts', 'a ruleset of rules needs "facts", even if the list is empty');
  if (facts.length > run.limits.requestFacts) throw limitExceeded(run.limits, 'requestFacts');
  const checked: NewFact[] = [];
  try {
    for (const { template, data } of facts) checked.push(checkFact(program.templates, template, data));
  } catch (error) {
    throw placed(error, `facts[${checked.length}]`);
  }
  return checked;
}

/** With a session's memory, leaves its transaction open. */
export function decide(run: Run, ruleset: Ruleset, question: Question, memory?: WorkingMemory): Decision {
  const startedAt = performance.now();
  const { program } = ruleset;
  const outcome = evaluateRules(
    run,
    memory ?? new WorkingMemory(program),
    checkFacts(run, program, question),
    question,
  );
  const decision: Decision = {
    decision: outcome.decision,
    reason: outcome.reason,
    rule_trace: outcome.rule_trace,
    module_trace: outcome.module_trace,
    duration_us: Math.round((performance.now() - startedAt) * 1000),
    attestation_token: null,
    metadata: outcome.metadata,
    ruleset_version: ruleset.version,
  };
  if (outcome.trace) decision.trace = outcome.trace;
  return decision;
}
