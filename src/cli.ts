#!/usr/bin/env node
// The command line. Each command loads only what it needs.
import { Command, CommanderError, Option } from 'commander';
import { RulewellApiError } from './client/errors.js';
import { invalidField, RulewellError } from './common/errors.js';
import { quote } from './common/names.js';
import { VERSION } from './common/version.js';

const program = new Command('rulewell')
  .description('A decision service with sessions that survive a crash')
  .version(VERSION)
  .exitOverride()
  .addHelpText(
    'after',
    '\nExit codes: 0 all is well; 1 something failed or would change, or an answer is incomplete; 2 it could not be run.',
  );

function command(usage: string, description: string, parent = program): Command {
  return parent.command(usage).description(description).option('--json', 'print JSON');
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** What is no number would otherwise be sent as null. */
function numberFor(flag: string): (text: string) => number {
  return (text) => {
    if (Number.isFinite(Number(text))) return Number(text);
    throw invalidField(flag, `--${flag} must be a plain number, such as 50, not ${quote(text)}`);
  };
}

function asking(name: string, description: string): Command {
  return command(`${name} <ruleset> [name=value...]`, description).option(
    '-d, --data <json>',
    'a request body: JSON, @file, or - for standard input',
  );
}

function deciding(name: string, description: string): Command {
  return asking(name, description)
    .option('--output <name>', 'a value that is wanted; repeat it for more', repeated)
    .option('--service <name>', 'a DMN decision service to call');
}

const LOCAL_URL = 'http://127.0.0.1:8080';
const urlOption = (): Option => new Option('--url <url>', 'of the service').env('RULEWELL_URL');

function remote(name: string, description: string): Command {
  return command(`${name} <ruleset>`, description)
    .addOption(urlOption().default(LOCAL_URL))
    .option('--name <name>', "on the service; by default the folder's or file's");
}

program
  .command('serve')
  .description('run the service, with settings from the environment')
  .action(async () => (await import('./cli/serve.js')).serve());

deciding('evaluate', 'decide once')
  .option('--explain', 'show each step')
  .option('--reasons', 'list the reasons')
  .option('--as-of <date>', 'a date or an instant to take for now')
  .action(async (path, pairs, options) => (await import('./cli/decide.js')).evaluate(path, pairs, options));

deciding('ask', 'answer questions until a model can decide').action(async (path, pairs, options) =>
  (await import('./cli/decide.js')).ask(path, pairs, options),
);

asking('simulate', 'run a model over its uncertain inputs')
  .option('--samples <count>', 'how many draws', numberFor('samples'))
  .option('--seed <number>', 'to repeat a run', numberFor('seed'))
  .option('--given <expression>', 'keep only the draws for which this is true')
  .option('--output <name>', 'an output or measure that is wanted; repeat it for more', repeated)
  .option('--ticks <count>', 'how long agents run', numberFor('ticks'))
  .option('--choose <input>', 'find the best value of a boolean or enum input')
  .option('--maximize <output>', 'what the choice is to raise')
  .option('--minimize <output>', 'what the choice is to lower')
  .action(async (path, pairs, options) => (await import('./cli/simulate.js')).simulate(path, pairs, options));

command('draft <sources...>', 'draft a ruleset from a policy in text, PDF or Word')
  .requiredOption('--tests <file>', 'cases with their right answers, in YAML; repeat it for more', repeated)
  .option('--fields <file>', 'the inputs that it must have, in YAML')
  .option('--guidance <text>', 'for the drafter; repeat it for more', repeated)
  .option('--out <folder>', "by default the first source's name")
  .action(async (paths, options) => (await import('./cli/draft.js')).draft(paths, options));

command('check <rulesets...>', 'find errors, gaps and conflicts')
  .option('--strict', 'fail on a warning too')
  .action(async (paths, options) => (await import('./cli/verify.js')).check(paths, options));

command('test <rulesets...>', 'run their tests').action(async (paths, options) =>
  (await import('./cli/verify.js')).test(paths, options),
);

remote('publish', 'publish a local ruleset; needs RULEWELL_ADMIN_TOKEN')
  .option('--label <text>', 'a note for its history')
  .option('--force', 'even if tests fail')
  .action(async (path, options) => (await import('./cli/remote.js')).publish(path, options));

remote('compare', 'see what publishing it would change; needs RULEWELL_ADMIN_TOKEN')
  .option('--since <date>', 'replay only the decisions from then on')
  .action(async (path, options) => (await import('./cli/remote.js')).compare(path, options));

const tokens = program
  .command('token')
  .description("make, list and revoke a service's tokens; needs RULEWELL_ADMIN_TOKEN");
const onTokens = (name: string, description: string): Command =>
  command(name, description, tokens).addOption(urlOption().default(LOCAL_URL));

onTokens('create <name>', 'make a token, and print its secret')
  .requiredOption('--can <rights>', 'decide, read, publish, audit or admin, with commas between', repeated)
  .option('--tenant <name>', "by default the maker's own")
  .option('--ruleset <pattern>', 'one that it may use, in which * matches anything; repeat it for more', repeated)
  .option('--rate <number>', 'requests a second', numberFor('rate'))
  .option('--expires <date>', 'in ISO 8601; a date alone means the start of that day in UTC')
  .action(async (name, options) => (await import('./cli/token.js')).create(name, options));
onTokens('list', 'list the tokens')
  .option('--tenant <name>', 'only those of this tenant')
  .action(async (options) => (await import('./cli/token.js')).list(options));
onTokens('revoke <id>', 'revoke a token').action(async (id, options) =>
  (await import('./cli/token.js')).revoke(id, options),
);

command('distribute', 'spread the database in DATABASE_URL over the nodes of Citus').action(async (options) =>
  (await import('./cli/distribute.js')).distribute(options),
);

program
  .command('mcp [root]')
  .description('serve tools to an MCP client on standard input and output')
  .addOption(urlOption())
  .action(async (root, options) => (await import('./cli/mcp.js')).mcp(root, options));

program
  .command('openapi')
  .description('print the API document')
  .action(async () => (await import('./cli/openapi.js')).printOpenApi());

try {
  await program.parseAsync();
} catch (error) {
  const { EXIT, plain } = await import('./cli/output.js');
  const body =
    error instanceof RulewellError ? error.toJSON() : error instanceof RulewellApiError ? error.body : undefined;
  if (body === undefined && !(error instanceof CommanderError)) throw error;
  if (body && process.argv.includes('--json')) process.stdout.write(`${JSON.stringify(body, null, 2)}\n`);
  else if (body) process.stderr.write(`rulewell: ${plain(body.detail)}\n`);
  process.exitCode =
    error instanceof CommanderError && error.exitCode === 0
      ? 0
      : body?.error === 'tests_failed'
        ? EXIT.failed
        : EXIT.unusable;
}
