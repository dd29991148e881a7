// A decision: its reasons first, in plain words, and the workings a click away.
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { Decision } from '../../client/index.js';
import type { Outline } from '../../wire/editing.js';
import type { Question, Reason } from '../../wire/evaluate.js';
import { Detail, Paged, Pairs, Warnings } from '../parts/common.js';
import { Diagram } from '../parts/heavy.js';
import { shapeOf } from '../subject.js';
import { spaced, textsOf } from '../typed.js';
import { Firings } from './firings.js';
import { Steps, type Trace } from './steps.js';

const TONES = new Map([
  ...['allow', 'eligible', 'approve', 'approved', 'accept'].map((word) => [word, 'good'] as const),
  ...['deny', 'not_eligible', 'decline', 'declined', 'reject'].map((word) => [word, 'bad'] as const),
  ...['escalate', 'refer'].map((word) => [word, 'open'] as const),
]);
const MOST_LEADING_VALUES = 12;

function Reasons({ reasons }: { reasons: readonly Reason[] }): VNode {
  return (
    <ul class="reasons">
      <Paged items={reasons}>
        {({ text, met, source, quote }) => (
          <li class={met === undefined ? '' : met ? 'met' : 'unmet'}>
            {met !== undefined && <span class="mark">{met ? 'Met' : 'Not met'}</span>} {text}{' '}
            {source && <cite>({source})</cite>}
            {quote && <q>{quote}</q>}
          </li>
        )}
      </Paged>
    </ul>
  );
}

export function Verdict({ reply }: { reply: Decision }): VNode {
  const { decision, reason, reasons = [], outputs = {}, metadata, complete, missing = [] } = reply;
  const isOpen = complete === false;
  const entries = Object.entries({ ...metadata, ...outputs }).filter(([, value]) => !decision || value !== decision);
  // Beside criteria, the values are only workings.
  const isWorkings =
    decision !== null && (entries.length > MOST_LEADING_VALUES || reasons.some(({ met }) => met !== undefined));
  const values = entries.filter(([, value]) => decision === null || value !== null);
  const heading = isOpen ? 'Not settled yet' : decision ? spaced(decision) : values.length > 0 ? 'Result' : 'No answer';
  const addsReason =
    !reasons.some(({ text }) => text === reason) && !(reasons.length > 0 && reason?.endsWith(` is ${decision}`));
  return (
    <section role="status" class={`verdict ${isOpen ? 'open' : (TONES.get(decision?.toLowerCase() ?? '') ?? '')}`}>
      <h2>{heading}</h2>
      {isOpen ? <p>It depends on {missing.join(', ')}.</p> : addsReason && <p>{reason}</p>}
      {!isWorkings && <Pairs record={Object.fromEntries(values)} />}
      <Reasons reasons={reasons} />
      <Warnings warnings={reply.warnings} />
    </section>
  );
}

interface Props {
  readonly question: Question;
  readonly reply: Decision;
  /** Of the very version that answered. */
  readonly outline: Outline | undefined;
}

function valuesOf({ question, reply, outline }: Props): Map<string, unknown> {
  const declared = outline?.schema ? shapeOf(outline.schema).inputs : [];
  const given = textsOf(declared, question.inputs ?? {});
  const inputs = declared
    .filter(({ name }) => reply.inputs_used?.includes(name))
    .map(({ name, default: usual }) => [name, given.get(name) ?? usual ?? 'not given'] as const);
  const steps = Object.entries(Array.isArray(reply.trace) ? {} : (reply.trace as Trace));
  return new Map([...inputs, ...steps.map(([name, { value = 'not known' }]) => [name, value] as const)]);
}

export function Workings(props: Props): VNode | null {
  const { reply, outline } = props;
  const { trace } = reply;
  const values = useMemo(() => (trace ? valuesOf(props) : undefined), [reply]);
  if (trace === undefined) return null;
  if (Array.isArray(trace)) return <Detail summary="Each rule that fired">{() => <Firings firings={trace} />}</Detail>;
  return (
    <>
      <Detail summary="How each value came about">
        {() => <Steps trace={trace as Trace} items={outline?.parts[0]?.items ?? []} />}
      </Detail>
      {outline?.schema?.kind === 'model' && (
        <Detail summary="The values on the diagram">
          {() => (
            <Diagram dependencies={outline.dependencies} decision={outline.schema?.decision ?? null} values={values} />
          )}
        </Detail>
      )}
    </>
  );
}
