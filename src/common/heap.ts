// A binary heap.

export class Heap<T> {
  items: T[] = [];

  constructor(private readonly isBefore: (a: T, b: T) => boolean) {}

  push(item: T): void {
    const { items } = this;
    let index = items.length;
    while (index > 0) {
      const parent = items[(index - 1) >> 1] as T;
      if (!this.isBefore(item, parent)) break;
      items[index] = parent;
      index = (index - 1) >> 1;
    }
    items[index] = item;
  }

  pop(): T | undefined {
    const first = this.items[0];
    const last = this.items.pop();
    if (last !== undefined && this.items.length > 0) this.sink(last, 0);
    return first;
  }

  /** Takes these items in the place of its own, in linear time. */
  reset(items: T[]): void {
    this.items = items;
    for (let index = (items.length >> 1) - 1; index >= 0; index--) this.sink(items[index] as T, index);
  }

  private sink(item: T, from: number): void {
    const { items } = this;
    let index = from;
    for (let child = 2 * index + 1; child < items.length; child = 2 * index + 1) {
      if (child + 1 < items.length && this.isBefore(items[child + 1] as T, items[child] as T)) child++;
      if (!this.isBefore(items[child] as T, item)) break;
      items[index] = items[child] as T;
      index = child;
    }
    items[index] = item;
  }
}
