// Changing a ruleset: its draft on one side, and what that does on the other.
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Files } from '../../wire/analysis.js';
import type { FilesReply } from '../../wire/editing.js';
import type { Question } from '../../wire/evaluate.js';
import type { Account } from '../account.js';
import { linkTo } from '../address.js';
import { useLoaded, valueIn } from '../calls.js';
import { Button, DiagnosticNote, Latest, Paged, Shown } from '../parts/common.js';
import { changedPaths } from '../parts/differences.js';
import { type Filled, filledWith } from '../parts/request.js';
import { useUnsaved } from '../parts/unsaved.js';
import { type Draft, dropDraft, keepDraft, keptDraft, watchDraft } from './drafts.js';
import { FilePane, type Place, pathsOf } from './file-pane.js';
import { fileOf, isSheet, withTest } from './files.js';
import { useFindings } from './findings.js';
import { Publish } from './publish.js';
import { type Panel, Side } from './side.js';

interface Props {
  readonly account: Account;
  readonly ruleset: string;
  readonly source: 'disk' | 'published' | 'new';
  onPublished(): void;
}

interface StatusProps {
  readonly isChanged: boolean;
  readonly isKept: boolean;
  /** What is live is no longer what the draft was begun from. */
  readonly isOvertaken: boolean;
  onDiscard(): void;
  onOverrule(): void;
}

function Status({ isChanged, isKept, isOvertaken, onDiscard, onOverrule }: StatusProps): VNode {
  return (
    <>
      <p class={`draft ${isKept ? '' : 'note error'}`}>
        {!isChanged
          ? 'This is the live version. Nothing that you change takes effect until you publish.'
          : isKept
            ? 'Your draft is kept in this browser. It takes no effect until you publish.'
            : 'Your draft is too large for this browser to keep. Download or publish it before you leave.'}{' '}
        {isChanged && <Button onClick={() => confirm('Discard your draft?') && onDiscard()}>Discard the draft</Button>}
      </p>
      {isOvertaken && (
        <p role="alert" class="note error">
          <strong>Another version has gone live since you began.</strong> Publishing your draft would undo what it
          changed. Under Changes you see how yours differs from it.{' '}
          <Button onClick={onOverrule}>Let mine replace it</Button>
        </p>
      )}
    </>
  );
}

