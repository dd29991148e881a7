// Tries a request on the draft, again after each edit, and keeps it as a test.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Decision } from '../../client/index.js';
import type { Outline } from '../../wire/editing.js';
import type { Question } from '../../wire/evaluate.js';
import type { Followed } from '../calls.js';
import { Form, Latest, TextField } from '../parts/common.js';
import { describeRequest, type Filled, RequestFields } from '../parts/request.js';
import type { Shape } from '../subject.js';
import { Verdict, Workings } from '../why/answer.js';
import { expectationOf, KEPT_TESTS } from './files.js';

export interface Tried {
  readonly question: Question;
  readonly reply: Decision;
}

interface Props {
  readonly shape: Shape;
  readonly outline: Outline;
  readonly filled: Filled;
  /** Undefined until something has been asked. */
  readonly tried: Followed<Tried> | undefined;
  onFilled(filled: Filled): void;
  onKeep(name: string, question: Question, expect: object): void;
}

function Keep({
  shape,
  tried: { question, reply },
  onKeep,
}: Pick<Props, 'shape' | 'onKeep'> & { tried: Tried }): VNode | null {
  const [name, setName] = useState('');
  const expect = expectationOf(shape, reply);
  if (expect === undefined) return null;
  const keep = (): void => {
    onKeep(name.trim() || describeRequest(question), question, expect);
    setName('');
  };
  return (
    <div class="inline">
      <Form action="Keep as a test" onSubmit={keep}>
        <TextField label="Name of the test" placeholder="Optional" value={name} onInput={setName} />
      </Form>
    </div>
  );
}

export function Trial({ shape, outline, filled, tried, onFilled, onKeep }: Props): VNode {
  const [kept, setKept] = useState<string>();
  const keep: Props['onKeep'] = (name, question, expect) => {
    onKeep(name, question, expect);
    setKept(JSON.stringify([question, expect]));
  };
  const now = tried?.value;
  const isKept = now !== undefined && kept === JSON.stringify([now.question, expectationOf(shape, now.reply)]);
  return (
    <>
      <div class="compact">
        <RequestFields shape={shape} filled={filled} onChange={onFilled} />
      </div>
      {tried ? (
        <Latest of={tried}>
          {({ question, reply }) => (
            <>
              <Verdict reply={reply} />
              <Workings question={question} reply={reply} outline={outline} />
            </>
          )}
        </Latest>
      ) : (
        <p class="muted">Fill in what you know. The draft answers as you type, and nothing is logged.</p>
      )}
      {isKept ? <p role="status">Kept in {KEPT_TESTS}.</p> : now && <Keep shape={shape} tried={now} onKeep={keep} />}
    </>
  );
}
