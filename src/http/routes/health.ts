// The routes that need no token.

import type { FastifyInstance } from 'fastify';
import { readiness, status } from '../../operations/health.js';
import type { Services } from '../../operations/services.js';
import { Health, Status } from '../../wire/health.js';
import { addRoute } from '../route.js';

const open = { tag: 'Operations' };

export function healthRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    ...open,
    call: 'GET /health',
    name: 'health',
    summary: 'Whether the process lives',
    reply: Health,
    handle: () => ({ status: 'ok' }),
  });

  addRoute(scope, {
    ...open,
    call: 'GET /ready',
    name: 'ready',
    summary: 'Whether the database answers',
    reply: Health,
    handle: () => readiness(services),
  });

  addRoute(scope, {
    ...open,
    call: 'GET /v1/status',
    name: 'status',
    summary: 'What is running',
    reply: Status,
    handle: () => status(services),
  });
}
