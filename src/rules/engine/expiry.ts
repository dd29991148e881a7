// The facts of a table with a `ttl`, or of a window, in the order that they expire.
import { Heap } from '../../common/heap.js';
import type { Fact, View, ViewPlan } from '../program.js';
import type { Template } from '../template.js';

const SLACK = 16;

export function isPast({ ttl }: Template, assertedAt: number, now: number): boolean {
  return ttl !== undefined && now - assertedAt > ttl;
}

export function isExpired({ template, assertedAt }: Fact, now: number): boolean {
  return isPast(template, assertedAt, now);
}

interface Entry {
  readonly fact: Fact;
  readonly at: number;
}

const entryOf = (fact: Fact): Entry => ({ fact, at: fact.assertedAt });

/** A fact that is renewed or retracted keeps its entry, which is put right when it comes to the top. */
export class Expiry implements View {
  private readonly entries = new Heap<Entry>((a, b) => a.at < b.at);
  private removals = 0;

  add(fact: Fact): void {
    this.entries.push(entryOf(fact));
  }

  /** For a fact whose time a rollback has put back. */
  refile(fact: Fact): void {
    this.add(fact);
    this.remove();
  }

  remove(): void {
    const { entries } = this;
    if (++this.removals <= entries.items.length / 2 + SLACK) return;
    const facts = new Set(entries.items.map(({ fact }) => fact));
    entries.reset([...facts].filter((fact) => !fact.retracted).map(entryOf));
    this.removals = 0;
  }

  /** The caller must remove it. */
  takeExpired(now: number): Fact | undefined {
    const { entries } = this;
    for (let top = entries.items[0]; top && isPast(top.fact.template, top.at, now); top = entries.items[0]) {
      entries.pop();
      if (top.fact.retracted) continue;
      if (isExpired(top.fact, now)) return top.fact;
      this.add(top.fact);
    }
    return undefined;
  }
}

const plans = new WeakMap<Template, ViewPlan<Expiry>>();

export function expiryOf(template: Template): ViewPlan<Expiry> {
  let plan = plans.get(template);
  if (plan === undefined) {
    plan = { template, create: () => new Expiry() };
    plans.set(template, plan);
  }
  return plan;
}
