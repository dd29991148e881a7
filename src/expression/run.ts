// What one evaluation carries with it: the time, and what is left of its budget.

import { pace, STEPS_PER_LOOK } from '../common/deadline.js';
import { type Limits, limitExceeded } from '../common/limits.js';
import { Residues } from './residues.js';

/** Scanning or copying this many characters costs one step. */
const CHARACTERS_PER_STEP = 16;
const MOST_WARNINGS = 50;
const WARNING_COST = 16;
const MOST_RESIDUES = 2 ** 20;

export class Run {
  /** Steps left. Generated code counts this down directly. */
  work: number;
  /** When `work` falls below this, `pause` must be called. */
  pauseAt: number;
  /** The value being computed, for warnings. */
  place: string | undefined = undefined;
  warnings: string[] | undefined = undefined;
  residues: Residues | undefined = undefined;
  private depth = 0;

  constructor(
    /** Seconds since 1970. */
    readonly now: number,
    readonly limits: Limits,
    /** By `performance.now()`, if whoever made the run has just read that. */
    readonly startedAt?: number,
  ) {
    // A limit may come as a boxed number, which would change the hidden class of every run.
    this.work = Math.floor(limits.work);
    this.pauseAt = Math.max(limits.work - STEPS_PER_LOOK, 0);
  }

  /** Returns null, which is what FEEL makes of whatever it warns about. */
  warn(text: string): null {
    this.spend(WARNING_COST);
    this.add(this.place === undefined ? text : `${this.place}: ${text}`);
    return null;
  }

  /** For doubts that already say where they arose, as those from a load do. */
  tell(doubts: readonly string[]): void {
    for (const doubt of doubts.slice(0, MOST_WARNINGS)) this.add(doubt);
  }

  private add(line: string): void {
    this.warnings ??= [];
    if (this.warnings.length < MOST_WARNINGS && !this.warnings.includes(line)) this.warnings.push(line);
  }

  keepResidue(value: number, residue: number): void {
    if (this.residues === undefined) this.residues = new Residues(value, residue);
    else if (this.residues.size < MOST_RESIDUES) this.residues.set(value, residue);
    else this.warn(`past ${MOST_RESIDUES} fractions, the last digit of a result may be off`);
  }

  /** Looks into something that the answer has no need of, and leaves the run as it was. */
  aside<T>(look: () => T): T {
    const { work, depth, warnings } = this;
    this.warnings = undefined;
    try {
      return look();
    } finally {
      // It is paid for, but may not be what ends the run.
      [this.work, this.depth, this.warnings] = [Math.max(this.work, work / 2), depth, warnings];
    }
  }

  spend(steps: number): void {
    this.work -= steps;
    if (this.work < this.pauseAt) this.pause(steps);
  }

  spendOnText(characters: number): void {
    this.spend(1 + Math.floor(characters / CHARACTERS_PER_STEP));
  }

  /** Ends the run if its budget is spent, or if it has held the event loop too long. */
  pause(steps: number): void {
    if (this.work < 0) throw limitExceeded(this.limits, 'work');
    this.pauseAt = Math.max(this.work - STEPS_PER_LOOK, 0);
    pace(STEPS_PER_LOOK + steps);
  }

  enter(): void {
    if (++this.depth > this.limits.recursion) throw limitExceeded(this.limits, 'recursion');
    this.spend(4);
  }

  leave(): void {
    this.depth--;
  }
}
