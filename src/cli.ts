#!/usr/bin/env node
// The command line. Each command loads only what it needs.
import { Command } from 'commander';
import { RulewellError } from './common/errors.js';
import { VERSION } from './common/version.js';

const program = new Command('rulewell')
  .description('A rules service with sessions that survive a crash')
  .version(VERSION);

program
  .command('serve')
  .description('run the service, with settings from the environment')
  .action(async () => (await import('./cli/serve.js')).serve());

program
  .command('openapi')
  .description('print the API document')
  .action(async () => (await import('./cli/openapi.js')).printOpenApi());

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof RulewellError)) throw error;
  process.stderr.write(`rulewell: ${error.message}\n`);
  process.exitCode = 1;
}
