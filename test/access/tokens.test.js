// Stored tokens and their rates, on two replicas.
import t from 'tap';
import { RulewellClient } from '../../dist/client/index.js';
import { ADMIN_TOKEN, asAdmin, entryAt } from '../support/age-model.js';
import { rulewell } from '../support/command.js';
import { folderWith } from '../support/folders.js';
import { startPostgres, startRelay } from '../support/postgres.js';
import { eventually, startService } from '../support/service.js';
import { bearing, callerWith } from '../support/teams.js';

const postgres = await startPostgres(t);
const [database, relay] = [await postgres.newDatabase(), await startRelay(t, postgres)];
const env = { RULEWELL_RULESET_ROOT: folderWith(entryAt(18)), RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN };
const [one, other] = await Promise.all(
  [database.url, relay.urlOf(database)].map((DATABASE_URL) => startService(t, { ...env, DATABASE_URL })),
);
const request = { ruleset: 'door.yaml', inputs: { age: 20 } };
const decide = (service, headers) => service.call('POST /v1/evaluate', request, headers);
const make = (rights, maker = asAdmin) =>
  one.call('POST /v1/tokens', { name: 'till', can: ['decide'], ...rights }, maker);
const run = (line) => rulewell(`token ${line}`, { env: { RULEWELL_URL: one.url, RULEWELL_ADMIN_TOKEN: ADMIN_TOKEN } });

t.test('it works everywhere at once, and stops everywhere', async (t) => {
  const {
    status,
    body: { id, token },
  } = await make();
  t.equal(status, 201);
  t.equal((await decide(other, bearing(token))).status, 200);
  for (const service of [one, other])
    for (const wrong of [`${token.slice(0, -2)}${token.endsWith('AA') ? 'BB' : 'AA'}`, `${token}A`, token.slice(0, 19)])
      t.equal((await decide(service, bearing(wrong))).status, 401);
  const kept = [
    await database.query('SELECT t::text FROM rulewell_tokens t'),
    await one.ok('GET /v1/tokens', undefined, asAdmin),
  ];
  t.match(JSON.stringify(kept), id);
  t.notMatch(JSON.stringify(kept), token.slice(-20));
  await one.ok(`DELETE /v1/tokens/${id}`, undefined, asAdmin);
  t.equal((await decide(one, bearing(token))).status, 401);
  await eventually(async () => (await decide(other, bearing(token))).status === 401, 2);
  t.equal((await one.call(`DELETE /v1/tokens/${id}`, undefined, asAdmin)).status, 404);
});

t.test('it expires', async (t) => {
  const headers = await callerWith(one, { tenant: 'brief', expires_at: new Date(Date.now() + 1500).toISOString() });
  t.equal((await decide(one, headers)).status, 200);
  t.match(await eventually(async () => (await decide(one, headers)).body.detail), /expired/);
  await make({ tenant: 'brief', expires_at: '2099-01-01' });
  t.match((await one.ok('GET /v1/tokens?tenant=brief', undefined, asAdmin)).items, [
    { expired: false },
    { expired: true },
  ]);
  t.match(await run('list --tenant brief'), { out: /^.* until 2099-01-01T00:00:00.000Z\n.*Z \(expired\)\n$/ });
  for (const expires_at of ['2020-01-01', 'soon'])
    t.match(await make({ expires_at }), { status: 422, body: { field: 'expires_at' } });
});

t.test('an admin gives no more than it has, and sees only what it could have made', async (t) => {
  const own = { tenant: 'acme', rulesets: ['loans/*'], rate: 1000, expires_at: '2099-01-01T00:00:00.000Z' };
  const maker = await callerWith(one, { ...own, name: 'lead' });
  for (const more of [
    { tenant: '' },
    { tenant: 'b' },
    { rulesets: ['*'] },
    { rulesets: ['loans*'] },
    { rulesets: ['loans/../pay'] },
    { rate: 1001 },
    { expires_at: '2099-01-02' },
  ])
    t.equal((await make(more, maker)).status, 403, JSON.stringify(more));
  t.match((await make({}, maker)).body, own);
  t.equal((await make({ rulesets: ['loans/a*'] }, maker)).status, 201);
  t.equal((await make({ name: 'admin-token' }, maker)).status, 422);
  for (const { body } of [await make({ tenant: 'acme' }), await make({ ...own, tenant: 'b' })])
    t.equal((await one.call(`DELETE /v1/tokens/${body.id}`, undefined, maker)).status, 404);
  const { items } = await other.ok('GET /v1/tokens', undefined, maker);
  t.strictSame(
    items.map(({ created_by }) => created_by),
    ['lead', 'lead', 'admin-token'],
  );
});

t.test('names that could never match are refused', async (t) => {
  for (const pattern of ['a,b', ' triage', 'triage\n', 'fees@version', 'loans/*@1', '', '/fees', '../fees'])
    t.match(await make({ rulesets: ['a', pattern] }), { status: 422, body: { field: 'rulesets[1]' } }, pattern);
  for (const tenant of ['lending ', ' ', 'a\tb'])
    t.match(await make({ tenant }), { status: 422, body: { field: 'tenant' } });
  t.equal((await make({ rulesets: ['@acme/fees', 'a@b/fees', 'Rates* 2030.xlsx'], tenant: 'a b' })).status, 201);
});