function Workspace({ account, ruleset, source, onPublished, first }: Props & { first: FilesReply | undefined }): VNode {
  const { client } = account;
  const [live, setLive] = useState(first);
  const asLive = (): Draft => ({ base: live?.version ?? null, files: live?.files ?? {} });
  const [draft, setDraft] = useState(() => keptDraft(account, ruleset) ?? asLive());
  const [isKept, setKept] = useState(true);
  const [edition, setEdition] = useState(0);
  const [chosen, setChosen] = useState<Place>();
  const [panel, setPanel] = useState<Panel>('Try');
  const [filled, setFilled] = useState<Filled>();
  const { files } = draft;
  const differsFromLive = (other: Files): boolean => live === undefined || changedPaths(live.files, other).length > 0;
  const isChanged = useMemo(() => differsFromLive(files), [files, live]);
  const findings = useFindings(client, {
    files,
    filled,
    live: live && isChanged ? [ruleset, live.version] : undefined,
  });
  const { check, outline, shape, tried, tests } = findings;
  const paths = pathsOf(files, outline);
  const place = chosen && paths.includes(chosen.path) ? chosen : { path: paths[0] ?? '' };

  const keep = (next: Draft): void => {
    const isWorthKeeping = differsFromLive(next.files);
    if (!isWorthKeeping) dropDraft(account, ruleset);
    setKept(!isWorthKeeping || keepDraft(account, ruleset, next));
    setDraft(isWorthKeeping ? next : { ...next, base: asLive().base });
  };
  const onFiles = (next: Files, open?: string): void => {
    keep({ ...draft, files: next });
    if (open === undefined) return;
    setEdition(edition + 1);
    setChosen({ path: open });
  };
  const onTry = (question: Question): void => {
    if (shape) setFilled(filledWith(shape, question));
    setPanel('Try');
  };
  const onOpen = (file: string, line: number): void =>
    setChosen({
      path: paths.find((path) => path === file) ?? paths.find((path) => fileOf(path) === fileOf(file)) ?? file,
      line,
    });
  const discard = (): void => {
    dropDraft(account, ruleset);
    if (live === undefined) location.assign(linkTo({}));
    else onFiles(live.files, place.path);
  };
  const published = (name: string): void => {
    dropDraft(account, ruleset);
    location.assign(linkTo({ ruleset: name, view: 'Versions' }));
    if (name === ruleset) onPublished();
  };
  // If this fails, publishing is still refused.
  const lookAgain = (): void => void client.getFiles({ ruleset }).then(setLive, () => undefined);
  const comparedWith = findings.comparison.value?.version;
  useEffect(() => {
    if (comparedWith !== undefined && comparedWith !== live?.version) lookAgain();
  }, [comparedWith]);
  // Otherwise the next edit here would write over what was done there.
  const followOtherTab = (): void => {
    const kept = keptDraft(account, ruleset);
    if (kept) setDraft(kept);
    // It was published or discarded there.
    else location.reload();
    setEdition((before) => before + 1);
  };
  useEffect(() => watchDraft(account, ruleset, followOtherTab), []);
  useUnsaved(!isKept);
  const isInGrid = ({ code, file }: { code: string; file: string }): boolean =>
    code === 'gap' && file === place.path && isSheet(file);

  return (
    <>
      <Status
        {...{ isChanged, isKept }}
        isOvertaken={isChanged && live !== undefined && draft.base !== live.version}
        onDiscard={discard}
        onOverrule={() => keep({ files, base: asLive().base })}
      />
      <div class="columns wide-first">
        <div>
          <FilePane
            {...{ client, ruleset, files, place, outline, edition, onFiles, onTry }}
            check={check.value}
            columns={valueIn(check.outcome)?.columns}
            reply={tried.value?.reply}
            onPlace={setChosen}
          />
          <section aria-label="Faults">
            <Latest of={check}>
              {({ diagnostics }) => (
                <>
                  <h2 aria-live="polite">
                    {diagnostics.length === 0
                      ? 'The check found nothing wrong'
                      : `The check found ${diagnostics.length} to look at`}
                  </h2>
                  {diagnostics.some(isInGrid) && <p class="muted">The gaps stand under the table.</p>}
                  <Paged items={diagnostics.filter((found) => !isInGrid(found))}>
                    {(found) => (
                      <DiagnosticNote diagnostic={found}>
                        <Button onClick={() => onOpen(found.file, found.line)}>Show</Button>
                      </DiagnosticNote>
                    )}
                  </Paged>
                </>
              )}
            </Latest>
          </section>
        </div>
        <div>
          <Side
            {...{ findings, panel, filled, files, isChanged, onTry, onOpen }}
            liveFiles={live?.files}
            onPanel={setPanel}
            onFilled={setFilled}
            onKeep={(...test) => onFiles(withTest(files, ...test))}
          />
          {(isChanged || source === 'disk') && (
            <Publish
              {...{ client, ruleset, draft }}
              isOnDisk={source === 'disk'}
              failingTests={valueIn(tests.outcome)?.failed ?? 0}
              onPublished={published}
              onConflict={lookAgain}
            />
          )}
        </div>
      </div>
    </>
  );
}

export function Editor(props: Props): VNode {
  const { account, ruleset, source } = props;
  const live = useLoaded(async (signal) =>
    source === 'new' ? undefined : account.client.getFiles({ ruleset }, { signal }),
  );
  return <Shown outcome={live}>{(first) => <Workspace {...props} first={first} />}</Shown>;
}
