// Proves what is wrong with rules: those that can never match, and those that contradict each other.
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { JsonObject } from '../../common/json.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, variablesOf } from '../../expression/tree.js';
import { WorkingMemory } from '../../rules/engine/memory.js';
import { type Branch, type Clause, isInForce, type Program, RESULTS, type Rule } from '../../rules/program.js';
import { checkFact, type SlotValue } from '../../rules/template.js';
import { unlessRefused } from '../examples.js';
import { NONE, type Node, nodesOf, unlessTooHard } from '../solver/diagram.js';
import { conditionsOf, factsOf, RuleSolver } from '../solver/rule-solver.js';

const MOST_CONFLICTS = 200;

/** What a branch needs for certain. Its aggregates are left out, since the solver would take them for the rule's. */
function needsOf({ joins, rest }: Branch): Expr[] {
  const tests = rest.flatMap((test) => {
    if (test.kind === 'query') return test.query.asks === 'exists' ? test.query.conditions : [];
    return test.kind === 'condition' ? [test.expr] : [];
  });
  return [...joins.flatMap(({ conditions }) => conditions), ...tests].filter((part) => !variablesOf(part).has(RESULTS));
}

/** Whether it can hold within the region. Warns of each part of it that never can. */
function mayHold(solver: RuleSolver, region: Node, clause: Clause, warn: (message: string) => void): boolean {
  if (clause.kind !== 'group') return true;
  const { isNegated, branches } = clause.group;
  const possible = branches.map((branch) => {
    const inner = solver.diagrams.within(region, solver.region(and(needsOf(branch))));
    return !solver.arithmetic().isEmpty(inner) && branch.rest.every((test) => mayHold(solver, inner, test, warn));
  });
  if (!isNegated && !possible.includes(true)) return false;
  for (const [index, isPossible] of possible.entries())
    if (!isPossible)
      warn(
        `${isNegated ? 'nothing can ever count' : `choice ${index + 1} can never hold`} where it says that ${clause.text}`,
      );
  return true;
}

/** Where the rule can match, or `NONE` with a warning. */
function regionOf(solver: RuleSolver, rule: Rule, diagnostics: Diagnostics): Node {
  solver.placesOf(rule);
  const never = (why: string): Node => {
    diagnostics.warn(rule.at, 'never_true', `the rule ${rule.name} can never match: ${why}`);
    return NONE;
  };
  const region = solver.region(and(conditionsOf(rule)));
  if (solver.arithmetic().isEmpty(region)) return never('no valid facts meet all its conditions');
  const warn = (message: string): void => diagnostics.warn(rule.at, 'never_true', `in ${rule.name}, ${message}`);
  for (const clause of rule.clauses) {
    if (!mayHold(solver, region, clause, warn)) return never(`it cannot be that ${clause.text}`);
    if (clause.kind !== 'query') continue;
    const { asks, conditions, template } = clause.query;
    const inner = solver.region(and(conditions));
    if (solver.arithmetic().isEmpty(solver.diagrams.within(region, inner))) {
      if (asks === 'exists') return never(`it cannot be that ${clause.text}`);
      warn(`no fact can ever count where it says that ${clause.text}`);
    }
    const blocksItself =
      asks === 'not' &&
      !inner.isPartial &&
      rule.patterns.some((other) => other === template || other.source === template);
    if (blocksItself) return never(`it needs a fact, and also that ${clause.text}`);
  }
  return region;
}

/** Facts that both rules match, seen to do so on the real engine. */
function sharedFacts(
  outer: Run,
  program: Program,
  solver: RuleSolver,
  pair: readonly Rule[],
  region: Node,
): JsonObject[] | undefined {
  const witness = solver.witnessIn(region);
  if (witness === undefined) return undefined;
  const facts = factsOf(solver, pair, new Map(witness.changes as [number, SlotValue][]));
  const bothMatch = unlessRefused(outer, (run) => {
    const memory = new WorkingMemory(program);
    for (const { template, data } of facts) memory.assert(run, checkFact(run, program.templates, template, data));
    return pair.every((rule) => memory.agenda.alive().some((match) => match.rule === rule));
  });
  return bothMatch ? facts : undefined;
}

