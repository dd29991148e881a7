// Finds values of the free things that lie in a region, as near as possible to those given.

import type { Value } from '../../expression/feel/runtime/values.js';
import type { Native } from '../../expression/tree.js';
import type { Axis } from './diagram.js';
import { NONE, type Node } from './diagram.js';
import { LOWEST, NULL_POSITION, type Stretch } from './line.js';

export interface Witness {
  /** The new value of each source that must change. */
  readonly changes: readonly (readonly [source: number, value: Value])[];
  /** How many terms had to be assumed, since they cannot be set. */
  readonly assumptions: number;
  readonly distance: number;
}

const IN_PLACE: Witness = { changes: [], assumptions: 0, distance: 0 };

function isBetter(a: Witness, b: Witness | undefined): boolean {
  return (
    b === undefined ||
    (a.assumptions - b.assumptions || a.changes.length - b.changes.length || a.distance - b.distance) < 0
  );
}

/** Distances on different axes are compared as shares of the domain, or else of the present value. */
export function widthOf({ line }: Axis, from: number): number {
  const width = line.below(Number.POSITIVE_INFINITY) - line.ceiling(LOWEST);
  return width < 1e15 ? Number(width.toPrecision(12)) || 1 : Math.max(Math.abs(from), 1);
}

export function distanceOn(axis: Axis, from: number, to: number): number {
  if (to === NULL_POSITION) return 2;
  return !axis.isOrdered || from === NULL_POSITION ? 1 : Math.abs(to - from) / widthOf(axis, from);
}

/** A term with both a source and a call is the number or date in that source. */
function viewOf({ apply }: Native, value: Value): Value {
  return apply(value as never) as Value;
}

/** What its source must hold for a term to be at a position. A slot keeps a date as text. */
export function sourceValueAt(axis: Axis, position: number): Value {
  const value = axis.valueAt(position);
  return value !== null && axis.term.call?.native.role === 'decoding' ? String(value) : value;
}

function step(axis: Axis, stretch: Stretch, current: Value | undefined, rest: Witness): Witness {
  const { source, call } = axis.term;
  if (source === undefined) return { ...rest, assumptions: rest.assumptions + 1 };
  const from = current === undefined ? undefined : axis.positionOf(call ? viewOf(call.native, current) : current);
  if (from !== undefined && from >= stretch[0] && from < stretch[1]) return rest;
  const to = axis.line.nearest(stretch, from === undefined || from === NULL_POSITION || !axis.isOrdered ? 0 : from);
  const distance = rest.distance + distanceOn(axis, from ?? NULL_POSITION, to);
  return { ...rest, changes: [[source, sourceValueAt(axis, to)], ...rest.changes], distance };
}

/** The fewest changes, and of those the smallest. A source with no current value counts as changed if it is asked about. */
export function nearestIn(region: Node, currentOf: (source: number) => Value | undefined): Witness | undefined {
  const known = new Map<Node, Witness | undefined>([[NONE, undefined]]);
  const visit = (node: Node): Witness | undefined => {
    const { axis, children } = node;
    if (known.has(node)) return known.get(node);
    if (axis === undefined) return IN_PLACE;
    const current = axis.term.source === undefined ? undefined : currentOf(axis.term.source);
    let best: Witness | undefined;
    for (const [index, child] of children.entries()) {
      const rest = visit(child);
      const option = rest && step(axis, node.stretchOf(index), current, rest);
      if (option && isBetter(option, best)) best = option;
    }
    known.set(node, best);
    return best;
  };
  return visit(region);
}
