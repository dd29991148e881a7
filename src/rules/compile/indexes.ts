// Files the triggers of all rules in an index for each template.
import type { Steps } from '../../common/steps.js';
import type { Constraint, Constraints } from '../../expression/constraints.js';
import { indexConditions } from '../../expression/indexing/build.js';
import type { Rule, Trigger, Triggers } from '../program.js';
import { isNullable, type Slot, type Template, type Templates } from '../template.js';

interface Filing {
  readonly template: Template;
  readonly trigger: Trigger;
  readonly constraints: Constraints;
}

/** By the clauses of each rule, which stay the same when it only moves to another place in the order. */
export type Filings = ReadonlyMap<Rule['clauses'], readonly Filing[]>;

type MakeTriggers = (rule: Rule) => [Template, Trigger][];

function* indexTriggers({ slots }: Template, filings: readonly Filing[]): Steps<Triggers> {
  const triggers = filings.map(({ trigger }) => trigger);
  const constraintsAt = (position: number): Constraints => (filings[position] as Filing).constraints;
  const nullable = new Set<number>();
  const isOpen = ([slot, { kind }]: [number, Constraint]): boolean =>
    kind === 'range' && isNullable(slots[slot] as Slot);
  const index = yield* indexConditions(triggers, (_, position) => {
    const constraints = constraintsAt(position);
    for (const entry of constraints.bySlot) if (isOpen(entry)) nullable.add(entry[0]);
    return constraints;
  });
  if (nullable.size === 0) return { index, nullable: [], open: index };
  const open = yield* indexConditions(triggers, (_, position) => ({
    bySlot: new Map([...constraintsAt(position).bySlot].filter((entry) => !isOpen(entry))),
    isWhole: false,
  }));
  return { index, nullable: [...nullable], open };
}

/** For a copy of its rule. The trigger proper is made on first use, since most wait long for that. */
function moved(filing: Filing, rule: Rule, position: number, make: MakeTriggers): Filing {
  const { template, constraints } = filing;
  const trigger: Trigger = {
    rule,
    isLone: filing.trigger.isLone,
    onlyAnswers: filing.trigger.onlyAnswers,
    constraints: () => constraints,
    match(...args): void {
      const [, proper] = make(rule)[position] as [Template, Trigger];
      proper.match(...args);
      trigger.match = proper.match;
    },
  };
  return { template, trigger, constraints };
}

function filingsOf(rule: Rule, make: MakeTriggers, earlier: readonly Filing[] | undefined): readonly Filing[] {
  if (earlier === undefined)
    return make(rule).map(([template, trigger]) => ({ template, trigger, constraints: trigger.constraints() }));
  return earlier.map((filing, position) =>
    filing.trigger.rule === rule ? filing : moved(filing, rule, position, make),
  );
}

/** The indexes are in the order of `tables`. */
export function* indexAll(
  tables: Templates,
  rules: readonly Rule[],
  make: MakeTriggers,
  earlier: Filings | undefined,
): Steps<[Triggers[], Filings]> {
  const groups = new Map([...tables.values()].map((table): [Template, Filing[]] => [table, []]));
  const all = new Map<Rule['clauses'], readonly Filing[]>();
  for (const rule of rules) {
    const known = earlier?.get(rule.clauses);
    const filings = filingsOf(rule, make, known);
    all.set(rule.clauses, filings);
    for (const filing of filings) groups.get(filing.template)?.push(filing);
    if (known === undefined || all.size % 64 === 0) yield;
  }
  const indexes: Triggers[] = [];
  for (const [table, group] of groups) {
    indexes.push(yield* indexTriggers(table, group));
    yield;
  }
  return [indexes, all];
}