/** Among rivals for the same facts, the first rule of each action that matches somewhere that one of another action does. */
function overlapping(solver: RuleSolver, rivals: readonly Rule[], regions: ReadonlyMap<Rule, Node>): [Rule, Rule][] {
  const { diagrams } = solver;
  const byAction = [...new Set(rivals.map(({ action }) => action))].map((action) =>
    rivals.filter((rule) => rule.action === action),
  );
  const firsts =
    byAction.length < 2
      ? []
      : byAction.map((rules) =>
          diagrams.firstOf(
            rules.map((rule) => diagrams.within(regions.get(rule) ?? NONE, diagrams.leaf({ value: rule }))),
          ),
        );
  const both = diagrams.operation((a, b) =>
    a === NONE || b === NONE ? NONE : a.axis || b.axis ? undefined : diagrams.leaf({ value: [a.value, b.value] }),
  );
  const leaves = firsts.flatMap((a, index) => firsts.slice(index + 1).flatMap((b) => [...nodesOf(both(a, b))]));
  return leaves.flatMap((leaf) =>
    leaf.isConstant ? [(leaf.value as [Rule, Rule]).sort((a, b) => a.order - b.order)] : [],
  );
}

/** The sets of rivals that are in force together. Any that are, are so when the last of them begins. */
function contemporaries(rivals: readonly Rule[]): Rule[][] {
  const starts = new Set(rivals.map(({ term }) => term?.from ?? -Infinity));
  return [...starts].map((time) => rivals.filter((rule) => isInForce(rule, time)));
}

export function checkRules(run: Run, program: Program, steps: number, diagnostics: Diagnostics): void {
  const solver = new RuleSolver(run, { steps, knowsClock: false });
  const regions = new Map<Rule, Node>();
  const groups = new Map<string, Rule[]>();
  for (const rule of program.rules.values()) {
    const region = unlessTooHard(() => regionOf(solver, rule, diagnostics)) ?? NONE;
    if (region === NONE || rule.action === undefined || rule.agenda < 0) continue;
    regions.set(rule, region);
    for (const { template } of new Set(solver.placesOf(rule)))
      getOrAdd(groups, `${rule.agenda} ${rule.salience} ${template.index}`, () => []).push(rule);
  }
  // With deny_overrides, the order of a denial and another action makes no difference.
  const isSettled = ({ action }: Rule): boolean =>
    program.policy?.combine === 'deny_overrides' && (action === 'deny' || action === 'escalate');
  const pairs = [...groups.values()].flatMap(contemporaries).flatMap(
    (rivals) =>
      unlessTooHard(() =>
        overlapping(
          solver,
          [...new Set(rivals)].filter((rule) => !isSettled(rule)),
          regions,
        ),
      ) ?? [],
  );
  const distinct = new Map(pairs.map((pair) => [pair.map(({ order }) => order).join(), pair]));
  for (const [a, b] of [...distinct.values()].slice(0, MOST_CONFLICTS)) {
    const facts = unlessTooHard(() =>
      sharedFacts(run, program, solver, [a, b], solver.diagrams.within(regions.get(a) ?? NONE, regions.get(b) ?? NONE)),
    );
    const message = `${a.name} (${a.action}) and ${b.name} (${b.action}) have the same salience and can match the same facts; give one a lower salience to let it win`;
    if (facts) diagnostics.add({ severity: 'warning', code: 'conflict', message, ...b.at, example: { facts } });
  }
  const [first] = program.rules.values();
  if (first && solver.diagrams.steps < 0)
    diagnostics.warn(first.at, 'unchecked', 'the rules are too intricate to check in full (RULEWELL_MAX_SOLVER_STEPS)');
  else if (first && solver.arithmetic().z3.hasGivenUp)
    diagnostics.warn(
      first.at,
      'unchecked',
      'their arithmetic is too intricate to check in full (RULEWELL_MAX_PROOF_STEPS)',
    );
}
