// The whole loop of drafting on this machine, with no service and no database.
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { anthropic } from '../authoring/anthropic.js';
import { type Drafting, generate } from '../authoring/drafting.js';
import { withTests } from '../authoring/judge.js';
import type { Brief } from '../authoring/prompts.js';
import { noUsage, type ProviderSettings } from '../authoring/provider.js';
import { checkBrief } from '../authoring/validation.js';
import { type Diagnostics, describeDiagnostic } from '../common/diagnostics.js';
import { toJson } from '../common/document.js';
import { messageOf, RulewellError } from '../common/errors.js';
import { isObject } from '../common/json.js';
import type { Limits } from '../common/limits.js';
import { startOf } from '../common/position.js';
import { startRun } from '../decide/decide.js';
import { readDocument } from '../formats/documents/read.js';
import { appraise } from '../jobs/appraise.js';
import { readYaml } from '../ruleset/files/yaml.js';
import { loadFromMemory } from '../ruleset/load.js';
import type { Files } from '../wire/analysis.js';
import { type Generated, ProjectRequest, type Report } from '../wire/authoring.js';
import { validatorOf } from '../wire/validate.js';

export interface BriefPaths {
  readonly sources: readonly string[];
  readonly tests: readonly string[];
  readonly fields?: string | undefined;
  readonly guidance?: readonly string[] | undefined;
}

/** A file of tests or of fields may hold them bare, or under their usual key. */
export async function readBrief(paths: BriefPaths, limits: Limits, diagnostics: Diagnostics): Promise<Brief> {
  const textOf = async (path: string): Promise<string> => {
    const bytes = await readFile(path).catch((error) =>
      diagnostics.error(startOf(path), 'unreadable_file', messageOf(error)),
    );
    return (bytes && (await readDocument(path, bytes, diagnostics))) ?? '';
  };
  const under = async (path: string, key: string): Promise<unknown> => {
    const document = await readYaml(path, await textOf(path), limits, diagnostics);
    const json = document && toJson(document);
    return isObject(json) && key in json ? json[key] : json;
  };
  const testsIn = async (path: string): Promise<unknown> => {
    const tests = await under(path, 'tests');
    if (!Array.isArray(tests) && diagnostics.errorCount === 0)
      diagnostics.error(
        startOf(path),
        'invalid_value',
        'tests are a list in YAML, each with a name, inputs and expect',
      );
    return tests;
  };
  const request = {
    name: 'draft',
    sources: await Promise.all(
      paths.sources.map(async (path) => ({ name: basename(path), content: await textOf(path) })),
    ),
    tests: (await Promise.all(paths.tests.map(testsIn))).flat(),
    fields: paths.fields && (await under(paths.fields, 'inputs')),
  } as ProjectRequest;
  const error = diagnostics.sorted().find(({ severity }) => severity === 'error');
  const misfit = error
    ? new RulewellError('invalid_request', describeDiagnostic(error))
    : validatorOf(ProjectRequest)(request);
  if (misfit) throw misfit;
  checkBrief(request, limits);
  return { ...request, guidance: (paths.guidance ?? []).map((text) => ({ text })) };
}

/** `onBetter` gets each better draft as a whole ruleset, with the owner's tests. */
export function draftHere(
  brief: Brief,
  limits: Limits,
  provider: ProviderSettings,
  onStep: Drafting['onStep'],
  onBetter: (files: Files, report: Report) => void,
): Promise<Generated> {
  return generate(brief, {
    provider: anthropic(provider, undefined),
    appraise: async (files) => appraise(startRun(limits), await loadFromMemory(files, limits)),
    rounds: limits.draftRounds,
    usage: noUsage(),
    onStep,
    onBetter: (report) => onBetter(withTests(report.files, brief.tests), report),
  });
}
