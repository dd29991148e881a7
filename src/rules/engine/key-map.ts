// A map that is quick for keys that are small whole numbers, as ids and the keys of several slots are.
import { extendKey } from './keys.js';

const SMALLEST = 32;

function isSmall(key: unknown): key is number {
  return typeof key === 'number' && (key | 0) === key;
}

/** Small keys are kept by open addressing, which takes one look at memory where a Map takes three. */
export class KeyMap<V extends object> {
  /** Each key is followed by its value. At most half full, and a power of two long. */
  private cells = new Array<number | V | undefined>(SMALLEST).fill(undefined);
  private size = 0;
  private others: Map<unknown, V> | undefined = undefined;

  get(key: unknown): V | undefined {
    return isSmall(key) ? (this.cells[this.placeOf(key) + 1] as V | undefined) : this.others?.get(key);
  }

  set(key: unknown, value: V): void {
    if (!isSmall(key)) this.others = (this.others ?? new Map()).set(key, value);
    else if (this.put(key, value) && ++this.size * 4 > this.cells.length) this.resize(this.cells.length * 2);
  }

  delete(key: unknown): void {
    if (!isSmall(key)) {
      this.others?.delete(key);
      return;
    }
    const { cells } = this;
    const first = this.placeOf(key);
    if (cells[first] === undefined) return;
    // The keys that it had pushed along are placed again.
    for (let place = first; cells[place] !== undefined; place = (place + 2) & (cells.length - 1)) {
      const [other, value] = [cells[place] as number, cells[place + 1] as V];
      cells[place] = undefined;
      cells[place + 1] = undefined;
      if (place !== first) this.put(other, value);
    }
    if (--this.size * 16 < cells.length && cells.length > SMALLEST) this.resize(cells.length / 2);
  }

  /** Where the key is, or else the free place where it would go. */
  private placeOf(key: number): number {
    const { cells } = this;
    const mask = cells.length - 2;
    let place = extendKey(0, key) & mask;
    while (cells[place] !== undefined && cells[place] !== key) place = (place + 2) & mask;
    return place;
  }

  /** Returns whether the key is new. */
  private put(key: number, value: V): boolean {
    const { cells } = this;
    const place = this.placeOf(key);
    const isNew = cells[place] === undefined;
    cells[place] = key | 0;
    cells[place + 1] = value;
    return isNew;
  }

  private resize(length: number): void {
    const { cells } = this;
    this.cells = new Array(length).fill(undefined);
    for (let place = 0; place < cells.length; place += 2)
      if (cells[place] !== undefined) this.put(cells[place] as number, cells[place + 1] as V);
  }
}
