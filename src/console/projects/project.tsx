// One project: its sources beside its last draft, what was found of that, and drafting and publishing.
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { RulewellClient } from '../../client/index.js';
import type { Explained, Files } from '../../wire/analysis.js';
import type { Project, Report } from '../../wire/authoring.js';
import { type Account, may } from '../account.js';
import { linkTo } from '../address.js';
import { useCall, useFollowed, valueIn } from '../calls.js';
import { Button, Detail, DiagnosticNote, Form, Paged, Shown, TextField, Warnings } from '../parts/common.js';
import { changedPaths } from '../parts/differences.js';
import { CodeEditor } from '../parts/heavy.js';
import { useUnsaved } from '../parts/unsaved.js';
import { Results } from '../views/tests.js';
import { SourceText } from './source.js';
import { type Suggested, Suggestions } from './suggestions.js';

interface Opened {
  readonly project: Project;
  readonly items: readonly Explained[];
}

/** Runs a change, and reads the project again. */
type Act = (work: (client: RulewellClient) => Promise<unknown>) => void;

const BLANK_DRAFT = { 'policy.yaml': 'inputs: {}\nvalues: {}\n' };

async function open(account: Account, id: string, signal: AbortSignal): Promise<Opened> {
  const project = await account.client.getProject({ id }, { signal });
  const files = project.drafts.at(-1)?.report.files;
  const outline = files && may(account, 'read') ? await account.client.outline({ files }, { signal }) : undefined;
  return { project, items: outline?.parts.flatMap(({ items }) => items) ?? [] };
}

interface ByHandProps {
  readonly id: string;
  readonly report: Report | undefined;
  readonly act: Act;
  /** What was typed since the draft was saved. */
  readonly unsaved: Files | undefined;
  onChange(unsaved: Files | undefined): void;
}

function ByHand({ id, report, act, unsaved, onChange }: ByHandProps): VNode {
  const given: Files = report?.files ?? BLANK_DRAFT;
  const files = unsaved ?? given;
  const setFiles = (next: Files): void => onChange(changedPaths(given, next).length > 0 ? next : undefined);
  return (
    <Form action="Save and check" onSubmit={() => act((client) => client.putDraft({ id, files }))}>
      {Object.entries(files).map(
        ([path, text]) =>
          typeof text === 'string' && (
            <CodeEditor
              key={path}
              {...{ path, text }}
              diagnostics={files === given ? report?.diagnostics : undefined}
              onChange={(next) => setFiles({ ...files, [path]: next })}
            />
          ),
      )}
    </Form>
  );
}

function ByModel({ account, id, act }: { account: Account; id: string; act: Act }): VNode {
  const [key, setKey] = useState('');
  const [feedback, setFeedback] = useState('');
  const generate = (): void => act(() => account.withModelKey(key).generate({ id, ...(feedback && { feedback }) }));
  return (
    <Form action="Draft it" onSubmit={generate}>
      <TextField
        label="What to do otherwise"
        hint="Optional. It is kept as guidance."
        type="lines"
        value={feedback}
        onInput={setFeedback}
      />
      <TextField
        label="Model key"
        hint="Unless the service has its own. It is not kept. Drafting takes minutes."
        type="password"
        value={key}
        onInput={setKey}
      />
    </Form>
  );
}

function Parts({
  items,
  report,
  onChoose,
}: {
  items: readonly Explained[];
  report: Report;
  onChoose(id: string): void;
}): VNode {
  return (
    <Paged items={items}>
      {({ id, title, rule_text, quote }) => (
        <div class={`line ${report.unquoted.includes(id) ? 'bad' : ''}`}>
          <span>
            {title && <strong>{title}: </strong>}
            {rule_text}
          </span>
          {report.unquoted.includes(id) ? (
            <span class="mark">{quote ? 'quote not found' : 'no quote'}</span>
          ) : (
            quote && <Button onClick={() => onChoose(id)}>Show the quote</Button>
          )}
        </div>
      )}
    </Paged>
  );
}

