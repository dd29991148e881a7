// Telling a mistyped name from a different one.
import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 100;

function bare(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, '');
}

/** Edit distance, where swapping two letters counts as one slip. */
function slips(a: string, b: string): number {
  const edits = distance(a, b);
  const sorted = (text: string): string => [...text].sort().join('');
  return edits === 2 && sorted(a) === sorted(b) ? 1 : edits;
}

/** The known name that `name` is most likely a slip for, if it is close to any. */
export function nearMiss(name: string, known: Iterable<string>): string | undefined {
  if (name.length > LONGEST_COMPARED) return undefined;
  const written = bare(name);
  let best: string | undefined;
  let fewest = Number.POSITIVE_INFINITY;
  for (const candidate of known) {
    const meant = bare(candidate);
    const allowed = meant.length < 3 ? 0 : meant.length < 8 ? 1 : 2;
    if (Math.abs(meant.length - written.length) > allowed) continue;
    const count = slips(written, meant);
    if (count <= allowed && count < fewest) [best, fewest] = [candidate, count];
  }
  return best;
}

/** The end of a message: a suggestion, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const meant = nearMiss(name, known);
  return meant === undefined ? '' : `; did you mean ${quote(meant)}?`;
}

/** A user's text for a message: quoted, and cut short if long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** A header as a program would name it: `Order total ($)` is `order_total`. */
export function looseName(name: string, keepsUnit = false): string {
  const whole = name.slice(0, 1000).normalize().trim();
  const bracket = Math.max(whole.lastIndexOf('('), whole.lastIndexOf('['));
  const kept = !keepsUnit && bracket > 0 && /[)\]]\??$/.test(whole) ? whole.slice(0, bracket) : whole;
  return kept
    .toLowerCase()
    .replace(/\?$/, '')
    .trim()
    .replace(/[\s_]+/g, '_');
}

/** Finds by the name as written, then in any case, then without its unit. A spelling that two entries share finds neither. */
export function looseFinder<Found>(
  entries: readonly (readonly [string, Found])[],
): (name: string) => Found | undefined {
  const tableOf = (spell: (name: string) => string): Map<string, Found | undefined> => {
    const table = new Map<string, Found | undefined>();
    for (const [name, found] of entries) {
      const key = spell(name);
      table.set(key, table.has(key) && table.get(key) !== found ? undefined : found);
    }
    return table;
  };
  const [exact, withUnit, withoutUnit] = [
    new Map(entries),
    tableOf((name) => looseName(name, true)),
    tableOf(looseName),
  ];
  return (name) => {
    if (exact.has(name)) return exact.get(name);
    // The unit that was asked for is kept, so that `Weight (lb)` does not find `Weight (kg)`.
    const key = looseName(name, true);
    return withUnit.has(key) ? withUnit.get(key) : withoutUnit.get(key);
  };
}
