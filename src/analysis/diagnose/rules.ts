// Why rules did not give the expected decision.

import { invalidField } from '../../common/errors.js';
import { canonicalJson, isObject, own } from '../../common/json.js';
import { didYouMean, quote } from '../../common/names.js';
import type { Run } from '../../expression/run.js';
import { variablesOf } from '../../expression/tree.js';
import { describeTerm } from '../../rules/compile/term.js';
import { ACTIONS } from '../../rules/compile/then.js';
import { expressionsOf, judgingOf, patternsOf, triggersOf } from '../../rules/compile/triggers.js';
import { evaluateRules } from '../../rules/engine/evaluate.js';
import type { WorkingMemory } from '../../rules/engine/memory.js';
import { Outputs } from '../../rules/engine/outputs.js';
import { type Action, conclude, winnerOf } from '../../rules/engine/verdicts.js';
import { type Clause, type Fact, looksAtOtherFacts, type MatchListener, type Rule } from '../../rules/program.js';
import type { NewFact } from '../../rules/template.js';
import type { Diagnosis } from '../../wire/analysis.js';
import { blankDecision } from '../../wire/blank-decision.js';
import { unlessRefused } from '../examples.js';
import { slipIn } from './slips.js';

const MOST_BLOCKERS = 100;

function holds(outer: Run, memory: WorkingMemory, rule: Rule, clauses: readonly Clause[]): boolean {
  const { judge } = judgingOf(clauses);
  const search = (run: Run): boolean => {
    let isFound = false;
    const matched: MatchListener['matched'] = (_run, _rule, facts: Fact[]) => {
      isFound ||= judge === undefined || judge(run, memory, facts, false) !== undefined;
    };
    const triggers = triggersOf(rule, clauses);
    if (triggers.length === 0) matched(run, rule, []);
    for (const [template, trigger] of triggers) {
      for (const fact of memory.factsOf(template))
        if (!isFound && !fact.retracted) trigger.match(run, memory, { matched }, fact);
    }
    return isFound;
  };
  return unlessRefused(outer, search) ?? true;
}

/** In the order written, except that a condition waits for every pattern that it names. */
export function inReadingOrder({ clauses }: Rule): Clause[] {
  const rankOf = (clause: Clause): number => {
    const named = new Set(expressionsOf([clause]).flatMap((expr) => [...variablesOf(expr)]));
    return Math.max(
      clause.item,
      ...clauses.flatMap((other) => (other.kind === 'pattern' && named.has(other.pattern.row) ? [other.item] : [])),
    );
  };
  let floor = 0;
  // Aggregates keep their order, and stay before what uses them.
  const ranked = clauses.map((clause): [Clause, number] => {
    const rank = Math.max(rankOf(clause), floor);
    if (looksAtOtherFacts(clause)) floor = rank;
    return [clause, rank];
  });
  return ranked.sort((a, b) => a[1] - b[1]).map(([clause]) => clause);
}

/** With how far the rule got, from 0 to 1. */
function obstacleTo(run: Run, memory: WorkingMemory, rule: Rule): [text: string, progress: number] {
  if (!rule.isEnabled) return ['it is disabled', 0];
  if (rule.agenda < 0) return [`its module ${rule.module} is not in focus_order, so it never runs`, 0];
  const clauses = inReadingOrder(rule);
  const failing = clauses.findIndex((_, index) => {
    const prefix = clauses.slice(0, index + 1);
    return (patternsOf(prefix).length > 0 || prefix.some(looksAtOtherFacts)) && !holds(run, memory, rule, prefix);
  });
  if (!memory.heeds(rule)) return [`it is not in force now, only ${describeTerm(rule)}`, failing < 0 ? 1 : 0];
  if (failing >= 0) {
    const text = `it does not hold that ${clauses[failing]?.text}`;
    return [
      text.replace(/^it does not hold that it is not so that /, 'it is ruled out, since '),
      failing / clauses.length,
    ];
  }
  const isWaiting = memory.agenda.alive().some((match) => match.rule === rule && match.isPending);
  return [
    isWaiting
      ? 'it matches, but only after its module had finished or the evaluation had halted'
      : `it did not match at the time that its facts were asserted${rule.noLoop ? ', or only through its own changes, which no_loop passes over' : ''}`,
    1,
  ];
}

