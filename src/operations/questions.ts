// Questions about a ruleset. Those that take reasoning run on a thread, and give their reply as JSON text.
import { schemaOf } from '../analysis/schema.js';
import { invalidField } from '../common/errors.js';
import { simulationTask } from '../jobs/simulation.js';
import { contentsOf } from '../ruleset/files/uploaded.js';
import { failureOf, type Load, type RulesetFiles } from '../ruleset/load.js';
import type * as wire from '../wire/analysis.js';
import type { RulesetQuery, SchemaReply } from '../wire/rulesets.js';
import type { SimulateRequest } from '../wire/simulate.js';
import type { Caller } from './caller.js';
import type { Services } from './services.js';

/** The files that a request gives, or the load of the ruleset that it names, as its files are now. */
async function subjectOf(
  { registry }: Services,
  caller: Caller,
  { ruleset, files }: wire.RulesetOrFiles,
): Promise<RulesetFiles | Load> {
  if (files !== undefined && ruleset === undefined) return { entry: '', files: contentsOf(files) };
  if (files !== undefined || ruleset === undefined) throw invalidField('ruleset', 'give either "ruleset" or "files"');
  const latest = await registry.latest(caller.identity, ruleset);
  return latest.ruleset ?? latest;
}

export async function check(
  services: Services,
  caller: Caller,
  request: wire.RulesetOrFiles,
): Promise<wire.CheckReply | string> {
  const subject = await subjectOf(services, caller, request);
  if (!('files' in subject)) return { ok: false, diagnostics: subject.diagnostics };
  return services.tasks.runToText('check', subject, undefined, caller.abandoned());
}

export async function test(services: Services, caller: Caller, request: wire.RulesetOrFiles): Promise<string> {
  const subject = await subjectOf(services, caller, request);
  if (!('files' in subject)) throw failureOf(request.ruleset ?? '', subject);
  return services.tasks.runToText('test', subject, undefined, caller.abandoned());
}

export async function diagnose(
  { registry, tasks }: Services,
  caller: Caller,
  request: wire.DiagnoseRequest,
): Promise<string> {
  return tasks.runToText('diagnose', await registry.get(caller.identity, request.ruleset), request, caller.abandoned());
}

export async function complete(
  { registry, tasks }: Services,
  caller: Caller,
  request: wire.CompleteRequest,
): Promise<string> {
  return tasks.runToText('complete', await registry.get(caller.identity, request.ruleset), request, caller.abandoned());
}

export async function simulate(
  { registry, simulations, limits }: Services,
  caller: Caller,
  request: SimulateRequest,
): Promise<string> {
  const ruleset = await registry.get(caller.identity, request.ruleset);
  const task = await simulationTask(ruleset, request, limits, () =>
    registry.folderOf(caller.identity, request.ruleset),
  );
  return simulations.runToText('simulate', ruleset, task, caller.abandoned());
}

export async function explain(
  { registry, tasks }: Services,
  caller: Caller,
  { ruleset, cursor, limit }: wire.ExplainQuery,
): Promise<string> {
  return tasks.runToText(
    'explain',
    await registry.get(caller.identity, ruleset),
    { cursor, limit },
    caller.abandoned(),
  );
}

export async function schema({ registry }: Services, caller: Caller, { ruleset }: RulesetQuery): Promise<SchemaReply> {
  return schemaOf((await registry.get(caller.identity, ruleset)).program);
}
