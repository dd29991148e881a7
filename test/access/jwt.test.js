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

const signed = async (more) =>
  new SignJWT({ ...decodeJwt(await issued()), ...more }).setProtectedHeader({ alg: 'RS256', kid: 'first' }).sign(first);

t.test('a refusal says what to mend', async (t) => {
  const now = Math.floor(Date.now() / 1000);
  for (const [more, detail] of [
    [{ sub: 'admin-token' }, 'its name "admin-token" is what the logs call a token from the settings'],
    [{ sub: undefined, client_id: 'api-token' }, 'its name "api-token" is what the logs call'],
    [{ rulesets: 'door.yaml,triage' }, 'in its claim "rulesets", "door.yaml,triage" holds a comma'],
    [{ rulesets: ['door.yaml', ' triage'] }, '" triage" starts or ends with a space'],
    [{ rulesets: ['door.yaml@1'] }, 'names a version'],
    [{ rulesets: ['/door.yaml'] }, 'is an absolute path'],
    [{ rulesets: { door: true } }, 'its claim "rulesets" must be a list of names'],
    [{ org: 'acme ' }, 'in its claim "org", "acme " starts or ends with a space'],
    [{ org: undefined }, 'it has no claim "org", which RULEWELL_OIDC_TENANT_CLAIM'],
    [{ aud: 'other' }, `its "aud" is "other", but RULEWELL_OIDC_AUDIENCE is "${AUDIENCE}"`],
    [{ iss: `${provider.issuer}/` }, `/", but RULEWELL_OIDC_ISSUER is "${provider.issuer}"`],
    [{ nbf: now + 120 }, '"nbf" is more than 30 seconds ahead'],
    [{ exp: now - 1 }, 'has expired'],
    [{ exp: now - 120 }, 'has expired'],
  ])
    t.match(await decide(await signed(more)), { status: 401, body: { detail } });
  for (const more of [{ nbf: now + 25 }, { rulesets: 'triage ./door.yaml' }])
    t.equal((await decide(await signed(more))).status, 200);
  t.match(await decide(await signed({ scope: 'openid', roles: ['rulewell:decide'] })), {
    status: 403,
    body: { detail: /no "rulewell:decide" in its claim "scope" or "scp"; .* RULEWELL_OIDC_RIGHTS_CLAIM/ },
  });
});

t.test('a claim is found by its name, a path or a URL', async (t) => {
  const callerBy = async (path, more) => {
    const { oidc } = readSettings({
      RULEWELL_OIDC_ISSUER: provider.issuer,
      RULEWELL_OIDC_AUDIENCE: AUDIENCE,
      RULEWELL_OIDC_RIGHTS_CLAIM: path,
      RULEWELL_OIDC_TENANT_CLAIM: 'https://a.example/org.id',
      RULEWELL_OIDC_RULESETS_CLAIM: 'app.rulesets',
    });
    const token = await signed({ 'https://a.example/org': { id: 'b' }, app: { rulesets: ['fees'] }, ...more });
    const { can, tenant, rulesets } = await new IdentityProvider(oidc).find(token);
    return [can, tenant, rulesets];
  };
  const roles = ['offline_access', 'rulewell:read'];
  for (const [path, more] of [
    ['roles', { roles }],
    ['realm_access.roles', { realm_access: { roles } }],
    ['resource_access.rules.example.roles', { resource_access: { 'rules.example': { roles } } }],
    ['https://a.example/roles', { 'https://a.example/roles': roles }],
  ])
    t.strictSame(await callerBy(path, more), [['read'], 'b', ['fees']], path);
  for (const path of ['roles', 'constructor.name', 'org.length'])
    t.strictSame((await callerBy(path, {}))[0], [], `"scope" does not stand in for ${path}`);
});

t.test('an admin with a JWT must say when a token ends', async (t) => {
  const admin = bearing(await issued({ scope: 'rulewell:admin', claims: { org: 'acme', rulesets: '*' } }));
  const make = (more, maker) => service.call('POST /v1/tokens', { name: 'a', can: ['admin'], ...more }, maker);
  t.match(await make({}, admin), { status: 422, body: { field: 'expires_at' } });
  const { body } = await make({ expires_at: '2099-01-01' }, admin);
  t.equal(body.expires_at, '2099-01-01T00:00:00.000Z');
  t.equal((await make({}, bearing(body.token))).body.expires_at, body.expires_at, 'and that token cannot shed its end');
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
