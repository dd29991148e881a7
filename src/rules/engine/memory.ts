// A working memory: its facts and agenda, changed in transactions that commit or roll back whole.
import { placed } from '../../common/errors.js';
import { limitExceeded } from '../../common/limits.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Facts, MatchListener, Program, Rule, Trigger, View, ViewPlan } from '../program.js';
import { type NewFact, refuseUnknownSlots, type Template } from '../template.js';
import { Activation } from './activation-queue.js';
import { Agenda } from './agenda.js';
import { FactTable } from './fact-table.js';

const NO_FACTS: readonly Fact[] = [];
/** In steps of work, where looking at one candidate costs one. */
const ACTIVATION_COST = 16;

/** Roughly the bytes that the fact's data takes. */
export function sizeOf({ values }: NewFact): number {
  let size = 0;
  for (const value of values) size += typeof value === 'string' ? 8 + value.length : 8;
  return size;
}

export class WorkingMemory implements Facts, MatchListener {
  readonly agenda = new Agenda();
  /** Since the last commit. */
  added: Fact[] = [];
  removed: Fact[] = [];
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

  /** Oldest first. */
  allFacts(): Fact[] {
    return this.tables.flatMap((table) => table?.select([]) ?? []).sort((a, b) => a.id - b.id);
  }

  select(template: Template, filter: Readonly<Record<string, unknown>>): Fact[] {
    refuseUnknownSlots(template, filter);
    const filtered = template.slots.filter((slot) => Object.hasOwn(filter, slot.name));
    return this.table(template).select(filtered.map((slot) => [slot.index, filter[slot.name]]));
  }

  /** Returns the new fact, or undefined if an equal one was there. */
  assert(run: Run, { template, values }: NewFact): Fact | undefined {
    const table = this.table(template);
    const equal = table.findEqual(values);
    if (equal !== undefined) {
      // An expired twin is about to go, and must not take the acknowledged fact with it.
      if (!isExpired(equal, run.now)) return undefined;
      this.retract(equal);
    }
    // Replicas' clocks may disagree, and expiry relies on times that never fall.
    const assertedAt = Math.max(run.now, table.list.newest()?.assertedAt ?? 0);
    const fact: Fact = { template, values, id: this.nextFactId++, assertedAt, retracted: false };
    this.insert(fact);
    if (this.factCount > run.limits.sessionFacts) throw limitExceeded(run.limits, 'sessionFacts');
    if (this.dataBytes > run.limits.sessionBytes) throw limitExceeded(run.limits, 'sessionBytes');
    this.match(run, fact, this);
    return fact;
  }

  /** Adds a fact without matching it. */
  insert(fact: Fact): void {
    this.added.push(fact);
    this.place(fact);
  }

  retract(fact: Fact): void {
    if (fact.id < this.firstOpenId) this.removed.push(fact);
    this.unplace(fact);
  }

  expire(now: number): void {
    for (const template of this.program.expiring) {
      const list = this.tables[template.index]?.list;
      for (let fact = list?.oldest(); fact !== undefined && isExpired(fact, now); fact = list?.oldest()) {
        this.retract(fact);
      }
    }
  }

  /** Tells `listener` of each match whose newest fact is `fact`. */
  match(run: Run, fact: Fact, listener: MatchListener, wanted?: (rule: Rule) => boolean): void {
    const leaves: (readonly Trigger[])[] = [];
    this.program.triggers[fact.template.index]?.collect(fact.values, leaves);
    for (const triggers of leaves) {
      run.spend(triggers.length);
      for (const trigger of triggers) {
        try {
          if (wanted === undefined || wanted(trigger.rule)) trigger.match(run, this, listener, fact);
        } catch (error) {
          throw placed(error, `matching rule ${trigger.rule.name}`);
        }
      }
    }
  }

  matched(run: Run, rule: Rule, facts: Fact[]): void {
    run.spend(ACTIVATION_COST);
    this.agenda.add(new Activation(rule, facts));
  }

  /** Makes every standing match of the wanted rules pending, once. */
  rematch(run: Run, wanted?: (rule: Rule) => boolean): void {
    const pending = new Set(this.agenda.pending().map((activation) => activation.key));
    const matched: MatchListener['matched'] = (_run, rule, facts) => {
      if (pending.size === 0 || !pending.has(new Activation(rule, facts).key)) this.matched(run, rule, facts);
    };
    for (const fact of this.allFacts()) this.match(run, fact, { matched }, wanted);
  }

  commit(): void {
    this.agenda.commit();
    this.close();
  }

  rollback(): void {
    for (const fact of this.added) if (!fact.retracted) this.unplace(fact);
    for (const fact of this.removed) this.place(fact);
    this.agenda.rollback();
    this.nextFactId = this.firstOpenId;
    this.close();
  }

  private close(): void {
    this.added = [];
    this.removed = [];
    this.firstOpenId = this.nextFactId;
  }

  private place(fact: Fact): void {
    this.table(fact.template).add(fact);
    this.factCount++;
    this.dataBytes += sizeOf(fact);
  }

  private unplace(fact: Fact): void {
    this.table(fact.template).remove(fact);
    this.factCount--;
    this.dataBytes -= sizeOf(fact);
  }
}

function isExpired({ template, assertedAt }: Fact, now: number): boolean {
  return template.ttl !== undefined && now - assertedAt > template.ttl;
}
