// Finds a pattern's matches and their groups by backtracking, and pays as it goes.
//
// No split is tried twice at one place in the text, even for a later match. So all the matches together take at most
// the length of the text times the size of the pattern, where a fresh search for each would take its square. With
// back-references, a split is tried again for each span of the groups that they name, and only the budget bounds that.
import type { Run } from '../run.js';
import { type Instruction, OP } from './instructions.js';
import { EDGE, holdsBetween, type Program } from './program.js';

const VISITS_PER_STEP = 4;
const VISITS_PER_PAYMENT = 4096;
const BYTES_PER_STEP = 8;
/** A replacement can name groups 0 to 9. */
const SLOTS = 20;
/** For each slot in the note of a split that was tried. It bounds their memory too. */
const NOTE_COST = 8;

const widthOf = (code: number | undefined): number => (code !== undefined && code > 0xffff ? 2 : 1);

const folded = (text: string): string => text.toLowerCase().toUpperCase();

function codeBefore(text: string, index: number): number {
  const pair = index > 1 ? text.codePointAt(index - 2) : undefined;
  return widthOf(pair) === 2 ? (pair as number) : index > 0 ? text.charCodeAt(index - 1) : EDGE;
}

/** Searches never overlap, so they can all begin with one stack. */
const FIRST_STACK = new Int32Array(1024);

export class Search {
  /** Of the last match. */
  start = 0;
  end = 0;
  private next = 0;
  /** For each place in the text, a bit for each split that has been tried there. */
  private readonly tried: Uint8Array;
  private readonly bytesPerPlace: number;
  /** Pairs: an instruction and the place to try it at; or a slot, negated, and the value to give back to it. */
  private stack = FIRST_STACK;
  private readonly slots: number[] = [];
  private unpaid = 0;
  /** In place of `tried`, for a pattern with back-references. */
  private readonly triedWithGroups: Set<string> | undefined;

  constructor(
    private readonly run: Run,
    private readonly program: Program,
    private readonly text: string,
  ) {
    this.bytesPerPlace = (program.splitCount + 7) >> 3;
    const bytes = this.bytesPerPlace * (text.length + 1);
    run.spend(4 + Math.floor(bytes / BYTES_PER_STEP));
    this.tried = new Uint8Array(bytes);
    this.triedWithGroups = program.recalled.length > 0 ? new Set() : undefined;
  }

  matchesWhole(): boolean {
    const isMatch = this.matchesAt(0, true);
    this.pay();
    return isMatch;
  }

  /** Goes on to the next match, if there is one. */
  find(): boolean {
    const { program, text, bytesPerPlace } = this;
    const last = program.isAnchored ? 0 : text.length;
    // The splits that led to the last match did not fail, so those at its end must be open to this one.
    if (this.next > 0) this.tried.fill(0, this.end * bytesPerPlace, (this.end + 1) * bytesPerPlace);
    this.triedWithGroups?.clear();
    if (this.slots.length > 0) this.slots.fill(-1);
    let place = this.next;
    for (; place <= last; place += widthOf(text.codePointAt(place))) {
      if (++this.unpaid > VISITS_PER_PAYMENT) this.pay();
      if ((place === 0 || program.mayOpenWith(text.charCodeAt(place))) && this.matchesAt(place, false)) break;
    }
    this.pay();
    if (place > last) return false;
    this.start = place;
    this.next = this.end > place ? this.end : place + widthOf(text.codePointAt(place));
    return true;
  }

  /** Empty if the group took no part in the last match. */
  group(index: number): string {
    if (index === 0) return this.text.slice(this.start, this.end);
    const [from = -1, to = -1] = [this.slots[2 * index], this.slots[2 * index + 1]];
    return from < 0 || to < 0 ? '' : this.text.slice(from, to);
  }

  private pay(): void {
    this.run.spend(Math.ceil(this.unpaid / VISITS_PER_STEP));
    this.unpaid = 0;
  }

  private push(height: number, target: number, value: number): number {
    if (height === this.stack.length) {
      this.run.spend(this.stack.byteLength / BYTES_PER_STEP / 2);
      const larger = new Int32Array(height * 2);
      larger.set(this.stack);
      this.stack = larger;
    }
    this.stack[height] = target;
    this.stack[height + 1] = value;
    return height + 2;
  }

  /** Where the text of a group ends, if it comes again at `place`; otherwise -1. */
  private recall(group: number, place: number, ignoresCase: boolean): number {
    const taken = this.group(group);
    const here = this.text.slice(place, place + taken.length);
    this.run.spendOnText(taken.length * (ignoresCase ? 8 : 1));
    const isSame = here === taken || (ignoresCase && here.length === taken.length && folded(here) === folded(taken));
    return isSame ? place + taken.length : -1;
  }

  private isUntriedWithGroups(tried: Set<string>, split: number, place: number): boolean {
    const { slots, program } = this;
    this.run.spend(2 * NOTE_COST * (1 + program.recalled.length));
    let note = `${split} ${place}`;
    for (const group of program.recalled) note += ` ${slots[2 * group] ?? -1} ${slots[2 * group + 1] ?? -1}`;
    return tried.size < tried.add(note).size;
  }

  /** Notes that it is being tried now. */
  private isUntried(split: number, place: number): boolean {
    if (this.triedWithGroups) return this.isUntriedWithGroups(this.triedWithGroups, split, place);
    const number = this.program.splitNumbers[split] as number;
    const index = place * this.bytesPerPlace + (number >> 3);
    const before = this.tried[index] as number;
    this.tried[index] = before | (1 << (number & 7));
    return this.tried[index] !== before;
  }

  private matchesAt(from: number, mustEndText: boolean): boolean {
    const { text, slots } = this;
    const { instructions, start } = this.program;
    let index = start;
    let place = from;
    let height = 0;
    for (;;) {
      if (++this.unpaid > VISITS_PER_PAYMENT) this.pay();
      const instruction = instructions[index] as Instruction;
      const { op, arg } = instruction;
      let goesOn = op === OP.SKIP || op === OP.SAVE;
      if (op >= OP.CHARACTER) {
        const code = text.codePointAt(place);
        goesOn = code !== undefined && instruction.matchRune(code);
        place += widthOf(code);
      } else if (op === OP.SPLIT) {
        goesOn = this.isUntried(index, place);
        if (goesOn) height = this.push(height, arg, place);
      } else if (op === OP.ASSERT) {
        goesOn = holdsBetween(arg, codeBefore(text, place), text.codePointAt(place) ?? EDGE);
      } else if (op === OP.SAVE && arg < SLOTS) {
        height = this.push(height, -arg, slots[arg] ?? -1);
        slots[arg] = place;
      } else if (op === OP.MATCH && (!mustEndText || place === text.length)) {
        this.end = place;
        return true;
      } else if (op <= OP.RECALL) {
        place = this.recall(arg, place, op === OP.RECALL_FOLDED);
        goesOn = place >= 0;
      }
      index = instruction.out;
      while (!goesOn) {
        if (height === 0) return false;
        height -= 2;
        index = this.stack[height] as number;
        place = this.stack[height + 1] as number;
        goesOn = index >= 0;
        if (!goesOn) slots[-index] = place;
      }
    }
  }
}
