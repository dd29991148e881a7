// Regular expressions that pay for their work, so that no pattern can stall the service.
import { LRUCache } from 'lru-cache';
import { evaluationError } from '../../common/errors.js';
import type { Run } from '../run.js';
import { scan } from './automaton.js';
import { costOfCompiling } from './cost.js';
import { Program } from './program.js';
import { Search } from './search.js';
import { hasForeignWords, withUnicodeClasses } from './unicode-words.js';

export const LONGEST_PATTERN = 8192;
/** Until a pattern has read so many characters, an automaton would not earn what its states cost to make. */
const WORTH_AN_AUTOMATON = 1000;
/** Some tens of milliseconds. A load has no budget, so a costlier pattern waits for a run to pay for it. */
const MOST_UNPAID = 250_000;

export class Regex {
  readonly cost: number;
  /** Slow to compile, and needed only for text beyond ASCII. */
  private readonly widened: string;
  private charactersRead = 0;
  private forAscii: Program | undefined = undefined;
  private forAnyScript: Program | undefined = undefined;

  constructor(
    private readonly pattern: string,
    payer: Run | undefined,
  ) {
    this.cost = costOfCompiling(pattern);
    this.widened = withUnicodeClasses(pattern);
    payer?.spend(this.cost);
    if (payer || this.cost <= MOST_UNPAID) this.forAscii = new Program(pattern);
  }

  private compile(run: Run, pattern: string): Program {
    run.spend(costOfCompiling(pattern));
    return new Program(pattern, this.pattern);
  }

  private programFor(run: Run, text: string): Program {
    this.forAscii ??= this.compile(run, this.pattern);
    if (this.widened === this.pattern) return this.forAscii;
    run.spendOnText(text.length * 2);
    if (!hasForeignWords(text)) return this.forAscii;
    this.forAnyScript ??= this.compile(run, this.widened);
    return this.forAnyScript;
  }

  /** Whether it matches anywhere, or with `isWhole` all of the text. */
  test(run: Run, text: string, isWhole = false): boolean {
    const program = this.programFor(run, text);
    if (program.rulesOut(run, text)) return false;
    this.charactersRead += text.length;
    const suitsAutomaton = this.charactersRead > WORTH_AN_AUTOMATON && program.recalled.length === 0;
    const answer = suitsAutomaton ? scan(run, program, text, isWhole) : undefined;
    if (answer !== undefined) return answer;
    const search = new Search(run, program, text);
    return isWhole ? search.matchesWhole() : search.find();
  }

  search(run: Run, text: string): Search {
    return new Search(run, this.programFor(run, text), text);
  }
}

const CACHED_COST = 4_000_000;
const compiled = new LRUCache<string, Regex>({
  maxSize: CACHED_COST,
  sizeCalculation: ({ cost }) => Math.min(cost, CACHED_COST / 2),
});

/** Throws an evaluation error that says what is wrong with a bad pattern. `payer` is the run that made it, if any. */
export function compileRegex(pattern: string, payer?: Run): Regex {
  if (pattern.length > LONGEST_PATTERN) throw evaluationError(`a pattern may have ${LONGEST_PATTERN} characters`);
  let regex = compiled.get(pattern);
  if (regex === undefined) {
    regex = new Regex(pattern, payer);
    compiled.set(pattern, regex);
  }
  return regex;
}
