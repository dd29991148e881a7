// The package as a user installs it. This needs the registry, so `npm test` leaves it out. FROM=git installs HEAD.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { EXAMPLE_REQUEST } from '../../dist/wire/evaluate.js';
import { folderWith, PROJECT, writeFiles } from '../support/folders.js';
import { startService } from '../support/service.js';

t.setTimeout(600_000);
const home = folderWith({ 'package.json': { private: true, type: 'module' } });
const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, stdio: 'pipe' }).toString().trim();
const packed = () =>
  join(home, npm(PROJECT, 'pack', '--ignore-scripts', '--pack-destination', home).split('\n').at(-1));
npm(
  home,
  'install',
  '--engine-strict',
  '--no-audit',
  '--no-fund',
  '--prefer-offline',
  process.env.FROM === 'git' ? `git+file://${PROJECT}` : packed(),
);

t.test("the README's links lead to files in the package", async (t) => {
  const installed = join(home, 'node_modules/rulewell');
  const links = [...readFileSync(join(installed, 'README.md'), 'utf8').matchAll(/\]\((?!http)([^)#]+)/g)];
  t.ok(links.length > 0);
  t.strictSame(
    links.map(([, path]) => path).filter((path) => !existsSync(join(installed, path))),
    [],
  );
});

t.test('rulewell serve runs its examples, with sessions that outlive it', async (t) => {
  const start = () =>
    startService(
      t,
      { RULEWELL_DATA_DIR: '' },
      { cwd: home, command: [join(home, 'node_modules/.bin/rulewell'), 'serve'] },
    );
  const first = await start();
  t.equal((await first.ok('POST /v1/evaluate', { ...EXAMPLE_REQUEST, session_id: 's' })).decision, 'allow');
  await first.stop();
  t.match(await (await start()).ok('POST /v1/query', { session_id: 's', template: 'user' }), {
    facts: [{ id: 'ana' }],
  });
});

const PROGRAM = `
import Fastify from 'fastify';
import { loadRuleset, rulewellApi } from 'rulewell';
import { InvalidRequestError, RulewellClient } from 'rulewell/client';

const inputs = { outage: true, plan: 'enterprise' };
const triage = await loadRuleset('node_modules/rulewell/rulesets/triage');
const app = Fastify();
app.get('/own', async () => 'open');
await app.register(rulewellApi, { prefix: '/rules', settings: { RULEWELL_API_TOKEN: 'a-long-enough-token' } });
const url: string = await app.listen({ host: '127.0.0.1', port: 0 });
const client = new RulewellClient({ url: url + '/rules', token: 'a-long-enough-token' });
const remote: string | null = (await client.evaluate({ ruleset: 'triage', inputs, session_id: 'mounted' })).decision;
// @ts-expect-error: a request must name its ruleset
const refused = await client.evaluate({ inputs }).catch((error) => error instanceof InvalidRequestError);
console.log(JSON.stringify([triage.evaluate({ inputs }).decision, remote, refused, await (await fetch(url + '/own')).text()]));
await app.close();
`;

t.test('both exports type-check and run', async (t) => {
  writeFiles(home, { 'program.ts': PROGRAM });
  const node = (...args) => execFileSync(process.execPath, args, { cwd: home, encoding: 'utf8' });
  const types = ['--types', 'node', '--typeRoots', join(PROJECT, 'node_modules/@types')];
  node(join(PROJECT, 'node_modules/typescript/bin/tsc'), '--strict', '--module', 'nodenext', ...types, 'program.ts');
  t.strictSame(JSON.parse(node('program.js')), ['page on-call', 'page on-call', true, 'open']);
});
