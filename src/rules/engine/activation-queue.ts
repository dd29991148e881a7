// Matches waiting to fire, in firing order.
import type { Fact, Rule } from '../program.js';

export class Activation {
  /** Fired, or undone by a rollback. */
  isSpent = false;
  /** Its key in the agenda, once a commit has kept it. */
  storedAs: string | undefined = undefined;
  readonly newest: number;

  constructor(
    readonly rule: Rule,
    readonly facts: readonly Fact[],
  ) {
    let newest = 0;
    for (const fact of facts) if (fact.id > newest) newest = fact.id;
    this.newest = newest;
  }

  /** Retracting a fact does not hunt down its activations; they are found dead when next looked at. */
  get isPending(): boolean {
    if (this.isSpent) return false;
    for (const fact of this.facts) if (fact.retracted) return false;
    return true;
  }

  get key(): string {
    return this.storedAs ?? activationKey(this.rule.name, this.factIds);
  }

  get factIds(): number[] {
    return this.facts.map((fact) => fact.id);
  }
}

export function activationKey(rule: string, factIds: readonly number[]): string {
  return `${factIds.join()} ${rule}`;
}

/** Higher salience, then the newest fact, then the rule written first, then newer facts from the left. */
function firesBefore(a: Activation, b: Activation): boolean {
  if (a.rule.salience !== b.rule.salience) return a.rule.salience > b.rule.salience;
  if (a.newest !== b.newest) return a.newest > b.newest;
  if (a.rule !== b.rule) return a.rule.order < b.rule.order;
  for (let index = 0; index < a.facts.length; index++) {
    const difference = (a.facts[index] as Fact).id - (b.facts[index] as Fact).id;
    if (difference !== 0) return difference > 0;
  }
  return false;
}

/** A binary heap. */
export class ActivationQueue {
  readonly items: Activation[] = [];

  push(activation: Activation): void {
    const { items } = this;
    let index = items.length;
    while (index > 0) {
      const parent = items[(index - 1) >> 1] as Activation;
      if (!firesBefore(activation, parent)) break;
      items[index] = parent;
      index = (index - 1) >> 1;
    }
    items[index] = activation;
  }

  pop(): Activation | undefined {
    const { items } = this;
    const first = items[0];
    const last = items.pop();
    if (last === undefined || items.length === 0) return first;
    let index = 0;
    for (let child = 1; child < items.length; child = 2 * index + 1) {
      if (child + 1 < items.length && firesBefore(items[child + 1] as Activation, items[child] as Activation)) child++;
      if (!firesBefore(items[child] as Activation, last)) break;
      items[index] = items[child] as Activation;
      index = child;
    }
    items[index] = last;
    return first;
  }
}
