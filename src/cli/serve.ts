// `rulewell serve`: runs the service until it is told to stop.
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { messageOf } from '../common/errors.js';
import { shellWord } from '../common/text.js';
import { buildApp } from '../http/app.js';
import { startBackend } from '../service/backend.js';
import { createLog } from '../service/log.js';
import { badSetting, readSettings, type Settings } from '../service/settings.js';
import { ownToken } from '../service/token.js';
import { EXAMPLE_REQUEST } from '../wire/evaluate.js';
import { untilStopped } from './stopping.js';

/** Names the token's file, not the token, since this output may well be kept as a log. */
function greeting(url: string, tokenFile: string, { root, hasConsole }: Settings): string {
  const auth = `-H "Authorization: Bearer $(cat ${shellWord(tokenFile)})"`;
  const hasExample = existsSync(join(root, EXAMPLE_REQUEST.ruleset));
  const curl = hasExample
    ? `curl ${url}/v1/evaluate ${auth} -d '${JSON.stringify(EXAMPLE_REQUEST)}'`
    : `curl ${url}/v1/rulesets ${auth}`;
  const page = hasConsole ? `Or open ${url}/console, and give it the token in that file.\n\n` : '';
  return `\nRulewell is listening on ${url}, with the rulesets in ${relative('.', root) || '.'}. Try:\n\n${curl}\n\n${page}`;
}

export function serve(): Promise<void> {
  return untilStopped(run);
}

async function run(stopped: Promise<undefined>): Promise<void> {
  const given = readSettings(process.env);
  const own = given.tokens.length === 0 ? ownToken(given) : undefined;
  const settings = own ? { ...given, tokens: [own.token], hasConsole: given.hasConsole ?? true } : given;
  const log = createLog(settings.logLevel);
  for (const warning of settings.warnings) log.warn(warning);

  const backend = await startBackend(settings, log);
  const app = await buildApp(backend.services, log, settings);
  try {
    const { host, port } = settings;
    const url = await app.listen({ host, port }).catch((error: unknown) => {
      throw badSetting('HOST and PORT', `name an address that cannot be used: ${messageOf(error)}`);
    });
    log.info({ url }, 'listening');
    if (own) process.stderr.write(greeting(url, own.file, settings));
    const failure = await Promise.race([stopped, backend.failed]);
    if (failure) throw failure;
    log.info('stopping');
  } finally {
    await app.close();
    await backend.stop();
  }
}
