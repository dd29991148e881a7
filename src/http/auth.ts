// Finds the caller from its bearer token, and has it admitted, before a body is read.
import bearerAuth from '@fastify/bearer-auth';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { present } from '../common/errors.js';
import type { Identity } from '../operations/caller.js';
import { admit, type Operation } from '../operations/rights.js';
import type { Services } from '../operations/services.js';

/** Guards every route of this scope. A refusal goes to the error handler, like any other. */
export async function requireToken(scope: FastifyInstance, services: Services): Promise<void> {
  const admitted = (request: FastifyRequest, identity: Identity | undefined): boolean | Promise<boolean> => {
    if (identity === undefined) return false;
    request.rulewellCaller = identity;
    return admit(services, identity, request.routeOptions.schema?.operationId as Operation)?.then(() => true) ?? true;
  };
  await scope.register(bearerAuth, {
    keys: [],
    auth(token, request) {
      const found = services.gate.identify(token);
      return found instanceof Promise
        ? found.then((identity) => admitted(request, identity))
        : admitted(request, found);
    },
    specCompliance: 'rfc6749',
    addHook: false,
    verifyErrorLogLevel: 'debug',
  });
  const { workers } = services;
  if (workers)
    scope.addHook('onRequest', (_request, _reply, done) => {
      const catchingUp = workers.catchUp();
      if (catchingUp) catchingUp.then(() => done(), done);
      else done();
    });
  scope.addHook('onRequest', present(scope.verifyBearerAuth));
}
