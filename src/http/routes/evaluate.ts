// POST /v1/evaluate, alone and in a batch.

import type { FastifyInstance } from 'fastify';
import { evaluate, evaluateBatch } from '../../operations/evaluate.js';
import type { Services } from '../../operations/services.js';
import { BatchReply, BatchRequest, Decision, EvaluateRequest } from '../../wire/evaluate.js';
import { WriteHeaders } from '../../wire/memory.js';
import { addRoute, HttpCaller } from '../route.js';

export function evaluateRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    call: 'POST /v1/evaluate',
    name: 'evaluate',
    tag: 'Decide',
    summary: 'Decide, with or without a session',
    body: EvaluateRequest,
    headers: WriteHeaders,
    reply: Decision,
    handle: ({ body }, reply) => evaluate(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    call: 'POST /v1/evaluate/batch',
    name: 'evaluateBatch',
    tag: 'Decide',
    summary: 'Decide many independent requests',
    body: BatchRequest,
    reply: BatchReply,
    handle: ({ body }, reply) => evaluateBatch(services, new HttpCaller(reply), body),
  });
}
