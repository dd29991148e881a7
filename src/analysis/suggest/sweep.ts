// Finds boundaries by trying values, where the solver does not look: in objects, lists, caps and the tables that a ruleset uses.
import { isObject, type Json } from '../../common/json.js';
import type { Suggestion } from './models.js';

type Question = Suggestion['question'];
type Path = readonly (string | number)[];

/** Which way the ruleset goes for a request, as text. Undefined if it refuses it. */
export type Way = (question: Question) => string | undefined;

const MOST_NUMBERS = 20;
const MOST_BOUNDARIES = 20;
/** From a thousandth to ten million. What starts and ends between two neighbours is missed. */
const GRID = Array.from({ length: 161 }, (_, step) => 10 ** (step / 16 - 3));

function numbersIn(json: unknown, path: Path = []): [Path, number][] {
  if (typeof json === 'number') return [[path, json]];
  if (Array.isArray(json)) return json.slice(0, 3).flatMap((item, index) => numbersIn(item, [...path, index]));
  return isObject(json) ? Object.entries(json).flatMap(([key, inner]) => numbersIn(inner, [...path, key])) : [];
}

function replaced(json: Json, [key, ...rest]: Path, value: number): Json {
  if (key === undefined) return value;
  const inner = replaced((json as Record<string, Json>)[key] as Json, rest, value);
  return Array.isArray(json) ? json.with(key as number, inner) : { ...(json as object), [key]: inner };
}

/** Whole numbers, pennies, or hundredths of a percent. */
function roundedFor(isWhole: boolean, value: number): number {
  return Number(value.toFixed(isWhole ? 0 : value < 1 ? 4 : 2));
}

function* boundariesOf(wayAt: (value: number) => string | undefined, start: number): Generator<[number, number]> {
  const isWhole = wayAt(start + 0.5) === undefined && wayAt(start - 0.5) === undefined;
  const points = [...new Set([0, start, ...GRID.map((value) => roundedFor(isWhole, value))])].sort((a, b) => a - b);
  const tried = points.map((value) => [value, wayAt(value)] as const).filter(([, way]) => way !== undefined);
  function* between(
    [low, below]: (typeof tried)[number],
    [high, above]: (typeof tried)[number],
  ): Generator<[number, number]> {
    if (below === above) return;
    const middle = roundedFor(isWhole, (low + high) / 2);
    if (middle <= low || middle >= high) {
      if (below !== undefined && above !== undefined) yield [low, high];
      return;
    }
    const halfway = [middle, wayAt(middle)] as const;
    yield* between([low, below], halfway);
    yield* between(halfway, [high, above]);
  }
  for (const [index, point] of tried.entries()) yield* between(tried[index - 1] ?? point, point);
}

/** `shown` are the requests that are suggested already, whose boundaries need not be shown twice. */
export function* sweep(bases: readonly Question[], wayOf: Way, shown: readonly Question[]): Generator<Suggestion> {
  const seen = new Set(shown.flatMap((question) => numbersIn(question).map(String)));
  for (const base of bases)
    for (const [path, start] of numbersIn(base).slice(0, MOST_NUMBERS)) {
      const at = (value: number): Question => replaced(base as Json, path, value) as Question;
      const name = path
        .slice(1)
        .filter((key) => 'inputs' in base || (typeof key === 'string' && key !== 'data'))
        .join('.');
      let left = MOST_BOUNDARIES;
      for (const sides of boundariesOf((value) => wayOf(at(value)), start)) {
        if (left-- === 0) break;
        if (sides.every((value) => seen.has(String([path, value])))) continue;
        for (const value of sides) {
          seen.add(String([path, value]));
          yield { name: `at a boundary: ${name} is ${value}`, question: at(value) };
        }
      }
    }
}
