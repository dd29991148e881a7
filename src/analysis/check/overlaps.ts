// Finds inputs that two rows of a `unique` table both pass.
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import type { JsonObject } from '../../common/json.js';
import type { Branch, Choice } from '../../model/model.js';
import { ANYWHERE, type Diagrams, NONE, type Node } from '../solver/diagram.js';

export const MOST_OVERLAPS = 10;

/** One region for each group of branches, since those of a group may hold together. */
export function byGroup(diagrams: Diagrams, { branches }: Choice, regions: readonly Node[]): Node[] {
  const groups = new Map<string | number, Node[]>();
  for (const [index, region] of regions.entries())
    getOrAdd(groups, branches[index]?.group ?? index, () => []).push(region);
  return [...groups.values()].map((parts) => diagrams.firstOf(parts));
}

/** Where any of the regions holds, and where two do. Which two is left out, so that the diagram stays small. */
export function coverOf(diagrams: Diagrams, regions: readonly Node[]): { once: Node; twice: Node } {
  const two = diagrams.leaf({ value: 2 });
  const add = diagrams.operation((a, b) => {
    if (a === NONE || b === NONE) return a === NONE ? b : a;
    return a === two || b === two || (!a.axis && !b.axis) ? two : undefined;
  });
  const once = diagrams.fold(regions, NONE, add);
  return { once, twice: diagrams.map(once, (leaf) => (leaf === two ? ANYWHERE : NONE)) };
}

/** Each example comes with the rows that a real evaluation found it to pass. */
export function reportOverlaps(
  { at }: Choice,
  examples: readonly (readonly [JsonObject, readonly Branch[]])[],
  diagnostics: Diagnostics,
): void {
  const pairs = new Set<string>();
  for (const [example, [first, second]] of examples) {
    if (!first || !second || pairs.has(`${first.id} ${second.id}`)) continue;
    const isLast = pairs.add(`${first.id} ${second.id}`).size === MOST_OVERLAPS;
    const both = [first, second].map(({ place, text }) => `${place} (${text.slice(0, 100)})`).join(' and ');
    const message = `${both} both pass ${JSON.stringify(example).slice(0, 200)}, which is an error, since ${first.group === undefined ? 'the hit policy is unique' : 'their results differ'}${isLast ? '; there may be more overlaps than are shown' : ''}`;
    diagnostics.add({ severity: 'warning', code: 'overlap', message, ...at, line: second.at.line, example });
    if (isLast) return;
  }
}
