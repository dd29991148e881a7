// `rulewell serve`: runs the service until it is told to stop.
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { shellWord } from '../common/text.js';
import { createLog, openOutput } from '../service/log.js';
import { readSettings, type Settings } from '../service/settings.js';
import { untilStopped } from '../service/stopping.js';
import { type OwnTokens, ownTokens, withOwnTokens } from '../service/token.js';
import { EXAMPLE_REQUEST } from '../wire/evaluate.js';

/** Names the token's file, not the token, since this output may well be kept as a log. */
function greeting(url: string, { api, admin }: OwnTokens, { root, hasConsole }: Settings): string {
  const auth = `-H "Authorization: Bearer $(cat ${shellWord(api.file)})"`;
  const hasExample = existsSync(join(root, EXAMPLE_REQUEST.ruleset));
  const curl = hasExample
    ? `curl ${url}/v1/evaluate ${auth} -d '${JSON.stringify(EXAMPLE_REQUEST)}'`
    : `curl ${url}/v1/rulesets ${auth}`;
  const which = admin ? `${admin.file}, which may also publish` : 'that file';
  const page = hasConsole ? `Or open ${url}/console, and give it the token in ${which}.\n\n` : '';
  return `\nRulewell is listening on ${url}, with the rulesets in ${relative('.', root) || '.'}. Try:\n\n${curl}\n\n${page}`;
}

export function serve(): Promise<void> {
  return untilStopped(run);
}

async function run(stopped: Promise<undefined>): Promise<void> {
  const given = readSettings(process.env);
  const own = given.tokens.length === 0 ? ownTokens(given) : undefined;
  const settings = own ? withOwnTokens(given, own) : given;
  const write = openOutput();
  const log = createLog(settings.logLevel, write);
  for (const warning of settings.warnings) log.warn(warning);

  const onListening = (url: string): void => {
    log.info({ url }, 'listening');
    if (own) process.stderr.write(greeting(url, own, settings));
  };
  const course = { stopped, onListening, onStopping: () => log.info('stopping') };
  if (settings.workers === 1) return (await import('../service/serving.js')).serveHere(settings, log, course);
  return (await import('../service/workers/primary.js')).serveFromWorkers(settings, log, course, write);
}
