// What a candidate would change: in the logged decisions, in the live version's tests, and for any input at all.
import type { VNode } from 'preact';
import type { Question } from '../../wire/evaluate.js';
import type { Comparison, Outcome } from '../../wire/publishing.js';
import { abridged, counted, localTime } from '../typed.js';
import { Button, Paged, Warnings } from './common.js';
import { describeRequest } from './request.js';

const OBSTACLES: Record<string, string> = {
  masked: 'their values are masked',
  session_facts: 'they rested on earlier requests in a session',
};

function partsOf({ error, reason, decision, outputs, metadata }: Partial<Outcome>): Map<string, unknown> {
  if (error) return new Map([['refusal', reason ?? error]]);
  const values = Object.entries({ ...metadata, ...outputs }).filter(([, value]) => !decision || value !== decision);
  return new Map([['decision', decision ?? null], ...values]);
}

interface ChangeProps {
  readonly request: Question;
  readonly before: Partial<Outcome>;
  readonly after: Partial<Outcome>;
  readonly when?: string;
  readonly onTry: ((question: Question) => void) | undefined;
}

function Changed({ request, before, after, when, onTry }: ChangeProps): VNode {
  const [was, is] = [partsOf(before), partsOf(after)];
  const differing = [...new Set([...was.keys(), ...is.keys()])].filter(
    (name) => JSON.stringify(was.get(name) ?? null) !== JSON.stringify(is.get(name) ?? null),
  );
  const words = (value: unknown): string => ((value ?? null) === null ? 'none' : abridged(value));
  return (
    <div class="changed">
      <p>
        {describeRequest(request) || 'With no inputs'} {when && <small>{localTime(when)}</small>}
      </p>
      <p>
        {differing.map((name) => (
          <span key={name} class="shift">
            {name}: <del>{words(was.get(name))}</del> → <ins>{words(is.get(name))}</ins>
          </span>
        ))}
        {onTry && <Button onClick={() => onTry(request)}>Try it</Button>}
      </p>
    </div>
  );
}

export const changesIn = ({ decisions }: Comparison): number => decisions.changed + decisions.outputs_changed;

function Logged({ comparison, onTry }: { comparison: Comparison; onTry: ChangeProps['onTry'] }): VNode {
  const { total, replayed, changed, outputs_changed, not_replayed, transitions, examples } = comparison.decisions;
  if (total === 0) return <p>No decision of the last 30 days is in the log, so there is none to replay.</p>;
  return (
    <>
      <p class={`note ${changesIn(comparison) > 0 ? 'warning' : 'good'}`}>
        <strong>
          {changesIn(comparison).toLocaleString('en')} of {counted(replayed, 'logged decision')}
        </strong>{' '}
        of the last 30 days would change.
        {outputs_changed > 0 && ` ${changed} would get another decision, and ${outputs_changed} only other values.`}
      </p>
      {transitions.map(({ from, to, count }) => (
        <p key={`${from} ${to}`}>
          {count.toLocaleString('en')} from <strong>{from ?? 'none'}</strong> to <strong>{to ?? 'none'}</strong>
        </p>
      ))}
      {Object.entries(not_replayed).map(([cause, count]) => (
        <p key={cause} class="note warning">
          {count.toLocaleString('en')} more could not be replayed, since {OBSTACLES[cause] ?? cause}.
        </p>
      ))}
      <Paged items={[...examples, ...comparison.decisions.output_examples]}>
        {({ decided_at, request, before, after }) => (
          <Changed when={decided_at} {...{ request, before, after, onTry }} />
        )}
      </Paged>
    </>
  );
}

export function Compared({ comparison, onTry }: { comparison: Comparison; onTry?(question: Question): void }): VNode {
  const { tests, difference, warnings } = comparison;
  return (
    <>
      <Logged comparison={comparison} onTry={onTry} />
      {difference && <h3>For any input at all</h3>}
      {difference?.status === 'none' && <p>It is proved that both give the same answers.</p>}
      {difference?.status === 'unknown' && <p>No difference was found, but one is not ruled out.</p>}
      {difference?.status === 'found' && (
        <Changed
          request={{ inputs: difference.inputs }}
          before={difference.before ?? {}}
          after={difference.after ?? {}}
          onTry={onTry}
        />
      )}
      {tests.failed > 0 && <h3>Tests of the live version that would fail</h3>}
      <Paged items={tests.failures}>
        {({ name, message }) => (
          <p class="note error">
            {name}: {message}
          </p>
        )}
      </Paged>
      <Warnings warnings={warnings} />
    </>
  );
}

const REPLAYED_DAYS = 30;
export const lastMonth = (): string => new Date(Date.now() - REPLAYED_DAYS * 86_400_000).toISOString();
