// The whole API as one Fastify plugin.

import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Services } from '../operations/services.js';
import { isBulky } from '../wire/bulk.js';
import { parseJson, serialise, TOO_MANY_VALUES } from '../wire/json.js';
import { validatorOf } from '../wire/validate.js';
import { requireToken } from './auth.js';
import { sendError } from './errors.js';
import { keySetRoute } from './key-set.js';
import { measure } from './metrics.js';
import { queueHandlers } from './queue.js';
import { callOf } from './route.js';
import { analysisRoutes } from './routes/analysis.js';
import { authoringRoutes } from './routes/authoring.js';
import { editingRoutes } from './routes/editing.js';
import { evaluateRoutes } from './routes/evaluate.js';
import { healthRoutes } from './routes/health.js';
import { memoryRoutes } from './routes/memory.js';
import { auditRoutes, publishingRoutes } from './routes/publishing.js';
import { questionRoutes } from './routes/questions.js';
import { rulesetRoutes } from './routes/rulesets.js';
import { tokenRoutes } from './routes/tokens.js';

/** About 20 ms of parsing, at the worst. */
const MOST_VALUES_ON_LOOP = 40_000;

async function readBulky(
  evaluators: Services['evaluators'],
  request: FastifyRequest,
  bytes: Buffer,
): Promise<object | undefined> {
  const { operationId: route = '', body: schema } = request.routeOptions.schema ?? {};
  return schema ? evaluators.read({ bytes, route, schema, call: callOf(request) }) : undefined;
}

function speakJson(scope: FastifyInstance, { limits, evaluators }: Services): void {
  scope.removeAllContentTypeParsers();
  // Fastify refuses a malformed content type, such as `json`, before it looks for a parser.
  scope.addHook('onRequest', ({ raw: { headers } }, _reply, done) => {
    if (headers['content-type'] !== undefined) headers['content-type'] = 'application/json';
    done();
  });
  scope.addContentTypeParser('*', { parseAs: 'buffer', bodyLimit: limits.bodyBytes }, (request, body, done) => {
    let parsed: unknown;
    try {
      parsed = parseJson(body as Buffer, limits, MOST_VALUES_ON_LOOP);
      if (parsed === TOO_MANY_VALUES)
        return void readBulky(evaluators, request, body as Buffer).then((outline) => done(null, outline), done);
    } catch (error) {
      return done(error as Error);
    }
    done(null, parsed);
  });
  scope.setValidatorCompiler(({ schema }) => {
    const refusalOf = validatorOf(schema);
    return (value) => {
      const error = isBulky(value) ? undefined : refusalOf(value);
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
    await requireToken(guarded, services);
    metricsRoute(guarded);
    queueHandlers(guarded, services.limits);
    evaluateRoutes(guarded, services);
    memoryRoutes(guarded, services);
    rulesetRoutes(guarded, services);
    questionRoutes(guarded, services);
    analysisRoutes(guarded, services);
    editingRoutes(guarded, services);
    publishingRoutes(guarded, services);
    auditRoutes(guarded, services);
    tokenRoutes(guarded, services);
    await guarded.register(async (authoring) => authoringRoutes(authoring, services));
  });
  healthRoutes(scope, services);
  keySetRoute(scope, services);
}
