// The operations that ask a language model. `key` is the request's own, if it has one.

import { anthropic } from '../authoring/anthropic.js';
import { findFields, findSections } from '../authoring/drafting.js';
import { type Brief, promptFile } from '../authoring/prompts.js';
import type { Provider } from '../authoring/provider.js';
import type { DraftRuns } from '../authoring/runs.js';
import { checkBrief } from '../authoring/validation.js';
import { appendEntry, readEntries } from '../store/projects.js';
import type * as wire from '../wire/authoring.js';
import type { Caller } from './caller.js';
import { addGuidance, appraiserOf, guidanceFor, openProject } from './projects.js';
import type { Services } from './services.js';

/** What a language model is told of the format. */
export const formatGuide = (): string => promptFile('guide');

function providerFor({ provider, draftRuns }: Services, key: string | undefined): Provider {
  return anthropic(provider, key, draftRuns.stopped);
}

/** Feedback that is sent again, as after a failure, is kept once. */
async function guidanceWith(
  services: Services,
  caller: Caller,
  owner: wire.GuidanceQuery,
  stage: wire.Stage,
  text: string | undefined,
): Promise<Brief['guidance']> {
  const items = await guidanceFor(services, caller, owner);
  if (text === undefined || items.some((item) => item.text === text && item.stage === stage)) return items;
  const unrepeated = {
    identity: caller.identity,
    rulesetName: undefined,
    receipt: () => undefined,
    abandoned: () => caller.abandoned(),
  };
  return [...items, await addGuidance(services, unrepeated, { ...owner, stage, text })];
}

export async function discoverSections(
  services: Services,
  caller: Caller,
  key: string | undefined,
  { domain, sources, feedback }: wire.SectionsRequest,
): Promise<wire.Sections> {
  checkBrief({ sources }, services.limits);
  const provider = providerFor(services, key);
  const unkept = feedback === undefined ? [] : [{ text: feedback, stage: 'sections' as const }];
  const guidance =
    domain === undefined ? unkept : await guidanceWith(services, caller, { domain }, 'sections', feedback);
  return findSections(provider, { sources, guidance });
}

export async function discoverFields(
  services: Services,
  caller: Caller,
  key: string | undefined,
  id: string,
  { feedback }: wire.FeedbackRequest,
): Promise<wire.Discovery> {
  const project = await openProject(services, caller, id);
  const provider = providerFor(services, key);
  const guidance = await guidanceWith(services, caller, { project: id }, 'fields', feedback);
  const discovery = await findFields(provider, { ...project, guidance });
  await appendEntry(services.database, project.id, 'discovery', discovery);
  return discovery;
}

export async function startGenerating(
  services: Services,
  caller: Caller,
  key: string | undefined,
  id: string,
  { feedback }: wire.FeedbackRequest,
): ReturnType<DraftRuns['start']> {
  const project = await openProject(services, caller, id);
  const provider = providerFor(services, key);
  const guidance = await guidanceWith(services, caller, { project: id }, 'rules', feedback);
  const [last] = await readEntries(services.database, project.id, ['draft']);
  const earlier = last?.content as wire.Report | undefined;
  return services.draftRuns.start(
    project.id,
    { ...project, guidance },
    { provider, appraise: appraiserOf(services), earlier },
  );
}
