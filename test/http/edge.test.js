// TLS, the origins of browsers, and the public key's address.

import { execFile, execFileSync } from 'node:child_process';
import { generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Agent, request } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { connect as connectTls } from 'node:tls';
import { createRemoteJWKSet, jwtVerify } from 'jose';
import t from 'tap';
import { readSettings } from '../../dist/service/settings.js';
import { entryAt } from '../support/age-model.js';
import { BROWSER, startBrowser } from '../support/browser.js';
import { rulewell } from '../support/command.js';
import { dataFolder } from '../support/data-folders.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { needing } from '../support/servers.js';
import { eventually, startService, TOKEN } from '../support/service.js';

const env = { RULEWELL_RULESET_ROOT: folderWith(entryAt(18)), RULEWELL_DATA_DIR: dataFolder() };
/** Nothing listens on this port. */
const stateless = { ...env, DATABASE_URL: 'postgres://127.0.0.1:1/none' };
const adult = { ruleset: 'door.yaml', inputs: { age: 30 } };

/** Runs the image's own health check against `service`, and gives its exit code. */
function healthOf(service) {
  const [, ...args] = JSON.parse(/^ +CMD (.*)/m.exec(readFileSync(join(PROJECT, 'Dockerfile'), 'utf8'))[1]);
  const options = { env: { RULEWELL_TLS_CERT: '', ...service.env, PORT: new URL(service.url).port } };
  return new Promise((resolve) => execFile(process.execPath, args, options, (error) => resolve(error?.code ?? 0)));
}

t.test('TLS', needing('openssl'), async (t) => {
  const folder = folderWith({ junk: 'junk' });
  const openssl = (line) => execFileSync('openssl', line.split(' '), { cwd: folder, stdio: 'ignore' });
  for (const name of ['a', 'b'])
    openssl(
      `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=rules.test -keyout ${name}.key -out ${name}.crt`,
    );
  openssl('pkey -in a.key -aes128 -passout pass:word -out locked.key');
  const files = (cert, key) => ({
    RULEWELL_TLS_CERT: cert && join(folder, cert),
    RULEWELL_TLS_KEY: key && join(folder, key),
  });

  for (const [given, refusal] of [
    [files('a.crt', ''), /^RULEWELL_TLS_KEY must be set/],
    [files('', 'a.key'), /^RULEWELL_TLS_CERT must be set/],
    [files('absent', 'a.key'), /^RULEWELL_TLS_CERT names a file that cannot be read: ENOENT/],
    [files('a.crt', '.'), /^RULEWELL_TLS_KEY names a file that cannot be read: EISDIR/],
    [files('a.key', 'a.crt'), /^RULEWELL_TLS_CERT .* holds no certificate/],
    [files('a.crt', 'junk'), /^RULEWELL_TLS_KEY .* holds no private key/],
    [files('a.crt', 'locked.key'), /^RULEWELL_TLS_KEY .* needs a passphrase/],
    [files('a.crt', 'b.key'), /^RULEWELL_TLS_KEY is not the key of/],
    [
      { ...files('a.crt'), RULEWELL_TLS_KEY: readFileSync(join(folder, 'a.key'), 'utf8') },
      /^RULEWELL_TLS_KEY must be the path of a file, not what is in it$/,
    ],
  ])
    t.throws(() => readSettings(given), { code: 'invalid_setting', message: refusal });

  const service = await startService(t, { ...env, ...files('a.crt', 'a.key'), RULEWELL_MAX_REQUEST_SECONDS: '120' });
  t.match(service.url, /^https:/);
  t.equal(await healthOf(service), 0);
  await t.rejects(fetch(`${service.url.replace('https', 'http')}/health`));

  for (const [url, more, errors] of [
    [service.url, {}, /could not be reached: self.signed certificate; .* NODE_EXTRA_CA_CERTS/],
    [
      service.url,
      { NODE_EXTRA_CA_CERTS: join(folder, 'a.crt') },
      /could not be reached: .*127.0.0.1 is not in the cert/,
    ],
    [service.url.replace('https', 'http'), {}, /could not be reached: .* must start with https:/],
  ])
    t.match(await rulewell(`token list --url ${url}`, { env: { RULEWELL_ADMIN_TOKEN: TOKEN, ...more } }), {
      code: 2,
      errors,
    });

  const { port } = new URL(service.url);
  const trusting = { host: '127.0.0.1', port, servername: 'rules.test', ca: readFileSync(join(folder, 'a.crt')) };
  const begin = () => {
    const headers = { authorization: `Bearer ${TOKEN}`, expect: '100-continue' };
    const agent = new Agent({ keepAlive: true });
    return request({ ...trusting, agent, method: 'POST', path: '/v1/evaluate', headers });
  };
  const decisionOf = async (call) =>
    (await json((await once(call.end(JSON.stringify(adult)), 'response'))[0])).decision;

  const [mute, halfway, silent] = [connect(port, '127.0.0.1'), connect(port, '127.0.0.1'), connectTls(trusting)];
  for (const socket of [mute, halfway, silent]) socket.on('error', () => {}).resume();
  halfway.write(Buffer.from([22, 3, 1]));
  await once(silent, 'secureConnect');
  const [finished, underWay] = [begin(), begin()];
  const [[idle]] = await Promise.all([once(finished, 'socket'), once(underWay, 'continue')]);
  t.equal(await decisionOf(finished), 'in');

  service.process.kill('SIGTERM');
  await eventually(() => [mute, halfway, silent, idle].every(({ closed }) => closed), 15);
  t.equal(await decisionOf(underWay), 'in', 'a request that had begun is still answered');
  t.equal(await service.ended, 0);
  t.equal(await healthOf(service), 1);
});

