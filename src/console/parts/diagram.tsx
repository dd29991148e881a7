// What depends on what in a model, with the values of one decision if there is one.
import { Graph, layout } from '@dagrejs/dagre';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Dependency } from '../../wire/editing.js';
import { abridged } from '../typed.js';

const MOST_NODES = 200;
const [LETTER, LONGEST, PADDING, HEIGHT] = [8, 28, 12, 44];

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Props {
  readonly dependencies: readonly Dependency[];
  readonly decision: string | null;
  /** By name. What a decision had no need of is not there. */
  readonly values?: ReadonlyMap<string, unknown> | undefined;
}

const cut = (text: string): string => (text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text);

function laidOut({ dependencies, values }: Props): {
  width: number;
  height: number;
  boxes: (Point & Dependency & { width: number; note: string })[];
  arrows: Point[][];
} {
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 10, ranksep: 42, marginx: 4, marginy: 4 });
  const notes = dependencies.map(({ name, kind }) =>
    !values ? kind : values.has(name) ? abridged(values.get(name)) : 'not used',
  );
  for (const [index, { name, needs }] of dependencies.entries()) {
    const letters = Math.max(cut(name).length, cut(notes[index] ?? '').length);
    graph.setNode(`${index}`, { width: letters * LETTER + 2 * PADDING, height: HEIGHT });
    for (const need of needs)
      graph.setEdge(`${dependencies.findIndex((other) => other.name === need)}`, `${index}`, {});
  }
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return {
    width,
    height,
    boxes: dependencies.map((dependency, index) => ({
      ...graph.node(`${index}`),
      ...dependency,
      note: notes[index] ?? '',
    })),
    arrows: graph.edges().map((edge: { v: string; w: string }) => graph.edge(edge).points),
  };
}

export function Diagram(props: Props): VNode {
  const { dependencies, decision, values } = props;
  const drawing = useMemo(
    () => (dependencies.length > MOST_NODES ? undefined : laidOut(props)),
    [dependencies, values],
  );
  if (drawing === undefined)
    return <p class="muted">With over {MOST_NODES} inputs and values, it is too large to draw.</p>;
  const { width, height, boxes, arrows } = drawing;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it
    <figure class="diagram" tabIndex={0} aria-label="What depends on what">
      <svg viewBox={`0 0 ${width} ${height}`} style={{ maxWidth: `${width}px`, minWidth: `${width * 0.7}px` }}>
        <title>Each arrow leads to a value that reads what it came from</title>
        <marker id="arrow" viewBox="0 0 8 8" refX={8} refY={4} markerWidth={6} markerHeight={6} orient="auto">
          <path d="M0 0L8 4L0 8z" />
        </marker>
        {arrows.map((points) => {
          const path = points.map(({ x, y }) => `${x},${y}`).join(' ');
          return <polyline key={path} points={path} marker-end="url(#arrow)" />;
        })}
        {boxes.map(({ name, kind, needs, note, x, y, width: wide }) => (
          <g
            key={name}
            class={`box ${name === decision ? 'deciding' : kind} ${values?.has(name) === false ? 'unused' : ''}`}
          >
            <title>{`${name}: ${note}${needs.length > 0 ? `. It reads ${needs.join(', ')}.` : ''}`}</title>
            <rect x={x - wide / 2} y={y - HEIGHT / 2} width={wide} height={HEIGHT} rx={kind === 'input' ? 20 : 5} />
            <text x={x} y={y - 4}>
              {cut(name)}
            </text>
            <text x={x} y={y + 13} class="value">
              {cut(note)}
            </text>
          </g>
        ))}
      </svg>
    </figure>
  );
}
