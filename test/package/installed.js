// The package as a user installs it. This needs the registry, so `npm test` leaves it out. FROM=git installs HEAD.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import t from 'tap';
import { EXAMPLE_REQUEST } from '../../dist/wire/evaluate.js';
import { folderWith, PROJECT } from '../support/folders.js';
import { startService } from '../support/service.js';

t.setTimeout(600_000);
const home = folderWith({ 'package.json': { private: true, type: 'module' } });
const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, stdio: 'pipe' }).toString().trim();
const packed = () =>
  join(home, npm(PROJECT, 'pack', '--ignore-scripts', '--pack-destination', home).split('\n').at(-1));
npm(
  home,
  'install',
  '--no-audit',
  '--no-fund',
  '--prefer-offline',
  process.env.FROM === 'git' ? `git+file://${PROJECT}` : packed(),
);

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
