// Lets one request at a time work on a session, and refuses one that has waited too long.

import type { Limits } from '../common/limits.js';
import { admitNext, type Line, waitIn } from '../common/waiting.js';

export class Turns {
  /** A session is in the map while someone has its turn. The set holds those who wait, in order. */
  private readonly queues = new Map<string, Line>();
  private onIdle: (() => void) | undefined = undefined;
  pending = 0;

  constructor(private readonly limits: Limits) {}

  /** Undefined if the turn is had at once. Either way the caller must `leave`, unless this rejects. */
  enter(id: string): Promise<void> | undefined {
    this.pending++;
    const queue = this.queues.get(id);
    if (queue === undefined) {
      this.queues.set(id, new Set());
      return undefined;
    }
    return waitIn(queue, this.limits).catch((error: unknown) => {
      this.pending--;
      throw error;
    });
  }

  leave(id: string): void {
    const queue = this.queues.get(id);
    if (queue === undefined || !admitNext(queue)) this.queues.delete(id);
    if (--this.pending === 0) this.onIdle?.();
  }

  async idle(): Promise<void> {
    if (this.pending === 0) return;
    await new Promise<void>((resolve) => {
      this.onIdle = resolve;
    });
  }
}
