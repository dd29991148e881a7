// The facts of one template, and the views kept over them.
import { pace } from '../../common/deadline.js';
import type { Fact, View, ViewPlan } from '../program.js';
import { keyIn, keyOf, type Slot, type Template } from '../template.js';
import { FactList } from './fact-list.js';
import { areEqual, FactSet } from './fact-set.js';
import { indexOn, SCAN_LIMIT } from './hash-index.js';

const FILING_STEPS = 16;

export class FactTable {
  readonly list = new FactList();
  /** In a window: by original, the copies that came back when it was repeated, and so have ids of their own. */
  private returned: Map<Fact, Fact> | undefined = undefined;
  private views: Map<ViewPlan, View> | undefined = undefined;
  /** A join asks for the same view again and again. */
  private lastPlan: ViewPlan | undefined = undefined;
  private lastView: View | undefined = undefined;
  private byAllSlots: FactSet | undefined = undefined;

  constructor(readonly template: Template) {}

  view<V extends View>(plan: ViewPlan<V>): V {
    if (plan !== this.lastPlan) {
      this.lastView = this.views?.get(plan) ?? this.build(plan);
      this.lastPlan = plan;
    }
    return this.lastView as V;
  }

  private build(plan: ViewPlan): View {
    const view = plan.create();
    pace(this.list.size * FILING_STEPS);
    for (const fact of this.list.facts) if (!fact.retracted) view.add(fact);
    this.views ??= new Map();
    this.views.set(plan, view);
    return view;
  }

  add(fact: Fact): void {
    fact.retracted = false;
    this.list.add(fact);
    this.byAllSlots?.add(fact);
    if (fact.original !== undefined && fact.original.id !== fact.id)
      this.returned = (this.returned ?? new Map()).set(fact.original, fact);
    if (this.views) for (const view of this.views.values()) view.add(fact);
  }

  remove(fact: Fact): void {
    fact.retracted = true;
    this.list.noteRemoval();
    this.byAllSlots?.remove(fact);
    if (fact.original !== undefined) this.returned?.delete(fact.original);
    if (this.views) for (const view of this.views.values()) view.remove(fact);
  }

  live(id: number): Fact | undefined {
    const fact = this.list.find(id);
    return fact?.retracted ? undefined : fact;
  }

  copyOf(original: Fact): Fact | undefined {
    return this.returned?.get(original) ?? this.live(original.id);
  }

  findEqual(values: readonly unknown[]): Fact | undefined {
    if (this.byAllSlots) return this.byAllSlots.find(values);
    const { facts } = this.list;
    if (facts.length > SCAN_LIMIT) {
      this.byAllSlots = new FactSet(this.template, this.list);
      for (const fact of facts) if (!fact.retracted) this.byAllSlots.add(fact);
    }
    for (const fact of facts) if (!fact.retracted && areEqual(this.template, fact.values, values)) return fact;
    return undefined;
  }

  /** The facts whose slots have all these values; oldest first. */
  select(wanted: readonly (readonly [slot: Slot, value: unknown])[]): Fact[] {
    const keys = wanted.map(([slot, value]) => [slot, keyOf(slot, value)] as const);
    let candidates = this.list.facts;
    for (const [slot, key] of keys) {
      if (candidates.length <= SCAN_LIMIT) break;
      const bucket = this.view(indexOn(this.template, [slot.index])).get(key);
      if (bucket.length < candidates.length) candidates = bucket;
    }
    return candidates.filter(
      (fact) => !fact.retracted && keys.every(([slot, key]) => keyIn(fact.values, slot) === key),
    );
  }
}
