// A form for a simulation, and how each output is spread.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Simulated, SimulateRequest } from '../../wire/simulate.js';
import { useCall } from '../calls.js';
import { ChoiceChart, SeriesChart } from '../parts/charts.js';
import { Form, Shown, Warnings } from '../parts/common.js';
import { Curl } from '../parts/curl.js';
import { Fields } from '../parts/fields.js';
import { Spread } from '../parts/spread.js';
import type { Declared, Subject } from '../subject.js';
import { recordOf, type Texts } from '../typed.js';

const RANGE = /^\s*(-?\d+(?:\.\d+)?)\s*\.\.\s*(-?\d+(?:\.\d+)?)\s*$/;
const SETTINGS: readonly Declared[] = [
  { name: 'given', type: 'string', description: 'Keeps only the draws where this is true' },
  { name: 'samples', type: 'integer', description: '10,000 draws by default, or 100 runs of agents' },
  { name: 'ticks', type: 'integer', description: 'How long agents run' },
  { name: 'seed', type: 'integer', description: 'Repeats a run' },
];

function choiceFields({ inputs }: Subject): Declared[] {
  const values = inputs.filter(({ type }) => type === 'boolean' || type === 'enum').map(({ name }) => name);
  if (values.length === 0) return [];
  return [
    { name: 'input', type: 'enum', values, question: 'Choose' },
    { name: 'maximize', type: 'string', question: 'To get the most of', description: 'An output or measure' },
    { name: 'minimize', type: 'string', question: 'Or the least of' },
  ];
}

function requestOf(subject: Subject, texts: Texts, settings: Texts): SimulateRequest {
  const { ruleset, inputs } = subject;
  const choose = recordOf(choiceFields(subject), settings) as SimulateRequest['choose'];
  const ranges = inputs.flatMap(({ name }) => {
    const [, low, high] = RANGE.exec(texts.get(name) ?? '') ?? [];
    return low ? [[name, { range: [Number(low), Number(high)] }] as const] : [];
  });
  const fixed = inputs.filter(({ name }) => !ranges.some(([ranged]) => ranged === name));
  return {
    ruleset,
    inputs: recordOf(fixed, texts),
    distributions: Object.fromEntries(ranges),
    ...recordOf(SETTINGS, settings),
    ...(Object.keys(choose ?? {}).length > 0 && { choose }),
  };
}

export function Simulate({ subject }: { subject: Subject }): VNode {
  const [texts, setTexts] = useState<Texts>(new Map());
  const [settings, setSettings] = useState<Texts>(new Map());
  const [outcome, call] = useCall<[SimulateRequest, Simulated]>();
  const run = (): void =>
    call(async (signal) => {
      const request = requestOf(subject, texts, settings);
      return [request, await subject.client.simulate(request, { signal })];
    });
  return (
    <div class="columns">
      <section>
        <Form action="Simulate" onSubmit={run}>
          <p class="muted">
            Give a value to fix an input, or a range such as 40..55 that you are 90% sure of. Left empty, it is drawn as
            the model says.
          </p>
          <Fields fields={subject.inputs} texts={texts} onChange={setTexts} />
          <fieldset>
            <legend>The run</legend>
            <Fields fields={SETTINGS} texts={settings} onChange={setSettings} />
          </fieldset>
          {choiceFields(subject).length > 0 && (
            <fieldset>
              <legend>A choice to make</legend>
              <Fields fields={choiceFields(subject)} texts={settings} onChange={setSettings} />
            </fieldset>
          )}
        </Form>
      </section>
      <div>
        <Shown outcome={outcome}>
          {([request, { samples, seed, summary, series = {}, choice, warnings }]) => (
            <>
              <p role="status" class="muted">
                {samples.toLocaleString('en')} draws, with seed {seed}.
              </p>
              <Warnings warnings={warnings} />
              {choice && <ChoiceChart choice={choice} />}
              {Object.entries(series).map(([name, overTime]) => (
                <SeriesChart key={name} name={name} series={overTime} />
              ))}
              {Object.entries(summary).map(([name, spread]) => (
                <Spread key={name} name={name in series ? `${name}, at the end` : name} summary={spread} />
              ))}
              <Curl path="/v1/simulate" body={{ ...request, seed }} />
            </>
          )}
        </Shown>
      </div>
    </div>
  );
}
