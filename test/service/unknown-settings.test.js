// Variables that look like settings and are not.
import Fastify from 'fastify';
import t from 'tap';
import { rulewellApi } from '../../dist/index.js';
import { readSettings } from '../../dist/service/settings.js';
import { rulewell } from '../support/command.js';
import { folderWith } from '../support/folders.js';

const oidc = { RULEWELL_OIDC_ISSUER: 'https://id.example', RULEWELL_OIDC_AUDIENCE: 'a' };

t.test('each gets a warning', async (t) => {
  for (const [name, value, hint] of [
    ['RULEWELL_CORS_ORIGINS', '*', '; did you mean "RULEWELL_ALLOWED_ORIGINS"?'],
    ['RULEWELL_API_TOKEN_FILE', 'secret', '; did you mean "RULEWELL_API_TOKEN"?'],
    ['RULEWELL_CONSOL', '1', '; did you mean "RULEWELL_CONSOLE"?'],
    ['RULEWELL_TLS_CERT_FILE', '', '; did you mean "RULEWELL_TLS_CERT"?'],
    ['RULEWELL_PORT', '9000', ''],
  ])
    t.strictSame(readSettings({ [name]: value }).warnings, [`${name} is not a setting${hint}`]);
});

t.test('one for TLS or JWTs stops the start, where it would have mattered', async (t) => {
  for (const [name, hint] of [
    ['RULEWELL_TLS_CERT_FILE', 'did you mean "RULEWELL_TLS_CERT"?'],
    ['RULEWELL_OIDC_TENANT', 'did you mean "RULEWELL_OIDC_TENANT_CLAIM"?'],
    ['RULEWELL_TLS_CA', 'there are RULEWELL_TLS_CERT, RULEWELL_TLS_KEY'],
  ])
    t.throws(() => readSettings({ ...oidc, [name]: 'x' }), { message: `${name} is not a setting; ${hint}` });
  const env = { RULEWELL_TLS_CA: 'x', RULEWELL_API_TOKEN: 'a', RULEWELL_DATA_DIR: folderWith(), PORT: '0' };
  t.match(await rulewell('serve', { env }), { code: 2, errors: /RULEWELL_TLS_CA is not a setting/ });
  t.match(await rulewell('mcp', { env }), { code: 0 });
  await t.rejects(rulewellApi(Fastify(), { settings: { RULEWELL_OIDC_TENANT: 'x' } }), /is not a setting/);
  await t.rejects(rulewellApi(Fastify(), { settings: { RULEWELL_TLS_CA: 'x' } }), /RULEWELL_API_TOKEN must be set/);
});

t.test("Kubernetes' variables and the commands' own pass in silence", async (t) => {
  const linksOf = (service) => [
    [`${service}_SERVICE_HOST`, '10.0.0.1'],
    [`${service}_SERVICE_PORT`, '80'],
    [`${service}_SERVICE_PORT_HTTP`, '80'],
    [`${service}_PORT`, 'tcp://10.0.0.1:80'],
    ...['', '_PROTO', '_PORT', '_ADDR'].map((end) => [`${service}_PORT_80_TCP${end}`, 'x']),
  ];
  const links = Object.fromEntries(['RULEWELL', 'RULEWELL_TLS', 'RULEWELL_OIDC_PROXY'].flatMap(linksOf));
  t.strictSame(readSettings({ ...links, RULEWELL_URL: 'http://rules' }).warnings, []);
});

t.test("an issuer with no tenant claim is said to put callers in the operator's tenant", async (t) => {
  t.match(readSettings(oidc).warnings, [/every caller with a JWT is in the operator's tenant/]);
  t.strictSame(readSettings({ ...oidc, RULEWELL_OIDC_TENANT_CLAIM: 'org' }).warnings, []);
});
