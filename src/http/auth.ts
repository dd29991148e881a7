// Bearer tokens, compared in constant time before a body is read.
import bearerAuth from '@fastify/bearer-auth';
import type { FastifyInstance } from 'fastify';

/** Guards every route of this scope. A refusal goes to the error handler, like any other. */
export async function requireToken(scope: FastifyInstance, tokens: readonly string[]): Promise<void> {
  await scope.register(bearerAuth, {
    keys: [...tokens],
    specCompliance: 'rfc6749',
    addHook: false,
    verifyErrorLogLevel: 'debug',
  });
  if (scope.verifyBearerAuth) scope.addHook('onRequest', scope.verifyBearerAuth);
}
