// Tests a long text in one pass, whatever the size of the pattern, by remembering where each character leads.
import { getOrAdd } from '../../common/collections.js';
import type { Run } from '../run.js';
import { EDGE, holdsBetween, LINE_FEED, OP, type Program } from './program.js';
import { isWordCharacter } from './unicode-words.js';

const MOVE_COST = 32;
/** Some patterns seldom meet a state twice. */
const MOST_MOVES = 10_000;
const CHARACTERS_PER_PAYMENT = 256;
const CHARACTERS_PER_STEP = 2;

interface State {
  /** The instructions that wait for the next character. */
  readonly waiting: readonly number[];
  /** A character like the last one, as far as an assertion can tell. */
  readonly before: number;
  /** A boolean is the answer. */
  readonly moves: Map<number, State | boolean>;
}

const [LETTER, SPACE] = [97, 32];

/** `isWhole`: the match must cover the text. Undefined if this way does not suit the pattern. */
export function scan(run: Run, program: Program, text: string, isWhole: boolean): boolean | undefined {
  const states = new Map<string, State>();
  const move = (from: State, code: number): State | boolean => {
    const { ends, visited } = program.reach(from.waiting, (asserted) => holdsBetween(asserted, from.before, code));
    run.spend(MOVE_COST + 2 * visited);
    if ((code === EDGE || !isWhole) && ends.some(({ op }) => op === OP.MATCH)) return true;
    if (code === EDGE) return false;
    const waiting = ends.filter((end) => end.op !== OP.MATCH && end.matchRune(code)).map(({ out }) => out);
    if (!isWhole && !program.isAnchored) waiting.push(program.start);
    if (waiting.length === 0) return false;
    const before = code === LINE_FEED ? code : isWordCharacter(code) ? LETTER : SPACE;
    const key = `${before} ${Int32Array.from(waiting).sort()}`;
    return getOrAdd(states, key, () => ({ waiting, before, moves: new Map() }));
  };
  let state: State = { waiting: [program.start], before: EDGE, moves: new Map() };
  for (let place = 0, count = 0, moves = 0; ; count++) {
    if (count % CHARACTERS_PER_PAYMENT === 0) run.spend(CHARACTERS_PER_PAYMENT / CHARACTERS_PER_STEP);
    const code = text.codePointAt(place) ?? EDGE;
    let next = state.moves.get(code);
    if (next === undefined) {
      if (++moves > MOST_MOVES) return undefined;
      next = move(state, code);
      state.moves.set(code, next);
    }
    if (typeof next === 'boolean') return next;
    state = next;
    place += code > 0xffff ? 2 : 1;
  }
}
