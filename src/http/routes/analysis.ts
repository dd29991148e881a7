// The questions that take reasoning, which run off the event loop.

import type { FastifyInstance } from 'fastify';
import { invalidField } from '../../common/errors.js';
import type { Services } from '../../operations/services.js';
import { contentsOf } from '../../ruleset/files/given.js';
import { failureOf, type Load, type RulesetFiles } from '../../ruleset/load.js';
import { simulationTask } from '../../ruleset/tasks/simulation.js';
import * as wire from '../../wire/analysis.js';
import { Simulated, SimulateRequest } from '../../wire/simulate.js';
import { abandonment, addRoute } from '../route.js';

const tag = 'Questions';

/** The files that a request gives, or the load of the ruleset that it names, as its files are now. */
async function subjectOf(
  { registry }: Services,
  { ruleset, files }: wire.RulesetOrFiles,
): Promise<RulesetFiles | Load> {
  if (files !== undefined && ruleset === undefined) return { entry: '', files: contentsOf(files) };
  if (files !== undefined || ruleset === undefined) throw invalidField('ruleset', 'give either "ruleset" or "files"');
  const latest = await registry.latest(ruleset);
  return latest.ruleset ?? latest;
}

export function analysisRoutes(scope: FastifyInstance, services: Services): void {
  const { registry, tasks } = services;

  addRoute(scope, {
    call: 'POST /v1/check',
    name: 'check',
    tag,
    summary: 'Find what is wrong with a ruleset',
    body: wire.RulesetOrFiles,
    reply: wire.CheckReply,
    async handle({ body }, reply) {
      const subject = await subjectOf(services, body);
      return 'files' in subject
        ? tasks.runToText('check', subject, undefined, abandonment(reply))
        : { ok: false, diagnostics: subject.diagnostics };
    },
  });

  addRoute(scope, {
    call: 'POST /v1/test',
    name: 'test',
    tag,
    summary: "Run a ruleset's tests",
    body: wire.RulesetOrFiles,
    reply: wire.TestReply,
    async handle({ body }, reply) {
      const subject = await subjectOf(services, body);
      if (!('files' in subject)) throw failureOf(body.ruleset ?? '', subject);
      return tasks.runToText('test', subject, undefined, abandonment(reply));
    },
  });

  addRoute(scope, {
    call: 'POST /v1/diagnose',
    name: 'diagnose',
    tag,
    summary: 'Why the answer is not the expected one, and what would change it',
    body: wire.DiagnoseRequest,
    reply: wire.Diagnosis,
    handle: async ({ body }, reply) =>
      tasks.runToText('diagnose', await registry.get(body.ruleset), body, abandonment(reply)),
  });

  addRoute(scope, {
    call: 'POST /v1/complete',
    name: 'complete',
    tag,
    summary: 'Fill in a request in every way that the constraints allow',
    body: wire.CompleteRequest,
    reply: wire.Completions,
    handle: async ({ body }, reply) =>
      tasks.runToText('complete', await registry.get(body.ruleset), body, abandonment(reply)),
  });

  addRoute(scope, {
    call: 'POST /v1/simulate',
    name: 'simulate',
    tag,
    summary: 'Run a model many times over uncertain inputs',
    body: SimulateRequest,
    reply: Simulated,
    async handle({ body }, reply) {
      const abandoned = abandonment(reply);
      const ruleset = await registry.get(body.ruleset);
      const task = await simulationTask(ruleset, body, services.limits, () => registry.folderOf(body.ruleset));
      return services.simulations.runToText('simulate', ruleset, task, abandoned);
    },
  });

  addRoute(scope, {
    call: 'GET /v1/explain',
    name: 'explain',
    tag,
    summary: 'A ruleset in plain words',
    query: wire.ExplainQuery,
    reply: wire.Explanation,
    handle: async ({ query }, reply) =>
      tasks.runToText('explain', await registry.get(query.ruleset), { ...query }, abandonment(reply)),
  });
}
