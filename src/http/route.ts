// Declares a route from its schemas.
import { createHash } from 'node:crypto';
import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import type { Static, TSchema } from 'typebox';
import { canonicalJson } from '../common/json.js';
import type { Receipt } from '../store/session-writes.js';
import { ErrorSchema } from '../wire/shapes.js';
import { JSON_TYPE } from './errors.js';
import { idempotencyKeyOf } from './texts.js';

/** A reply as data, or as the JSON text of that data. */
type Answer<Reply extends TSchema> = Static<Reply> | string;

export interface Route<Body extends TSchema, Query extends TSchema, Reply extends TSchema> {
  readonly call: `${'GET' | 'POST' | 'DELETE'} /${string}`;
  /** The operation's id in the API document. */
  readonly name: string;
  readonly tag: string;
  readonly summary: string;
  readonly isOpen?: boolean;
  readonly body?: Body;
  readonly query?: Query;
  readonly headers?: TSchema;
  readonly reply: Reply;
  readonly status?: number;
  handle(
    request: FastifyRequest & { body: Static<Body>; query: Static<Query> },
    reply: FastifyReply,
  ): Answer<Reply> | Promise<Answer<Reply>>;
}

export function addRoute<Body extends TSchema, Query extends TSchema, Reply extends TSchema>(
  scope: FastifyInstance,
  route: Route<Body, Query, Reply>,
): void {
  const [method, url] = route.call.split(' ') as [HTTPMethods, string];
  const { body, query, headers, status = 200 } = route;
  scope.route({
    method,
    url,
    schema: {
      operationId: route.name,
      tags: [route.tag],
      summary: route.summary,
      ...(route.isOpen && { security: [] }),
      ...(body && { body }),
      ...(query && { querystring: query }),
      ...(headers && { headers }),
      response: { [status]: route.reply, default: ErrorSchema },
    },
    // The request has just passed the route's schemas.
    handler: (request, reply) =>
      route.handle(request as Parameters<typeof route.handle>[0], reply.code(status).type(JSON_TYPE)),
  });
}

/** Two bodies are the same request if they differ only in spacing and the order of keys. */
export function receiptOf(request: FastifyRequest): Receipt | undefined {
  const key = idempotencyKeyOf(request);
  if (key === undefined) return undefined;
  const call = `${request.method} ${request.routeOptions.schema?.operationId} ${canonicalJson(request.body)}`;
  return { key, requestHash: createHash('sha256').update(call).digest('base64url') };
}

/** Aborts when the client goes away. */
export function abandonment({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (raw.destroyed) controller.abort();
  raw.once('close', () => controller.abort());
  return controller.signal;
}
