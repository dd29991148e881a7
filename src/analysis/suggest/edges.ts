// The places in a diagram where the answer changes.
import { ANYWHERE, type Axis, type Diagrams, NONE, type Node, nodesOf } from '../solver/diagram.js';
import { BEYOND, LOWEST, NULL_POSITION } from '../solver/line.js';

/** The last position before a cut, and the first after it. */
export type Edge = readonly [axis: Axis, below: number, above: number];

/** Those between numbers and dates come first. Null is not a boundary. */
export function edgesOf(root: Node): Edge[] {
  const cuts = new Map<Axis, Set<number>>();
  for (const { axis, cuts: own } of nodesOf(root))
    if (axis) cuts.set(axis, new Set([...(cuts.get(axis) ?? []), ...own]));
  const edges = [...cuts].flatMap(([axis, found]) =>
    [...found]
      .sort((a, b) => a - b)
      .flatMap((cut): Edge[] =>
        cut <= LOWEST || axis.line.below(cut) === NULL_POSITION ? [] : [[axis, axis.line.below(cut), cut]],
      ),
  );
  return edges.sort(([a], [b]) => Number(b.isOrdered) - Number(a.isOrdered));
}

/** Where crossing the edge, and nothing else, changes what the diagram gives. */
export function whereItMatters(diagrams: Diagrams, root: Node, [axis, ...sides]: Edge): Node {
  const [a, b] = sides.map((side) => diagrams.restrict(root, (other) => (other === axis ? side : undefined)));
  return diagrams.operation((x, y) => (x === y ? NONE : x.axis || y.axis ? undefined : ANYWHERE))(a as Node, b as Node);
}

/** Each side of the edge, as a region. */
export function sidesOf(diagrams: Diagrams, [axis, below, above]: Edge): [Node, Node] {
  const between = (start: number, end: number): Node =>
    diagrams.pieces(axis, [
      [NULL_POSITION, NONE],
      [start, ANYWHERE],
      [end, NONE],
    ]);
  return axis.isOrdered
    ? [between(LOWEST, above), between(above, BEYOND)]
    : [between(below, above), between(above, above + 1)];
}
