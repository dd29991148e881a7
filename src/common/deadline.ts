// Stops work that has held the event loop too long, so that it can start again on a thread.
//
// Only one piece of synchronous work runs at a time, so the deadline need not be handed down through it.

/** Thrown, and caught only by whoever can hand the work on. */
export const TOO_LONG_FOR_LOOP: unique symbol = Symbol('too long for the event loop');

const SLICE_MS = 40;
/** The clock is read once in so many steps, so a small request never reads it. */
export const STEPS_PER_LOOK = 16_384;
/** So many steps in one go could not be stopped in time. */
const LONGEST_STRIDE = 1_000_000;

let isWatched = false;
let stepsToLook = 0;
/** Undefined until the first look. */
let deadline: number | undefined;

export function withinDeadline<T>(work: () => T): T {
  isWatched = true;
  stepsToLook = STEPS_PER_LOOK;
  deadline = undefined;
  try {
    return work();
  } finally {
    isWatched = false;
  }
}

/** Call with the steps of work that are about to be done, or just were. It does nothing outside `withinDeadline`. */
export function pace(steps: number): void {
  if (!isWatched) return;
  stepsToLook -= steps;
  if (stepsToLook > 0) return;
  stepsToLook = STEPS_PER_LOOK;
  const now = performance.now();
  deadline ??= now + SLICE_MS;
  if (now > deadline || steps > LONGEST_STRIDE) throw TOO_LONG_FOR_LOOP;
}

/** Call before work that blocks its thread. It does nothing outside `withinDeadline`. */
export function leaveEventLoop(): void {
  if (isWatched) throw TOO_LONG_FOR_LOOP;
}
