// A hierarchy of scores, coloured by value, with each leaf's curve.
import type { VNode } from 'preact';
import { rounded, shown } from '../typed.js';

type Point = readonly [x: number, score: number];

export interface ScoreStep {
  readonly value?: number | null;
  readonly text: string;
  readonly form: string;
  readonly parts: readonly { name: string; value?: unknown; weight?: number }[];
  readonly curve?: readonly Point[];
}

type ScoreSteps = ReadonlyMap<string, ScoreStep>;

const [WIDTH, HEIGHT, MARGIN] = [150, 44, 5];
const GRADES = 5;

/** Leaves out the level ends of a wide range, which would squeeze the rest, unless the attribute lies there. */
function interesting(curve: readonly Point[], at: number | undefined): readonly Point[] {
  const slopes = curve.filter(([, y], index) => [index - 1, index + 1].some((next) => (curve[next]?.[1] ?? y) !== y));
  const xs = [...(slopes.length > 0 ? slopes : curve).map(([x]) => x), ...(at === undefined ? [] : [at])];
  return curve.filter(([x]) => x >= Math.min(...xs) && x <= Math.max(...xs));
}

function Curve({ curve, mark }: { curve: readonly Point[]; mark: Point | undefined }): VNode {
  const points = [...interesting(curve, mark?.[0]), ...(mark ? [mark] : [])].sort(([a], [b]) => a - b);
  const [low, high] = [points[0]?.[0] ?? 0, points.at(-1)?.[0] ?? 0];
  const place = ([x, y]: Point): Point => [
    MARGIN + ((x - low) / (high - low || 1)) * (WIDTH - 2 * MARGIN),
    HEIGHT - MARGIN - y * (HEIGHT - 2 * MARGIN),
  ];
  const [cx, cy] = mark ? place(mark) : [];
  return (
    <figure class="curve">
      <svg viewBox={`0 0 ${WIDTH} ${HEIGHT}`} role="img">
        <title>The score's curve</title>
        <polyline points={points.map(place).join(' ')} />
        {mark && <circle cx={cx} cy={cy} r={4} />}
      </svg>
      <figcaption>
        <span>{rounded(low)}</span>
        <span>{rounded(high)}</span>
      </figcaption>
    </figure>
  );
}

interface NodeProps {
  readonly name: string;
  readonly value: unknown;
  readonly weight?: number | undefined;
  readonly scores: ScoreSteps;
  /** A score that several share is opened only the first time. */
  readonly opened: Set<string>;
}

function nodeOf({ name, value, weight, scores, opened }: NodeProps): VNode {
  const step = opened.has(name) ? undefined : scores.get(name);
  opened.add(name);
  const isLeaf = step !== undefined && step.form !== 'aggregate';
  const at = step?.parts[0]?.value;
  const isScored = typeof value === 'number';
  const grade = isScored ? Math.max(Math.min(Math.floor(value * GRADES), GRADES - 1), 0) : 'none';
  const attributes = isLeaf ? step.parts.map((part) => `${part.name} is ${shown(part.value)}`) : [];
  return (
    <div class="item" key={name}>
      <div class="line score" title={step?.text}>
        <span class={`grade grade-${grade}`}>{isScored ? value.toFixed(2) : value === null ? 'none' : '?'}</span>
        <span>
          <strong>{name}</strong>{' '}
          <span class="muted">
            {[...(weight === undefined ? [] : [`weight ${weight}`]), ...attributes].join(' · ')}
          </span>
        </span>
        {step?.curve && (
          <Curve curve={step.curve} mark={isScored && typeof at === 'number' ? [at, value] : undefined} />
        )}
      </div>
      {step?.parts
        .filter((part) => !isLeaf || scores.has(part.name))
        .map((part) => nodeOf({ value: undefined, ...part, scores, opened }))}
    </div>
  );
}

export function Scores({ scores }: { scores: ScoreSteps }): VNode {
  const inner = new Set([...scores.values()].flatMap(({ parts }) => parts.map(({ name }) => name)));
  const opened = new Set<string>();
  const roots = [...scores].filter(([name]) => !inner.has(name));
  return <>{roots.map(([name, { value }]) => nodeOf({ name, value, scores, opened }))}</>;
}
