// Projects and guidance. Nothing here needs a language model.

import { createHash, randomUUID } from 'node:crypto';
import { covers, outOfReach } from '../access/identity.js';
import { type Appraiser, judge, withTests } from '../authoring/judge.js';
import { progressOf } from '../authoring/runs.js';
import { checkBrief, checkFields, compareFields } from '../authoring/validation.js';
import { invalidField, present, RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import { startOf } from '../common/position.js';
import { scoped } from '../store/database.js';
import * as store from '../store/projects.js';
import type * as wire from '../wire/authoring.js';
import type { PublishReply } from '../wire/publishing.js';
import { listed } from '../wire/shapes.js';
import type { Caller } from './caller.js';
import { publish, refuseIfOnDisk } from './publishing.js';
import type { Services } from './services.js';

export { compareSections } from '../authoring/validation.js';

type Stored = Pick<wire.Project, 'id' | 'name' | 'domain' | 'archived' | 'created_at' | 'sources' | 'tests' | 'fields'>;

/** A request that is sent again with its idempotency key makes nothing new. */
function idFor(caller: Caller): string {
  const receipt = caller.receipt();
  return createHash('sha256')
    .update(receipt ? JSON.stringify([caller.identity.tenant, receipt]) : randomUUID())
    .digest('hex')
    .slice(0, 24);
}

/** What was stored had passed its schema. */
const typed = (row: store.ProjectRow): Stored => ({ ...row, created_at: row.created_at.toISOString() }) as Stored;

/** A project is reached as the ruleset that it will be. */
function permitName({ identity }: Caller, name: string | undefined): void {
  if (name !== undefined && !covers(identity, name)) throw outOfReach(name);
}

/** A domain's guidance shapes the drafts of any ruleset, so it is not for a caller who has only some. */
function permitDomain({ identity }: Caller, domain: string | null | undefined): void {
  if (typeof domain === 'string' && identity.rulesets !== undefined)
    throw new RulewellError(
      'forbidden',
      `this token has only some rulesets, so it may not use the domain ${quote(domain)}, which any may share; leave "domain" out, and keep guidance with the project`,
    );
}

async function findProject({ database }: Services, caller: Caller, id: string): Promise<Stored> {
  const row = await store.readProject(database, caller.identity.tenant, id);
  if (row === undefined) throw new RulewellError('not_found', `there is no project ${quote(id)}`);
  const project = typed(row);
  permitName(caller, project.name);
  return project;
}

export async function openProject(services: Services, caller: Caller, id: string): Promise<Stored> {
  const project = await findProject(services, caller, id);
  if (project.archived)
    throw new RulewellError('conflict', `the project ${quote(project.name)} is archived, and can only be read`);
  return project;
}

export function appraiserOf({ tasks }: Services): Appraiser {
  return (files) => tasks.run('appraise', files, undefined);
}

export async function getProject(services: Services, caller: Caller, id: string): Promise<wire.Project> {
  const project = await findProject(services, caller, id);
  const entries = await store.readEntries(services.database, project.id);
  const of = (kind: store.EntryKind): store.Entry[] => entries.filter((entry) => entry.kind === kind);
  const runs = of('run').map(progressOf);
  return {
    ...project,
    discovery: (of('discovery').at(-1)?.content ?? null) as wire.Discovery | null,
    drafts: of('draft').map(({ id: number, created_at, content }) => ({
      number,
      created_at: created_at.toISOString(),
      report: content as wire.Report,
    })),
    published: of('publication').map(({ created_at, content }) => ({
      ...(content as wire.Project['published'][number]),
      created_at: created_at.toISOString(),
    })),
    runs,
    progress: runs.at(-1) ?? null,
  };
}

export async function createProject(
  services: Services,
  caller: Caller,
  request: wire.ProjectRequest,
): Promise<wire.Project> {
  checkBrief(request, services.limits);
  permitName(caller, request.name);
  permitDomain(caller, request.domain);
  await refuseIfOnDisk(services.registry, request.name);
  const id = idFor(caller);
  await store.insertProject(services.database, caller.identity.tenant, id, request);
  return getProject(services, caller, id);
}

export async function listProjects({ database }: Services, { identity }: Caller): Promise<wire.ProjectList> {
  return listed(
    (await store.listProjects(database, identity.tenant)).map(typed).filter(({ name }) => covers(identity, name)),
  );
}

export async function changeProject(
  services: Services,
  caller: Caller,
  id: string,
  change: wire.ProjectChange,
): Promise<wire.Project> {
  checkBrief(change, services.limits);
  permitName(caller, change.name);
  const { domain } = await openProject(services, caller, id);
  if (change.domain !== domain) permitDomain(caller, change.domain);
  if (change.name !== undefined) await refuseIfOnDisk(services.registry, change.name);
  await store.updateProject(services.database, id, change);
  return getProject(services, caller, id);
}

export async function archiveProject(services: Services, caller: Caller, id: string): Promise<wire.Project> {
  await findProject(services, caller, id);
  await store.updateProject(services.database, id, {}, true);
  return getProject(services, caller, id);
}

async function ownerOf(services: Services, caller: Caller, { project, domain }: wire.GuidanceQuery): Promise<string> {
  if ((project === undefined) === (domain === undefined))
    throw invalidField('project', 'give either "project" or "domain"');
  permitDomain(caller, domain);
  return scoped(
    caller.identity.tenant,
    project === undefined ? `domain ${domain}` : `project ${(await findProject(services, caller, project)).id}`,
  );
}

/** With a `project`, its domain's too, since whoever put it in that domain meant its drafts to follow that. */
export async function guidanceFor(
  services: Services,
  caller: Caller,
  query: wire.GuidanceQuery,
): Promise<wire.Guidance[]> {
  const owner = await ownerOf(services, caller, query);
  const domain = query.project === undefined ? null : (await findProject(services, caller, query.project)).domain;
  const rows = await store.readGuidance(services.database, [
    owner,
    ...(domain === null ? [] : [scoped(caller.identity.tenant, `domain ${domain}`)]),
  ]);
  return rows.map(({ id, content, created_at }) => ({
    id,
    ...(content as wire.GuidanceRequest),
    created_at: created_at.toISOString(),
  }));
}

export async function listGuidance(
  services: Services,
  caller: Caller,
  query: wire.GuidanceQuery,
): Promise<wire.GuidanceList> {
  const items = await guidanceFor(services, caller, query);
  return listed(items.filter(({ domain }) => domain === undefined || caller.identity.rulesets === undefined));
}

export async function addGuidance(
  services: Services,
  caller: Caller,
  request: wire.GuidanceRequest,
): Promise<wire.Guidance> {
  const id = idFor(caller);
  await store.insertGuidance(services.database, id, await ownerOf(services, caller, request), {
    stage: 'rules',
    adherence: 'guided',
    ...request,
  });
  return present((await listGuidance(services, caller, request)).items.find((item) => item.id === id));
}

export async function putDraft(
  services: Services,
  caller: Caller,
  id: string,
  { files }: wire.DraftRequest,
): Promise<wire.Report> {
  const project = await openProject(services, caller, id);
  const report = await judge(appraiserOf(services), project, files);
  await store.appendEntry(services.database, project.id, 'draft', report);
  return report;
}

export async function validateFields(
  services: Services,
  caller: Caller,
  id: string,
  { expected }: wire.FieldsCheckRequest,
): Promise<wire.FieldsCheck> {
  checkFields(expected, 'expected');
  const [last] = await store.readEntries(services.database, (await findProject(services, caller, id)).id, [
    'draft',
    'discovery',
  ]);
  const found = (last?.content as wire.Report | wire.Discovery | undefined)?.fields;
  if (found === undefined)
    throw new RulewellError(
      'conflict',
      last
        ? "the project's last draft does not load, so it has no fields"
        : 'the project has no draft, and no fields have been found',
    );
  return compareFields(expected, found);
}

/** The live version of the project's name, unless the project published it. */
async function liveStranger(services: Services, caller: Caller, { id, name }: Stored): Promise<string | undefined> {
  const live = services.registry.published.of(caller.identity.tenant).get(name)?.active;
  const entries = await store.readEntries(services.database, id);
  const isOwn = entries.some(
    ({ kind, content }) => kind === 'publication' && (content as { version: string }).version === live,
  );
  return isOwn ? undefined : live;
}

/** The project's tests may have changed since the draft was judged, so it is judged again. */
export async function publishProject(
  services: Services,
  caller: Caller,
  id: string,
  { draft, ...request }: wire.ProjectPublishRequest,
): Promise<string> {
  const project = await openProject(services, caller, id);
  const [last] = await store.readEntries(services.database, project.id, ['draft']);
  if (last === undefined) throw new RulewellError('conflict', 'the project has no draft to publish');
  if (draft !== undefined && draft !== last.id)
    throw new RulewellError('conflict', `the last draft is now ${last.id}, not ${draft}; read it first`);
  const { files, diagnostics } = await judge(appraiserOf(services), project, (last.content as wire.Report).files);
  const error = diagnostics.find(({ severity }) => severity === 'error');
  if (error)
    throw new RulewellError('invalid_ruleset', `the last draft has an error: ${error.message}`, { diagnostics });
  const stranger = await liveStranger(services, caller, project);
  const reply = await publish(services, caller, {
    ...request,
    name: project.name,
    files: withTests(files, project.tests),
  });
  const published = JSON.parse(reply) as PublishReply;
  const { name, version } = published;
  await store.appendEntry(services.database, project.id, 'publication', { name, version, draft: last.id });
  const cautions = diagnostics.filter((found) => !published.diagnostics.some((told) => told.message === found.message));
  if (stranger !== undefined && stranger !== version) {
    const message = `this replaced version ${stranger} of ${quote(name)}, which did not come from this project, and whose tests were not run; roll back if that was not meant`;
    cautions.push({ ...startOf(Object.keys(files)[0] ?? ''), severity: 'warning', code: 'conflict', message });
  }
  return JSON.stringify({ ...published, diagnostics: [...published.diagnostics, ...cautions] });
}
