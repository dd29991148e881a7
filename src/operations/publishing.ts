// Publishing, rolling back and archiving, and reading a ruleset on disk again.

import { covers, type Identity, outOfReach } from '../access/identity.js';
import { RulewellError } from '../common/errors.js';
import { didYouMean, quote } from '../common/names.js';
import type { Publication } from '../registry/published.js';
import type { Registry } from '../registry/registry.js';
import { splitName } from '../registry/registry.js';
import { contentsOf } from '../ruleset/files/uploaded.js';
import { failureOf, loadFromMemory } from '../ruleset/load.js';
import type { PublishingAction } from '../store/history.js';
import type {
  ActivateRequest,
  PublishReply,
  PublishRequest,
  ReloadReply,
  ReloadRequest,
  VersionList,
  VersionRequest,
} from '../wire/publishing.js';
import type { RulesetQuery } from '../wire/rulesets.js';
import type { Caller } from './caller.js';
import { survey } from './health.js';
import type { Services } from './services.js';

export async function refuseIfOnDisk({ catalog }: Registry, name: string): Promise<void> {
  if (await catalog.folderOf(name))
    throw new RulewellError('conflict', `${quote(name)} is on disk under the ruleset root, so it cannot be published`);
}

/** To be called while the history is locked, so that nobody comes between. */
function refuseIfReplaced(
  publication: Publication | undefined,
  name: string,
  expected: string | null | undefined,
): void {
  const live = publication?.active ?? null;
  if (expected === undefined || expected === live) return;
  const last = publication?.history.at(-1);
  const by = last
    ? `; the last change was at ${last.at.toISOString()}${last.caller ? `, by ${quote(last.caller)}` : ''}`
    : '';
  const problem =
    expected === null
      ? 'is already published'
      : live === null
        ? 'has no live version'
        : `is now at version ${live}, not ${expected}`;
  throw new RulewellError('conflict', `${quote(name)} ${problem}${by}`);
}

export async function publish(
  { registry, tasks, limits }: Services,
  caller: Caller,
  request: PublishRequest,
): Promise<string> {
  const { published } = registry;
  const receipt = caller.receipt();
  const { name, label = null, force } = request;
  await registry.permit(caller.identity, name);
  await refuseIfOnDisk(registry, name);
  const load = await loadFromMemory({ entry: '', files: contentsOf(request.files) }, limits);
  const { ruleset } = load;
  if (ruleset === undefined) throw failureOf(name, load, true);
  const [{ diagnostics }, tests] = [
    await tasks.run('check', ruleset, undefined),
    await tasks.run('test', ruleset, undefined),
  ];
  const failed = tests.results.find(({ passed }) => !passed);
  if (failed && !force) {
    const detail = `${tests.failed} of ${tests.results.length} tests fail, the first being ${quote(failed.name)}: ${failed.message}; "force" publishes anyway`;
    throw new RulewellError('tests_failed', detail, { tests });
  }
  const reply: PublishReply = { name, version: ruleset.version, tests, diagnostics };
  return published.record(
    caller.identity,
    () => {
      refuseIfReplaced(published.of(caller.identity.tenant).get(name), name, request.replaces);
      return [{ action: 'publish', name, version: ruleset.version, label }, reply];
    },
    receipt,
    ruleset,
  );
}

function publicationOf({ published }: Registry, who: Identity, name: string, version?: string): Publication {
  if (!covers(who, name)) throw outOfReach(name);
  const own = published.of(who.tenant);
  const publication = own.get(name);
  if (publication === undefined)
    throw new RulewellError(
      'ruleset_not_found',
      `nothing has been published as ${quote(name)}${didYouMean(
        name,
        [...own.keys()].filter((other) => covers(who, other)),
      )}`,
    );
  if (version !== undefined && !publication.versions.has(version))
    throw new RulewellError('ruleset_not_found', `${quote(name)} has no version ${quote(version)}`);
  return publication;
}

/** Each publish or activation goes on a stack, and a rollback takes off what is above its version. */
function versionBefore({ name, active, history, versions }: Publication): string {
  const stack: string[] = [];
  for (const { action, version } of history) {
    if (action === 'rollback') stack.length = stack.lastIndexOf(version ?? '') + 1;
    else if (action !== 'archive' && version !== null) stack.push(version);
  }
  const found = stack.findLast((version) => version !== active && !versions.get(version)?.isArchived);
  if (found) return found;
  throw new RulewellError('conflict', `${quote(name)} has no earlier version to go back to; name one`);
}

export function activate(
  { registry }: Services,
  caller: Caller,
  { name, version, replaces }: ActivateRequest,
): Promise<string> {
  return registry.published.record(
    caller.identity,
    (): [PublishingAction, object] => {
      const publication = publicationOf(registry, caller.identity, name, version);
      refuseIfReplaced(publication, name, replaces);
      const chosen = version ?? versionBefore(publication);
      return [
        { action: version === undefined ? 'rollback' : 'activate', name, version: chosen, label: null },
        { name, version: chosen },
      ];
    },
    caller.receipt(),
  );
}

export function archive({ registry }: Services, caller: Caller, { name, version }: VersionRequest): Promise<string> {
  return registry.published.record(
    caller.identity,
    (): [PublishingAction, object] => {
      const { active } = publicationOf(registry, caller.identity, name, version);
      return [
        { action: 'archive', name, version: version ?? null, label: null },
        { name, version: version === undefined || version === active ? null : (active ?? null) },
      ];
    },
    caller.receipt(),
  );
}

export async function listVersions(
  { registry }: Services,
  caller: Caller,
  { ruleset: name }: RulesetQuery,
): Promise<VersionList> {
  await registry.published.refresh();
  const { versions, active, history } = publicationOf(registry, caller.identity, name);
  const items = [...versions].reverse().map(([version, { entry, isArchived }]) => ({
    version,
    label: history.findLast((deed) => deed.version === version && deed.label !== null)?.label ?? null,
    caller: entry.caller,
    published_at: entry.at.toISOString(),
    active: version === active,
    archived: isArchived,
  }));
  return {
    items,
    count: items.length,
    history: history
      .toReversed()
      .map(({ action, version, at, caller: who }) => ({ action, version, at: at.toISOString(), caller: who })),
  };
}

export async function reload(services: Services, caller: Caller, request: ReloadRequest): Promise<ReloadReply> {
  const [name] = splitName(request.ruleset_path);
  const { catalog } = services.registry;
  if (!covers(caller.identity, name) || !covers(caller.identity, await catalog.realNameOf(name)))
    throw outOfReach(name);
  const before = (await survey(services)).loaded.find((entry) => entry.name === name);
  const { latest } = await catalog.inspect(name);
  if (latest.ruleset === undefined) throw failureOf(name, latest);
  return { hash_before: before?.version ?? null, hash_after: latest.ruleset.version };
}
