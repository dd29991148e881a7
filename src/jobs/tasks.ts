// The work on a ruleset that may run long. The service gives it to a thread; the command line does it in place.

import { checkModel } from '../analysis/check/models.js';
import { checkRules } from '../analysis/check/rules.js';
import { complete } from '../analysis/complete.js';
import { diagnoseModel } from '../analysis/diagnose/models.js';
import { diagnoseRules } from '../analysis/diagnose/rules.js';
import { explain } from '../analysis/explain.js';
import { Diagnostics } from '../common/diagnostics.js';
import { invalidField } from '../common/errors.js';
import { startOf } from '../common/position.js';
import { runAsOf } from '../decide/as-of.js';
import { checkFacts, inputsFor } from '../decide/decide.js';
import { answer } from '../decide/model-answer.js';
import { runTests } from '../decide/tests/run.js';
import { variantFor } from '../decide/variants.js';
import type { Run } from '../expression/run.js';
import type { Model } from '../model/model.js';
import { WorkingMemory } from '../rules/engine/memory.js';
import { errorsOf, type Load, type Ruleset } from '../ruleset/load.js';
import type {
  CheckReply,
  CompleteRequest,
  Completions,
  DiagnoseRequest,
  Diagnosis,
  Explained,
  ExplainQuery,
  Explanation,
  TestReply,
} from '../wire/analysis.js';

/** A task has a thread to itself, and so this many times the solver's budget. */
const TASK_SHARE = 8;
const USUAL_PAGE = 1000;
const USUAL_COMPLETIONS = 100;

export function solverStepsOf({ limits }: Run): number {
  return limits.solverSteps * TASK_SHARE;
}

export function check(run: Run, load: Load): CheckReply {
  const diagnostics = new Diagnostics();
  for (const diagnostic of load.diagnostics) diagnostics.add(diagnostic);
  const program = load.ruleset?.program;
  if (program?.kind === 'rules') checkRules(run, program, solverStepsOf(run), diagnostics);
  for (const model of load.ruleset?.used.values() ?? []) checkModel(run, model, solverStepsOf(run), diagnostics);
  if (program === undefined && errorsOf(load).length === 0)
    diagnostics.error(startOf(''), 'missing_key', 'these files hold no rules, model or table');
  const values = [...(load.ruleset?.used.values() ?? [])].flatMap((model) => model.values);
  const columns = values
    .flatMap(({ definition }) => definition.columns ?? [])
    .map(({ at, ...reading }) => ({ ...at, ...reading }));
  return {
    ok: diagnostics.errorCount === 0,
    diagnostics: diagnostics.sorted(),
    ...(columns.length > 0 && { columns }),
  };
}

export function diagnose(present: Run, ruleset: Ruleset, request: Omit<DiagnoseRequest, 'ruleset'>): Diagnosis {
  const run = runAsOf(present, request);
  const program = variantFor(run, ruleset.program, request);
  run.tell(ruleset.doubts);
  const diagnosis =
    program.kind === 'rules'
      ? diagnoseRules(run, new WorkingMemory(program), checkFacts(run, program, request), request.expected)
      : diagnoseModel(
          run,
          program,
          inputsFor(run, program, request),
          request.expected,
          solverStepsOf(run),
          answer,
          request.fixed,
        );
  return run.warnings?.length ? { ...diagnosis, warnings: run.warnings } : diagnosis;
}

export function test(run: Run, ruleset: Ruleset, _request?: undefined): TestReply {
  return runTests(run, ruleset, solverStepsOf(run));
}

export function modelOf({ program }: Ruleset): Model {
  if (program.kind === 'model') return program;
  throw invalidField('ruleset', 'this needs a model or a table, and the ruleset is one of rules');
}

export function completeInputs(
  run: Run,
  ruleset: Ruleset,
  { inputs = {}, limit = USUAL_COMPLETIONS }: Omit<CompleteRequest, 'ruleset'>,
): Completions {
  run.tell(ruleset.doubts);
  return complete(run, modelOf(ruleset), inputs, limit);
}

const explanations = new WeakMap<Ruleset['program'], Explained[]>();

export function explanationPage(
  program: Ruleset['program'],
  { cursor, limit }: Omit<ExplainQuery, 'ruleset'>,
): Explanation {
  const all = explanations.get(program) ?? explain(program);
  explanations.set(program, all);
  const start = Number(cursor ?? 0);
  const items = all.slice(start, start + Number(limit ?? USUAL_PAGE));
  return {
    items,
    count: items.length,
    next_cursor: start + items.length < all.length ? String(start + items.length) : null,
  };
}
