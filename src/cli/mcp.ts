// `rulewell mcp`: the tools over a running service, or over a private one for a local root.

import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { RulewellClient } from '../client/index.js';
import { buildApp } from '../http/app.js';
import { serveTools } from '../mcp/server.js';
import { formatGuide } from '../operations/drafting.js';
import { startBackend } from '../service/backend.js';
import { badSetting, readSettings } from '../service/settings.js';
import { untilStopped } from '../service/stopping.js';

export function mcp(root: string | undefined, { url }: { url?: string }): Promise<void> {
  return untilStopped((stopped) => run(root, url, stopped));
}

async function run(root: string | undefined, url: string | undefined, stopped: Promise<undefined>): Promise<void> {
  // Nobody else can connect, so no slip in the settings of TLS or JWTs can do harm.
  const settings = readSettings({ ...process.env, ...(root && { RULEWELL_RULESET_ROOT: root }) }, []);
  const [admin] = settings.adminTokens;
  if (url && !root) {
    const token = admin ?? settings.tokens[0];
    if (token === undefined) throw badSetting('RULEWELL_API_TOKEN', "must hold the service's token");
    return serveTools(new RulewellClient({ url, token }), admin !== undefined, formatGuide(), settings.limits, stopped);
  }
  // Standard output carries the protocol, so the log goes to standard error.
  const log = pino({ level: 'warn' }, process.stderr);
  const scratch = mkdtempSync(join(tmpdir(), 'rulewell-mcp-'));
  const token = admin ?? randomBytes(24).toString('base64url');
  try {
    const backend = await startBackend(
      { ...settings, tokens: [token], dataFolder: process.env.RULEWELL_DATA_DIR ? settings.dataFolder : scratch },
      log,
    );
    const app = await buildApp(backend.services, log, { exposeDocs: false });
    try {
      await serveTools(
        new RulewellClient({ url: await app.listen({ host: '127.0.0.1', port: 0 }), token }),
        admin !== undefined,
        formatGuide(),
        settings.limits,
        stopped,
      );
    } finally {
      await app.close();
      await backend.stop();
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
