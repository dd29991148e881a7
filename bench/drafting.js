// Drafts each policy with a real language model, and tries the draft on cases that the model never saw.
// It spends tokens, so it is not one of the suites. Name policies to run only those.
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const POLICIES = join(import.meta.dirname, 'policies');
const CLI = join(import.meta.dirname, '../dist/cli.js');
const drafts = mkdtempSync(join(tmpdir(), 'rulewell-drafts-'));

function rulewell(...args) {
  const { stdout } = spawnSync(process.execPath, [CLI, ...args, '--json'], { cwd: drafts, encoding: 'utf8' });
  const reply = JSON.parse(stdout);
  if (reply.error) throw new Error(reply.detail);
  return reply;
}

const share = (results) => `${results.filter(({ passed }) => passed).length} of ${results.length}`;

for (const name of process.argv.length > 2 ? process.argv.slice(2) : readdirSync(POLICIES)) {
  const file = (base) => join(POLICIES, name, base);
  const report = rulewell('draft', file('policy.md'), '--tests', file('tests.yaml'), '--out', name);
  copyFileSync(file('kept-apart.yaml'), join(drafts, name, 'tests/kept-apart.yaml'));
  const apart = rulewell('test', name)[0].results.filter((result) => result.file.includes('kept-apart'));
  console.log(
    `${name}: ${report.ok ? 'ok' : 'not ok'} in round ${report.rounds}; the owner's tests ${share(report.tests.results)};`,
    `kept apart ${share(apart)}; ${report.suggested_tests.length} suggested tests`,
  );
  const failed = apart.filter(({ passed }) => !passed);
  for (const { name, message } of failed) console.log(`  failed: ${name}: ${message}`);
  for (const question of report.questions) console.log(`  asks: ${question}`);
  if (!report.ok || failed.length > 0) process.exitCode = 1;
}
console.log(`The drafts are in ${drafts}`);
