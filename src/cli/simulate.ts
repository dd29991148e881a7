// `rulewell simulate`, on a local ruleset.
import { extent, mean, range } from 'd3-array';
import { RulewellError } from '../common/errors.js';
import * as local from '../operations/local.js';
import { type Chosen, type Series, SimulateRequest, type Simulation, type Summary } from '../wire/simulate.js';
import type { Options } from './decide.js';
import { print, progress } from './output.js';
import { open, requestOf } from './request.js';

const [WIDTH, HEIGHT] = [60, 8];

const short = (number = 0): string =>
  String(
    Number(number.toPrecision(Math.abs(number) < 1e4 ? 4 : Math.min(Math.floor(Math.log10(Math.abs(number))) + 1, 15))),
  );

function summaryInWords(
  name: string,
  { frequencies, mean, lower_bound, upper_bound, sensitivity = {} }: Summary,
): string {
  if (frequencies)
    return `${name}: ${Object.entries(frequencies)
      .slice(0, 10)
      .map(([value, share]) => `${value} ${short(share * 100)}%`)
      .join(', ')}`;
  const [driver] = Object.entries(sensitivity).sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  return `${name}: mean ${short(mean)}, 90% from ${short(lower_bound)} to ${short(upper_bound)}${driver?.[1] ? `, most moved by ${driver[0]}` : ''}`;
}

/** The mean as stars, within the band of its bounds as dots. */
function chartOf({ mean: means, lower_bound, upper_bound }: Series): string[] {
  const columns = Math.min(means.length, WIDTH);
  const squeezed = (values: readonly (number | null)[]): (number | undefined)[] =>
    range(columns).map((column) =>
      mean(values.slice((column * values.length) / columns, ((column + 1) * values.length) / columns)),
    );
  const [middle = [], low = [], high = []] = [means, lower_bound, upper_bound].map(squeezed);
  const [least = 0, most = 0] = extent([...middle, ...low, ...high], (value) => value);
  const height = most > least ? HEIGHT : 1;
  const rowOf = (value = Number.NaN): number => Math.round(((value - least) / (most - least || 1)) * (height - 1));
  const margin = Math.max(short(least).length, short(most).length) + 2;
  const stretch = Math.floor(WIDTH / columns);
  const lines = range(height - 1, -1, -1).map((row) => {
    const marks = middle.map((value, column) =>
      rowOf(value) === row ? '*' : rowOf(low[column]) <= row && row <= rowOf(high[column]) ? '.' : ' ',
    );
    const label = row === height - 1 ? short(most) : row === 0 ? short(least) : '';
    return `${label.padStart(margin)} |${marks.map((mark) => mark.repeat(stretch)).join('')}`.trimEnd();
  });
  return [...lines, `${' '.repeat(margin)}  tick 0${String(means.length - 1).padStart(columns * stretch - 6)}`];
}

function choiceInWords({ options, best, perfect_information, worth }: Chosen): string[] {
  return [
    ...options.map(
      ({ value, mean, chance_best }) => `${value}: mean ${short(mean)}, best in ${short(chance_best * 100)}% of draws`,
    ),
    `best: ${best}`,
    `knowing everything first would add ${short(perfect_information)}`,
    ...Object.entries(worth)
      .sort((a, b) => b[1] - a[1])
      .map(([name, amount]) => `knowing ${name} would add ${short(amount)}`),
  ];
}

type Settings = Pick<Simulation, 'samples' | 'seed' | 'given' | 'ticks'> & {
  choose?: string;
  maximize?: string;
  minimize?: string;
};

export async function simulate(path: string, pairs: string[], options: Options & Settings): Promise<void> {
  const { samples, seed, given, ticks, choose: input, maximize, minimize } = options;
  if (input === undefined && (maximize ?? minimize) !== undefined)
    throw new RulewellError('invalid_request', 'name the input to choose with --choose');
  const opened = await open(path, options);
  const choose = input && { input, ...(maximize && { maximize }), ...(minimize && { minimize }) };
  const request = requestOf<Simulation>(opened, SimulateRequest, options.data, pairs, {
    samples,
    seed,
    given,
    ticks,
    outputs: options.output,
    choose,
  });
  const show = progress();
  const result = await local
    .simulate(opened, request, (share) => show(`drawing: ${Math.round(share * 100)}%`))
    .finally(show);
  const series = new Map(Object.entries(result.series ?? {}));
  print(options, result, () => [
    ...Object.entries(result.summary).flatMap(([name, summary]) => {
      const own = series.get(name);
      return [summaryInWords(name, summary), ...(own ? [...chartOf(own), ''] : [])];
    }),
    ...(result.choice ? choiceInWords(result.choice) : []),
    ...result.warnings.map((warning) => `warning: ${warning}`),
    `${result.samples} ${result.series ? 'runs' : 'draws'}, seed ${result.seed}`,
  ]);
}
