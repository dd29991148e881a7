// Questions about a ruleset, and about one expression.
import type { FastifyInstance } from 'fastify';
import { schemaOf } from '../../analysis/schema.js';
import { evaluateExpression } from '../../expression/feel/standalone.js';
import { startRun } from '../../ruleset/decide.js';
import * as wire from '../../wire/rulesets.js';
import type { Services } from '../context.js';
import { addRoute } from '../route.js';

const tag = 'Questions';

export function questionRoutes(scope: FastifyInstance, { registry, limits }: Services): void {
  addRoute(scope, {
    call: 'GET /v1/schema',
    name: 'schema',
    tag,
    summary: 'What a ruleset takes and gives',
    query: wire.RulesetQuery,
    reply: wire.SchemaReply,
    handle: async ({ query }) => schemaOf((await registry.get(query.ruleset)).program),
  });

  addRoute(scope, {
    call: 'POST /v1/expression',
    name: 'expression',
    tag,
    summary: 'Evaluate one expression',
    body: wire.ExpressionRequest,
    reply: wire.ExpressionReply,
    handle: ({ body }) => evaluateExpression(startRun(limits), body.expression, body.inputs ?? {}),
  });
}
