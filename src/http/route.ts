// Declares a route from its schemas.

import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import type { Static, TSchema } from 'typebox';
import { present, RulewellError } from '../common/errors.js';
import type { Caller, Identity, Receipt } from '../operations/caller.js';
import { needOf, type Operation } from '../operations/rights.js';
import { bulkOf } from '../wire/bulk.js';
import { requestHashOf } from '../wire/json.js';
import { ErrorSchema } from '../wire/shapes.js';
import { JSON_TYPE } from './errors.js';
import { idempotencyKeyOf } from './headers.js';

/** A reply as data, or as the JSON text of that data. */
type Answer<Reply extends TSchema> = Static<Reply> | string;

export interface Route<Body extends TSchema, Query extends TSchema, Reply extends TSchema> {
  readonly call: `${'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'} /${string}`;
  /** Says who may call it, and is its id in the API document. */
  readonly name: Operation;
  readonly tag: string;
  readonly summary: string;
  readonly body?: Body;
  readonly query?: Query;
  readonly headers?: TSchema;
  readonly params?: TSchema;
  /** The reply with 202, for a route that may answer before it is done. */
  readonly accepted?: TSchema;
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
  const { body, query, headers, params, accepted, status = 200 } = route;
  const need = needOf(route.name);
  if (need !== 'no token' && !scope.hasDecorator('verifyBearerAuth'))
    throw new RulewellError(
      'internal_error',
      `${route.call} needs a token, and is outside the scope that asks for one`,
    );
  scope.route({
    method,
    url,
    schema: {
      operationId: route.name,
      tags: [route.tag],
      summary: route.summary,
      ...(need === 'no token' && { security: [] }),
      ...(typeof need !== 'string' && {
        description: `Needs the right ${need.map((right) => `\`${right}\``).join(' or ')}.`,
      }),
      ...(body && { body }),
      ...(query && { querystring: query }),
      ...(headers && { headers }),
      ...(params && { params }),
      response: { [status]: route.reply, ...(accepted && { 202: accepted }), default: ErrorSchema },
    },
    // The request has just passed the route's schemas.
    handler: (request, reply) =>
      route.handle(request as Parameters<typeof route.handle>[0], reply.code(status).type(JSON_TYPE)),
  });
}

/** For a route with `:id` in its path. */
export const idOf = ({ params }: FastifyRequest): string => (params as { id: string }).id;

/** What comes before the body in the hash of a request, if it has an idempotency key. */
export function callOf(request: FastifyRequest): string | undefined {
  return idempotencyKeyOf(request) === undefined
    ? undefined
    : `${request.method} ${request.routeOptions.schema?.operationId}`;
}

function receiptOf(request: FastifyRequest): Receipt | undefined {
  const [key, call] = [idempotencyKeyOf(request), callOf(request)];
  if (key === undefined || call === undefined) return undefined;
  return { key, requestHash: bulkOf(request.body)?.requestHash ?? requestHashOf(call, request.body) };
}

/** Aborts when the client goes away. */
function abandonment({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort(new RulewellError('invalid_request', 'the client went away'));
  if (raw.destroyed) abort();
  raw.once('close', () => raw.writableFinished || abort());
  return controller.signal;
}

export class HttpCaller implements Caller {
  private signal: AbortSignal | undefined = undefined;

  constructor(private readonly reply: FastifyReply) {}

  get identity(): Identity {
    return present(this.reply.request.rulewellCaller);
  }

  get rulesetName(): string | undefined {
    return this.reply.request.rulesetName;
  }

  set rulesetName(name: string | undefined) {
    this.reply.request.rulesetName = name;
  }

  get outcome(): Caller['outcome'] {
    return this.reply.request.outcome;
  }

  receipt(): Receipt | undefined {
    return receiptOf(this.reply.request);
  }

  abandoned(): AbortSignal {
    this.signal ??= abandonment(this.reply);
    return this.signal;
  }
}
