// Questions about a ruleset, and about one expression.

import type { FastifyInstance } from 'fastify';
import { evaluateExpression } from '../../operations/evaluate.js';
import { schema } from '../../operations/questions.js';
import type { Services } from '../../operations/services.js';
import * as wire from '../../wire/rulesets.js';
import { addRoute, HttpCaller } from '../route.js';

const tag = 'Questions';

export function questionRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    call: 'GET /v1/schema',
    name: 'schema',
    tag,
    summary: 'What a ruleset takes and gives',
    query: wire.RulesetQuery,
    reply: wire.SchemaReply,
    handle: ({ query }, reply) => schema(services, new HttpCaller(reply), query),
  });

  addRoute(scope, {
    call: 'POST /v1/expression',
    name: 'expression',
    tag,
    summary: 'Evaluate one expression',
    body: wire.ExpressionRequest,
    reply: wire.ExpressionReply,
    handle: ({ body }, reply) => evaluateExpression(services, new HttpCaller(reply), body),
  });
}
