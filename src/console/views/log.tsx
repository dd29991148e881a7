// Searches the decision log, and opens a decision with its reasons.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { Decision } from '../../client/index.js';
import { canonicalJson } from '../../common/json.js';
import type { Question } from '../../wire/evaluate.js';
import type { DecisionPage, DecisionQuery } from '../../wire/publishing.js';
import { type Account, may } from '../account.js';
import { useCall, useLoaded } from '../calls.js';
import { csvToExport } from '../grid/csv.js';
import { Button, Form, Shown } from '../parts/common.js';
import { download } from '../parts/download.js';
import { Fields } from '../parts/fields.js';
import { describeRequest } from '../parts/request.js';
import type { Declared } from '../subject.js';
import { counted, localTime, recordOf, type Texts } from '../typed.js';
import { Verdict } from '../why/answer.js';
import { type Answered, ask, Explained } from '../why/live.js';

type Entry = Omit<DecisionPage['items'][number], 'request' | 'reply'> & { request: Question; reply: Decision };

const FILTERS: readonly Declared[] = [
  { name: 'ruleset', type: 'string', question: 'Ruleset' },
  { name: 'decision', type: 'string', question: 'Decision' },
  { name: 'session_id', type: 'string', question: 'Session' },
  { name: 'since', type: 'date', question: 'From (UTC)' },
  { name: 'until', type: 'date', question: 'Before (UTC)' },
];

/** The log keeps no trace, so the same version decides again, as of then. That is shown only if it answers the same. */
async function replayed(account: Account, entry: Entry, signal: AbortSignal): Promise<Answered | string> {
  const { ruleset, version, session_id, decided_at, request, reply } = entry;
  if (!may(account, 'decide')) return 'this token may not decide';
  if (JSON.stringify([request, reply]).includes('"***"')) return 'some of its values are masked';
  if (session_id !== null && request.facts) return 'it may rest on earlier requests in its session';
  const again = { as_of: decided_at, ...request, ruleset: `${ruleset}@${version}`, dry_run: true };
  const answered = await ask(account, again, signal).catch(() => undefined);
  if (answered === undefined) return 'its version could not be asked again';
  const [was, is] = [reply, answered.reply].map(({ decision, outputs }) => canonicalJson([decision, outputs ?? null]));
  return was === is ? answered : 'asking its version again gave another answer';
}

function Opened({ account, entry }: { account: Account; entry: Entry }): VNode {
  const outcome = useLoaded((signal) => replayed(account, entry, signal));
  const { ruleset, version, caller, session_id, request, reply } = entry;
  return (
    <div class="opened">
      <p class="muted">
        {ruleset}, version {version.slice(0, 8)}, asked by {caller ?? 'someone'}
        {session_id !== null && ` in the session ${session_id}`}
      </p>
      <p>{describeRequest(request)}</p>
      <Shown outcome={outcome}>
        {(answered) =>
          typeof answered === 'string' ? (
            <>
              <Verdict reply={reply} />
              <p class="muted">This is all that was logged. There are no workings, since {answered}.</p>
            </>
          ) : (
            <Explained {...answered} />
          )
        }
      </Shown>
    </div>
  );
}

function exportEntries(entries: readonly Entry[]): void {
  const head = ['Time', 'Ruleset', 'Version', 'Caller', 'Session', 'Decision', 'Reason', 'Request', 'Outputs'];
  const rows = entries.map(({ decided_at, ruleset, version, caller, session_id, request, reply }) =>
    [
      decided_at,
      ruleset,
      version,
      caller,
      session_id,
      reply.decision,
      reply.reason,
      JSON.stringify(request),
      JSON.stringify(reply.outputs),
    ].map((text) => text ?? ''),
  );
  download('decisions.csv', csvToExport([head, ...rows], ','));
}

export function Log({ account, ruleset }: { account: Account; ruleset?: string }): VNode {
  const filters = FILTERS.filter(({ name }) => ruleset === undefined || name !== 'ruleset');
  const [texts, setTexts] = useState<Texts>(new Map());
  const [found, setFound] = useState<{ query: DecisionQuery; entries: Entry[]; cursor: string | null }>();
  const [openId, setOpenId] = useState<string>();
  const [outcome, call] = useCall<void>();
  const fetchPage = (query: DecisionQuery, earlier: readonly Entry[] = []): void =>
    call(async (signal) => {
      if (earlier.length === 0) setFound(undefined);
      const page = await account.client.listDecisions({ ...query, limit: '50' }, { signal });
      setFound({ query, entries: [...earlier, ...(page.items as unknown as Entry[])], cursor: page.next_cursor });
    });
  const search = (): void => fetchPage({ ...(ruleset !== undefined && { ruleset }), ...recordOf(filters, texts) });
  useEffect(search, []);
  return (
    <>
      <section class="inline filters">
        <Form action="Search" onSubmit={search}>
          <Fields fields={filters} texts={texts} onChange={setTexts} />
        </Form>
      </section>
      <Shown outcome={outcome}>{() => null}</Shown>
      {found && (
        <section>
          <div class="line">
            <span role="status">
              {found.entries.length === 0
                ? Object.keys(found.query).some((name) => name !== 'ruleset')
                  ? 'No decision fits this search.'
                  : 'No decision was found. The service logs them only if RULEWELL_DECISION_LOG is on.'
                : `${found.cursor ? 'The newest ' : ''}${counted(found.entries.length, 'decision')}`}
            </span>
            {found.entries.length > 0 && (
              <Button onClick={() => exportEntries(found.entries)}>Export these as CSV</Button>
            )}
          </div>
          {found.entries.map((entry) => (
            <div key={entry.id}>
              <button
                type="button"
                class="entry"
                aria-expanded={entry.id === openId}
                onClick={() => setOpenId(entry.id === openId ? undefined : entry.id)}
              >
                <small>
                  {localTime(entry.decided_at)} {ruleset === undefined && entry.ruleset}
                </small>
                <strong>{entry.reply.decision ?? describeRequest({ inputs: entry.reply.outputs })}</strong>
                <span>{describeRequest(entry.request)}</span>
              </button>
              {entry.id === openId && <Opened account={account} entry={entry} />}
            </div>
          ))}
          {found.cursor && (
            <Button onClick={() => fetchPage({ ...found.query, cursor: found.cursor ?? undefined }, found.entries)}>
              Older
            </Button>
          )}
        </section>
      )}
    </>
  );
}
