// Hierarchies of levels and sets of compartments, as functions that operators and CLIPS tests both call.
import { evaluationError } from '../../common/errors.js';
import { didYouMean, quote } from '../../common/names.js';
import { type ClipsFunction, nativeFunction } from '../../expression/clips/functions.js';
import { textFunction } from '../../expression/clips/library.js';
import type { Run } from '../../expression/run.js';
import { and, call, compare, type Expr, literal } from '../../expression/tree.js';
import { BOOLEAN, INTEGER } from '../../expression/types.js';
import type { Hierarchy } from './scope.js';

const UNKNOWN_RANK = -1;

function rankIn(hierarchy: Hierarchy, level: string): number {
  return hierarchy.ranks.get(level) ?? UNKNOWN_RANK;
}

export type RankTest = 'below' | 'meets-or-exceeds' | 'within-scope';

function rankFunction(hierarchy: Hierarchy, count: number, combine: (...ranks: Expr[]) => Expr): ClipsFunction {
  return {
    parameters: Array(count).fill('printed'),
    lower(levels, { at, diagnostics }): Expr {
      const ranks = levels.map((level) => {
        if (level.kind !== 'literal') return call({ apply: rankIn }, [literal(hierarchy), level], INTEGER);
        const text = String(level.value);
        if (hierarchy.ranks.size > 0 && !hierarchy.ranks.has(text)) {
          const message = `${quote(text)} is not a level of ${quote(hierarchy.name)}, so it ranks below them all`;
          diagnostics.doubt(at, 'unknown_name', message + didYouMean(text, hierarchy.ranks.keys()));
        }
        return literal(rankIn(hierarchy, text), INTEGER);
      });
      return combine(...ranks);
    },
  };
}

export function rankOf(hierarchy: Hierarchy): ClipsFunction {
  return rankFunction(hierarchy, 1, (rank) => rank);
}

export function rankTests(hierarchy: Hierarchy): Record<RankTest, ClipsFunction> {
  const isKnown = (rank: Expr): Expr => compare('>', rank, literal(UNKNOWN_RANK, INTEGER));
  return {
    below: rankFunction(hierarchy, 2, (a, b) => compare('<', a, b)),
    'meets-or-exceeds': rankFunction(hierarchy, 2, (a, b) => compare('>=', a, b)),
    'within-scope': rankFunction(hierarchy, 2, (a, b) => and([isKnown(a), isKnown(b)])),
  };
}

/** A name may be one character, and each is cut out, trimmed and hashed. */
const SPLITTING_WEIGHT = 4;

function compartmentsOf(text: string): string[] {
  return text
    .split('|')
    .map((name) => name.trim())
    .filter((name) => name !== '');
}

function isSuperset(held: string, required: string): boolean {
  const names = new Set(compartmentsOf(held));
  return compartmentsOf(required).every((name) => names.has(name));
}

export const HAS_COMPARTMENT = textFunction(
  ['printed', 'printed'],
  BOOLEAN,
  (held: string, name: string) => compartmentsOf(held).includes(name.trim()),
  SPLITTING_WEIGHT,
);

export const HAS_COMPARTMENTS = textFunction(['printed', 'printed'], BOOLEAN, isSuperset, SPLITTING_WEIGHT);

export function dominance(hierarchies: ReadonlyMap<string, Hierarchy>): ClipsFunction {
  const describeUnknown = (name: string): string =>
    `there is no hierarchy ${quote(name)}${didYouMean(name, hierarchies.keys())}`;
  const apply = (run: Run, level: string, held: string, other: string, required: string, name: string): boolean => {
    const hierarchy = hierarchies.get(name);
    if (hierarchy === undefined) throw evaluationError(describeUnknown(name));
    run.spendOnText((held.length + required.length) * SPLITTING_WEIGHT);
    return rankIn(hierarchy, level) >= rankIn(hierarchy, other) && isSuperset(held, required);
  };
  const plain = nativeFunction(Array(5).fill('printed'), BOOLEAN, { apply, needsRun: true, mayFail: true });
  return {
    parameters: plain.parameters,
    lower(args, site, given): Expr | undefined {
      const name = args[4];
      if (name?.kind === 'literal' && !hierarchies.has(String(name.value)) && !site.isFragment) {
        return site.diagnostics.error(site.at, 'unknown_name', describeUnknown(String(name.value)));
      }
      return plain.lower(args, site, given);
    },
  };
}
