// Waiting in line, in order and for a limited time.
import { type Limits, limitExceeded } from './limits.js';

export type Line = Set<() => void>;

/** Resolves on its turn. With `limits`, it is refused once it has waited `queueSeconds`. */
export function waitIn(line: Line, limits: Limits | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const giveUp = (within: Limits): void => {
      line.delete(begin);
      reject(limitExceeded(within, 'queueSeconds', 'unavailable'));
    };
    const timer = limits && setTimeout(giveUp, limits.queueSeconds * 1000, limits);
    const begin = (): void => {
      clearTimeout(timer);
      line.delete(begin);
      resolve();
    };
    line.add(begin);
  });
}

/** False if nobody waits. */
export function admitNext(line: Line): boolean {
  const next = line.values().next().value;
  next?.();
  return next !== undefined;
}
