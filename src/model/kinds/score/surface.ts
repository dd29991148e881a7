// A score of two attributes, read between lines of equal score.
import { backwards, outside, type Point, type Prepared, type Span } from './leaves.js';

export type Isoline = readonly [score: number, points: readonly Point[]];
export type Lead = 'first' | 'second' | 'both';

/** The nearest meetings of the vertical line through a point, below and above it. The first of equals stays. */
class Meetings {
  private low = Number.NEGATIVE_INFINITY;
  private high = Number.POSITIVE_INFINITY;
  private lowScore = 0;
  private highScore = 0;

  constructor(
    private readonly x: number,
    private readonly y: number,
  ) {}

  segment(from: Point, to: Point, fromScore: number, toScore: number): void {
    const { x, y } = this;
    if (!spans(from[0], to[0], x)) return;
    const isVertical = from[0] === to[0];
    const nearest = Math.min(Math.max(y, Math.min(from[1], to[1])), Math.max(from[1], to[1]));
    const share = isVertical ? (nearest - from[1]) / (to[1] - from[1]) || 0 : (x - from[0]) / (to[0] - from[0]);
    const height = isVertical ? nearest : share === 1 ? to[1] : from[1] + share * (to[1] - from[1]);
    const score = fromScore + share * (toScore - fromScore);
    if (height <= y && height > this.low) [this.low, this.lowScore] = [height, score];
    if (height >= y && height < this.high) [this.high, this.highScore] = [height, score];
  }

  isoline([score, points]: Isoline): void {
    for (let index = Math.min(1, points.length - 1); index < points.length; index++) {
      this.segment(points[Math.max(index - 1, 0)] as Point, points[index] as Point, score, score);
    }
  }

  get score(): number | undefined {
    const { low, high, lowScore, highScore } = this;
    if (!Number.isFinite(low) || !Number.isFinite(high)) return undefined;
    return low === high ? lowScore : lowScore + ((this.y - low) / (high - low)) * (highScore - lowScore);
  }
}

function spans(a: number, b: number, x: number): boolean {
  return (a <= x && x <= b) || (b <= x && x <= a);
}

function isMissed([, points]: Isoline, x: number): boolean {
  return points.every((point) => point[0] < x) || points.every((point) => point[0] > x);
}

function scoreAlong(isolines: readonly Isoline[], x: number, y: number): number | null {
  for (let index = 1; index < isolines.length; index++) {
    const [a, b] = [isolines[index - 1] as Isoline, isolines[index] as Isoline];
    const meetings = new Meetings(x, y);
    meetings.isoline(a);
    if (isMissed(a, x) || isMissed(b, x)) {
      for (const end of [0, -1]) meetings.segment(a[1].at(end) as Point, b[1].at(end) as Point, a[0], b[0]);
    }
    meetings.isoline(b);
    const { score } = meetings;
    if (score !== undefined) return score;
  }
  return null;
}

export function surface(
  given: readonly Isoline[],
  ranges: readonly Span[] | undefined,
  lead: Lead,
): Prepared<[number, number]> {
  if (given.length < 2 || given.some(([, points]) => points.length === 0))
    return 'a surface needs two or more isolines, each with points';
  const isolines = given.toSorted(([a], [b]) => a - b);
  const swapped = isolines.map(([score, points]): Isoline => [score, points.map(([x, y]) => [y, x])]);
  const score = (x: number, y: number): number | null => {
    const first = lead === 'second' ? null : scoreAlong(isolines, x, y);
    const second = lead === 'first' ? null : scoreAlong(swapped, y, x);
    return first !== null && second !== null ? (first + second) / 2 : (first ?? second);
  };
  return backwards(...(ranges ?? [])) ?? ((x, y) => outside(x, ranges?.[0]) ?? outside(y, ranges?.[1]) ?? score(x, y));
}
