// A real OpenID provider on loopback, which gives JWTs to clients.
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

export const AUDIENCE = 'https://rules.example';

export function signingKey(kid) {
  return { ...generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }), kid };
}

export async function startIdentityProvider(t, keys = [signingKey('first')]) {
  let [handle, wanted] = [undefined, {}];
  const server = createServer((request, response) => {
    provider.requests++;
    return provider.isDown ? response.destroy() : handle(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => server.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${server.address().port}`;
  const provider = {
    issuer,
    requests: 0,
    isDown: false,
    /** The first signs. */
    use(own) {
      const getResourceServerInfo = (_context, audience) => ({
        audience,
        scope: wanted.scope,
        accessTokenFormat: 'jwt',
      });
      handle = new Provider(issuer, {
        jwks: { keys: own },
        cookies: { keys: ['unused'] },
        clients: [
          {
            client_id: 'till',
            client_secret: 'secret',
            grant_types: ['client_credentials'],
            redirect_uris: [],
            response_types: [],
          },
        ],
        features: {
          devInteractions: { enabled: false },
          clientCredentials: { enabled: true },
          resourceIndicators: { getResourceServerInfo },
        },
        ttl: { ClientCredentials: () => wanted.seconds },
        extraTokenClaims: () => wanted.claims,
      }).callback();
    },
    async token({ scope = 'rulewell:decide', resource = AUDIENCE, seconds = 3600, claims } = {}) {
      wanted = { scope, seconds, claims };
      const response = await fetch(`${issuer}/token`, {
        method: 'POST',
        headers: { authorization: `Basic ${btoa('till:secret')}` },
        body: new URLSearchParams({ grant_type: 'client_credentials', scope, resource }),
      });
      return (await response.json()).access_token;
    },
  };
  provider.use(keys);
  return provider;
}