function Drafted({ account, opened: { project, items }, act }: { account: Account; opened: Opened; act: Act }): VNode {
  const { id, name, sources, drafts, published } = project;
  const [chosen, setChosen] = useState<string>();
  const [label, setLabel] = useState('');
  const [outcome, call] = useCall<readonly string[]>();
  const last = drafts.at(-1);
  const report = last?.report;
  const [typed, setTyped] = useState<{ over: number | undefined; files: Files | undefined }>();
  const unsaved = typed?.over === last?.number ? typed?.files : undefined;
  useUnsaved(unsaved !== undefined);
  const quoting = useMemo(() => items.filter((item) => item.quote && !report?.unquoted.includes(item.id)), [items]);
  const keep = (make: () => Suggested): void =>
    act(async (client) => {
      // Read again, so that a test which someone has just added is not lost.
      const { tests } = await client.getProject({ id });
      await client.changeProject({ id, tests: [...tests, { ...make() }] });
      await client.putDraft({ id, files: unsaved ?? report?.files ?? {} });
    });
  const publish = async (): Promise<string[]> => {
    if (unsaved) throw new Error('what you typed is not saved yet; press "Save and check" first');
    const { diagnostics } = await account.client.publishProject({ id, draft: last?.number, ...(label && { label }) });
    return diagnostics.map(({ message }) => message);
  };
  return (
    <div class="columns even">
      <div class="staying">
        {sources.map((source) => (
          <SourceText key={source.name} {...{ source, quoting, chosen }} />
        ))}
      </div>
      <div>
        <section>
          <h2 aria-live="polite">
            {report === undefined
              ? 'There is no draft yet'
              : report.ok
                ? 'The draft passes its checks'
                : 'The draft needs work'}
          </h2>
          <Warnings warnings={report?.questions} />
          {report && <Parts items={items} report={report} onChoose={setChosen} />}
          <Paged items={report?.diagnostics ?? []}>{(diagnostic) => <DiagnosticNote diagnostic={diagnostic} />}</Paged>
          <Detail summary="Have a language model draft it">{() => <ByModel {...{ account, id, act }} />}</Detail>
          <Detail summary="Write it yourself">
            {() => (
              <ByHand
                key={last?.number}
                {...{ id, report, act, unsaved }}
                onChange={(files) => setTyped({ over: last?.number, files })}
              />
            )}
          </Detail>
        </section>
        {report && (
          <>
            <Suggestions tests={report.suggested_tests as unknown as Suggested[]} onKeep={keep} />
            <Results reply={report.tests} />
            <section>
              <h2>Publish</h2>
              <Form action="Publish" onSubmit={() => call(publish)}>
                <TextField label="Label" value={label} onInput={setLabel} />
              </Form>
              <Shown outcome={outcome}>{(warnings) => <Warnings warnings={warnings} />}</Shown>
              {(published.length > 0 || outcome.state === 'done') && (
                <p role="status">
                  {outcome.state === 'done' ? 'Published' : 'It has been published'} as{' '}
                  <a href={linkTo({ ruleset: name })}>{name}</a>.
                </p>
              )}
            </section>
          </>
        )}
      </div>
    </div>
  );
}

export function ProjectPage({ account, id }: { account: Account; id: string }): VNode {
  const [changes, setChanges] = useState(0);
  const opened = useFollowed((signal) => open(account, id, signal), changes);
  const [outcome, call] = useCall<void>();
  const isBusy = outcome.state === 'waiting' || !opened.isCurrent;
  const act: Act = (work) =>
    call(async () => {
      await work(account.client);
      setChanges(changes + 1);
    });
  return (
    <>
      <h1>{valueIn(opened.outcome)?.project.name ?? 'Project'}</h1>
      <Shown outcome={outcome}>{() => null}</Shown>
      {/* One change at a time, since each replaces the project's tests whole. */}
      <fieldset class="plain" disabled={isBusy}>
        <Shown outcome={opened.outcome}>{(found) => <Drafted account={account} opened={found} act={act} />}</Shown>
      </fieldset>
    </>
  );
}
