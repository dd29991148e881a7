// Listing rulesets, and checking one file.
import type { FastifyInstance } from 'fastify';
import type { CatalogEntry } from '../../ruleset/catalog.js';
import { errorsOf, loadFromMemory } from '../../ruleset/load.js';
import { CompileReply, CompileRequest, RulesetList, type RulesetState } from '../../wire/rulesets.js';
import { listed } from '../../wire/shapes.js';
import type { Services } from '../context.js';
import { addRoute } from '../route.js';

const tag = 'Rulesets';

function stateOf({ name, serving, loadedAt, latest }: CatalogEntry): RulesetState {
  return {
    name,
    state: latest.ruleset ? 'ok' : serving ? 'stale' : 'broken',
    version: serving?.version ?? null,
    loaded_at: loadedAt?.toISOString() ?? null,
    diagnostics: latest.diagnostics,
  };
}

export function rulesetRoutes(scope: FastifyInstance, { catalog, limits }: Services): void {
  addRoute(scope, {
    call: 'GET /v1/rulesets',
    name: 'listRulesets',
    tag,
    summary: 'List every ruleset, with its version and load state',
    reply: RulesetList,
    handle: async () => listed((await catalog.list()).map(stateOf)),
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
