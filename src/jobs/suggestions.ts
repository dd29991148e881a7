// The tests that a draft still needs, each with the draft's own answer.
import { frameFor, unlessRefused } from '../analysis/examples.js';
import { type Suggestion, suggestForModel } from '../analysis/suggest/models.js';
import { suggestForRules } from '../analysis/suggest/rules.js';
import { sweep, type Way } from '../analysis/suggest/sweep.js';
import { canonicalJson, type JsonObject } from '../common/json.js';
import { decide } from '../decide/decide.js';
import { isList } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';
import { childrenOf, type Expr, variablesOf } from '../expression/tree.js';
import { modelReadsClock } from '../model/clock.js';
import type { Frame } from '../model/frame.js';
import type { Model } from '../model/model.js';
import { calledModels, groundsOfCall } from '../model/reasons.js';
import type { Ruleset } from '../ruleset/load.js';
import type { TestReply } from '../wire/analysis.js';
import { solverStepsOf } from './tasks.js';

const MOST_SUGGESTED = 100;
const MOST_SWEPT = 3;

/** Where it may take another way: conditions, caps, and calls of other models. */
function forksIn(expr: Expr): Expr[] {
  const isCap = expr.kind === 'call' && ['min', 'max'].includes(expr.native.name ?? '');
  const isFork = expr.type.kind === 'boolean' || isCap || (expr.kind === 'call' && calledModels.has(expr.native.apply));
  return [
    ...(isFork && variablesOf(expr).size === 0 ? [expr] : []),
    ...(expr.type.kind === 'boolean' ? [] : childrenOf(expr).flatMap(forksIn)),
  ];
}

function wayAt(frame: Frame, fork: Expr): unknown {
  if (fork.kind !== 'call' || fork.type.kind === 'boolean') return frame.evaluate(fork) === true;
  if (calledModels.has(fork.native.apply)) return groundsOfCall(frame, fork).map(({ branch }) => branch.id);
  const args = fork.args.map((arg) => frame.evaluate(arg));
  const items = args.length === 1 ? args[0] : args;
  return isList(items) && items.indexOf(frame.evaluate(fork) as never);
}

function wayThrough(run: Run, ruleset: Ruleset): Way {
  const { program } = ruleset;
  const forks =
    program.kind === 'model'
      ? program.values.flatMap(({ definition }) => (definition.kind === 'table' ? [] : forksIn(definition.expr())))
      : [];
  return (question) =>
    unlessRefused(run, (fresh) => {
      const { decision, rule_trace, reasons } = decide(fresh, ruleset, { ...question, reasons: true });
      const frame = 'inputs' in question && frameFor(fresh, program as Model, question.inputs);
      const ways = forks.map((fork) => frame && unlessRefused(run, () => wayAt(frame, fork)));
      return JSON.stringify([decision, rule_trace, reasons?.map(({ id }) => id), ways]);
    });
}

function* suggestionsFor(
  run: Run,
  ruleset: Ruleset,
  asked: readonly Suggestion['question'][],
  { coverage }: TestReply,
): Generator<Suggestion> {
  const { program } = ruleset;
  const unreached = new Set(coverage.unreached.map(({ id }) => id));
  const inputs = asked.flatMap((question) => ('inputs' in question ? [question.inputs] : []));
  const solved =
    program.kind === 'model'
      ? suggestForModel(run, program, inputs, unreached, solverStepsOf(run))
      : suggestForRules(run, program, unreached, solverStepsOf(run));
  const shown: Suggestion['question'][] = [];
  for (const suggestion of solved) {
    shown.push(suggestion.question);
    yield suggestion;
  }
  yield* sweep(asked.slice(0, MOST_SWEPT), wayThrough(run, ruleset), shown);
}

function blindSpotsOf({ program }: Ruleset): string[] {
  const named = (kind: string): string =>
    (program.kind === 'model' ? program.inputs : [])
      .flatMap(({ name, declared }) => (declared.name === kind ? name : []))
      .join(', ');
  return [
    named('list') && `no suggested test changes how many items are in ${named('list')}; test that yourself`,
    named('duration') && `the suggested tests may miss the boundaries of ${named('duration')}; test those yourself`,
    named('object') &&
      `the suggested tests change only the numbers in ${named('object')}; test its other fields yourself`,
  ].filter(Boolean);
}

/** With what they leave out, in words. */
export function suggestedFor(
  run: Run,
  ruleset: Ruleset,
  tested: TestReply,
): { suggested: JsonObject[]; unsuggested: string[] } {
  const { program } = ruleset;
  const asked = ruleset.tests.flatMap(({ steps }) =>
    steps.map(({ question: { inputs, facts = [] } }) => (inputs ? { inputs } : { facts }) as Suggestion['question']),
  );
  const readsClock = program.kind === 'model' ? modelReadsClock(program) : program.timed.size > 0;
  const now = readsClock ? { now: new Date(run.now * 1000).toISOString() } : {};
  const seen = new Set(asked.map(canonicalJson));
  const [suggested, unsuggested]: [JsonObject[], string[]] = [[], blindSpotsOf(ruleset)];
  for (const { name, question } of suggestionsFor(run, ruleset, asked, tested)) {
    const isNew = seen.size < seen.add(canonicalJson(question)).size;
    const reply = isNew ? unlessRefused(run, (fresh) => decide(fresh, ruleset, question)) : undefined;
    if (reply === undefined || reply.complete === false) continue;
    if (suggested.length === MOST_SUGGESTED) {
      unsuggested.push(`only the first ${MOST_SUGGESTED} suggested tests are given, so some boundaries have none`);
      break;
    }
    const { decision, outputs } = reply;
    const expect = { ...((decision !== null || !outputs) && { decision }), ...(outputs && { outputs }) };
    suggested.push({ name, ...now, ...question, expect } as JsonObject);
  }
  return { suggested, unsuggested };
}
