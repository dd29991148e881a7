// Turns a rule's conditions into what the engine calls when a fact comes or goes.
import { once } from '../../common/collections.js';
import { type Constraints, constraintsOn } from '../../expression/constraints.js';
import { type Expr, readsClock, variablesOf } from '../../expression/tree.js';
import {
  type Clause,
  groupsOf,
  type Judge,
  looksAtOtherFacts,
  MEMORY,
  type Pattern,
  type Query,
  queriesOf,
  RESULTS,
  type Rule,
  type Trigger,
} from '../program.js';
import type { Template } from '../template.js';
import { planJoin, splitConditions } from './join-plan.js';
import { compileMatcher } from './matcher.js';
import { compileGrounds, compileJudge, compileWitnesses, type Part, partsOf } from './queries.js';

export function patternsOf(clauses: readonly Clause[]): Pattern[] {
  return clauses.flatMap((clause) => (clause.kind === 'pattern' ? [clause.pattern] : []));
}

/** All that decides whether it matches, and with what results. */
export function expressionsOf(clauses: readonly Clause[]): Expr[] {
  return clauses.flatMap((clause) => {
    if (clause.kind === 'query') return [...clause.query.conditions, ...(clause.query.of ? [clause.query.of] : [])];
    if (clause.kind === 'group')
      return clause.group.branches.flatMap(({ joins, rest }) => [
        ...joins.flatMap(({ conditions }) => conditions),
        ...expressionsOf(rest),
      ]);
    return clause.kind === 'condition' ? [clause.expr] : [];
  });
}

export const countsFacts = (condition: Expr): boolean => variablesOf(condition).has(MEMORY);

/** It may change its mind with no change in the facts that it names. */
function isVolatile(condition: Expr): boolean {
  return countsFacts(condition) || readsClock(condition);
}

const needsResults = (condition: Expr): boolean => variablesOf(condition).has(RESULTS);

/** The conditions that the join checks, and what is left for the judge, in order. */
function divided(clauses: readonly Clause[]): { early: Expr[]; late: Part[] } {
  const hasQueries = clauses.some(looksAtOtherFacts);
  const parts = partsOf(clauses);
  const hasJoin = patternsOf(clauses).length > 0;
  const isEarly = (part: Part): part is Expr =>
    'kind' in part && hasJoin && !(hasQueries && (needsResults(part) || isVolatile(part)));
  return { early: parts.filter(isEarly), late: parts.filter((part) => !isEarly(part)) };
}

export function judgingOf(clauses: readonly Clause[]): Pick<Rule, 'judge' | 'witnesses' | 'grounds'> {
  const patterns = patternsOf(clauses);
  if (patterns.length > 0 && !clauses.some(looksAtOtherFacts)) return UNJUDGED;
  const judge: Judge = compileJudge(patterns, divided(clauses).late, isVolatile);
  const finder = once(() =>
    compileWitnesses(
      patterns,
      queriesOf(clauses).filter(({ asks }) => asks !== 'not'),
    ),
  );
  const witnesses: Rule['witnesses'] = (run, memory, facts, most = Number.POSITIVE_INFINITY) => {
    const results = judge(run, memory, facts, true);
    return results ? finder()(run, memory, facts, results, most) : [];
  };
  const groups = groupsOf(clauses).filter(({ isNegated }) => !isNegated);
  const prover = once(() => compileGrounds(patterns, groups));
  const grounds: Rule['grounds'] = (run, memory, facts, most = Number.POSITIVE_INFINITY) => {
    const results = judge(run, memory, facts, true);
    return { all: results ? prover()(run, memory, facts, results, most) : [] };
  };
  return { judge, witnesses, grounds: groups.length > 0 ? grounds : undefined };
}

const UNJUDGED = { judge: undefined, witnesses: () => [], grounds: undefined };

function triggerOf(
  rule: Rule,
  patterns: readonly Pattern[],
  conditions: readonly Expr[],
  position: number,
  isWatcher: boolean,
): [Template, Trigger] {
  const { row, template } = patterns[position] as Pattern;
  const trigger: Trigger = {
    rule,
    onlyAnswers:
      rule.judge === undefined &&
      rule.action !== undefined &&
      rule.changes.length === 0 &&
      !rule.halts &&
      !conditions.some(isVolatile),
    isLone: patterns.length === 1,
    constraints(): Constraints {
      const [movable, fixed] = splitConditions(conditions);
      const { bySlot, isWhole } = constraintsOn(row, movable);
      return { bySlot, isWhole: isWhole && fixed.length === 0 };
    },
    // Written on first use: most triggers of a large ruleset wait long for their first fact.
    match(...args): void {
      trigger.match = compileMatcher(rule, planJoin(patterns, conditions, position), isWatcher);
      trigger.match(...args);
    },
  };
  return [template, trigger];
}

export function triggersOf(rule: Rule, clauses = rule.clauses): [Template, Trigger][] {
  const [patterns, { early }] = [patternsOf(clauses), divided(clauses)];
  return patterns.map((_, position) => triggerOf(rule, patterns, early, position, false));
}

/** For each query, however deep: the queries whose facts join it to a match, and last itself. */
function pathsOf(clauses: readonly Clause[], around: readonly Query[]): Query[][] {
  const grouped = groupsOf(clauses)
    .flatMap(({ branches }) => branches)
    .flatMap(({ joins, rest }) => [
      ...joins.map((join) => [...around, ...joins.filter((other) => other !== join), join]),
      ...pathsOf(rest, [...around, ...joins]),
    ]);
  return [...queriesOf(clauses).map((query) => [...around, query]), ...grouped];
}

/** Each finds the matches that a fact of one query could make or break. Finding too many would only cost time. */
export function watchersOf(rule: Rule): [Template, Trigger][] {
  return pathsOf(rule.clauses, []).map((path) => {
    const patterns = [...patternsOf(rule.clauses), ...path];
    const steady = path
      .flatMap(({ conditions }) => splitConditions(conditions)[0])
      .filter((part) => !needsResults(part) && !isVolatile(part));
    return triggerOf(rule, patterns, [...steady, ...divided(rule.clauses).early], patterns.length - 1, true);
  });
}
