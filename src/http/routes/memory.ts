// The routes on a session's working memory.

import type { FastifyInstance } from 'fastify';
import Type from 'typebox';
import * as operations from '../../operations/evaluate.js';
import type { Services } from '../../operations/services.js';
import * as wire from '../../wire/memory.js';
import { sessionIdOf } from '../headers.js';
import { addRoute, HttpCaller } from '../route.js';

const tag = 'Working memory';

export function memoryRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    call: 'POST /v1/facts',
    name: 'assertFact',
    tag,
    summary: 'Add a fact; the rules that it matches fire at the next evaluation',
    body: wire.AssertRequest,
    headers: wire.WriteHeaders,
    reply: wire.AssertReply,
    handle: ({ body }, reply) => operations.assertFact(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/query',
    name: 'query',
    tag,
    summary: 'Read facts',
    body: wire.FilterRequest,
    reply: wire.QueryReply,
    handle: ({ body }, reply) => operations.queryFacts(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'DELETE /v1/facts',
    name: 'retract',
    tag,
    summary: 'Remove facts',
    body: wire.FilterRequest,
    headers: wire.WriteHeaders,
    reply: wire.RetractReply,
    handle: ({ body }, reply) => operations.retractFacts(services, new HttpCaller(reply), body),
  });

  for (const [kind, name] of [
    ['templates', 'listTemplates'],
    ['rules', 'listRules'],
    ['modules', 'listModules'],
  ] as const) {
    addRoute(scope, {
      call: `GET /v1/${kind}`,
      name,
      tag,
      summary: `List a session's ${kind}`,
      headers: wire.SessionHeaders,
      reply: wire.Definitions,
      handle: (request, reply) =>
        operations.listDefinitions(services, new HttpCaller(reply), sessionIdOf(request), kind),
    });
  }

  addRoute(scope, {
    call: 'GET /v1/session',
    name: 'getSession',
    tag,
    summary: 'Look into a session',
    headers: wire.SessionHeaders,
    reply: wire.SessionReply,
    handle: (request, reply) => operations.describeSession(services, new HttpCaller(reply), sessionIdOf(request)),
  });

  addRoute(scope, {
    call: 'DELETE /v1/session',
    name: 'deleteSession',
    tag,
    summary: 'End a session',
    headers: Type.Object({ ...wire.SessionHeaders.properties, ...wire.WriteHeaders.properties }),
    reply: wire.DeleteReply,
    handle: (request, reply) => operations.deleteSession(services, new HttpCaller(reply), sessionIdOf(request)),
  });
}
