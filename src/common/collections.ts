// Small helpers over maps and sorted lists.

export function getOrAdd<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) {
    value = make();
    map.set(key, value);
  }
  return value;
}

/** The first index whose item passes a test that, once true, stays true; or the length. */
export function firstPassing<T>(items: ArrayLike<T>, passes: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** How many of the sorted cuts are at or below the value. */
export function gapOf(cuts: readonly number[], value: number): number {
  // Not by `firstPassing`, whose callback costs more than the search.
  let low = 0;
  for (let high = cuts.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if ((cuts[middle] as number) > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function isDefined<T>(value: T | undefined): value is T {
  return value !== undefined;
}

/** The list, unless reading some item failed. */
export function allDefined<T>(items: readonly (T | undefined)[]): T[] | undefined {
  return items.includes(undefined) ? undefined : (items as T[]);
}

/** Computes on the first call, and remembers. */
export function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => {
    made ??= [make()];
    return made[0];
  };
}

/** The same bytes. A buffer crosses between threads as a plain array. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Each call is answered by a run that began after it. Calls at the same time share one. */
export function shared<T>(work: () => Promise<T>): () => Promise<T> {
  let running: Promise<T> | undefined;
  let next: Promise<T> | undefined;
  const start = (): Promise<T> => {
    if (running === undefined) {
      running = work().finally(() => {
        running = undefined;
      });
      return running;
    }
    next ??= running
      .finally(() => {
        next = undefined;
      })
      .then(start);
    return next;
  };
  return start;
}