t.test('a list is of the tenant that is asked for', async (t) => {
  const lead = await callerWith(one, { tenant: 'listed' });
  const tenantsIn = async (query, headers) => {
    const { status, body } = await one.call(`GET /v1/tokens?${query}`, undefined, headers);
    return status === 200 ? [...new Set(body.items.map(({ tenant }) => tenant))] : status;
  };
  await make();
  t.strictSame(await tenantsIn('tenant=listed', asAdmin), ['listed']);
  t.strictSame(await tenantsIn('tenant=', asAdmin), ['']);
  t.strictSame(await tenantsIn('tenant=listed', lead), ['listed']);
  t.equal(await tenantsIn('tenant=acme', lead), 403);
  t.equal(await tenantsIn('team=listed', asAdmin), 422);
});

t.test('an idempotency key is refused, and nothing is made', async (t) => {
  const client = new RulewellClient({ url: one.url, token: ADMIN_TOKEN });
  await t.rejects(client.createToken({ name: 'a', can: ['read'], tenant: 'keyed' }, { idempotencyKey: 'k' }), {
    status: 400,
    message: /takes no Idempotency-Key/,
  });
  t.equal((await client.listTokens({ tenant: 'keyed' })).count, 0);
});

t.test('a refusal says what the token is, or has', async (t) => {
  t.match((await decide(one, bearing('eyJh.eyJh.c2ln'))).body.detail, /RULEWELL_OIDC_ISSUER is not set/);
  t.match((await decide(one, await callerWith(one, { can: ['read'] }))).body.detail, /"decide", .* has only "read"/);
});

t.test('a rate counts the items of a batch, and the client waits as it is told', async (t) => {
  const batchOf = (length, headers) =>
    one.call(
      'POST /v1/evaluate/batch',
      { ruleset: request.ruleset, requests: Array(length).fill({ inputs: { age: 1, name: 'a' } }) },
      headers,
    );
  for (const length of [50, 10_000]) {
    const headers = await callerWith(one, { rate: 2 });
    t.equal((await batchOf(length, headers)).status, 200);
    const refused = await decide(one, headers);
    t.match(refused, { status: 429, body: { error: 'rate_limited' } });
    t.ok(Number(refused.headers.get('retry-after')) > length / 2.5);
    t.equal((await decide(other, headers)).status, 200, 'on each replica');
  }
  const { token } = (await make({ rate: 0.9 })).body;
  const statuses = [];
  const noting = async (...args) => {
    const response = await fetch(...args);
    statuses.push(response.status);
    return response;
  };
  const client = new RulewellClient({ url: one.url, token, fetch: noting });
  await Promise.all([client.evaluate(request), client.evaluate(request)]);
  t.strictSame(statuses.sort(), [200, 200, 429]);
});

t.test('unknown tokens do not load the database, and known ones outlive it', async (t) => {
  const headers = await callerWith(one, {});
  t.equal((await decide(other, headers)).status, 200);
  const unknown = (n) => bearing(`rw_${String(n).padStart(16, '0')}_${'a'.repeat(43)}`);
  const [before, startedAt] = [relay.roundTrips, Date.now()];
  const replies = await Promise.all(Array.from({ length: 300 }, (_, n) => decide(other, unknown(n))));
  t.strictSame([...new Set(replies.map(({ status }) => status))], [401]);
  t.ok(relay.roundTrips - before < 10 + (Date.now() - startedAt) / 25);
  relay.mode = 'refuse';
  relay.cut();
  t.strictSame([(await decide(other, headers)).status, (await decide(other, unknown(1))).status], [200, 401]);
  relay.mode = 'pass';
});

t.test('rulewell token', async (t) => {
  const { out, errors } = await run('create shop --can decide,read --tenant b --ruleset door* --rate 5');
  const [, id] = /^made (\w+) shop: decide, read on door\* in b at 5 a second$/m.exec(errors);
  t.equal((await decide(one, bearing(out.trim()))).status, 200);
  t.match(await run('list'), { out: `${id} shop` });
  t.match(await run(`revoke ${id}`), { code: 0 });
  t.equal((await decide(one, bearing(out.trim()))).status, 401);
});

t.test('rulewell token names the flag that is wrong', async (t) => {
  for (const [flags, errors] of [
    [
      '--can decied',
      /: --can must be one of decide, read, publish, audit, admin, not .*"decied"; did you mean "decide"/,
    ],
    ['--can read --rate 50/s', /: --rate must be a plain number, such as 50, not "50\/s"/],
    ['--can read --expires 30d', /: --expires must be a date.* such as 2030-01-31 .* not "30d"/],
    ['--can read --ruleset a,b', /: --ruleset cannot be used: "a,b" holds a comma/],
  ])
    t.match(await run(`create shop ${flags}`), { code: 2, out: /^$/, errors });
});
