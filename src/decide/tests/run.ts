// Runs a ruleset's tests, and says what none of them reached.

import { diagnoseModel } from '../../analysis/diagnose/models.js';
import { diagnoseRules } from '../../analysis/diagnose/rules.js';
import { unlessRefused } from '../../analysis/examples.js';
import { explain } from '../../analysis/explain.js';
import { RulewellError } from '../../common/errors.js';
import { isObject, own } from '../../common/json.js';
import { didYouMean } from '../../common/names.js';
import { Run } from '../../expression/run.js';
import { WorkingMemory } from '../../rules/engine/memory.js';
import { findTemplate } from '../../rules/template.js';
import type { Diagnosis, TestReply, TestResult } from '../../wire/analysis.js';
import type { Decision } from '../../wire/evaluate.js';
import type { Compiled } from '../decide.js';
import { checkFacts, decide } from '../decide.js';
import { answer } from '../model-answer.js';
import { newState, type State } from '../state.js';
import { variantFor } from '../variants.js';
import type { RulesetTest, Step } from './read.js';

const TOLERANCE = 1e-12;
const MOST_DIAGNOSES = 20;
const MOST_UNREACHED = 1000;
const COVERED_KINDS = ['rule', 'row', 'case', 'branch', 'criterion'];

/** An object matches on the keys that it names; a list matches item by item. */
function mismatch(expected: unknown, actual: unknown, path: string): string | undefined {
  const inner = (key: string | number, part: unknown, other: unknown): string | undefined =>
    mismatch(part, other, typeof key === 'number' ? `${path}[${key}]` : `${path}${path && '.'}${key}`);
  if (
    isObject(expected) &&
    isObject(actual) &&
    (Object.keys(expected).length > 0 || Object.keys(actual).length === 0)
  ) {
    return Object.entries(expected)
      .map(([key, part]) => {
        const problem = inner(key, part, own(actual, key));
        return problem && problem + (Object.hasOwn(actual, key) ? '' : didYouMean(key, Object.keys(actual)));
      })
      .find(Boolean);
  }
  if (Array.isArray(expected) && Array.isArray(actual) && expected.length === actual.length) {
    return expected.map((part, index) => inner(index, part, actual[index])).find(Boolean);
  }
  const isNear =
    typeof expected === 'number' &&
    typeof actual === 'number' &&
    !Number.isInteger(actual) &&
    Math.abs(expected - actual) <= TOLERANCE;
  return expected === actual || isNear
    ? undefined
    : `${path} is ${JSON.stringify(actual)?.slice(0, 200) ?? 'absent'}, not ${JSON.stringify(expected).slice(0, 200)}`;
}

function reachedBy({ trace = [] }: Decision): string[] {
  return Array.isArray(trace)
    ? trace.map(({ rule }) => rule)
    : Object.values(trace).flatMap((entry) => (entry as { taken?: string[] }).taken ?? []);
}

class Player {
  readonly state: State;
  private now: number;

  constructor(
    private readonly outer: Run,
    private readonly ruleset: Compiled,
    { now }: RulesetTest,
  ) {
    this.state = newState(ruleset.program);
    this.now = now ?? outer.now;
  }

  /** Lets the step's time pass and makes its retraction. */
  private approach({ after, retract }: Step): Run {
    const { state } = this;
    this.now += after;
    const run = new Run(this.now, this.outer.limits);
    if (retract === undefined) return run;
    if (!(state instanceof WorkingMemory))
      throw new RulewellError('validation_error', 'only rules have facts to retract');
    state.retractForClient(
      run,
      state.select(run, findTemplate(state.program.templates, retract.template), retract.filter),
    );
    return run;
  }

  play(step: Step): Decision | RulewellError {
    try {
      const decision = decide(
        this.approach(step),
        this.ruleset,
        { facts: [], ...step.question, explain: true },
        this.state,
      );
      this.state.commit();
      return decision;
    } catch (error) {
      if (!(error instanceof RulewellError)) throw error;
      this.state.rollback();
      return error;
    }
  }

