// One evaluation, from a request's fields to its reply. Every front end comes through here.

import { performance } from 'node:perf_hooks';
import { invalidField, placed } from '../common/errors.js';
import { withOtherFaults } from '../common/faults.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { Run } from '../expression/run.js';
import { checksOfInputs, type Inputs } from '../model/inputs.js';
import type { Model } from '../model/model.js';
import { unknownOutput } from '../model/outputs.js';
import { evaluateRules } from '../rules/engine/evaluate.js';
import { evaluateFewFacts } from '../rules/engine/few-facts.js';
import { WorkingMemory } from '../rules/engine/memory.js';
import { Outputs } from '../rules/engine/outputs.js';
import { Tracer } from '../rules/engine/tracer.js';
import { conclude, doubtOfRepeat, reasonsOf } from '../rules/engine/verdicts.js';
import type { Output, Program } from '../rules/program.js';
import { checkFact, type NewFact } from '../rules/template.js';
import { blankDecision } from '../wire/blank-decision.js';
import type { Decision, Question } from '../wire/evaluate.js';
import { runAsOf } from './as-of.js';
import { answerDirectly } from './direct.js';
import { checksOfFacts } from './fact-errors.js';
import { answer } from './model-answer.js';
import { Answers, type State } from './state.js';
import type { RulesetTest } from './tests/read.js';
import { variantFor } from './variants.js';

/** A ruleset of any format, with no more trace of its files than their hash. */
export interface Compiled {
  readonly version: string;
  readonly program: Program | Model;
  /** Every model and table that was compiled for it, by path. */
  readonly used: ReadonlyMap<string, Model>;
  readonly tests: readonly RulesetTest[];
  /** What could have changed any of its answers. */
  readonly doubts: readonly string[];
}

/** A clock costs as much to read as a small table, so the time of day is read once in a millisecond. */
const clock = { readAt: Number.NEGATIVE_INFINITY, seconds: 0, specimen: undefined as Run | undefined };

/** A fresh budget, at the present time. */
export function startRun(limits: Limits): Run {
  const startedAt = performance.now();
  if (startedAt - clock.readAt >= 1) {
    clock.readAt = startedAt;
    clock.seconds = Date.now() / 1000;
    // A full collection that found no run alive would drop all the code that is optimised for runs.
    clock.specimen = new Run(clock.seconds, limits, startedAt);
  }
  return new Run(clock.seconds, limits, startedAt);
}

export function checkFacts(run: Run, program: Program, { facts }: Question): NewFact[] {
  if (facts === undefined) throw invalidField('facts', 'a ruleset of rules needs "facts", even if the list is empty');
  if (facts.length > run.limits.requestFacts) throw limitExceeded(run.limits, 'requestFacts');
  return facts.map(({ template, data }, index) => {
    try {
      return checkFact(run, program.templates, template, data);
    } catch (error) {
      throw withOtherFaults(placed(error, `facts[${index}]`), checksOfFacts(run, program.templates, facts, index));
    }
  });
}

function wantedAmong(outputs: readonly Output[], names: readonly string[] | undefined): readonly Output[] {
  const find = (name: string): Output =>
    outputs.find((output) => output.name === name) ??
    unknownOutput(
      name,
      outputs.map((output) => output.name),
    );
  return names?.map(find) ?? outputs;
}

function decideByRules(
  run: Run,
  program: Program,
  question: Question,
  state: State | undefined,
  reply: Decision,
): void {
  if (question.inputs && Object.keys(question.inputs).length > 0)
    throw invalidField('inputs', 'a ruleset of rules takes "facts", not "inputs"');
  const facts = checkFacts(run, program, question);
  const isBare = state === undefined && !question.explain && !question.refresh;
  let actions = isBare ? evaluateFewFacts(run, program, facts) : undefined;
  if (actions === undefined) {
    const memory = state instanceof WorkingMemory ? state : new WorkingMemory(program);
    const tracer = question.explain ? new Tracer(run, memory) : undefined;
    const outputs = program.outputs && new Outputs(run, memory);
    actions = evaluateRules(run, memory, facts, question.refresh === true, tracer, outputs);
    if (outputs) reply.outputs = outputs.combine(wantedAmong(program.outputs ?? [], question.outputs));
    if (tracer) reply.trace = tracer.firings;
    if (memory === state && program.transient.length > 0) memory.takeTransient(run);
  }
  conclude(actions, program.policy, reply);
  if (question.reasons === true) reply.reasons = reasonsOf(actions, reply);
  const doubt = doubtOfRepeat(actions, program.policy, reply);
  if (doubt) run.warn(doubt);
}

export function inputsFor(run: Run, model: Model, { inputs = {}, facts }: Question, state?: State): Inputs {
  if (facts?.length) throw invalidField('facts', 'a model or table takes "inputs", not "facts"');
  if (!(state instanceof Answers)) return inputs;
  try {
    state.add(run, model, inputs);
  } catch (error) {
    throw withOtherFaults(error, checksOfInputs(run, model, inputs));
  }
  return state.inputs;
}

/** With a session's state, leaves its transaction open. */
export function decide(run: Run, ruleset: Compiled, question: Question, state?: State): Decision {
  const { program, version, doubts } = ruleset;
  const isDirect = program.kind === 'model' && state === undefined && doubts.length === 0;
  return (isDirect && answerDirectly(run, program, question, version)) || decideInFull(run, ruleset, question, state);
}

export function decideInFull(present: Run, ruleset: Compiled, question: Question, state?: State): Decision {
  const run = runAsOf(present, question, state !== undefined);
  const startedAt = run.startedAt ?? performance.now();
  const { version, doubts } = ruleset;
  const program = variantFor(run, ruleset.program, question);
  const reply = blankDecision(version);
  if (doubts.length > 0) run.tell(doubts);
  if (program.kind === 'model') answer(run, program, inputsFor(run, program, question, state), question, reply);
  else decideByRules(run, program, question, state, reply);
  if (question.reasons !== undefined && typeof question.reasons !== 'boolean')
    run.warn('"reasons" is not true or false, and was ignored');
  if (run.warnings) reply.warnings = run.warnings;
  reply.duration_us = Math.round((performance.now() - startedAt) * 1000);
  return reply;
}
