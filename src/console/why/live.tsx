// A decision of a version that the service holds, with the rows that decided and what would change it.
import type { VNode } from 'preact';
import type { Decision, EvaluateRequest } from '../../client/index.js';
import type { Outline } from '../../wire/editing.js';
import { type Account, may } from '../account.js';
import { marksOf } from '../grid/marks.js';
import { SheetToRead } from '../grid/reading.js';
import { Curl } from '../parts/curl.js';
import type { Subject } from '../subject.js';
import { Verdict, Workings } from './answer.js';
import { Change } from './change.js';

export interface Answered {
  readonly request: EvaluateRequest;
  readonly reply: Decision;
  readonly outline: Outline | undefined;
}

let last: { readonly account: Account['client']; readonly outline: Outline } | undefined;

/** It is asked for by version, so that the row that is lit is the row that decided. */
async function outlineFor(
  account: Account,
  name: string,
  version: string,
  signal: AbortSignal,
): Promise<Outline | undefined> {
  if (!may(account, 'read')) return undefined;
  if (last?.account === account.client && last.outline.version === version) return last.outline;
  const ruleset = `${name.replace(/@[0-9a-f]{32}$/, '')}@${version}`;
  const outline = await account.client.outline({ ruleset, sheets: true }, { signal }).catch(() => undefined);
  last = outline && { account: account.client, outline };
  return outline;
}

export async function ask(account: Account, request: EvaluateRequest, signal: AbortSignal): Promise<Answered> {
  const reply = await account.client.evaluate({ ...request, explain: true, reasons: true }, { signal });
  return { request, reply, outline: await outlineFor(account, request.ruleset, reply.ruleset_version, signal) };
}

export function Explained({ request, reply, outline }: Answered): VNode {
  const sheets = (outline?.sheets ?? []).map((sheet) => ({
    sheet,
    marks: marksOf(sheet.file, outline, undefined, reply),
  }));
  return (
    <>
      <Verdict reply={reply} />
      {sheets
        .filter(({ marks }) => marks.lit.size > 0)
        .map((props) => (
          <section key={props.sheet.file}>
            <h2>{props.sheet.file}</h2>
            <SheetToRead {...props} />
          </section>
        ))}
      <Workings question={request} reply={reply} outline={outline} />
    </>
  );
}

export function LiveAnswer({ subject, ...answered }: Answered & { subject: Subject }): VNode {
  const { request, reply, outline } = answered;
  return (
    <>
      <Explained {...answered} />
      <Curl path="/v1/evaluate" body={request} />
      {request.session_id === undefined && reply.complete !== false && may(subject, 'read') && (
        <Change subject={subject} request={request} reply={reply} items={outline?.parts[0]?.items ?? []} />
      )}
    </>
  );
}