t.test('with none of these settings', async (t) => {
  const service = await startService(t, env);
  t.equal(await healthOf(service), 0);
  const { headers } = await service.call('POST /v1/evaluate', adult, { origin: 'https://app.example.com' });
  t.notMatch([...headers.keys()].join(), /access-control|vary/);
  t.strictSame(await service.ok('GET /.well-known/jwks.json', undefined, { authorization: null }), { keys: [] });
});

t.test('a signed decision is verified by the address alone', async (t) => {
  const { privateKey } = generateKeyPairSync('ed25519');
  const RULEWELL_SIGNING_KEY = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const service = await startService(t, { ...stateless, RULEWELL_SIGNING_KEY });
  const keys = createRemoteJWKSet(new URL('/.well-known/jwks.json', service.url));
  const { attestation_token } = await service.ok('POST /v1/evaluate', adult);
  t.equal((await jwtVerify(attestation_token, keys, { issuer: 'rulewell' })).payload.decision, 'in');
  t.strictSame(Object.keys(keys.jwks().keys[0]).sort(), ['alg', 'crv', 'kid', 'kty', 'use', 'x']);
  t.equal(await healthOf(service), 1, 'the health check fails without Postgres');
});

t.test('origins are read as browsers write them', async (t) => {
  const read = (RULEWELL_ALLOWED_ORIGINS) => [...readSettings({ RULEWELL_ALLOWED_ORIGINS }).origins];
  t.strictSame(read('https://App.example.com:443/, capacitor://localhost,*'), [
    'https://app.example.com',
    'capacitor://localhost',
    '*',
  ]);
  for (const bad of [
    'example.com',
    'localhost:3000',
    'https://a.com/path',
    'https://*.a.com',
    'null',
    'http://u@a.com',
  ])
    t.throws(() => read(bad), /RULEWELL_ALLOWED_ORIGINS must be/, bad);
});

t.test('a page of a listed origin reads answers and errors', { skip: !BROWSER && !process.env.CI }, async (t) => {
  const [listed, other] = await Promise.all(
    [0, 1].map(async () => {
      const site = createServer((_request, response) => response.end('a page')).listen(0, '127.0.0.1');
      t.teardown(() => site.close().closeAllConnections());
      await once(site, 'listening');
      return `http://127.0.0.1:${site.address().port}`;
    }),
  );
  const service = await startService(t, { ...stateless, RULEWELL_ALLOWED_ORIGINS: listed });
  const page = await (await startBrowser(t)).newPage();
  const send = (route, body, token = TOKEN) =>
    page.evaluate(
      ([url, [method, path], body, token]) => {
        const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json', 'x-session-id': 'a' };
        return fetch(url + path, { method, headers, body: JSON.stringify(body) }).then(
          async (reply) => ({ ...(await reply.json()), ...Object.fromEntries(reply.headers) }),
          () => 'blocked',
        );
      },
      [service.url, route.split(' '), body, token],
    );

  await page.goto(listed);
  t.match(await send('POST /v1/evaluate', adult), { decision: 'in', 'x-request-id': String });
  t.match(await send('POST /v1/evaluate', adult, 'wrong'), { error: 'unauthorized' });
  t.match(await send('DELETE /v1/session', {}), { error: 'unavailable', 'retry-after': '1' });
  t.match(await send('GET /nowhere'), { error: 'not_found' });
  t.match(await send('GET /v1/%ff'), { error: 'invalid_request' });
  await page.goto(other);
  t.equal(await send('POST /v1/evaluate', adult), 'blocked');
  t.equal((await service.call('GET /health')).headers.get('vary'), 'Origin');
});
