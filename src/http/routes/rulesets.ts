// Listing rulesets, checking one file, and the key that their decisions are signed with.
import type { FastifyInstance } from 'fastify';
import { RulewellError } from '../../common/errors.js';
import type { Services } from '../../operations/services.js';
import { errorsOf, loadFromMemory } from '../../ruleset/load.js';
import { PublicKey } from '../../wire/publishing.js';
import { CompileReply, CompileRequest, RulesetList } from '../../wire/rulesets.js';
import { listed } from '../../wire/shapes.js';
import { addRoute } from '../route.js';

const tag = 'Rulesets';

export function rulesetRoutes(scope: FastifyInstance, { registry, limits, signer }: Services): void {
  addRoute(scope, {
    call: 'GET /v1/rulesets',
    name: 'listRulesets',
    tag,
    summary: 'List every ruleset, with its version and load state',
    reply: RulesetList,
    handle: async () => listed(await registry.list()),
  });

  addRoute(scope, {
    call: 'GET /v1/public-key',
    name: 'publicKey',
    tag,
    summary: 'The key that verifies attestation tokens',
    reply: PublicKey,
    handle: () =>
      signer?.publicKey() ??
      Promise.reject(new RulewellError('not_found', 'no decision is signed, since RULEWELL_SIGNING_KEY is not set')),
  });

  addRoute(scope, {
    call: 'POST /v1/compile',
    name: 'compile',
    tag,
    summary: "Check one file, as Fathom's route of this name does",
    body: CompileRequest,
    reply: CompileReply,
    async handle({ body }) {
      const entry = 'input.yaml';
      const load = await loadFromMemory({ entry, files: new Map([[entry, Buffer.from(body.yaml_content)]]) }, limits, {
        isLoose: true,
      });
      return {
        clips: '',
        errors: errorsOf(load).map(({ line, column, message }) => `line ${line}, column ${column}: ${message}`),
      };
    },
  });
}
