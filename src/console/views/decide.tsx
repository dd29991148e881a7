// A form for a request, and its answer.
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { EvaluateRequest } from '../../client/index.js';
import { useCall } from '../calls.js';
import { Form, Shown, TextField } from '../parts/common.js';
import { filledWith, questionOf, RequestFields } from '../parts/request.js';
import type { Subject } from '../subject.js';
import { idOf } from '../typed.js';
import { type Answered, ask, LiveAnswer } from '../why/live.js';

export function Decide({ subject }: { subject: Subject }): VNode {
  const [filled, setFilled] = useState(() => filledWith(subject));
  const [session, setSession] = useState('');
  const [outcome, call] = useCall<Answered>();
  const top = useRef<HTMLDivElement>(null);
  // The button may be far from where the answer appears.
  useEffect(() => {
    if (outcome.state === 'done' || outcome.state === 'failed')
      top.current?.firstElementChild?.scrollIntoView({ block: 'nearest' });
  }, [outcome]);
  const requestOf = (): EvaluateRequest => ({
    ruleset: subject.ruleset,
    ...questionOf(subject, filled),
    ...(session && { session_id: idOf(session) }),
  });
  return (
    <div class="columns">
      <section>
        <Form action="Decide" onSubmit={() => call((signal) => ask(subject, requestOf(), signal))}>
          <RequestFields shape={subject} filled={filled} onChange={setFilled} />
          <TextField label="Session" hint="Optional. It keeps what you send." value={session} onInput={setSession} />
        </Form>
      </section>
      <div ref={top}>
        {outcome.state === 'idle' && (
          <p class="muted">Fill in what you know. The answer comes here, with its reasons.</p>
        )}
        <Shown outcome={outcome}>{(answered) => <LiveAnswer subject={subject} {...answered} />}</Shown>
      </div>
    </div>
  );
}
