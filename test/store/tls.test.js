// Each sslmode does what it does for psql, and a refusal that will last stops the start.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { connect } from '../../dist/store/connection/connect.js';
import { targetOf } from '../../dist/store/connection/tls.js';
import { folderWith } from '../support/folders.js';
import { needing, runProgram, startBouncer, startCluster } from '../support/servers.js';
import { Service } from '../support/service.js';

const ASK = "SELECT CASE WHEN ssl THEN 'tls' ELSE 'plain' END AS how FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
const RULES = `local all all trust
host all rulewell all trust
hostssl all secure all trust
hostnossl all open all trust
hostssl all certified all cert
host all guarded all scram-sha-256
`;

/** How the connection went, or "refused" if the refusal is taken to be lasting. */
async function ours(url, env = {}) {
  try {
    const client = await connect(
      targetOf(url, (name) => env[name]),
      10_000,
      new AbortController().signal,
    );
    return (await client.query(ASK).finally(() => client.end())).rows[0].how;
  } catch (error) {
    return error.isLasting || error.code === 'invalid_setting' ? 'refused' : error;
  }
}

t.test('TLS and passwords', needing('initdb', 'psql', 'openssl', 'pgbouncer'), async (t) => {
  const folder = folderWith();
  const at = (name) => join(folder, name);
  for (const [name, subject] of [
    ['server', 'localhost'],
    ['other', 'other'],
    ['client', 'certified'],
  ]) {
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${subject} -keyout ${name}.key -out ${name}.crt`;
    execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'ignore' });
    chmodSync(at(`${name}.key`), 0o600);
  }
  const files = Object.fromEntries(
    ['server.crt', 'server.key', 'client.crt'].map((name) => [name, readFileSync(at(name))]),
  );
  const server = await startCluster(t, {
    files: { ...files, 'pg_hba.conf': RULES },
    settings: ['ssl=on', 'ssl_ca_file=client.crt'],
  });
  const roles = ['secure', 'open', 'certified', 'guarded'].map((name) => `CREATE ROLE ${name} LOGIN PASSWORD 'right'`);
  await server.query('postgres', roles.join('; '));
  const withoutTls = await startBouncer(t, server, 'auth_type=scram-sha-256');
  const urlOf = (query, user = 'rulewell', host = 'localhost', { port } = server) =>
    `postgres://${user}@${host}:${port}/postgres?${query}`;
  const [right, wrong] = ['server', 'other'].map((name) => `sslrootcert=${at(`${name}.crt`)}`);

  await t.test('as psql', async (t) => {
    const psql = (await runProgram('sh', '-c', 'command -v psql')).stdout.trim();
    const theirs = (url, env) => {
      try {
        return execFileSync(psql, ['-XAtwc', ASK, url], { env: { HOME: folder, ...env }, stdio: 'pipe' })
          .toString()
          .trim();
      } catch {
        return 'refused';
      }
    };
    const home = { HOME: folderWith({ '.postgresql/root.crt': readFileSync(at('other.crt')) }) };
    const cases = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full', 'nonsense'].flatMap((name) => {
      const mode = `sslmode=${name}`;
      return [
        [urlOf(mode)],
        [urlOf(mode), home],
        [urlOf(`${mode}&${wrong}`)],
        [urlOf(`${mode}&sslrootcert=${at('missing')}`)],
        [urlOf(`${mode}&${right}`, 'secure')],
        [urlOf(`${mode}&${right}`, 'open')],
        [urlOf(`${mode}&${right}`, 'rulewell', '127.0.0.1')],
        [urlOf(`${mode}&${right}`, 'rulewell:right', 'localhost', withoutTls)],
        [urlOf(`${mode}&${right}&sslcert=${at('client.crt')}&sslkey=${at('client.key')}`, 'certified')],
        [urlOf(`${mode}&host=${server.host}`)],
        [urlOf(''), { PGSSLMODE: name, PGSSLROOTCERT: at('server.crt') }],
      ];
    });
    cases.push([urlOf('')], [urlOf('sslmode=disable'), { PGSSLMODE: 'require' }]);
    for (const [url, env] of cases) t.equal(await ours(url, env), theirs(url, env), `${url} ${JSON.stringify(env)}`);
  });

  await t.test("pg's own spellings", async (t) => {
    const outcomes = {
      'ssl=0': 'plain',
      'ssl=true': 'refused',
      [`ssl=true&${right}`]: 'tls',
      [wrong]: 'refused',
      'ssl=no-verify': 'tls',
      [`sslmode=no-verify&${wrong}`]: 'tls',
      'sslmode=require&uselibpqcompat=true': 'tls',
    };
    for (const [query, outcome] of Object.entries(outcomes)) t.equal(await ours(urlOf(query)), outcome, query);
  });

  await t.test('the start stops, with a line that says why', async (t) => {
    const cases = [
      [urlOf(`sslmode=verify-full&${wrong}`), /certificate was not accepted: self.signed/],
      [urlOf('', 'guarded:hunter2'), /password authentication failed/],
      [urlOf('', 'rulewell:hunter2', 'localhost', withoutTls), /authentication failed/],
    ];
    const services = cases.map(([DATABASE_URL]) => new Service({ DATABASE_URL }));
    t.teardown(() => Promise.all(services.map((service) => service.stop())));
    for (const [index, service] of services.entries()) {
      t.match([await service.ended, service.errors], [2, cases[index][1]]);
      t.notMatch(service.errors + service.output, 'hunter2');
    }
    t.equal(await ours(urlOf('', 'guarded')), 'refused', 'no password at all');
  });
});
