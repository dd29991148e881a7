// Waiting for the database, without blaming it for time in which this process could not have heard it.

/** A timer that fires late counts as one tick, and sockets are read between any two. */
const TICKS = 20;

/** Calls `giveUp` once `progress` has stood still for `ms`. Returns what ends the wait. */
export function afterSilence(ms: number, giveUp: () => void, progress: () => unknown = () => 0): () => void {
  let [ticks, seen] = [0, progress()];
  const timer = setInterval(() => {
    const now = progress();
    ticks = now === seen ? ticks + 1 : 0;
    seen = now;
    if (ticks < TICKS) return;
    clearInterval(timer);
    giveUp();
  }, ms / TICKS);
  return () => clearInterval(timer);
}

export class Silence extends Error {
  constructor() {
    super('no answer in time');
  }
}
