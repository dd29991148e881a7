// The choice of ruleset and view, which is kept in the address.
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { RulewellClient } from '../client/index.js';
import type { RulesetState } from '../wire/rulesets.js';
import { useLoaded } from './calls.js';
import { Shown } from './parts/common.js';
import { openSubject, type Subject } from './subject.js';
import { Decide } from './views/decide.js';
import { Interview } from './views/interview.js';
import { Read } from './views/read.js';
import { Session } from './views/session.js';
import { Simulate } from './views/simulate.js';
import { Tests } from './views/tests.js';

const VIEWS = [
  { name: 'Read', View: Read, kinds: ['rules', 'model', 'table'] },
  { name: 'Decide', View: Decide, kinds: ['rules', 'model', 'table'] },
  { name: 'Interview', View: Interview, kinds: ['model'] },
  { name: 'Simulate', View: Simulate, kinds: ['model', 'table'] },
  { name: 'Tests', View: Tests, kinds: ['rules', 'model', 'table'] },
  { name: 'Session', View: Session, kinds: ['rules', 'model', 'table'] },
] as const;

const linkTo = (ruleset: string, view: string): string => `#${new URLSearchParams({ ruleset, view })}`;

function useAddress(): URLSearchParams {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = (): void => setHash(location.hash);
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  return new URLSearchParams(hash.slice(1));
}

function Views({ subject, wanted }: { subject: Subject; wanted: string }): VNode {
  const views = VIEWS.filter(({ kinds }) => kinds.some((kind) => kind === subject.schema.kind));
  const current = views.find(({ name }) => name === wanted) ?? VIEWS[0];
  return (
    <>
      {subject.schema.description && <p class="muted">{subject.schema.description}</p>}
      <nav aria-label="Views">
        {views.map(({ name }) => (
          <a key={name} href={linkTo(subject.ruleset, name)} aria-current={name === current.name && 'page'}>
            {name}
          </a>
        ))}
      </nav>
      <current.View subject={subject} />
    </>
  );
}

const labelOf = ({ name }: RulesetState): string => name || '(the root)';

function Ruleset({ client, state, view }: { client: RulewellClient; state: RulesetState; view: string }): VNode {
  const subject = useLoaded((signal) => openSubject(client, state.name, signal));
  return (
    <>
      <h1>{labelOf(state)}</h1>
      {state.state === 'stale' && (
        <p class="note warning">Its files have errors, so its last good version is serving.</p>
      )}
      <Shown outcome={subject}>{(opened) => <Views subject={opened} wanted={view} />}</Shown>
    </>
  );
}

export function Shell({ client, onSignOut }: { client: RulewellClient; onSignOut(): void }): VNode {
  const list = useLoaded((signal) => client.listRulesets({ signal }));
  const address = useAddress();
  const view = address.get('view') ?? 'Read';
  const states = list.state === 'done' ? list.value.items.filter(({ state }) => state !== 'archived') : [];
  const chosen = address.has('ruleset') ? states.find(({ name }) => name === address.get('ruleset')) : states[0];
  return (
    <>
      <header>
        <strong class="brand">Rulewell</strong>
        <select
          aria-label="Ruleset"
          value={chosen?.name}
          onChange={({ currentTarget }) => location.assign(linkTo(currentTarget.value, view))}
        >
          {chosen === undefined && <option value={undefined}>Pick a ruleset</option>}
          {states.map((state) => (
            <option key={state.name} value={state.name}>
              {labelOf(state) + (state.state === 'ok' ? '' : ` (${state.state})`)}
            </option>
          ))}
        </select>
        <button type="button" class="sign-out" onClick={onSignOut}>
          Sign out
        </button>
      </header>
      <main>
        <Shown outcome={list}>
          {() =>
            chosen ? (
              <Ruleset key={chosen.name} client={client} state={chosen} view={view} />
            ) : (
              <p class="note">
                {states.length === 0 ? 'The service has no rulesets yet.' : 'There is no such ruleset.'}
              </p>
            )
          }
        </Shown>
      </main>
    </>
  );
}
