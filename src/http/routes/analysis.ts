// The questions that take reasoning, which run off the event loop.

import type { FastifyInstance } from 'fastify';
import * as operations from '../../operations/questions.js';
import type { Services } from '../../operations/services.js';
import * as wire from '../../wire/analysis.js';
import { Simulated, SimulateRequest } from '../../wire/simulate.js';
import { addRoute, HttpCaller } from '../route.js';

const tag = 'Questions';

export function analysisRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    call: 'POST /v1/check',
    name: 'check',
    tag,
    summary: 'Find what is wrong with a ruleset',
    body: wire.RulesetOrFiles,
    reply: wire.CheckReply,
    handle: ({ body }, reply) => operations.check(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/test',
    name: 'test',
    tag,
    summary: "Run a ruleset's tests",
    body: wire.RulesetOrFiles,
    reply: wire.TestReply,
    handle: ({ body }, reply) => operations.test(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/diagnose',
    name: 'diagnose',
    tag,
    summary: 'Why the answer is not the expected one, and what would change it',
    body: wire.DiagnoseRequest,
    reply: wire.Diagnosis,
    handle: ({ body }, reply) => operations.diagnose(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/complete',
    name: 'complete',
    tag,
    summary: 'Fill in a request in every way that the constraints allow',
    body: wire.CompleteRequest,
    reply: wire.Completions,
    handle: ({ body }, reply) => operations.complete(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/simulate',
    name: 'simulate',
    tag,
    summary: 'Run a model many times over uncertain inputs',
    body: SimulateRequest,
    reply: Simulated,
    handle: ({ body }, reply) => operations.simulate(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'GET /v1/explain',
    name: 'explain',
    tag,
    summary: 'A ruleset in plain words',
    query: wire.ExplainQuery,
    reply: wire.Explanation,
    handle: ({ query }, reply) => operations.explain(services, new HttpCaller(reply), query),
  });
}
