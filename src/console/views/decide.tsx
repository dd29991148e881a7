// A form for a request, and its answer.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { EvaluateRequest } from '../../client/index.js';
import { useCall } from '../calls.js';
import { Form, Shown, TextField } from '../parts/common.js';
import { type Draft, FactFields, Fields } from '../parts/fields.js';
import type { Subject, Template } from '../subject.js';
import { idOf, recordOf, type Texts } from '../typed.js';
import { Answer, type Answered, ask } from '../why/answer.js';

interface FactsProps {
  readonly templates: readonly Template[];
  readonly drafts: readonly Draft[];
  onChange(drafts: readonly Draft[]): void;
}

/** Each new fact starts as the next template, since a request often has one of each. */
function withAnother(templates: readonly Template[], drafts: readonly Draft[]): readonly Draft[] {
  const template = templates[drafts.length % templates.length];
  return template ? [...drafts, { template, texts: new Map() }] : drafts;
}

function Facts({ templates, drafts, onChange }: FactsProps): VNode {
  return (
    <>
      {[...drafts.entries()].map(([place, draft]) => (
        <fieldset key={place}>
          <legend>Fact {place + 1}</legend>
          <FactFields templates={templates} draft={draft} onChange={(next) => onChange(drafts.with(place, next))} />
          <button type="button" onClick={() => onChange(drafts.toSpliced(place, 1))}>
            Remove fact {place + 1}
          </button>
        </fieldset>
      ))}
      <button type="button" onClick={() => onChange(withAnother(templates, drafts))}>
        Add a fact
      </button>
    </>
  );
}

export function Decide({ subject }: { subject: Subject }): VNode {
  const { ruleset, inputs, templates } = subject;
  const isRules = subject.schema.kind === 'rules';
  const [texts, setTexts] = useState<Texts>(new Map());
  const [drafts, setDrafts] = useState(withAnother(templates, []));
  const [session, setSession] = useState('');
  const [outcome, call] = useCall<Answered>();
  const top = useRef<HTMLDivElement>(null);
  // The button may be far from where the answer appears.
  useEffect(() => {
    if (outcome.state === 'done' || outcome.state === 'failed')
      top.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [outcome]);
  const requestOf = (): EvaluateRequest => ({
    ruleset,
    ...(isRules
      ? {
          facts: drafts.map(({ template, texts }) => ({
            template: template.name,
            data: recordOf(template.slots, texts),
          })),
        }
      : { inputs: recordOf(inputs, texts) }),
    ...(session && { session_id: idOf(session) }),
  });
  return (
    <div class="columns">
      <section>
        <Form action="Decide" onSubmit={() => call((signal) => ask(subject, requestOf(), signal))}>
          {isRules ? (
            <Facts templates={templates} drafts={drafts} onChange={setDrafts} />
          ) : (
            <Fields fields={inputs} texts={texts} onChange={setTexts} />
          )}
          <TextField label="Session" hint="Optional. It keeps what you send." value={session} onInput={setSession} />
        </Form>
      </section>
      <div ref={top}>
        {outcome.state === 'idle' && (
          <p class="muted">Fill in what you know. The answer comes here, with its reasons.</p>
        )}
        <Shown outcome={outcome}>{(answered) => <Answer subject={subject} {...answered} />}</Shown>
      </div>
    </div>
  );
}
