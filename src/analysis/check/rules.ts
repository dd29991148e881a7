// Proves what is wrong with rules: those that can never match, and those that contradict each other.
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { JsonObject } from '../../common/json.js';
import { acceptorFor, type Declared } from '../../expression/declared/declared.js';
import type { Run } from '../../expression/run.js';
import {
  and,
  compare,
  conjunctsOf,
  type Expr,
  literal,
  slot as slotExpr,
  type Variable,
  variablesOf,
} from '../../expression/tree.js';
import { NUMBER } from '../../expression/types.js';
import { patternsOf } from '../../rules/compile/triggers.js';
import { WorkingMemory } from '../../rules/engine/memory.js';
import {
  allQueriesOf,
  type Branch,
  type Clause,
  isAggregate,
  isInForce,
  type Pattern,
  type Program,
  queriesOf,
  RESULTS,
  type Rule,
} from '../../rules/program.js';
import { isCompound, isTemporal } from '../../rules/slots.js';
import { checkFact, dataOf, originOf, type Slot, type SlotValue, type Template } from '../../rules/template.js';
import { unlessRefused } from '../examples.js';
import { NONE, type Node, nodesOf, unlessTooHard } from '../solver/diagram.js';
import { Solver } from '../solver/solver.js';
import { nearestIn } from '../solver/witness.js';

const MOST_CONFLICTS = 200;

/** A fact that rules share: the first of its template in one rule is the first in another. */
interface Place {
  readonly template: Template;
  /** By slot index: the number of its free thing. */
  readonly sources: number[];
}

function declaredOf({ rich, allowed, type }: Slot): Declared | undefined {
  if (allowed === undefined) return rich && !isCompound(rich) && !isTemporal(rich) ? rich : undefined;
  const shape = {
    name: 'enum',
    type,
    values: [...allowed] as string[],
    isOptional: rich?.isOptional ?? false,
  } as const;
  return { ...shape, accept: acceptorFor(shape), whenAbsent: undefined };
}

class RuleSolver extends Solver {
  private readonly places = new Map<string, Place>();
  private readonly placeOfRow = new Map<Variable, Place>();
  private readonly nodes = new Map<number | Expr, Node>();
  private sourceCount = 0;

  private newPlace(template: Template): Place {
    return { template: originOf(template), sources: template.slots.map(() => this.sourceCount++) };
  }

  placesOf(rule: Rule): Place[] {
    const seen: Template[] = [];
    for (const { row, template } of allQueriesOf(rule.clauses))
      getOrAdd(this.placeOfRow, row, () => this.newPlace(template));
    return patternsOf(rule.clauses).map(({ row, template }: Pattern) => {
      const source = originOf(template);
      const key = `${source.index} ${seen.filter((other) => other === source).length}`;
      seen.push(source);
      return getOrAdd(this.placeOfRow, row, () => getOrAdd(this.places, key, () => this.newPlace(template)));
    });
  }

  protected free(expr: Extract<Expr, { kind: 'cell' | 'slot' }>): Node {
    const place = expr.kind === 'slot' ? this.placeOfRow.get(expr.row) : undefined;
    const [slot, source] = [place?.template.slots[expr.index], place?.sources[expr.index]];
    // Otherwise it is an aggregate. Each rule's are its own, but to share one with another rule proves nothing false.
    if (slot === undefined || source === undefined)
      return this.terms.derived(`${expr.type.kind} ${expr.index}`, [], { type: expr.type, isNullable: true });
    return getOrAdd(this.nodes, source, () =>
      this.variable(
        source,
        slot.type,
        declaredOf(slot),
        slot.rich !== undefined && (slot.rich.isOptional || slot.whenOmitted === null),
      ),
    );
  }
}

function conditionsOf({ clauses }: Rule): Expr[] {
  const counts = queriesOf(clauses).filter(({ asks }) => isAggregate(asks));
  const neverNegative = counts.flatMap(({ asks }, index) =>
    asks === 'count' || asks === 'distinct'
      ? [compare('>=', slotExpr(RESULTS, index, { kind: 'integer' }), literal(0, NUMBER))]
      : [],
  );
  return [
    ...neverNegative,
    ...clauses.flatMap((clause) => (clause.kind === 'condition' ? conjunctsOf(clause.expr) : [])),
  ];
}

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

/** Slots that a rule joins take whichever value one of them was given. */
function spreadJoins(solver: RuleSolver, rules: readonly Rule[], values: Map<number, SlotValue>): void {
  const joins = rules.flatMap((rule) => {
    const [patterns, places] = [patternsOf(rule.clauses), solver.placesOf(rule)];
    const sourceOf = (side: Expr): number[] =>
      side.kind === 'slot'
        ? [places[patterns.findIndex(({ row }) => row === side.row)]?.sources[side.index] ?? []].flat()
        : [];
    return conditionsOf(rule).map((part) =>
      part.kind === 'compare' && part.operator === '=' ? [part.left, part.right].flatMap(sourceOf) : [],
    );
  });
  for (const _pass of joins) {
    for (const join of joins) {
      const value = join.map((source) => values.get(source)).find((given) => given !== undefined);
      for (const source of value === undefined ? [] : join) values.set(source, value ?? null);
    }
  }
}

/** Facts that both rules match, seen to do so on the real engine. */
function sharedFacts(
  outer: Run,
  program: Program,
  solver: RuleSolver,
  pair: readonly Rule[],
  region: Node,
): JsonObject[] | undefined {
  const found = solver.arithmetic().bearsOn(region) ? solver.arithmetic().find(region) : 'unknown';
  if (found === 'impossible') return undefined;
  const values = new Map(
    (found === 'unknown' ? nearestIn(region, () => undefined) : found)?.changes as [number, SlotValue][],
  );
  spreadJoins(solver, pair, values);
  const facts = [...new Set(pair.flatMap((rule) => solver.placesOf(rule)))].map(({ template, sources }) => {
    const chosen = ({ index, whenOmitted, allowed }: Slot): SlotValue =>
      values.get(sources[index] as number) ??
      (allowed?.has(whenOmitted) === false ? ([...allowed][0] ?? null) : whenOmitted);
    const data = Object.entries(dataOf({ template, values: template.slots.map(chosen) })).filter(
      ([, value]) => value !== null,
    );
    return { template: template.name, data: Object.fromEntries(data) };
  });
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
