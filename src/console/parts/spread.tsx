// One simulated output: its histogram and what moves it, or the share of each outcome.
import type { VNode } from 'preact';
import type { Summary } from '../../wire/simulate.js';
import { rounded } from '../typed.js';
import { Paged, Pairs } from './common.js';

function Histogram({ bins }: { bins: NonNullable<Summary['histogram']> }): VNode {
  const tallest = Math.max(...bins.map(({ count }) => count));
  const [low, high] = [bins[0]?.from ?? 0, bins.at(-1)?.to ?? 0];
  return (
    <figure>
      <svg class="histogram" viewBox={`0 0 ${bins.length} 1`} preserveAspectRatio="none" role="img">
        <title>Histogram</title>
        {bins.map(({ from, to, count }, index) => (
          <rect
            key={from}
            class={to <= 0 && high > 0 ? 'against' : ''}
            x={index + 0.05}
            width={0.9}
            y={1 - count / tallest}
            height={count / tallest}
          >
            <title>{`${rounded(from)} to ${rounded(to)}: ${count} draws`}</title>
          </rect>
        ))}
      </svg>
      <figcaption>
        <span>{rounded(low)}</span>
        <span>{rounded((low + high) / 2)}</span>
        <span>{rounded(high)}</span>
      </figcaption>
    </figure>
  );
}

/** Shares run from 0 to 1, and correlations from -1 to 1. */
export function Bars({ values, isSigned }: { values: Record<string, number>; isSigned: boolean }): VNode {
  const sorted = Object.entries(values).sort(([, a], [, b]) => Math.abs(b) - Math.abs(a));
  return (
    <Paged items={sorted}>
      {([name, value]) => (
        <div class="bar">
          <span>{name}</span>
          <svg viewBox={isSigned ? '-1 0 2 1' : '0 0 1 1'} preserveAspectRatio="none" aria-hidden="true">
            <rect class={value < 0 ? 'against' : ''} x={Math.min(value, 0)} width={Math.abs(value)} height={1} />
          </svg>
          <span>{isSigned ? value.toFixed(2) : `${rounded(value * 100)}%`}</span>
        </div>
      )}
    </Paged>
  );
}

export function Spread({ name, summary }: { name: string; summary: Summary }): VNode {
  const { histogram, frequencies, sensitivity = {}, mean = 0, median = 0, lower_bound = 0, upper_bound = 0 } = summary;
  const figures = {
    mean: rounded(mean),
    median: rounded(median),
    '90% of draws': `${rounded(lower_bound)} to ${rounded(upper_bound)}`,
  };
  return (
    <section>
      <h2>{name}</h2>
      {frequencies && <Bars values={frequencies} isSigned={false} />}
      {histogram && <Pairs record={figures} />}
      {histogram && <Histogram bins={histogram} />}
      {Object.keys(sensitivity).length > 0 && <h3>What moves it, by rank correlation</h3>}
      <Bars values={sensitivity} isSigned />
    </section>
  );
}
