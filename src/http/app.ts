// Builds the server, without listening.
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import type { Services } from '../operations/services.js';
import { api } from './api.js';
import { serveConsole } from './console.js';
import { describeRoutes, serveDocs } from './docs.js';
import { createServer, type ServerSettings } from './server.js';
import type { TraceSettings } from './trace-export.js';

export interface Pages extends ServerSettings {
  readonly exposeDocs: boolean;
  readonly hasConsole?: boolean | undefined;
  readonly traces?: TraceSettings | undefined;
}

export async function buildApp(services: Services, log: Logger, pages: Pages): Promise<FastifyInstance> {
  const server = createServer(log, services.limits, pages);
  if (pages.traces) await (await import('./tracing.js')).traceRequests(server, pages.traces, log);
  if (pages.exposeDocs) await describeRoutes(server);
  await server.register((scope) => api(scope, services));
  if (pages.exposeDocs) await serveDocs(server);
  if (pages.hasConsole) await serveConsole(server);
  return server;
}