/** Blames each rule that could give an output that differs: by what it gave, or by why it did not fire. */
function diagnoseOutputs(
  run: Run,
  memory: WorkingMemory,
  facts: readonly NewFact[],
  expected: Record<string, unknown>,
): Diagnosis {
  const { outputs = [], rules } = memory.program;
  const names = outputs.map(({ name }) => name);
  for (const name of Object.keys(expected))
    if (!names.includes(name))
      throw invalidField('expected', `there is no output ${quote(name)}${didYouMean(name, names)}`);
  const given = new Outputs(run, memory);
  evaluateRules(run, memory, facts, false, undefined, given);
  const actual = given.combine(outputs);
  const differing = Object.keys(expected).filter(
    (name) => canonicalJson(own(actual, name) ?? null) !== canonicalJson(expected[name]),
  );
  const blockers = [...rules.values()]
    .filter((rule) => differing.some((name) => rule.outputs?.types.has(name)))
    .slice(0, MOST_BLOCKERS)
    .map((rule) => ({
      id: rule.name,
      text: given.counted.some((match) => match.rule === rule)
        ? 'it fired, and its value counts'
        : obstacleTo(run, memory, rule)[0],
    }));
  const differences = differing.map(
    (name) => `${name} is ${JSON.stringify(own(actual, name) ?? null)}, not ${JSON.stringify(expected[name])}`,
  );
  const is_failure = differing.length > 0;
  const diagnosis = is_failure ? differences.join('; ') : 'the outputs are as expected';
  return { actual, expected, is_failure, diagnosis, blockers, changes: is_failure ? null : [], exact: !is_failure };
}

/** Leaves the memory's transaction open. */
export function diagnoseRules(
  run: Run,
  memory: WorkingMemory,
  facts: readonly NewFact[],
  expected: unknown,
): Diagnosis {
  if (isObject(expected)) return diagnoseOutputs(run, memory, facts, expected);
  const { program } = memory;
  const actions: Action[] = evaluateRules(run, memory, facts, false);
  const reply = blankDecision('');
  conclude(actions, program.policy, reply);
  const actual = reply.decision;
  if (actual === expected)
    return {
      actual,
      expected,
      is_failure: false,
      diagnosis: 'the decision is as expected',
      blockers: [],
      changes: [],
      exact: true,
    };

  const winner = winnerOf(actions, program.policy)?.rule;
  const fired = new Set(actions.map(({ rule }) => rule));
  const wanted = [...program.rules.values()].filter(({ action }) => action === expected);
  const overridden = wanted.filter((rule) => fired.has(rule)).map(({ name }) => name);
  const isDefault = expected === (program.policy ? program.policy.fallback : 'deny');
  const overrides =
    overridden.length > 0
      ? `it overrode ${overridden.slice(0, 10).join(', ')} with ${actual}`
      : `it fired with ${actual}, so the default does not apply`;
  const nearest = wanted
    .filter((rule) => !fired.has(rule))
    .map((rule) => [rule, ...obstacleTo(run, memory, rule)] as const)
    .sort((a, b) => b[2] - a[2]);
  const blockers = [
    ...(winner && (overridden.length > 0 || isDefault) ? [{ id: winner.name, text: overrides }] : []),
    ...nearest.slice(0, MOST_BLOCKERS).map(([{ name }, text]) => ({ id: name, text })),
  ];
  const isAction = expected === null || ACTIONS.some((action) => action === expected);
  const hint = isAction
    ? ''
    : slipIn(run, expected, new Set(ACTIONS)) || `; the actions are ${ACTIONS.map(quote).join(', ')}`;
  const why = blockers[0] ? `${blockers[0].id}: ${blockers[0].text}` : `no rule has that action${hint}`;
  const diagnosis = `the decision is ${JSON.stringify(actual)}, ${winner ? `by ${winner.name}` : 'by default'}, not ${JSON.stringify(expected)}; ${why}`;
  // No change of facts is looked for, so there may be one.
  return { actual, expected, is_failure: true, diagnosis, blockers, changes: null, exact: false };
}
