// The cases that a project's tests leave open, each with the draft's answer, to confirm or correct.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Question } from '../../wire/evaluate.js';
import { Button, Form, Paged, TextField } from '../parts/common.js';
import { describeRequest } from '../parts/request.js';
import { jsonOf, shown } from '../typed.js';

export interface Suggested extends Question {
  readonly name: string;
  readonly expect: { readonly decision?: unknown; readonly outputs?: Readonly<Record<string, unknown>> };
}

interface Props {
  readonly test: Suggested;
  onKeep(make: () => Suggested): void;
}

function Suggestion({ test, onKeep }: Props): VNode {
  const { decision, outputs: all } = test.expect;
  // The value that is the decision need not be corrected twice.
  const outputs = all && Object.fromEntries(Object.entries(all).filter(([, value]) => value !== decision));
  const answers = new Map<string, unknown>([
    ...(decision === undefined ? [] : [['decision', decision] as const]),
    ...Object.entries(outputs ?? {}),
  ]);
  const [texts, setTexts] = useState<ReadonlyMap<string, string>>();
  const corrected = (): Suggested => {
    const given = (name: string, was: unknown): unknown => {
      const text = texts?.get(name);
      return text === undefined ? was : jsonOf({ name, type: typeof was === 'string' ? 'string' : 'any' }, text);
    };
    const values = Object.entries(outputs ?? {}).map(([name, was]) => [name, given(name, was)]);
    const expect = {
      ...(decision !== undefined && { decision: given('decision', decision) }),
      ...(outputs && { outputs: Object.fromEntries(values) }),
    };
    return { ...test, expect };
  };
  return (
    <div class="changed suggestion">
      <p>
        <strong>{test.name}</strong> <small>{describeRequest(test)}</small>
      </p>
      {texts ? (
        <div class="inline">
          <Form action="Keep my answer" onSubmit={() => onKeep(corrected)}>
            {[...answers].map(([name, was]) => (
              <TextField
                key={name}
                label={name}
                value={texts.get(name) ?? shown(was)}
                onInput={(text) => setTexts(new Map(texts).set(name, text))}
              />
            ))}
          </Form>
        </div>
      ) : (
        <p class="tools">
          <span class="whole">The draft says {describeRequest({ inputs: Object.fromEntries(answers) })}.</span>
          <Button onClick={() => onKeep(() => test)}>That is right</Button>
          <Button onClick={() => setTexts(new Map())}>Correct it</Button>
        </p>
      )}
    </div>
  );
}

export function Suggestions({ tests, onKeep }: { tests: readonly Suggested[]; onKeep: Props['onKeep'] }): VNode | null {
  if (tests.length === 0) return null;
  return (
    <section>
      <h2>Are these answers right?</h2>
      <p class="muted">Your tests do not settle these cases. Each that you confirm or correct becomes a test.</p>
      <Paged items={tests}>{(test) => <Suggestion key={JSON.stringify(test)} test={test} onKeep={onKeep} />}</Paged>
    </section>
  );
}
