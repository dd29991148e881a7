// The facts of a working memory, and what the open transaction did to them. Nothing is matched here.
import { pace } from '../../common/deadline.js';
import { describeJson } from '../../common/json.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Facts, Program, View, ViewPlan } from '../program.js';
import {
  describeSlot,
  filterValue,
  fitted,
  type NewFact,
  refuseUnknownSlots,
  type Template,
  WANTED,
} from '../template.js';
import { expiryOf } from './expiry.js';
import { FactTable } from './fact-table.js';
import { checkFilterZone } from './zones.js';

const STORING_STEPS = 32;
const NO_FACTS: readonly Fact[] = [];

/** Roughly the bytes that the fact's data takes. */
export function sizeOf({ values }: NewFact): number {
  let size = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    size += typeof value === 'string' ? 8 + value.length : 8;
  }
  return size;
}

export function factOf(
  { template, values, omitted }: NewFact,
  id: number,
  assertedAt: number,
  isDerived = false,
): Fact {
  return { template, values, omitted, id, assertedAt, retracted: false, isDerived, original: undefined };
}

export function copyIn(template: Template, original: Fact, id = original.id): Fact {
  const { values, assertedAt } = original;
  return { template, values, omitted: undefined, id, assertedAt, retracted: false, isDerived: false, original };
}

/** The fact itself, for its copy in a window. */
export function originalOf(fact: Fact): Fact {
  return fact.original ?? fact;
}

export class FactStore implements Facts {
  /** Since the last commit. */
  added: Fact[] = [];
  removed: Fact[] = [];
  /** Derived facts that were then asserted outright. */
  stated: Fact[] = [];
  /** Facts that were repeated, with the times that they had. */
  renewed: Map<Fact, number> | undefined = undefined;
  isUnsure = false;
  nextFactId = 1;
  factCount = 0;
  dataBytes = 0;
  /** Facts from this id on belong to the open transaction. */
  private firstOpenId = 1;
  private readonly tables: (FactTable | undefined)[] = [];

  constructor(readonly program: Program) {}

  table(template: Template): FactTable {
    return this.tables[template.index] ?? this.open(template);
  }

  private open(template: Template): FactTable {
    const table = new FactTable(template);
    this.tables[template.index] = table;
    return table;
  }

  factsOf(template: Template): readonly Fact[] {
    return this.tables[template.index]?.list.facts ?? NO_FACTS;
  }

  view<V extends View>(plan: ViewPlan<V>): V {
    return this.table(plan.template).view(plan);
  }

  /** Oldest first. A fact comes before its copies in windows. */
  allFacts(withWindows = false): Fact[] {
    const tables = withWindows ? this.tables : this.tables.slice(0, this.program.templates.size);
    return tables.flatMap((table) => table?.select([]) ?? []).sort((a, b) => a.id - b.id);
  }

  select(run: Run, template: Template, filter: Readonly<Record<string, unknown>>): Fact[] {
    refuseUnknownSlots(template, filter);
    const filtered = template.slots.filter((slot) => Object.hasOwn(filter, slot.name));
    const wanted = filtered.map((slot) => [slot, filterValue(run, slot, filter[slot.name])] as const);
    for (const [slot, value] of wanted) {
      checkFilterZone(run, this, { template, slot }, value);
      if (value !== null && typeof fitted(slot.declared, value) !== typeof value)
        run.warn(
          `${describeSlot(template, slot)} holds ${WANTED[slot.declared]}, so no fact has ${describeJson(value)}`,
        );
    }
    return this.table(template).select(wanted);
  }

  live(template: Template, id: number): Fact | undefined {
    return this.tables[template.index]?.live(id);
  }

  /** Whether it has facts of the template, or has had any in the open transaction. */
  hasSeen(template: Template): boolean {
    const isOne = (fact: Fact): boolean => fact.template === template;
    return this.factsOf(template).length > 0 || this.added.some(isOne) || this.removed.some(isOne);
  }

  insert(fact: Fact): void {
    const size = sizeOf(fact);
    pace(STORING_STEPS + (size >> 2));
    this.added.push(fact);
    this.place(fact, size);
  }

  remove(fact: Fact): void {
    pace(STORING_STEPS);
    if (fact.id < this.firstOpenId) this.removed.push(fact);
    this.unplace(fact);
  }

  state(fact: Fact): void {
    if (fact.isDerived && fact.id < this.firstOpenId) this.stated.push(fact);
    fact.isDerived = false;
  }

  /** Replicas' clocks may disagree, so a time never falls. */
  renew(fact: Fact, now: number): void {
    if (now <= fact.assertedAt) return;
    if (fact.id < this.firstOpenId && !this.renewed?.has(fact))
      this.renewed = (this.renewed ?? new Map()).set(fact, fact.assertedAt);
    fact.assertedAt = now;
  }

  commit(): void {
    this.added = [];
    this.removed = [];
    this.stated = [];
    this.renewed = undefined;
    this.firstOpenId = this.nextFactId;
  }

  protected undo(): void {
    for (const fact of this.added) if (!fact.retracted) this.unplace(fact);
    for (const fact of this.removed) this.place(fact, sizeOf(fact));
    for (const fact of this.stated) fact.isDerived = true;
    for (const [fact, assertedAt] of this.renewed ?? []) {
      fact.assertedAt = assertedAt;
      if (fact.template.ttl !== undefined) this.view(expiryOf(fact.template)).refile(fact);
    }
    this.nextFactId = this.firstOpenId;
  }

  private place(fact: Fact, size: number): void {
    this.table(fact.template).add(fact);
    if (fact.template.source) return;
    this.factCount++;
    this.dataBytes += size;
  }

  private unplace(fact: Fact): void {
    this.table(fact.template).remove(fact);
    if (fact.template.source) return;
    this.factCount--;
    this.dataBytes -= sizeOf(fact);
  }
}
