// A Fastify server with our request ids, time-outs and one log line a request, and no routes yet.

import { randomBytes } from 'node:crypto';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest, LogController } from 'fastify';
import type { Logger } from 'pino';
import { messageOf, RulewellError } from '../common/errors.js';
import type { Limits } from '../common/limits.js';
import type { Identity } from '../operations/caller.js';
import type { Outcome } from '../operations/outcome.js';
import { closeConnectionsOnShutdown } from './connections.js';
import { answerClientError, sendError } from './errors.js';
import { allowOrigins, answerOrigin, type Origins } from './origins.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Noted by handlers, for the log line and the metrics. */
    failure: RulewellError | undefined;
    rulesetName: string | undefined;
    rulewellCaller: Identity | undefined;
    /** Only a request that is traced has one. */
    outcome?: Outcome;
  }
}

/** Both in PEM. */
export interface Certificate {
  readonly cert: Buffer;
  readonly key: Buffer;
}

export interface ServerSettings {
  readonly keepAliveSeconds?: number;
  readonly certificate?: Certificate | undefined;
  readonly origins?: Origins | undefined;
}

const SAFE_REQUEST_ID = /^[\w.:-]{1,128}$/;

/** Holds nothing that a client sent but the ruleset's name: details and paths may quote fact values. */
function logRequest(log: Logger, request: FastifyRequest, reply: FastifyReply): void {
  const { failure } = request;
  const line = {
    id: request.id,
    method: request.method,
    route: request.routeOptions.url,
    status: reply.statusCode,
    ms: Math.round(reply.elapsedTime * 100) / 100,
    caller: request.rulewellCaller?.name,
    tenant: request.rulewellCaller?.tenant || undefined,
    ruleset: request.rulesetName,
    error: failure?.code,
  };
  if (failure === undefined || reply.statusCode < 500) log.info(line, 'request');
  else if (failure.code === 'unavailable') log.warn({ ...line, cause: messageOf(failure.cause ?? failure) }, 'request');
  else log.error({ ...line, stack: (failure.cause instanceof Error ? failure.cause : failure).stack }, 'request');
}

export function createServer(log: Logger, limits: Limits, settings: ServerSettings = {}): FastifyInstance {
  const { keepAliveSeconds, certificate, origins } = settings;
  const prefix = randomBytes(6).toString('hex');
  let count = 0;
  const requestTimeout = limits.requestSeconds * 1000;
  const http = { requestTimeout, headersTimeout: requestTimeout, connectionsCheckingInterval: 1000 };
  const server = Fastify({
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: ({ headers }) => {
      const given = headers['x-request-id'];
      return typeof given === 'string' && SAFE_REQUEST_ID.test(given) ? given : `${prefix}-${++count}`;
    },
    requestTimeout,
    keepAliveTimeout: keepAliveSeconds && keepAliveSeconds * 1000,
    http,
    ...(certificate && { https: { ...http, ...certificate, handshakeTimeout: requestTimeout } }),
    // A request that arrives on an open connection during shutdown is still answered.
    return503OnClosing: false,
    clientErrorHandler: (error, socket) => answerClientError(error, socket, limits),
    // These come before any hook.
    frameworkErrors: (error, request, reply) => {
      if (!(origins && answerOrigin(origins, request, reply))) sendError(error, request, reply, limits);
    },
  });
  server
    .decorateRequest('failure', undefined)
    .decorateRequest('rulesetName', undefined)
    .decorateRequest('rulewellCaller', undefined);
  server.addHook('onRequest', (request, reply, done) => {
    reply.header('x-request-id', request.id);
    done();
  });
  if (origins) allowOrigins(server, origins);
  server.addHook('onResponse', (request, reply, done) => {
    logRequest(log, request, reply);
    done();
  });
  server.setNotFoundHandler((request, reply) => {
    const detail = `there is no route ${request.method} ${request.url.split('?')[0]?.slice(0, 200)}`;
    sendError(new RulewellError('not_found', detail), request, reply, limits);
  });
  server.setErrorHandler((error, request, reply) => sendError(error, request, reply, limits));
  closeConnectionsOnShutdown(server, requestTimeout);
  return server;
}
