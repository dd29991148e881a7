// The API document, made from the route schemas, and the page that shows it.
import type { FastifyInstance } from 'fastify';
import { VERSION } from '../common/version.js';

/** Must come before the routes. */
export async function describeRoutes(server: FastifyInstance): Promise<void> {
  await server.register(import('@fastify/swagger'), {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Rulewell', version: VERSION, description: 'Post facts, and get a decision with its reasons.' },
      components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
      security: [{ token: [] }],
    },
  });
}

export async function serveDocs(server: FastifyInstance): Promise<void> {
  await server.register(import('@fastify/swagger-ui'), {
    routePrefix: '/docs',
    staticCSP: true,
    theme: { title: 'Rulewell API' },
  });
  server.get('/openapi.json', { schema: { hide: true } }, () => server.swagger());
}
