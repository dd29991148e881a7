// A session as this process holds it, and how it is rebuilt from what is stored.
import type { Steps } from '../common/steps.js';
import { changesOf, heapBytesOf, newState, partsOf, replayInto } from '../decide/state.js';
import type { Ruleset } from '../ruleset/load.js';
import type { StoredSession } from '../store/sessions.js';

/** Below this a journal restores as fast as a snapshot would. */
const SMALLEST_COMPACTED = 32 * 1024;
/** Measured heap bytes, beyond the data itself. */
const SESSION_OVERHEAD = 2500;

export class LiveSession {
  /** Names this state of it in the database. Undefined until the session has been stored. */
  stamp: number | undefined = undefined;
  head = 0;
  journalBytes = 0;
  snapshotBytes = 0;

  constructor(
    /** Of its ruleset. */
    readonly name: string,
    readonly ruleset: Ruleset,
    readonly state = newState(ruleset.program),
  ) {}

  get heapBytes(): number {
    return SESSION_OVERHEAD + heapBytesOf(this.state);
  }

  /** Compacting only once the journal has outgrown the snapshot keeps the cost of a write constant. */
  get wantsSnapshot(): boolean {
    return this.journalBytes > Math.max(this.snapshotBytes, SMALLEST_COMPACTED);
  }

  /** What the open transaction changed, if anything. */
  effects(): string | undefined {
    const effects = changesOf(this.state);
    return effects && JSON.stringify(effects);
  }

  *snapshot(): Generator<string> {
    for (const part of partsOf(this.state)) yield JSON.stringify(part);
  }

  committed(stamp: number, effects: string | undefined): void {
    this.state.commit();
    this.stamp = stamp;
    if (effects === undefined) return;
    this.head++;
    this.journalBytes += effects.length;
  }

  *catchUp({ stamp, head, snapshot, journal }: StoredSession): Steps<void> {
    for (const text of [...snapshot, ...journal]) {
      if (text !== NO_EFFECTS) replayInto(this.state, JSON.parse(text));
      yield;
    }
    for (const part of snapshot) this.snapshotBytes += part.length;
    for (const entry of journal) this.journalBytes += entry.length;
    this.stamp = stamp;
    this.head = head;
  }
}

/** A journal entry that only moves the head. */
export const NO_EFFECTS = '{}';