  diagnose(step: Step, steps: number): Diagnosis | undefined {
    const { state, ruleset } = this;
    const { decision, outputs } = step.expect ?? {};
    const run = this.approach(step);
    const program = variantFor(run, ruleset.program, step.question);
    if (program.kind === 'rules')
      return decision === undefined
        ? undefined
        : diagnoseRules(
            run,
            state as WorkingMemory,
            checkFacts(run, program, { facts: [], ...step.question }),
            decision,
          );
    if (state instanceof WorkingMemory) return undefined;
    state.add(run, program, step.question.inputs ?? {});
    const wanted = [decision, outputs].filter((expected) => expected !== undefined);
    return wanted
      .map((expected) => diagnoseModel(run, program, state.inputs, expected, steps, answer))
      .find(({ is_failure }) => is_failure);
  }
}

function runTest(
  run: Run,
  ruleset: Compiled,
  test: RulesetTest,
  reached: Set<string>,
  diagnosisSteps: number | undefined,
): TestResult {
  const result: Omit<TestResult, 'passed'> = { name: test.name, file: test.at.file, line: test.at.line };
  const player = new Player(run, ruleset, test);
  for (const [index, step] of test.steps.entries()) {
    const reply = player.play(step);
    const isRefused = reply instanceof RulewellError;
    if (!isRefused) for (const id of reachedBy(reply)) reached.add(id);
    if (!isRefused && reply.warnings) result.warnings = [...new Set([...(result.warnings ?? []), ...reply.warnings])];
    const problem =
      isRefused && step.expect?.error === undefined
        ? `${reply.code}: ${reply.message}`
        : step.expect && mismatch(step.expect, isRefused ? reply.toJSON() : { warnings: [], ...reply }, '');
    if (problem === undefined) continue;
    const again = new Player(run, ruleset, test);
    const diagnosis = unlessRefused(run, () => {
      for (const earlier of test.steps.slice(0, index)) again.play(earlier);
      return isRefused || diagnosisSteps === undefined ? undefined : again.diagnose(step, diagnosisSteps);
    });
    return {
      ...result,
      passed: false,
      message: test.steps.length > 1 ? `step ${index + 1}: ${problem}` : problem,
      ...(diagnosis?.is_failure && { diagnosis }),
    };
  }
  return { ...result, passed: true };
}

/** The tests may be another version's. One in the file of a model that the ruleset uses is a test of that model. */
export function runTests(
  run: Run,
  ruleset: Compiled,
  solverSteps: number,
  { tests, used, program: root } = ruleset,
): TestReply {
  const reached = new Map<Compiled['program'], Set<string>>([[ruleset.program, new Set()]]);
  const programOf = (file: string): Compiled['program'] | undefined =>
    used.has(file) && used.get(file) !== root ? ruleset.used.get(file) : ruleset.program;
  let failed = 0;
  const results = tests.map((test): TestResult => {
    const { file, line } = test.at;
    const program = programOf(file);
    if (program === undefined) {
      failed++;
      return {
        name: test.name,
        file,
        line,
        passed: false,
        message: `it tests ${file}, which this version does not use`,
      };
    }
    const ids = reached.get(program) ?? new Set();
    reached.set(program, ids);
    const result = runTest(run, { ...ruleset, program }, test, ids, failed < MOST_DIAGNOSES ? solverSteps : undefined);
    failed += Number(!result.passed);
    return result;
  });
  const parts = [...reached].flatMap(([program, ids]) =>
    explain(program)
      .filter(
        ({ id, kind }) =>
          COVERED_KINDS.includes(kind) && (program.kind !== 'rules' || program.rules.get(id)?.isEnabled),
      )
      .map((part) => ({ part, isReached: ids.has(part.id) })),
  );
  const unreached = parts.filter(({ isReached }) => !isReached).map(({ part }) => part);
  const coverage = {
    total: parts.length,
    reached: parts.length - unreached.length,
    unreached: unreached.slice(0, MOST_UNREACHED),
  };
  return { passed: results.length - failed, failed, results, coverage };
}
