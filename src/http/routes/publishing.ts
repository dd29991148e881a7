// Publishing, and the decision log.

import type { FastifyInstance } from 'fastify';
import { compareVersions, listDecisions } from '../../operations/audit.js';
import * as publishing from '../../operations/publishing.js';
import type { Services } from '../../operations/services.js';
import { WriteHeaders } from '../../wire/memory.js';
import * as wire from '../../wire/publishing.js';
import { RulesetQuery } from '../../wire/rulesets.js';
import { eitherForm } from '../headers.js';
import { addRoute, HttpCaller } from '../route.js';

const tag = 'Publishing';
export function publishingRoutes(scope: FastifyInstance, services: Services): void {
  const write = { tag, headers: WriteHeaders };

  addRoute(scope, {
    ...write,
    call: 'POST /v1/rulesets',
    name: 'publish',
    summary: 'Check, test and publish a version',
    body: wire.PublishRequest,
    status: 201,
    reply: wire.PublishReply,
    handle: ({ body }, reply) => publishing.publish(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    ...write,
    call: 'POST /v1/rulesets/activate',
    name: 'activate',
    summary: 'Make a version live; without one, roll back',
    body: wire.ActivateRequest,
    reply: wire.VersionReply,
    handle: ({ body }, reply) => publishing.activate(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    ...write,
    call: 'POST /v1/rulesets/archive',
    name: 'archive',
    summary: 'Hide a name, or one version, from new requests',
    body: wire.VersionRequest,
    reply: wire.VersionReply,
    handle: ({ body }, reply) => publishing.archive(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    tag,
    call: 'GET /v1/rulesets/versions',
    name: 'listVersions',
    summary: "A published ruleset's versions and history",
    query: RulesetQuery,
    reply: wire.VersionList,
    handle: ({ query }, reply) => publishing.listVersions(services, new HttpCaller(reply), query),
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/rules/reload',
    name: 'reload',
    summary: 'Read a ruleset from disk now',
    body: wire.ReloadRequest,
    reply: wire.ReloadReply,
    handle: ({ body }, reply) => publishing.reload(services, new HttpCaller(reply), body),
  });
}

export function auditRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    tag,
    call: 'GET /v1/decisions',
    name: 'listDecisions',
    summary: 'Read the decision log',
    query: wire.DecisionQuery,
    reply: wire.DecisionPage,
    handle: ({ query }, reply) =>
      listDecisions(services, new HttpCaller(reply), {
        ...query,
        session_id: eitherForm('session_id', query.session_id, query.session_id_json),
      }),
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/compare',
    name: 'compare',
    summary: 'See what a candidate version would change',
    body: wire.CompareRequest,
    reply: wire.Comparison,
    handle: ({ body }, reply) => compareVersions(services, new HttpCaller(reply), body),
  });
}
