// A form for a simulation, and how each output is spread.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Simulated, SimulateRequest } from '../../wire/simulate.js';
import { useCall } from '../calls.js';
import { Form, Shown, Warnings } from '../parts/common.js';
import { Curl } from '../parts/curl.js';
import { Fields } from '../parts/fields.js';
import { Spread } from '../parts/spread.js';
import type { Declared, Subject } from '../subject.js';
import { recordOf, type Texts } from '../typed.js';

const RANGE = /^\s*(-?\d+(?:\.\d+)?)\s*\.\.\s*(-?\d+(?:\.\d+)?)\s*$/;
const SETTINGS: readonly Declared[] = [
  { name: 'given', type: 'string', description: 'Keeps only the draws where this is true' },
  { name: 'samples', type: 'integer', default: 10_000 },
  { name: 'seed', type: 'integer', description: 'Repeats a run' },
];

function requestOf({ ruleset, inputs }: Subject, texts: Texts, settings: Texts): SimulateRequest {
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
        </Form>
      </section>
      <div>
        <Shown outcome={outcome}>
          {([request, { samples, seed, summary, warnings }]) => (
            <>
              <p role="status" class="muted">
                {samples.toLocaleString('en')} draws, with seed {seed}.
              </p>
              <Warnings warnings={warnings} />
              {Object.entries(summary).map(([name, spread]) => (
                <Spread key={name} name={name} summary={spread} />
              ))}
              <Curl path="/v1/simulate" body={{ ...request, seed }} />
            </>
          )}
        </Shown>
      </div>
    </div>
  );
}
