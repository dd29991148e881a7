// Bearer tokens, compared in constant time before a body is read.

import bearerAuth from '@fastify/bearer-auth';
import type { FastifyInstance } from 'fastify';
import { present, RulewellError } from '../common/errors.js';

const OPTIONS = { specCompliance: 'rfc6749', addHook: false, verifyErrorLogLevel: 'debug' } as const;

/** Guards every route of this scope. A refusal goes to the error handler, like any other. */
export async function requireToken(scope: FastifyInstance, tokens: readonly string[]): Promise<void> {
  await scope.register(bearerAuth, {
    keys: [...tokens],
    ...OPTIONS,
  });
  scope.addHook('onRequest', present(scope.verifyBearerAuth));
}

/** For a scope inside one that `requireToken` guards. */
export function requireAdmin(scope: FastifyInstance, tokens: readonly string[]): void {
  const verify = present(scope.verifyBearerAuthFactory)({ keys: [...tokens], ...OPTIONS });
  const detail =
    tokens.length === 0
      ? 'this needs an admin token, and RULEWELL_ADMIN_TOKEN is not set'
      : 'this needs the admin token';
  scope.addHook('onRequest', (request, reply, done) =>
    verify(request, reply, (error) => done(error && new RulewellError('forbidden', detail))),
  );
}
