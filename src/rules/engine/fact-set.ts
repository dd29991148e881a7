// Facts by all their values, to find a duplicate. Open addressing, since a Map costs three objects a fact.
import type { Fact } from '../program.js';
import { identityOf, type Template } from '../template.js';
import type { FactList } from './fact-list.js';
import { extendKey } from './keys.js';

function haveSameValues(a: readonly unknown[], b: readonly unknown[]): boolean {
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function areEqual(template: Template, a: readonly unknown[], b: readonly unknown[]): boolean {
  return (
    haveSameValues(a, b) || (template.hasInstants && haveSameValues(identityOf(template, a), identityOf(template, b)))
  );
}

/** Never 0, which marks a free place. */
function hashOf(template: Template, values: readonly unknown[]): number {
  const identity = identityOf(template, values);
  let hash = 0;
  for (let index = 0; index < identity.length; index++) hash = extendKey(hash, identity[index]);
  return hash || 1;
}

const SMALLEST = 64;

/** It holds only numbers, so the garbage collector has nothing to follow in it. */
export class FactSet {
  /** At most half full, and a power of two long. */
  private hashes = new Int32Array(SMALLEST);
  private ids = new Float64Array(SMALLEST);
  private size = 0;
  /** Adding a fact nearly always follows a search for it. */
  private sought: readonly unknown[] | undefined = undefined;
  private soughtHash = 0;

  constructor(
    private readonly template: Template,
    /** Has every fact that the set has. */
    private readonly list: FactList,
  ) {}

  find(values: readonly unknown[]): Fact | undefined {
    const { hashes } = this;
    const hash = hashOf(this.template, values);
    const mask = hashes.length - 1;
    this.sought = values;
    this.soughtHash = hash;
    for (let place = hash & mask; hashes[place] !== 0; place = (place + 1) & mask) {
      if (hashes[place] !== hash) continue;
      const fact = this.list.find(this.ids[place] as number) as Fact;
      if (areEqual(this.template, fact.values, values)) return fact;
    }
    return undefined;
  }

  add(fact: Fact): void {
    if (++this.size * 2 > this.hashes.length) this.resize(this.hashes.length * 4);
    this.place(fact.id, fact.values === this.sought ? this.soughtHash : hashOf(this.template, fact.values));
  }

  /** The fact must be in the set. Those that it had pushed along are placed again. */
  remove(fact: Fact): void {
    const { hashes, ids } = this;
    const mask = hashes.length - 1;
    let place = hashOf(this.template, fact.values) & mask;
    while (hashes[place] !== 0 && ids[place] !== fact.id) place = (place + 1) & mask;
    for (; hashes[place] !== 0; place = (place + 1) & mask) {
      const hash = hashes[place] as number;
      hashes[place] = 0;
      if (ids[place] !== fact.id) this.place(ids[place] as number, hash);
    }
    if (--this.size * 32 < hashes.length && hashes.length > SMALLEST) this.resize(hashes.length / 4);
  }

  private place(id: number, hash: number): void {
    const { hashes } = this;
    const mask = hashes.length - 1;
    let place = hash & mask;
    while (hashes[place] !== 0) place = (place + 1) & mask;
    hashes[place] = hash;
    this.ids[place] = id;
  }

  private resize(length: number): void {
    const { hashes, ids } = this;
    this.hashes = new Int32Array(length);
    this.ids = new Float64Array(length);
    for (let place = 0; place < hashes.length; place++)
      if (hashes[place] !== 0) this.place(ids[place] as number, hashes[place] as number);
  }
}
