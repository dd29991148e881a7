// Long synchronous work, cut into steps so that a server can answer others in between.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A computation that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

export const SLICE_MS = 4;
const QUICK_ITEMS = 1000;

/** As `map`, with a step for each item. */
export function* mapInSteps<T, R>(items: readonly T[], make: (item: T, index: number) => R): Steps<R[]> {
  const made: R[] = [];
  for (const item of items) {
    made.push(make(item, made.length));
    yield;
  }
  return made;
}

/** Calls `visit` on each item, with a step for every thousand. For work that takes under a microsecond an item. */
export function* visitInSteps<T>(items: readonly T[], visit: (item: T) => void): Steps<void> {
  for (let start = 0; start < items.length; start += QUICK_ITEMS) {
    const end = Math.min(start + QUICK_ITEMS, items.length);
    for (let index = start; index < end; index++) visit(items[index] as T);
    if (end < items.length) yield;
  }
}

export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function finishInSlices<T>(steps: Steps<T>): Promise<T> {
  let pauseAt = performance.now() + SLICE_MS;
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() > pauseAt) {
      await nextTurn();
      pauseAt = performance.now() + SLICE_MS;
    }
  }
}
