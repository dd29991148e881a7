// A ruleset's tests, and what they do not reach.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { TestReply } from '../../wire/analysis.js';
import { useLoaded } from '../calls.js';
import { Button, Paged, Shown } from '../parts/common.js';
import { Item } from '../parts/item.js';
import type { Subject } from '../subject.js';
import { Obstacles } from '../why/change.js';

export function Results({ reply, onOpen }: { reply: TestReply; onOpen?(file: string, line: number): void }): VNode {
  const { passed, failed, results, coverage } = reply;
  return (
    <>
      <section>
        <h2 aria-live="polite">
          {results.length === 0 ? 'It has no tests yet' : `${passed} passed, ${failed} failed`}
        </h2>
        <Paged items={results.toSorted((a, b) => Number(a.passed) - Number(b.passed))}>
          {({ name, file, line, passed, message, diagnosis }) => (
            <div class="item">
              <div class={`line ${passed ? 'good' : 'bad'}`}>
                <span>{message ? `${name}: ${message}` : name}</span>
                <span class="mark">{passed ? 'passed' : 'failed'}</span>
                {onOpen && !passed ? (
                  <Button onClick={() => onOpen(file, line)}>Edit this test</Button>
                ) : (
                  <small>
                    {file}:{line}
                  </small>
                )}
              </div>
              {diagnosis && <Obstacles diagnosis={diagnosis} />}
            </div>
          )}
        </Paged>
      </section>
      {coverage.total > 0 && (
        <section>
          <h2>
            Coverage: {coverage.reached} of {coverage.total}
          </h2>
          <progress aria-label="Coverage" value={coverage.reached} max={coverage.total} />
          <Paged items={coverage.unreached}>{(item) => <Item item={item} mark={['open', 'not reached']} />}</Paged>
        </section>
      )}
    </>
  );
}

export function Tests({ subject: { client, ruleset } }: { subject: Subject }): VNode {
  const [runs, setRuns] = useState(0);
  const outcome = useLoaded((signal) => client.test({ ruleset }, { signal }), runs);
  return (
    <>
      <p>
        <button type="button" onClick={() => setRuns(runs + 1)}>
          Run again
        </button>
      </p>
      <Shown outcome={outcome}>{(reply) => <Results reply={reply} />}</Shown>
    </>
  );
}
