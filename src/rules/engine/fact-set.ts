// Facts by all their values, to find a duplicate. Open addressing, since a Map costs three objects a fact.
import type { Fact } from '../program.js';
import { identityOf, type Template } from '../template.js';
import { extendKey } from './hash-index.js';

function haveSameValues(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function areEqual(template: Template, a: readonly unknown[], b: readonly unknown[]): boolean {
  return (
    haveSameValues(a, b) || (template.hasInstants && haveSameValues(identityOf(template, a), identityOf(template, b)))
  );
}

function hashOf(template: Template, values: readonly unknown[]): number {
  let hash = 0;
  for (const value of identityOf(template, values)) hash = extendKey(hash, value);
  return hash;
}

const SMALLEST = 64;

export class FactSet {
  /** At most half full, and a power of two long. */
  private facts = new Array<Fact | undefined>(SMALLEST);
  private hashes = new Array<number>(SMALLEST);
  private size = 0;
  /** Adding a fact nearly always follows a search for it. */
  private sought: readonly unknown[] | undefined = undefined;
  private soughtHash = 0;

  constructor(private readonly template: Template) {}

  find(values: readonly unknown[]): Fact | undefined {
    const { facts, hashes } = this;
    const hash = hashOf(this.template, values);
    const mask = facts.length - 1;
    this.sought = values;
    this.soughtHash = hash;
    for (let place = hash & mask; facts[place] !== undefined; place = (place + 1) & mask) {
      if (hashes[place] === hash && areEqual(this.template, (facts[place] as Fact).values, values)) return facts[place];
    }
    return undefined;
  }

  add(fact: Fact): void {
    if (++this.size * 2 > this.facts.length) this.resize(this.facts.length * 4);
    this.place(fact, fact.values === this.sought ? this.soughtHash : hashOf(this.template, fact.values));
  }

  /** The fact must be in the set. Those that it had pushed along are placed again. */
  remove(fact: Fact): void {
    const { facts, hashes } = this;
    const mask = facts.length - 1;
    let place = hashOf(this.template, fact.values) & mask;
    while (facts[place] !== fact && facts[place] !== undefined) place = (place + 1) & mask;
    for (let next = facts[place]; next !== undefined; next = facts[place]) {
      facts[place] = undefined;
      if (next !== fact) this.place(next, hashes[place] as number);
      place = (place + 1) & mask;
    }
    if (--this.size * 32 < facts.length && facts.length > SMALLEST) this.resize(facts.length / 4);
  }

  private place(fact: Fact, hash: number): void {
    const { facts } = this;
    const mask = facts.length - 1;
    let place = hash & mask;
    while (facts[place] !== undefined) place = (place + 1) & mask;
    facts[place] = fact;
    this.hashes[place] = hash;
  }

  private resize(length: number): void {
    const { facts, hashes } = this;
    this.facts = new Array(length);
    this.hashes = new Array(length);
    for (let place = 0; place < facts.length; place++) {
      const fact = facts[place];
      if (fact !== undefined) this.place(fact, hashes[place] as number);
    }
  }
}
