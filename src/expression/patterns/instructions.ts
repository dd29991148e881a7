// The instructions that a pattern is compiled to.

/** RE2's own numbers, and ours below zero for back-references. Each from `CHARACTER` on takes one character. */
export const OP = {
  RECALL_FOLDED: -2,
  RECALL: -1,
  SPLIT: 1,
  SAVE: 3,
  ASSERT: 4,
  FAIL: 5,
  MATCH: 6,
  SKIP: 7,
  CHARACTER: 8,
} as const;

export interface Instruction {
  readonly op: number;
  /** The next instruction; for a split, the one to try first. */
  readonly out: number;
  /** A split's other instruction, the slot that is saved to, what is asserted, or the group that is recalled. */
  readonly arg: number;
  matchRune(code: number): boolean;
}
