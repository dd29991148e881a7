// JWTs from a real provider.
import { setTimeout as sleep } from 'node:timers/promises';
import { decodeJwt, SignJWT, UnsecuredJWT } from 'jose';
import t from 'tap';
import { IdentityProvider } from '../../dist/access/provider.js';
import { readSettings } from '../../dist/service/settings.js';
import { entryAt } from '../support/age-model.js';
import { folderWith } from '../support/folders.js';
import { AUDIENCE, signingKey, startIdentityProvider } from '../support/identity-provider.js';
import { eventually, startService } from '../support/service.js';
import { bearing } from '../support/teams.js';

const [first, second] = [signingKey('first'), signingKey('second')];
const provider = await startIdentityProvider(t, [first]);
const service = await startService(t, {
  RULEWELL_RULESET_ROOT: folderWith(entryAt(18)),
  RULEWELL_OIDC_ISSUER: provider.issuer,
  RULEWELL_OIDC_AUDIENCE: AUDIENCE,
  RULEWELL_OIDC_TENANT_CLAIM: 'org',
  RULEWELL_OIDC_RULESETS_CLAIM: 'rulesets',
});
const claims = { org: 'acme', rulesets: ['door*'] };
const issued = (more) => provider.token({ claims, ...more });
const decide = (token) =>
  service.call('POST /v1/evaluate', { ruleset: 'door.yaml', inputs: { age: 20 } }, bearing(token));

t.test('a provider that has been down from the start is waited for', async (t) => {
  const token = await issued();
  provider.isDown = true;
  t.match(await decide(token), { status: 503, body: { detail: /identity provider cannot be reached/ } });
  provider.isDown = false;
  await eventually(async () => (await decide(token)).status === 200);
});

t.test('its claims make the caller', async (t) => {
  const token = await issued({ scope: 'rulewell:read other:admin admin' });
  t.match(await service.ok('GET /v1/caller', undefined, bearing(token)), {
    name: 'till',
    tenant: 'acme',
    can: { length: 1, 0: 'read' },
  });
  t.equal((await decide(token)).status, 403);
  t.equal((await decide(await issued({ claims: { org: 'acme' } }))).status, 403, 'with no rulesets claim it has none');
  for (const org of [undefined, '', ['acme']])
    t.match(await decide(await issued({ claims: { ...claims, org } })), { status: 401, body: { detail: /"org"/ } });
  t.notMatch(service.output, token.slice(-30));
});

t.test('what it did not issue for us is refused', async (t) => {
  const good = await issued();
  t.equal((await decide(good)).status, 200);
  const [head, , signature] = good.split('.');
  const payload = { ...decodeJwt(good), scope: 'rulewell:admin' };
  const impostor = await startIdentityProvider(t, [first]);
  for (const [token, detail] of [
    [await issued({ resource: 'https://other.example' }), /"aud"/],
    [await impostor.token({ claims }), /"iss"/],
    [new UnsecuredJWT(payload).encode(), /"alg"/],
    [await new SignJWT(payload).setProtectedHeader({ alg: 'HS256', kid: 'first' }).sign(Buffer.from(first.n)), /"alg"/],
    [[head, Buffer.from(JSON.stringify(payload)).toString('base64url'), signature].join('.'), /signature/],
    [
      await new SignJWT({ ...payload, exp: undefined }).setProtectedHeader({ alg: 'RS256', kid: 'first' }).sign(first),
      /"exp"/,
    ],
  ])
    t.match(await decide(token), { status: 401, body: { detail } });
});

t.test('one that has been seen still expires', async (t) => {
  const token = await issued({ seconds: 2 });
  t.equal((await decide(token)).status, 200);
  await sleep(decodeJwt(token).exp * 1000 - Date.now() + 10);
  t.match(await decide(token), { status: 401, body: { detail: /expired/ } });
});

t.test('a new key is fetched, and known keys outlive the provider', async (t) => {
  provider.use([second, first]);
  const [token, later] = [await issued(), await issued()];
  t.equal((await decide(token)).status, 200);
  const strange = await new SignJWT(decodeJwt(token))
    .setProtectedHeader({ alg: 'RS256', kid: 'none such' })
    .sign(first);
  await sleep(1100);
  Object.assign(provider, { isDown: true, requests: 0 });
  const startedAt = Date.now();
  for (let count = 0; count < 30; count++) t.equal((await decide(strange)).status, 503);
  t.ok(provider.requests <= 2 + (Date.now() - startedAt) / 1000, 'strange tokens do not load it');
  t.equal((await decide(later)).status, 200);
  provider.isDown = false;
});

t.test('a key that is withdrawn stops working, even for a token that was seen', async (t) => {
  const own = new IdentityProvider({ issuer: provider.issuer, audience: AUDIENCE });
  const token = await issued();
  await own.find(token);
  provider.use([first]);
  const { now } = Date;
  t.capture(Date, 'now', () => now() + 61_000);
  await own.maintain();
  t.equal(own.known(token), undefined);
  await t.rejects(own.find(token), { code: 'unauthorized' });
});

t.test('half a setting, or an issuer in the clear, stops the start', async (t) => {
  t.throws(() => readSettings({ RULEWELL_OIDC_ISSUER: 'https://id.example' }), /must both be set/);
  t.throws(
    () => readSettings({ RULEWELL_OIDC_ISSUER: 'http://localhost.example', RULEWELL_OIDC_AUDIENCE: 'a' }),
    /https/,
  );
});
