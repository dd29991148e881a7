// The whole API as one Fastify plugin.

import type { FastifyInstance } from 'fastify';
import { validatorOf } from '../wire/validate.js';
import { requireAdmin, requireToken } from './auth.js';
import { parseJson, serialise } from './body.js';
import type { Services } from './context.js';
import { sendError } from './errors.js';
import { measure } from './metrics.js';
import { queueHandlers } from './queue.js';
import { analysisRoutes } from './routes/analysis.js';
import { evaluateRoutes } from './routes/evaluate.js';
import { healthRoutes } from './routes/health.js';
import { memoryRoutes } from './routes/memory.js';
import { auditRoutes, publishingRoutes } from './routes/publishing.js';
import { questionRoutes } from './routes/questions.js';
import { rulesetRoutes } from './routes/rulesets.js';

function speakJson(scope: FastifyInstance, { limits }: Services): void {
  scope.removeAllContentTypeParsers();
  // Fastify refuses a malformed content type, such as `json`, before it looks for a parser.
  scope.addHook('onRequest', ({ raw: { headers } }, _reply, done) => {
    if (headers['content-type'] !== undefined) headers['content-type'] = 'application/json';
    done();
  });
  scope.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: limits.bodyBytes }, (_request, body, done) => {
    let parsed: unknown;
    try {
      parsed = parseJson(body as Buffer, limits);
    } catch (error) {
      return done(error as Error);
    }
    done(null, parsed);
  });
  scope.setValidatorCompiler(({ schema }) => {
    const refusalOf = validatorOf(schema);
    return (value) => {
      const error = refusalOf(value);
      return error === undefined || { error };
    };
  });
  scope.setSerializerCompiler(() => (reply) => serialise(reply, limits));
  scope.setErrorHandler((error, request, reply) => sendError(error, request, reply, limits));
}

export async function api(scope: FastifyInstance, services: Services): Promise<void> {
  speakJson(scope, services);
  const metricsRoute = measure(scope, services);
  await scope.register(async (guarded) => {
    await requireToken(guarded, [...services.tokens, ...services.adminTokens]);
    metricsRoute(guarded);
    queueHandlers(guarded, services.limits);
    evaluateRoutes(guarded, services);
    memoryRoutes(guarded, services);
    rulesetRoutes(guarded, services);
    questionRoutes(guarded, services);
    analysisRoutes(guarded, services);
    await guarded.register(async (admin) => {
      requireAdmin(admin, services.adminTokens);
      publishingRoutes(admin, services);
      auditRoutes(admin, services);
    });
  });
  healthRoutes(scope, services);
}
