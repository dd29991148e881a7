// The facts of a working memory, and what the open transaction did to them. Nothing is matched here.
import type { Run } from '../../expression/run.js';
import type { Fact, Facts, Program, View, ViewPlan } from '../program.js';
import { filterValue, type NewFact, refuseUnknownSlots, type Template } from '../template.js';
import { FactTable } from './fact-table.js';

const NO_FACTS: readonly Fact[] = [];

/** Roughly the bytes that the fact's data takes. */
export function sizeOf({ values }: NewFact): number {
  let size = 0;
  for (const value of values) size += typeof value === 'string' ? 8 + value.length : 8;
  return size;
}

export function factOf({ template, values }: NewFact, id: number, assertedAt: number, isDerived = false): Fact {
  return { template, values, id, assertedAt, retracted: false, isDerived };
}

export class FactStore implements Facts {
  /** Since the last commit. */
  added: Fact[] = [];
  removed: Fact[] = [];
  /** Derived facts that were then asserted outright. */
  stated: Fact[] = [];
  nextFactId = 1;
  factCount = 0;
  dataBytes = 0;
  /** Facts from this id on belong to the open transaction. */
  private firstOpenId = 1;
  private readonly tables: (FactTable | undefined)[] = [];

  constructor(readonly program: Program) {}

  table(template: Template): FactTable {
    const table = this.tables[template.index] ?? new FactTable(template);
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
    return this.table(template).select(filtered.map((slot) => [slot.index, filterValue(run, slot, filter[slot.name])]));
  }

  live(template: Template, id: number): Fact | undefined {
    const fact = this.tables[template.index]?.list.find(id);
    return fact?.retracted ? undefined : fact;
  }

  /** The fact itself, for its copy in a window. */
  original(fact: Fact): Fact {
    return (fact.template.source && this.live(fact.template.source, fact.id)) ?? fact;
  }

  insert(fact: Fact): void {
    this.added.push(fact);
    this.place(fact);
  }

  remove(fact: Fact): void {
    if (fact.id < this.firstOpenId) this.removed.push(fact);
    this.unplace(fact);
  }

  state(fact: Fact): void {
    if (fact.isDerived && fact.id < this.firstOpenId) this.stated.push(fact);
    fact.isDerived = false;
  }

  commit(): void {
    this.added = [];
    this.removed = [];
    this.stated = [];
    this.firstOpenId = this.nextFactId;
  }

  protected undo(): void {
    for (const fact of this.added) if (!fact.retracted) this.unplace(fact);
    for (const fact of this.removed) this.place(fact);
    for (const fact of this.stated) fact.isDerived = true;
    this.nextFactId = this.firstOpenId;
  }

  private place(fact: Fact): void {
    this.table(fact.template).add(fact);
    if (fact.template.source) return;
    this.factCount++;
    this.dataBytes += sizeOf(fact);
  }

  private unplace(fact: Fact): void {
    this.table(fact.template).remove(fact);
    if (fact.template.source) return;
    this.factCount--;
    this.dataBytes -= sizeOf(fact);
  }
}
