// What can be said of a draft without its sources: its faults, its tests, its quotes, and the tests that it still needs.
import { unlessRefused } from '../analysis/examples.js';
import { explain } from '../analysis/explain.js';
import { suggestForModel } from '../analysis/suggest/models.js';
import { suggestForRules } from '../analysis/suggest/rules.js';
import { canonicalJson, type JsonObject } from '../common/json.js';
import { decide } from '../decide/decide.js';
import { describeDeclared } from '../expression/declared/describe.js';
import type { Run } from '../expression/run.js';
import { modelReadsClock } from '../model/clock.js';
import type { Load, Ruleset } from '../ruleset/load.js';
import type { CheckReply, TestReply } from '../wire/analysis.js';
import type { Fields } from '../wire/authoring.js';
import { check, solverStepsOf, test } from './tasks.js';

export interface Appraisal {
  readonly diagnostics: CheckReply['diagnostics'];
  /** The rest is absent if it does not load. */
  readonly tests?: TestReply;
  /** Each criterion, case and rule. */
  readonly parts?: readonly { readonly id: string; readonly quote: string | undefined }[];
  readonly fields?: Fields;
  readonly suggested?: JsonObject[];
}

const QUOTED_KINDS = ['criterion', 'case', 'rule'];
const MOST_SUGGESTED = 100;

function fieldsOf({ program }: Ruleset): Fields {
  if (program.kind === 'model')
    return Object.fromEntries(program.inputs.map(({ name, declared }) => [name, describeDeclared(declared)]));
  const slots = [...program.templates.values()].flatMap(({ name, listing }) =>
    (listing.slots as JsonObject[]).map((slot) => [`${name}.${slot.name}`, slot]),
  );
  return Object.fromEntries(slots);
}

/** Each is a test as it stands, with the draft's own answer. */
function suggestedFor(run: Run, ruleset: Ruleset, { coverage }: TestReply): JsonObject[] {
  const { program } = ruleset;
  const asked = ruleset.tests.flatMap(({ steps }) => steps.map(({ question }) => question));
  const unreached = new Set(coverage.unreached.map(({ id }) => id));
  const suggestions =
    program.kind === 'model'
      ? suggestForModel(
          run,
          program,
          asked.flatMap(({ inputs }) => (inputs ? [inputs] : [])),
          unreached,
          solverStepsOf(run),
        )
      : suggestForRules(run, program, unreached, solverStepsOf(run));
  const readsClock = program.kind === 'model' ? modelReadsClock(program) : program.timed.size > 0;
  const seen = new Set(asked.map(({ inputs, facts }) => canonicalJson(inputs ? { inputs } : { facts })));
  const tests: JsonObject[] = [];
  for (const { name, question } of suggestions) {
    const isNew = seen.size < seen.add(canonicalJson(question)).size;
    const {
      decision = null,
      outputs,
      complete,
    } = (isNew && unlessRefused(run, (fresh) => decide(fresh, ruleset, question))) || { complete: false };
    if (complete === false) continue;
    const expect = { ...(decision !== null && { decision }), ...(outputs && { outputs: outputs as JsonObject }) };
    const now = readsClock ? { now: new Date(run.now * 1000).toISOString() } : {};
    if (
      tests.push({
        name,
        ...now,
        ...question,
        expect: Object.keys(expect).length > 0 ? expect : { decision },
      } as JsonObject) === MOST_SUGGESTED
    )
      break;
  }
  return tests;
}

export function appraise(run: Run, load: Load): Appraisal {
  const { diagnostics } = check(run, load);
  const { ruleset } = load;
  if (ruleset === undefined) return { diagnostics };
  const tests = test(run, ruleset);
  const parts = [...new Set([ruleset.program, ...ruleset.used.values()])]
    .flatMap(explain)
    .flatMap(({ id, kind, quote }) => (QUOTED_KINDS.includes(kind) ? { id, quote } : []));
  return { diagnostics, tests, parts, fields: fieldsOf(ruleset), suggested: suggestedFor(run, ruleset, tests) };
}
