// Lowers `any`, and `not` and `exists` over several items, once those items have been read.
import { and, conjunctsOf, type Expr, or, variablesOf } from '../../expression/tree.js';
import { type Branch, type Clause, type Query, RESULTS, type Test } from '../program.js';
import { planJoin } from './join-plan.js';
import { expressionsOf, patternsOf } from './triggers.js';

export interface Alternative {
  readonly clauses: readonly Clause[];
  readonly outerResults: number;
}

function branchOf({ clauses, outerResults }: Alternative): Branch {
  const patterns = patternsOf(clauses);
  const joining: Expr[] = [];
  const rest = clauses.flatMap((clause): Test[] => {
    if (clause.kind !== 'condition') return clause.kind === 'pattern' ? [] : [clause];
    if (patterns.length === 0) return [clause];
    const [parts, needsResults] = [conjunctsOf(clause.expr), (part: Expr): boolean => variablesOf(part).has(RESULTS)];
    joining.push(...parts.filter((part) => !needsResults(part)));
    return parts.filter(needsResults).map((expr) => ({ ...clause, expr }));
  });
  const { steps, lastChecks } = planJoin(patterns, joining);
  const joins = steps.map(({ row, template, checks }, index): Query => {
    const conditions = index === steps.length - 1 ? [...checks, ...lastChecks] : checks;
    return { row, template, asks: 'exists', conditions, of: undefined };
  });
  return { joins, rest, outerResults };
}

function inWords({ clauses }: Alternative): string {
  return clauses.map(({ text }) => text).join(' and ');
}

export function lowerGroup(asks: 'any' | 'not' | 'exists', alternatives: readonly Alternative[], item: number): Clause {
  const ways = alternatives.map((alternative) => `(${inWords(alternative)})`).join(' or ');
  const text = asks === 'not' ? `it is not so that ${ways}` : alternatives.length > 1 ? `either ${ways}` : ways;
  const isNegated = asks === 'not';
  // With no other facts to look at it is a plain condition, which indexes and the solver can see into.
  if (!isNegated && alternatives.every(({ clauses }) => clauses.every(({ kind }) => kind === 'condition')))
    return { kind: 'condition', expr: or(alternatives.map(({ clauses }) => and(expressionsOf(clauses)))), text, item };
  return { kind: 'group', group: { isNegated, branches: alternatives.map(branchOf) }, text, item };
}
