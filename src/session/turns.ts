// Lets one request at a time work on a session, and refuses one that has waited too long.
import { type Limits, limitExceeded } from '../common/limits.js';

export class Turns {
  /** A session is in the map while someone has its turn. The set holds those who wait, in order. */
  private readonly queues = new Map<string, Set<() => void>>();
  private onIdle: (() => void) | undefined = undefined;
  pending = 0;

  constructor(private readonly limits: Limits) {}

  /** Undefined if the turn is had at once. Either way the caller must `leave`, unless this rejects. */
  enter(id: string): Promise<void> | undefined {
    const { limits } = this;
    this.pending++;
    const queue = this.queues.get(id);
    if (queue === undefined) {
      this.queues.set(id, new Set());
      return undefined;
    }
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        queue.delete(begin);
        this.pending--;
        reject(limitExceeded(limits, 'queueSeconds', 'unavailable'));
      }, limits.queueSeconds * 1000);
      const begin = (): void => {
        clearTimeout(timer);
        queue.delete(begin);
        resolve();
      };
      queue.add(begin);
    });
  }

  leave(id: string): void {
    const next = this.queues.get(id)?.values().next().value;
    if (next) next();
    else this.queues.delete(id);
    if (--this.pending === 0) this.onIdle?.();
  }

  async idle(): Promise<void> {
    if (this.pending === 0) return;
    await new Promise<void>((resolve) => {
      this.onIdle = resolve;
    });
  }
}
