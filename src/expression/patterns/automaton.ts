// Tests a text in one pass, whatever the size of the pattern, by remembering where each character leads.
import { getOrAdd } from '../../common/collections.js';
import type { Run } from '../run.js';
import { OP } from './instructions.js';
import { EDGE, holdsBetween, LINE_FEED, type Program } from './program.js';
import { isWordCharacter } from './unicode-words.js';

const MOVE_COST = 32;
/** In one text. Some patterns seldom meet a state twice. */
const MOST_MOVES = 10_000;
const CHARACTERS_PER_PAYMENT = 4096;
const CHARACTERS_PER_STEP = 4;
const ASCII = 128;
/** Roughly, for all patterns together. Past this, every automaton is forgotten. */
const MOST_BYTES = 32 * 1024 * 1024;
const BYTES = { state: 1500, instruction: 16, move: 48 };
const [LETTER, SPACE] = [97, 32];

/** A boolean is the answer. */
type Move = State | boolean;

interface State {
  /** The instructions that wait for the next character. */
  readonly waiting: readonly number[];
  /** A character like the last one, as far as an assertion can tell. */
  readonly before: number;
  /** By the character's code plus one, so that the edge has a place. */
  readonly asciiMoves: (Move | undefined)[];
  readonly otherMoves: Map<number, Move>;
}

function stateOf(waiting: readonly number[], before: number): State {
  return { waiting, before, asciiMoves: new Array(ASCII + 1).fill(undefined), otherMoves: new Map() };
}

/** For each program: the automaton that searches, and the one that matches a whole text. */
let automata = new WeakMap<Program, readonly [Automaton, Automaton]>();
let bytesHeld = 0;

class Automaton {
  private readonly states = new Map<string, State>();
  private readonly first: State;

  constructor(
    private readonly program: Program,
    private readonly isWhole: boolean,
  ) {
    this.first = stateOf([program.start], EDGE);
  }

  private moveOf(run: Run, from: State, code: number): Move {
    const { program, isWhole } = this;
    const { ends, visited } = program.reach(from.waiting, (asserted) => holdsBetween(asserted, from.before, code));
    run.spend(MOVE_COST + 2 * visited);
    if ((code === EDGE || !isWhole) && ends.some(({ op }) => op === OP.MATCH)) return true;
    if (code === EDGE) return false;
    const waiting = ends.filter((end) => end.op !== OP.MATCH && end.matchRune(code)).map(({ out }) => out);
    if (!isWhole && !program.isAnchored) waiting.push(program.start);
    if (waiting.length === 0) return false;
    const before = code === LINE_FEED ? code : isWordCharacter(code) ? LETTER : SPACE;
    return getOrAdd(this.states, `${before} ${Int32Array.from(waiting).sort()}`, () => {
      bytesHeld += BYTES.state + waiting.length * BYTES.instruction;
      return stateOf(waiting, before);
    });
  }

  private learn(run: Run, from: State, code: number): Move {
    const move = this.moveOf(run, from, code);
    if (code < ASCII) from.asciiMoves[code + 1] = move;
    else from.otherMoves.set(code, move);
    bytesHeld += BYTES.move;
    if (bytesHeld > MOST_BYTES) [automata, bytesHeld] = [new WeakMap(), 0];
    return move;
  }

  scan(run: Run, text: string): boolean | undefined {
    let state = this.first;
    for (let place = 0, paidTo = 0, learnt = 0; ; place++) {
      if (place >= paidTo) {
        paidTo = place + CHARACTERS_PER_PAYMENT;
        run.spend(4 + Math.ceil(Math.min(text.length - place, CHARACTERS_PER_PAYMENT) / CHARACTERS_PER_STEP));
      }
      let code = place < text.length ? text.charCodeAt(place) : EDGE;
      if (code >= ASCII) code = text.codePointAt(place) as number;
      if (code > 0xffff) place++;
      let move = code < ASCII ? state.asciiMoves[code + 1] : state.otherMoves.get(code);
      if (move === undefined) {
        if (++learnt > MOST_MOVES) return undefined;
        move = this.learn(run, state, code);
      }
      if (move === true || move === false) return move;
      state = move;
    }
  }
}

/** `isWhole`: the match must cover the text. Undefined if this way does not suit the pattern. */
export function scan(run: Run, program: Program, text: string, isWhole: boolean): boolean | undefined {
  let both = automata.get(program);
  if (both === undefined) {
    both = [new Automaton(program, false), new Automaton(program, true)];
    automata.set(program, both);
  }
  return both[isWhole ? 1 : 0].scan(run, text);
}
