// A published ruleset's versions: who made each and when, how they differ, and going back to one.
import type { VNode } from 'preact';
import type { VersionList } from '../../wire/publishing.js';
import { type Account, may } from '../account.js';
import { useCall, useLoaded } from '../calls.js';
import { Button, Detail, Paged, Shown } from '../parts/common.js';
import { Compared, lastMonth } from '../parts/comparison.js';
import { Differences } from '../parts/differences.js';
import { localTime } from '../typed.js';

const DEEDS: Record<string, string> = {
  publish: 'published',
  activate: 'made live',
  rollback: 'rolled back to',
  archive: 'archived',
};

interface Props {
  readonly account: Account;
  readonly ruleset: string;
  onChanged(): void;
}

function FileChanges({ account: { client }, ruleset, from, to }: Props & { from: string; to: string }): VNode {
  const both = useLoaded((signal) =>
    Promise.all([from, to].map((version) => client.getFiles({ ruleset: `${ruleset}@${version}` }, { signal }))),
  );
  return (
    <Shown outcome={both}>
      {([before, after]) => <Differences before={before?.files ?? {}} after={after?.files ?? {}} />}
    </Shown>
  );
}

function Effect({ account: { client }, ruleset, version }: Props & { version: string }): VNode {
  const outcome = useLoaded((signal) => client.compare({ ruleset, against: version, since: lastMonth() }, { signal }));
  return <Shown outcome={outcome}>{(comparison) => <Compared comparison={comparison} />}</Shown>;
}

function History({ list: { items, history }, ...props }: Props & { list: VersionList }): VNode {
  const { account, ruleset, onChanged } = props;
  const [outcome, call] = useCall<void>();
  const live = items.find(({ active }) => active)?.version ?? null;
  const canPublish = may(account, 'publish');
  const activate = (version?: string): void =>
    call(async () => {
      await account.client.activate({ name: ruleset, version, replaces: live });
      onChanged();
    });
  const nameOf = (version: string | null): string =>
    version === null ? 'the ruleset' : items.find((item) => item.version === version)?.label || version.slice(0, 8);
  // After a rollback, that is not the version before it in the list.
  const replacedBy = (version: string): VersionList['items'][number] | undefined => {
    const first = history.findLastIndex((deed) => deed.version === version);
    const before = history.slice(first + 1).find(({ action }) => action !== 'archive');
    return first < 0 ? undefined : items.find((item) => item.version === before?.version);
  };
  const [latest] = history;
  return (
    <>
      {latest && (
        <p role="status" class="note good">
          {latest.caller ?? 'Someone'} {DEEDS[latest.action]} <strong>{nameOf(latest.version)}</strong> on{' '}
          {localTime(latest.at)}.{' '}
          {canPublish && items.length > 1 && <Button onClick={() => activate()}>Roll back</Button>}
        </p>
      )}
      <Shown outcome={outcome}>{() => null}</Shown>
      <Paged items={items}>
        {({ version, caller, published_at, active, archived }) => {
          const earlier = replacedBy(version);
          const canRead = canPublish && live !== null && !archived;
          return (
            <section key={version} class="version">
              <div class="line">
                <h2>{nameOf(version)}</h2>
                <span class="muted">
                  by {caller ?? 'someone'}, {localTime(published_at)} <code>{version.slice(0, 8)}</code>
                </span>
                {(active || archived) && <span class="mark">{active ? 'live' : 'archived'}</span>}
                {canPublish && !active && <Button onClick={() => activate(version)}>Make this live</Button>}
              </div>
              {canRead && earlier && !earlier.archived && (
                <Detail summary={`What changed since ${nameOf(earlier.version)}`}>
                  {() => <FileChanges {...props} from={earlier.version} to={version} />}
                </Detail>
              )}
              {canRead && !active && (
                <Detail summary="What making it live would change">
                  {() => (
                    <>
                      <Effect {...props} version={version} />
                      <FileChanges {...props} from={live} to={version} />
                    </>
                  )}
                </Detail>
              )}
            </section>
          );
        }}
      </Paged>
      <Detail summary="Everything that was done">
        {() => (
          <Paged items={history}>
            {({ action, version, at, caller }) => (
              <p>
                {localTime(at)}: {caller ?? 'someone'} {DEEDS[action]} {nameOf(version)}
              </p>
            )}
          </Paged>
        )}
      </Detail>
    </>
  );
}

export function Versions(props: Props): VNode {
  const list = useLoaded((signal) => props.account.client.listVersions({ ruleset: props.ruleset }, { signal }));
  return <Shown outcome={list}>{(found) => <History {...props} list={found} />}</Shown>;
}
