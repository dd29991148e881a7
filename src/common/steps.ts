// Long synchronous work, cut into steps so that a server can answer others in between.
import { setImmediate as nextTurn } from 'node:timers/promises';

/** A computation that yields wherever it may be paused. */
export type Steps<T> = Generator<void, T, void>;

export const SLICE_MS = 4;

export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

export async function finishPolitely<T>(steps: Steps<T>): Promise<T> {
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
