// A decision, with its reasons and what would change it.
import type { VNode } from 'preact';
import type { Decision, EvaluateRequest } from '../../client/index.js';
import type { Explained } from '../../wire/analysis.js';
import { Pairs, Warnings } from '../parts/common.js';
import { Curl } from '../parts/curl.js';
import { explanationOf, type Subject } from '../subject.js';
import { Change } from './change.js';
import { Firings } from './firings.js';
import { Steps, type Trace } from './steps.js';

export interface Answered {
  readonly request: EvaluateRequest;
  readonly reply: Decision;
  /** Empty if the words at hand may be another version's. */
  readonly items: readonly Explained[];
}

const explanations = new Map<string, Explained[]>();

/** The words are asked for by version, so that the row that is lit is the row that decided. */
async function wordsFor(subject: Subject, version: string, signal: AbortSignal): Promise<Explained[]> {
  const ruleset = `${subject.ruleset}@${version}`;
  const items = explanations.get(ruleset) ?? (await explanationOf({ ...subject, ruleset }, signal));
  explanations.set(ruleset, items);
  return items;
}

export async function ask(subject: Subject, request: EvaluateRequest, signal: AbortSignal): Promise<Answered> {
  const reply = await subject.client.evaluate({ ...request, explain: true }, { signal });
  const isRules = subject.schema.kind === 'rules';
  const items = isRules ? [] : await wordsFor(subject, reply.ruleset_version, signal).catch(() => []);
  return { request, reply, items };
}

const TONES = new Map([
  ['allow', 'good'],
  ['eligible', 'good'],
  ['deny', 'bad'],
  ['not_eligible', 'bad'],
  ['escalate', 'open'],
]);

export function Answer({ subject, request, reply, items }: Answered & { subject: Subject }): VNode {
  const { decision, reason, outputs = {}, metadata, complete, trace = [] } = reply;
  const values = Object.entries({ ...metadata, ...outputs }).filter(([name]) => name !== subject.schema.decision);
  const heading = complete === false ? 'Not settled yet' : (decision ?? (values.length > 0 ? 'Result' : 'No answer'));
  return (
    <>
      <section role="status" class={`verdict ${complete === false ? 'open' : (TONES.get(decision ?? '') ?? '')}`}>
        <h2>{heading}</h2>
        {reason && <p>{reason}</p>}
        <Pairs record={Object.fromEntries(values)} />
        <Warnings warnings={reply.warnings} />
      </section>
      <section>
        <h2>Why</h2>
        {Array.isArray(trace) ? <Firings firings={trace} /> : <Steps trace={trace as Trace} items={items} />}
      </section>
      {request.session_id === undefined && complete !== false && (
        <Change subject={subject} request={request} reply={reply} items={items} />
      )}
      <Curl path="/v1/evaluate" body={request} />
    </>
  );
}
