// Listing rulesets, checking one file, and the key that their decisions are signed with.

import type { FastifyInstance } from 'fastify';
import { publicKey } from '../../operations/audit.js';
import { compile, listRulesets } from '../../operations/rulesets.js';
import type { Services } from '../../operations/services.js';
import { PublicKey } from '../../wire/publishing.js';
import { CompileReply, CompileRequest, RulesetList } from '../../wire/rulesets.js';
import { addRoute, HttpCaller } from '../route.js';

const tag = 'Rulesets';

export function rulesetRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    call: 'GET /v1/rulesets',
    name: 'listRulesets',
    tag,
    summary: 'List every ruleset, with its version and load state',
    reply: RulesetList,
    handle: (_request, reply) => listRulesets(services, new HttpCaller(reply)),
  });

  addRoute(scope, {
    call: 'GET /v1/public-key',
    name: 'publicKey',
    tag,
    summary: 'The key that verifies attestation tokens',
    reply: PublicKey,
    handle: (_request, reply) => publicKey(services, new HttpCaller(reply)),
  });

  addRoute(scope, {
    call: 'POST /v1/compile',
    name: 'compile',
    tag,
    summary: "Check one file, as Fathom's route of this name does",
    body: CompileRequest,
    reply: CompileReply,
    handle: ({ body }, reply) => compile(services, new HttpCaller(reply), body),
  });
}
