// Callers and their tokens.
import type { FastifyInstance } from 'fastify';
import type { Services } from '../../operations/services.js';
import { createToken, describeCaller, listTokens, revokeToken } from '../../operations/tokens.js';
import * as wire from '../../wire/access.js';
import { addRoute, HttpCaller, idOf } from '../route.js';

const tag = 'Tokens';

export function tokenRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    tag,
    call: 'GET /v1/caller',
    name: 'getCaller',
    summary: 'Who this token is, and what it may do',
    reply: wire.CallerReply,
    handle: (_request, reply) => describeCaller(new HttpCaller(reply).identity),
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/tokens',
    name: 'createToken',
    summary: 'Make a token',
    body: wire.TokenRequest,
    status: 201,
    reply: wire.NewToken,
    handle: ({ body }, reply) => createToken(services, new HttpCaller(reply.header('cache-control', 'no-store')), body),
  });

  addRoute(scope, {
    tag,
    call: 'GET /v1/tokens',
    name: 'listTokens',
    summary: 'List tokens, without their secrets',
    query: wire.TokenQuery,
    reply: wire.TokenList,
    handle: ({ query }, reply) => listTokens(services, new HttpCaller(reply), query),
  });

  addRoute(scope, {
    tag,
    call: 'DELETE /v1/tokens/:id',
    name: 'revokeToken',
    summary: 'Revoke a token',
    params: wire.TokenPath,
    reply: wire.Revoked,
    handle: (request, reply) => revokeToken(services, new HttpCaller(reply), idOf(request)),
  });
}
