// Facts in the order that they expire from a table with a `ttl` or from a window, or that they are due to happen.
import { getOrAdd } from '../../common/collections.js';
import { Heap } from '../../common/heap.js';
import type { Fact, View, ViewPlan } from '../program.js';
import type { Template } from '../template.js';
import { hasCome, isAhead, timeOf } from './event-time.js';

const SLACK = 16;

export function isPast({ ttl }: Template, assertedAt: number, now: number): boolean {
  return ttl !== undefined && now - assertedAt > ttl;
}

export function isExpired(fact: Fact, now: number): boolean {
  return fact.template.ttl !== undefined && isPast(fact.template, timeOf(fact), now);
}

interface Entry {
  readonly fact: Fact;
  readonly at: number;
}

const entryOf = (fact: Fact): Entry => ({ fact, at: timeOf(fact) });

/** A fact that is renewed or retracted keeps its entry, which is put right when it comes to the top. */
class Schedule implements View {
  private readonly entries = new Heap<Entry>((a, b) => (a.at - b.at || a.fact.id - b.fact.id) < 0);
  private removals = 0;

  constructor(
    private readonly isDue: (time: number, now: number) => boolean,
    private readonly admits?: (fact: Fact) => boolean,
  ) {}

  add(fact: Fact): void {
    if (this.admits?.(fact) ?? true) this.entries.push(entryOf(fact));
  }

  /** For a fact whose time, or whose turn, a rollback has put back. */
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

  takeDue(now: number): Fact | undefined {
    const { entries } = this;
    for (let top = entries.items[0]; top && this.isDue(top.at, now); top = entries.items[0]) {
      entries.pop();
      if (top.fact.retracted) continue;
      if (this.isDue(timeOf(top.fact), now)) return top.fact;
      this.add(top.fact);
    }
    return undefined;
  }
}

const expiries = new WeakMap<Template, ViewPlan<Schedule>>();
const arrivals = new WeakMap<Template, ViewPlan<Schedule>>();

/** Whoever takes a fact from it must remove that fact. */
export function expiryOf(template: Template): ViewPlan<Schedule> {
  return getOrAdd(expiries, template, () => ({
    template,
    create: () => new Schedule((time, now) => isPast(template, time, now)),
  }));
}

/** The facts that were asserted before they happened. */
export function arrivalsOf(template: Template): ViewPlan<Schedule> {
  return getOrAdd(arrivals, template, () => ({
    template,
    create: () => new Schedule(hasCome, (fact) => isAhead(fact, fact.assertedAt)),
  }));
}
