// One ruleset, and the views of it that the token may use.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Right } from '../../wire/access.js';
import type { RulesetState } from '../../wire/rulesets.js';
import { type Account, may } from '../account.js';
import { linkTo } from '../address.js';
import { useLoaded, valueIn } from '../calls.js';
import { keptDraft } from '../editor/drafts.js';
import { Shown } from '../parts/common.js';
import { lazy } from '../parts/lazy.js';
import { labelOf, type Subject, shapeOf } from '../subject.js';
import { Decide } from './decide.js';
import { Interview } from './interview.js';
import { Log } from './log.js';
import { Read } from './read.js';
import { Session } from './session.js';
import { Simulate } from './simulate.js';
import { Tests } from './tests.js';
import { Versions } from './versions.js';

const Editor = lazy(async () => (await import('../editor/editor.js')).Editor);

const OF_SUBJECT = new Map(Object.entries({ Read, Decide, Interview, Simulate, Tests, Session }));

interface Opened {
  /** Undefined if the token may not list, or for a draft that was never published. */
  readonly state: RulesetState | undefined;
  /** Undefined if there is no live version to ask. */
  readonly subject: Subject | undefined;
}

async function open(account: Account, ruleset: string, signal: AbortSignal): Promise<Opened> {
  const { client } = account;
  const state = may(account, 'read')
    ? (await client.listRulesets({ signal })).items.find(({ name }) => name === ruleset)
    : undefined;
  const isAbsent = state ? state.state === 'archived' : keptDraft(account, ruleset)?.base === null;
  if (isAbsent || !(may(account, 'read') || may(account, 'decide'))) return { state, subject: undefined };
  return { state, subject: { ...account, ruleset, ...shapeOf(await client.schema({ ruleset }, { signal })) } };
}

function viewsOf(account: Account, { state, subject }: Opened): string[] {
  const kind = subject?.schema.kind;
  const isPublished = may(account, 'read') ? state?.source === 'published' : true;
  const views: [string, boolean, ...Right[]][] = [
    ['Read', kind !== undefined, 'read'],
    ['Edit', state?.state !== 'archived', 'read', 'publish'],
    ['Decide', kind !== undefined, 'decide'],
    ['Interview', kind === 'model', 'decide'],
    ['Simulate', kind === 'model' || kind === 'table', 'read'],
    ['Tests', kind !== undefined, 'read'],
    ['Versions', isPublished && (may(account, 'publish') || may(account, 'audit'))],
    ['Log', (state ?? subject) !== undefined || !may(account, 'read'), 'audit'],
    ['Session', kind !== undefined, 'decide'],
  ];
  return views.filter(([, fits, ...rights]) => fits && may(account, ...rights)).map(([name]) => name);
}

export function RulesetPage({
  account,
  ruleset,
  view,
}: {
  account: Account;
  ruleset: string;
  view: string | null;
}): VNode {
  const [changes, setChanges] = useState(0);
  const opened = useLoaded((signal) => open(account, ruleset, signal), changes);
  const onChanged = (): void => setChanges(changes + 1);
  const show = (found: Opened): VNode => {
    const { state, subject } = found;
    const views = viewsOf(account, found);
    const current = views.find((name) => name === view) ?? views[0];
    const View = OF_SUBJECT.get(current ?? '');
    return (
      <>
        {subject?.schema.description && <p class="muted">{subject.schema.description}</p>}
        {state?.state === 'stale' && (
          <p class="note warning">Its files have errors, so its last good version is serving.</p>
        )}
        <nav aria-label="Views">
          {views.map((name) => (
            <a key={name} href={linkTo({ ruleset, view: name })} aria-current={name === current && 'page'}>
              {name}
            </a>
          ))}
        </nav>
        {View && subject && <View subject={subject} />}
        {current === 'Edit' && (
          <Editor
            account={account}
            ruleset={ruleset}
            source={state?.source ?? (subject ? 'disk' : 'new')}
            onPublished={onChanged}
          />
        )}
        {current === 'Versions' && <Versions account={account} ruleset={ruleset} onChanged={onChanged} />}
        {current === 'Log' && <Log account={account} ruleset={ruleset} />}
      </>
    );
  };
  const { source, version } = valueIn(opened)?.state ?? {};
  return (
    <>
      <h1>
        {labelOf(ruleset)} {version && <small>{source === 'disk' ? 'on disk' : 'published'}</small>}
      </h1>
      <Shown outcome={opened}>{show}</Shown>
    </>
  );
}
