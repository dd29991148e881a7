// Simulation.
import Type, { type Static } from 'typebox';
import { Question } from './evaluate.js';
import { closed, RulesetName, record, text } from './shapes.js';

export const SimulateRequest = closed(
  {
    ruleset: RulesetName,
    inputs: Type.Optional(record('Inputs that are fixed, not drawn.')),
    distributions: Type.Optional(record("By input, in the place of the model's own.")),
    given: Type.Optional(text('Keeps only the draws for which this expression is true.')),
    outputs: Question.properties.outputs,
    samples: Type.Optional(
      Type.Integer({ minimum: 1, description: 'How many draws to make; 10,000 by default, or 100 runs of agents.' }),
    ),
    ticks: Type.Optional(Type.Integer({ minimum: 0, description: "For agents, in the place of the model's own." })),
    choose: Type.Optional(
      closed(
        {
          input: text('A boolean or enum input.'),
          maximize: Type.Optional(text('An output or measure.')),
          minimize: Type.Optional(text('In the place of `maximize`.')),
        },
        { description: 'Tries each option on the same draws.' },
      ),
    ),
    seed: Type.Optional(
      Type.Integer({ minimum: -(2 ** 31), maximum: 2 ** 32 - 1, description: 'The same seed gives the same reply.' }),
    ),
  },
  { examples: [{ ruleset: 'forecast', distributions: { price: { uniform: [40, 50] } }, seed: 1 }] },
);
export type SimulateRequest = Static<typeof SimulateRequest>;
export type Simulation = Omit<SimulateRequest, 'ruleset'>;

const number = Type.Optional(Type.Number());
const shares = (description: string): Type.TOptional<Type.TUnsafe<Record<string, number>>> =>
  Type.Optional(
    Type.Unsafe<Record<string, number>>({ type: 'object', additionalProperties: { type: 'number' }, description }),
  );

export const Summary = Type.Object({
  count: Type.Integer({ description: 'The draws summed up. For a number, those in which it was null are left out.' }),
  mean: number,
  sd: number,
  min: number,
  max: number,
  coefficient_of_variation: Type.Optional(Type.Union([Type.Number(), Type.Null()])),
  lower_bound: number,
  median: number,
  upper_bound: number,
  histogram: Type.Optional(Type.Array(Type.Object({ from: Type.Number(), to: Type.Number(), count: Type.Integer() }))),
  sensitivity: shares('Rank correlation, by input.'),
  frequencies: shares('For what is not a number: the share of each value.'),
});
export type Summary = Static<typeof Summary>;

const overTicks = Type.Array(Type.Union([Type.Number(), Type.Null()]));
const Series = Type.Object(
  { mean: overTicks, lower_bound: overTicks, upper_bound: overTicks },
  { description: 'Before the first tick, and after each. Null where no run gave a number.' },
);
export type Series = Static<typeof Series>;

const Option = Type.Union([Type.Boolean(), Type.Number(), Type.String()]);
const Chosen = Type.Object(
  {
    options: Type.Array(Type.Object({ value: Option, mean: Type.Number(), chance_best: Type.Number() })),
    best: Option,
    perfect_information: Type.Number({
      description: 'What knowing every uncertain input first would add, on average.',
    }),
    worth: Type.Unsafe<Record<string, number>>({
      type: 'object',
      additionalProperties: { type: 'number' },
      description: 'The same for each uncertain input alone.',
    }),
  },
  { description: 'For `choose`. `summary` and `series` are those of the best option.' },
);
export type Chosen = Static<typeof Chosen>;

export const Simulated = Type.Object(
  {
    samples: Type.Integer({ description: 'The draws that were kept.' }),
    seed: Type.Integer(),
    summary: Type.Unsafe<Record<string, Summary>>({ type: 'object', additionalProperties: Summary }),
    series: Type.Optional(Type.Unsafe<Record<string, Series>>({ type: 'object', additionalProperties: Series })),
    choice: Type.Optional(Chosen),
    warnings: Type.Array(Type.String()),
  },
  { description: 'How each output is spread. The bounds are the 5th and 95th percentiles.' },
);
export type Simulated = Static<typeof Simulated>;
