// Turns a rule's conditions into what the engine calls when a fact comes or goes.
import { once } from '../../common/collections.js';
import { type Constraints, constraintsOn } from '../../expression/constraints.js';
import { conjunctsOf, type Expr, readsClock, variablesOf } from '../../expression/tree.js';
import {
  type Clause,
  type Judge,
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
import { compileJudge, compileWitnesses } from './queries.js';

export function patternsOf(clauses: readonly Clause[]): Pattern[] {
  return clauses.flatMap((clause) => (clause.kind === 'pattern' ? [clause.pattern] : []));
}

/** All that decides whether it matches, and with what results. */
export function expressionsOf(clauses: readonly Clause[]): Expr[] {
  return clauses.flatMap((clause) => {
    if (clause.kind === 'query') return [...clause.query.conditions, ...(clause.query.of ? [clause.query.of] : [])];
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
function divided(clauses: readonly Clause[]): { early: Expr[]; late: (Query | Expr)[] } {
  const hasQueries = clauses.some(({ kind }) => kind === 'query');
  const parts = clauses.flatMap((clause): (Query | Expr)[] =>
    clause.kind === 'query' ? [clause.query] : clause.kind === 'condition' ? conjunctsOf(clause.expr) : [],
  );
  const hasJoin = patternsOf(clauses).length > 0;
  const isEarly = (part: Query | Expr): part is Expr =>
    'kind' in part && hasJoin && !(hasQueries && (needsResults(part) || isVolatile(part)));
  return { early: parts.filter(isEarly), late: parts.filter((part) => !isEarly(part)) };
}

export function judgingOf(clauses: readonly Clause[]): Pick<Rule, 'judge' | 'witnesses'> {
  const patterns = patternsOf(clauses);
  if (patterns.length > 0 && !clauses.some(({ kind }) => kind === 'query')) return UNJUDGED;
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
  return { judge, witnesses };
}

const UNJUDGED = { judge: undefined, witnesses: () => [] };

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
    standsAlone:
      patterns.length === 1 &&
      rule.action !== undefined &&
      rule.changes.length === 0 &&
      !rule.halts &&
      !conditions.some(isVolatile),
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

/** Each finds the matches that a fact of one query could make or break. Finding too many would only cost time. */
export function watchersOf(rule: Rule): [Template, Trigger][] {
  return queriesOf(rule.clauses).map((query) => {
    const patterns = [...patternsOf(rule.clauses), query];
    const steady = splitConditions(query.conditions)[0].filter((part) => !needsResults(part) && !isVolatile(part));
    return triggerOf(rule, patterns, [...steady, ...divided(rule.clauses).early], patterns.length - 1, true);
  });
}
