// Lets the pages of listed origins call the API from a browser (CORS).
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';

/** Each as a browser writes it, or `*` for all. */
export type Origins = ReadonlySet<string>;

const EXPOSED = 'retry-after, www-authenticate, x-request-id';
const METHODS = 'GET, POST, PUT, PATCH, DELETE';
const PREFLIGHT_SECONDS = 600;

/** Gives the reply its headers. Returns true for a preflight, which it has then answered. */
export function answerOrigin(origins: Origins, { method, headers }: FastifyRequest, reply: FastifyReply): boolean {
  const { origin } = headers;
  // On every reply, so that a cache never gives one origin what was meant for another, or for none.
  reply.header('vary', 'Origin');
  if (origin === undefined || !(origins.has(origin) || origins.has('*'))) return false;
  reply.header('access-control-allow-origin', origins.has('*') ? '*' : origin);
  if (method !== 'OPTIONS' || headers['access-control-request-method'] === undefined) {
    reply.header('access-control-expose-headers', EXPOSED);
    return false;
  }
  reply.headers({
    vary: 'Origin, Access-Control-Request-Headers',
    'access-control-allow-methods': METHODS,
    // A page's own tracing adds headers that we cannot list, and none gives it more than its token does.
    'access-control-allow-headers': headers['access-control-request-headers'] ?? 'authorization',
    'access-control-max-age': PREFLIGHT_SECONDS,
  });
  reply.code(204).send();
  return true;
}

/** Must come before the routes, since a preflight has no token. */
export function allowOrigins(server: FastifyInstance, origins: Origins): void {
  server.addHook('onRequest', (request, reply, done) => {
    if (!answerOrigin(origins, request, reply)) done();
  });
}
