// What an editor needs.

import type { FastifyInstance } from 'fastify';
import * as operations from '../../operations/editing.js';
import type { Services } from '../../operations/services.js';
import * as wire from '../../wire/editing.js';
import { Decision } from '../../wire/evaluate.js';
import { RulesetQuery } from '../../wire/rulesets.js';
import { addRoute, HttpCaller } from '../route.js';

const tag = 'Editing';

export function editingRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    call: 'GET /v1/files',
    name: 'getFiles',
    tag,
    summary: "A ruleset's files",
    query: RulesetQuery,
    reply: wire.FilesReply,
    handle: ({ query }, reply) => operations.getFiles(services, new HttpCaller(reply), query),
  });

  addRoute(scope, {
    call: 'POST /v1/outline',
    name: 'outline',
    tag,
    summary: "A ruleset's parts, tables and dependencies",
    body: wire.OutlineRequest,
    reply: wire.Outline,
    handle: ({ body }, reply) => operations.outline(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/try',
    name: 'tryFiles',
    tag,
    summary: 'Decide once with files that are not published; nothing is logged or signed',
    body: wire.TryRequest,
    reply: Decision,
    handle: ({ body }, reply) => operations.tryFiles(services, new HttpCaller(reply), body),
  });
}
