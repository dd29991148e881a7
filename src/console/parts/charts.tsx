// A measure over time, and the options of a choice.
import type { VNode } from 'preact';
import type { Chosen, Series } from '../../wire/simulate.js';
import { rounded } from '../typed.js';

const [WIDTH, HEIGHT] = [600, 160];

export function SeriesChart({ name, series }: { name: string; series: Series }): VNode {
  const { mean, lower_bound, upper_bound } = series;
  const all = [...mean, ...lower_bound, ...upper_bound].filter((value) => value !== null);
  const [low, high] = [all.reduce((a, b) => Math.min(a, b), 0), all.reduce((a, b) => Math.max(a, b), 0)];
  const ticks = mean.length - 1;
  const pointsOf = (values: Series['mean']): string[] =>
    values.flatMap((value, tick) =>
      value === null ? [] : `${(tick / (ticks || 1)) * WIDTH},${HEIGHT - ((value - low) / (high - low || 1)) * HEIGHT}`,
    );
  const [first, last] = [mean[0], mean.at(-1)].map((value) => (typeof value === 'number' ? rounded(value) : 'null'));
  const words = `The mean goes from ${first} to ${last}. The band holds 90% of the runs.`;
  return (
    <section>
      <h2>{name}</h2>
      <figure class="series">
        <div class="axis" aria-hidden="true">
          <span>{rounded(high)}</span>
          <span>{rounded(low)}</span>
        </div>
        <svg viewBox={`0 -2 ${WIDTH} ${HEIGHT + 4}`} preserveAspectRatio="none" role="img">
          <title>{words}</title>
          <polygon points={[...pointsOf(upper_bound), ...pointsOf(lower_bound).reverse()].join(' ')} />
          <polyline points={pointsOf(mean).join(' ')} />
        </svg>
        <figcaption>
          <span>tick 0</span>
          <span>{words}</span>
          <span>tick {ticks}</span>
        </figcaption>
      </figure>
    </section>
  );
}

/** On one scale, from zero. */
function Amounts({ amounts }: { amounts: readonly (readonly [label: string, amount: number])[] }): VNode {
  const values = amounts.map(([, amount]) => amount);
  const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
  const shareOf = (amount: number): number => (amount - low) / (high - low || 1);
  return (
    <>
      {amounts.map(([label, amount]) => (
        <div key={label} class="bar">
          <span>{label}</span>
          <svg viewBox="0 0 1 1" preserveAspectRatio="none" aria-hidden="true">
            <rect
              class={amount < 0 ? 'against' : ''}
              x={shareOf(Math.min(amount, 0))}
              width={Math.abs(shareOf(amount) - shareOf(0))}
              height={1}
            />
          </svg>
          <span>{rounded(amount)}</span>
        </div>
      ))}
    </>
  );
}

export function ChoiceChart({ choice: { options, best, perfect_information, worth } }: { choice: Chosen }): VNode {
  return (
    <section class="choice">
      <h2>The best option is {String(best)}</h2>
      <h3>What each gives on average</h3>
      <Amounts
        amounts={options.map(({ value, mean, chance_best }) => [
          `${value} (best in ${rounded(chance_best * 100)}%)`,
          mean,
        ])}
      />
      <h3>The most that finding out first could be worth</h3>
      <Amounts
        amounts={[['everything', perfect_information], ...Object.entries(worth).sort(([, a], [, b]) => b - a)]}
      />
    </section>
  );
}
