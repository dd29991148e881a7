// Facts in order of age, with removal in constant time.
import { firstPassing } from '../../common/collections.js';
import type { Fact } from '../program.js';

/** A removed fact stays in the array, flagged as retracted, until such facts are the majority. */
export class FactList {
  size: number;
  private isOrdered = true;

  constructor(private items: Fact[] = []) {
    this.size = items.length;
  }

  get facts(): readonly Fact[] {
    if (!this.isOrdered) {
      this.items = [...new Set(this.items)].sort((a, b) => a.id - b.id);
      this.isOrdered = true;
    }
    return this.items;
  }

  add(fact: Fact): void {
    this.size++;
    const { items } = this;
    const last = items.length === 0 ? undefined : items[items.length - 1];
    if (last !== undefined && last.id >= fact.id) {
      // Only a rollback brings an old fact back, and usually it has not left the array.
      if (this.isOrdered && this.find(fact.id) === fact) return;
      this.isOrdered = false;
    }
    this.items.push(fact);
  }

  /** Call after flagging the fact. */
  noteRemoval(): void {
    this.size--;
    // The last fact is always live, so a rollback leaves no trace of the ids that it frees.
    while (this.newest()?.retracted) this.items.pop();
    if (this.items.length > 2 * this.size + 2) this.items = this.items.filter((fact) => !fact.retracted);
  }

  find(id: number): Fact | undefined {
    const { facts } = this;
    const fact = facts[firstPassing(facts, (candidate) => candidate.id >= id)];
    return fact?.id === id ? fact : undefined;
  }

  private newest(): Fact | undefined {
    const { facts } = this;
    return facts.length === 0 ? undefined : facts[facts.length - 1];
  }
}
