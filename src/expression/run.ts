// What one evaluation carries with it: the time, and what is left of its budget.
import { type Limits, limitExceeded } from '../common/limits.js';

/** Scanning or copying this many characters costs one step. */
const CHARACTERS_PER_STEP = 16;

export class Run {
  /** Steps left. Generated code counts this down directly. */
  work: number;
  private depth = 0;

  constructor(
    /** Seconds since 1970. */
    readonly now: number,
    readonly limits: Limits,
  ) {
    this.work = limits.work;
  }

  spend(steps: number): void {
    this.work -= steps;
    if (this.work < 0) this.exhausted();
  }

  spendOnText(characters: number): void {
    this.spend(1 + Math.floor(characters / CHARACTERS_PER_STEP));
  }

  exhausted(): never {
    throw limitExceeded(this.limits, 'work');
  }

  enter(): void {
    if (++this.depth > this.limits.recursion) throw limitExceeded(this.limits, 'recursion');
    this.spend(4);
  }

  leave(): void {
    this.depth--;
  }
}
