// One question at a time, until a model can decide.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { useCall } from '../calls.js';
import { Form, Pairs, Shown } from '../parts/common.js';
import { Field } from '../parts/fields.js';
import type { Subject } from '../subject.js';
import { jsonOf } from '../typed.js';
import { type Answered, ask, LiveAnswer } from '../why/live.js';

export function Interview({ subject }: { subject: Subject }): VNode {
  const [steps, setSteps] = useState<readonly Answered[]>([]);
  const [text, setText] = useState('');
  const [outcome, call] = useCall<void>();
  const panel = useRef<HTMLElement>(null);
  const current = steps.at(-1);
  const next = current?.reply.next_question;
  const declared = subject.inputs.find(({ name }) => name === next?.input);

  const goTo = (path: readonly Answered[]): void => {
    setSteps(path);
    setText('');
  };
  const send = (more: () => object): void =>
    call(async (signal) => {
      const inputs = { ...current?.request.inputs, ...more() };
      goTo([...steps, await ask(subject, { ruleset: subject.ruleset, inputs }, signal)]);
    });
  useEffect(() => send(() => ({})), []);
  // The keyboard follows each new question.
  useEffect(() => panel.current?.querySelector<HTMLElement>('input, select, textarea, button')?.focus(), [current]);

  return (
    <div class="columns">
      <section ref={panel}>
        {next && declared && (
          <Form
            action="Answer"
            onSubmit={() => send(() => (text ? { [declared.name]: jsonOf(declared, text) } : unanswered()))}
          >
            <Field
              key={next.input}
              declared={{ ...declared, question: next.question }}
              value={text}
              onInput={setText}
            />
          </Form>
        )}
        {current && !next && <p>There is nothing more to ask.</p>}
        <Shown outcome={outcome}>{() => null}</Shown>
        {current && steps.length > 1 && (
          <>
            <h2>Answers so far</h2>
            <Pairs record={current.request.inputs ?? {}} />
            <button type="button" onClick={() => call(async () => goTo(steps.slice(0, -1)))}>
              Back
            </button>{' '}
            <button type="button" onClick={() => call(async () => goTo(steps.slice(0, 1)))}>
              Start again
            </button>
          </>
        )}
      </section>
      <div>{current && <LiveAnswer key={steps.length} subject={subject} {...current} />}</div>
    </div>
  );
}

function unanswered(): never {
  throw new Error('the question needs an answer');
}
