// The solver over rules: its free things are the slots of the facts that a rule matches.
import { getOrAdd } from '../../common/collections.js';
import type { JsonObject } from '../../common/json.js';
import { acceptorFor, type Declared } from '../../expression/declared/declared.js';
import { compare, conjunctsOf, type Expr, literal, slot as slotExpr, type Variable } from '../../expression/tree.js';
import { NUMBER } from '../../expression/types.js';
import { patternsOf } from '../../rules/compile/triggers.js';
import { allQueriesOf, isAggregate, type Pattern, queriesOf, RESULTS, type Rule } from '../../rules/program.js';
import { isCompound, isTemporal } from '../../rules/slots.js';
import { dataOf, originOf, type Slot, type SlotValue, type Template } from '../../rules/template.js';
import { type Node, unlessTooHard } from './diagram.js';
import { BEYOND, LOWEST } from './line.js';
import { Solver } from './solver.js';
import { nearestIn, type Witness } from './witness.js';

const ANY_DATE = '2000-01-01';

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

export class RuleSolver extends Solver {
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

  /** Undefined if there is proved to be none. What it gives is still to be tried. */
  witnessIn(region: Node): Witness | undefined {
    const found = this.arithmetic().bearsOn(region) ? this.arithmetic().find(region) : 'unknown';
    return found === 'impossible' ? undefined : found === 'unknown' ? nearestIn(region, () => undefined) : found;
  }

  /** For a slot that no condition has placed. A required one may not take its type's empty value. */
  anyValueOf(slot: Slot, source: number): SlotValue {
    const { mustBeGiven, whenOmitted, allowed, rich } = slot;
    if (allowed?.has(whenOmitted) === false) return [...allowed][0] ?? null;
    if (mustBeGiven && rich?.name === 'date') return ANY_DATE;
    const node = mustBeGiven && rich?.domain ? unlessTooHard(() => this.slotNode(slot, source)) : undefined;
    const axis = node?.axis ?? node?.term?.axis;
    if (axis?.scale === 'number') return axis.line.nearest([LOWEST, BEYOND], 0);
    return typeof node?.value === 'number' ? node.value : whenOmitted;
  }

  protected free(expr: Extract<Expr, { kind: 'cell' | 'slot' }>): Node {
    const place = expr.kind === 'slot' ? this.placeOfRow.get(expr.row) : undefined;
    const [slot, source] = [place?.template.slots[expr.index], place?.sources[expr.index]];
    // Otherwise it is an aggregate. Each rule's are its own, but to share one with another rule proves nothing false.
    if (slot === undefined || source === undefined)
      return this.terms.derived(`${expr.type.kind} ${expr.index}`, [], { type: expr.type, isNullable: true });
    return this.slotNode(slot, source);
  }

  private slotNode(slot: Slot, source: number): Node {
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

export function conditionsOf({ clauses }: Rule): Expr[] {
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

/** The facts of these rules, with `values` by source in their slots. */
export function factsOf(
  solver: RuleSolver,
  rules: readonly Rule[],
  values: Map<number, SlotValue>,
): { template: string; data: JsonObject }[] {
  spreadJoins(solver, rules, values);
  return [...new Set(rules.flatMap((rule) => solver.placesOf(rule)))].map(({ template, sources }) => {
    const chosen = (slot: Slot): SlotValue => {
      const source = sources[slot.index] as number;
      return values.get(source) ?? solver.anyValueOf(slot, source);
    };
    const data = Object.entries(dataOf({ template, values: template.slots.map(chosen) })).filter(
      ([, value]) => value !== null,
    );
    return { template: template.name, data: Object.fromEntries(data) };
  });
}
