// Runs the suites, each in a process of its own. `npm run bench -- http sessions` runs only those.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { describe, writePage } from './support/report.js';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: 'boolean' } } });
const folder = join(import.meta.dirname, 'suites');
const known = readdirSync(folder).map((file) => file.replace('.js', ''));
const unknown = positionals.filter((name) => !known.includes(name));
if (unknown.length > 0) throw new Error(`no suite ${unknown.join(', ')}; the suites are ${known.join(', ')}`);

for (const name of positionals.length > 0 ? positionals : known) {
  console.log(`\n${name}`);
  const results = [];
  const suite = fork(join(folder, `${name}.js`), { execArgv: ['--expose-gc'] });
  suite.on('message', (result) => {
    results.push(result);
    console.log(`  ${describe(result)}`);
  });
  const [code] = await once(suite, 'exit');
  if (code !== 0) process.exitCode = 1;
  else if (values.write && results.length > 0) writePage(name, results);
}
