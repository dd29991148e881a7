// The public signing key, at the address where JWT libraries look for it.
import type { FastifyInstance } from 'fastify';
import type { Services } from '../operations/services.js';
import { KeySet } from '../wire/publishing.js';
import { addRoute } from './route.js';

export function keySetRoute(scope: FastifyInstance, { signer }: Services): void {
  addRoute(scope, {
    call: 'GET /.well-known/jwks.json',
    name: 'keySet',
    tag: 'Operations',
    summary: 'The key that verifies attestation tokens, for those who have no token',
    reply: KeySet,
    handle: async () => ({ keys: (await signer?.publicKey())?.keys ?? [] }),
  });
}
