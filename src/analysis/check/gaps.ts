// Splits the inputs that nothing answers into distinct gaps, with those most likely to be slips first.
import { getOrAdd } from '../../common/collections.js';
import type { Axis } from '../solver/diagram.js';
import { type Diagrams, NONE, type Node } from '../solver/diagram.js';
import { BEYOND, LOWEST } from '../solver/line.js';

/** A hole between two bands is seldom meant. What lies past the last band, or is null, often is. */
const RANKS = { betweenBands: 0, listedValue: 1, pastAnEnd: 2, otherText: 3, onlyNull: 4 };

interface Gap {
  readonly region: Node;
  /** By the last thing that is asked on the way to it. */
  readonly rank: number | undefined;
}

function rankOf(node: Node, { line, scale, isOrdered }: Axis, index: number): number {
  const [start, end] = node.stretchOf(index);
  const lowest = line.ceiling(LOWEST);
  if (end <= lowest) return RANKS.onlyNull;
  if (!isOrdered) return scale === 'listed' ? RANKS.listedValue : RANKS.otherText;
  return start > lowest && end < BEYOND ? RANKS.betweenBands : RANKS.pastAnEnd;
}

/** Each stretch of an ordered axis is a gap of its own. On another, values that fare alike are one. */
export function gapsIn(diagrams: Diagrams, region: Node, most: number): Node[] {
  const known = new Map<Node, Gap[]>([[NONE, []]]);
  const visit = (node: Node): Gap[] =>
    getOrAdd(known, node, () => {
      const { axis, cuts, children } = node;
      if (axis === undefined) return [{ region: node, rank: undefined }];
      const ways = children.flatMap((child, index) =>
        axis.isOrdered || children.lastIndexOf(child) === index
          ? visit(child).map((gap) => ({ index, inner: gap.region, rank: gap.rank ?? rankOf(node, axis, index) }))
          : [],
      );
      return ways
        .sort((a, b) => a.rank - b.rank)
        .slice(0, most)
        .map(({ index, inner, rank }) => ({
          region: diagrams.node(
            axis,
            cuts,
            children.map((_, other) => (other === index ? inner : NONE)),
          ),
          rank,
        }));
    });
  return visit(region).map((gap) => gap.region);
}
