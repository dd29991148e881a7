// A pattern as instructions. RE2 parses and compiles it; we run it, since RE2 can neither count its work nor be stopped.

import { RE2JS } from 're2js';
import { evaluationError, messageOf } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { indexOfText } from '../../common/text.js';
import type { Run } from '../run.js';
import { type Instruction, OP } from './instructions.js';
import { withMarkersResolved } from './markers.js';
import { isWordCharacter } from './unicode-words.js';

const AT = { LINE_START: 1, LINE_END: 2, TEXT_START: 4, TEXT_END: 8, BOUNDARY: 16, NO_BOUNDARY: 32 } as const;

/** Stands for the character before the text, and for that after it. */
export const EDGE = -1;
export const LINE_FEED = 10;

/** A branch that never matches. It spares us RE2's analysis of anchored patterns, whose time is cubic. */
const DECOY = String.raw`\b\B|`;

/** Whether what an instruction asserts is so between two characters. */
export function holdsBetween(asserted: number, before: number, after: number): boolean {
  let facts = 0;
  if (before === EDGE) facts |= AT.TEXT_START;
  if (before === EDGE || before === LINE_FEED) facts |= AT.LINE_START;
  if (after === EDGE) facts |= AT.TEXT_END;
  if (after === EDGE || after === LINE_FEED) facts |= AT.LINE_END;
  if (asserted & (AT.BOUNDARY | AT.NO_BOUNDARY))
    facts |= isWordCharacter(before) === isWordCharacter(after) ? AT.NO_BOUNDARY : AT.BOUNDARY;
  return (asserted & ~facts) === 0;
}

/** RE2's test for the plain texts that any match must hold. `cost` is how many it may look for. */
interface Prefilter {
  readonly cost: number;
  eval(input: { hasString(part: { str: string }): boolean; hasAnyString(): boolean }, from: number): boolean;
}

interface Compiled {
  readonly prog: { readonly inst: Instruction[]; readonly start: number };
  readonly prefilter: Prefilter | null;
  readonly namedGroups: Readonly<Record<string, number>>;
}

const MOST_SOUGHT = 4;

function compiledByRe2(pattern: string, written: string): Compiled {
  const mayBeAnchored = /(?<!\[)\^|\\A/.test(pattern);
  try {
    return RE2JS.compile(mayBeAnchored ? DECOY + pattern : pattern).re2();
  } catch (error) {
    const hint = /\(\?<?[=!]|\\[1-9]/.test(written) ? '; look-around and back-references are not supported' : '';
    const cause = messageOf(error).replace('error parsing regexp: ', '').replace(DECOY, '');
    throw evaluationError(`${quote(written)} is not a valid regular expression (${cause})${hint}`);
  }
}

export class Program {
  readonly instructions: readonly Instruction[];
  readonly start: number;
  /** For each split, which of them it is. */
  readonly splitNumbers: readonly number[];
  readonly splitCount: number;
  /** The groups that back-references name. */
  readonly recalled: readonly number[];
  /** What a match can begin with, anywhere but at the start of the text. */
  private readonly openers: readonly Instruction[];
  private readonly prefilter: Prefilter | undefined;
  private readonly opensWith: (boolean | undefined)[] = new Array(128);

  /** `written` is the pattern as its author knows it. */
  constructor(pattern: string, written = pattern) {
    const { prog, prefilter, namedGroups } = compiledByRe2(pattern, written);
    const resolved = withMarkersResolved(prog.inst, namedGroups);
    const [inst, start] = [resolved ?? prog.inst, prog.start];
    this.recalled = [...new Set(resolved?.filter(({ op }) => op <= OP.RECALL).map(({ arg }) => arg))];
    // RE2 takes a marker for the text that it holds.
    this.prefilter = !resolved && prefilter && prefilter.cost <= MOST_SOUGHT ? prefilter : undefined;
    let splits = 0;
    this.instructions = inst;
    this.start = start;
    this.splitNumbers = inst.map(({ op }) => (op === OP.SPLIT ? splits++ : 0));
    this.splitCount = splits;
    this.openers = [AT.BOUNDARY, AT.NO_BOUNDARY].flatMap(
      (denied) => this.reach([start], (asserted) => (asserted & (denied | AT.TEXT_START)) === 0).ends,
    );
  }

  get isAnchored(): boolean {
    return this.openers.length === 0;
  }

  /** Whether the text lacks some plain text that a match must hold, which is far quicker to find out. */
  rulesOut(run: Run, text: string): boolean {
    if (this.prefilter === undefined) return false;
    run.spendOnText(text.length * this.prefilter.cost);
    return !this.prefilter.eval({ hasString: ({ str }) => indexOfText(text, str) >= 0, hasAnyString: () => true }, 0);
  }

  /** False only if no match after the start of the text begins with this character. */
  mayOpenWith(code: number): boolean {
    if (!(code < 128)) return true;
    this.opensWith[code] ??= this.openers.some((opener) => opener.op === OP.MATCH || opener.matchRune(code));
    return this.opensWith[code];
  }

  /** Follows instructions as far as they go without taking a character. */
  reach(from: readonly number[], holds: (asserted: number) => boolean): { ends: Instruction[]; visited: number } {
    const reached = new Set(from);
    const ends: Instruction[] = [];
    for (const index of reached) {
      const instruction = this.instructions[index] as Instruction;
      const { op, out, arg } = instruction;
      if (op === OP.MATCH || op >= OP.CHARACTER) ends.push(instruction);
      else if (op === OP.SPLIT) reached.add(out).add(arg);
      else if (op !== OP.FAIL && (op !== OP.ASSERT || holds(arg))) reached.add(out);
    }
    return { ends, visited: reached.size };
  }
}
