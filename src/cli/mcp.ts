// `rulewell mcp`: the tools over a running service, or over a private one for a local root.

import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { RulewellClient } from '../client/index.js';
import { quote } from '../common/names.js';
import { buildApp } from '../http/app.js';
import { type Connection, serveTools } from '../mcp/server.js';
import { formatGuide } from '../operations/drafting.js';
import { startBackend } from '../service/backend.js';
import { badSetting, readSettings, type Settings } from '../service/settings.js';
import { untilStopped } from '../service/stopping.js';
import { plain } from './output.js';

/** The tools are served even while the service is down, so the start waits no longer than this for it. */
const ASKING_MS = 2000;

function connectionTo(url: string, { tokens: [api], adminTokens: [admin] }: Settings): Connection {
  const token = api ?? admin;
  if (token === undefined) throw badSetting('RULEWELL_API_TOKEN', "must hold the service's token");
  return {
    client: new RulewellClient({ url, token }),
    admin: admin === undefined ? undefined : new RulewellClient({ url, token: admin }),
  };
}

async function tenantCaution({ client, admin }: Connection): Promise<string | undefined> {
  if (admin === undefined) return undefined;
  const signal = AbortSignal.timeout(ASKING_MS);
  // A service or a token that fails here fails each tool too, and is reported there.
  const [deciding, publishing] = await Promise.all(
    [client, admin].map((each) => each.getCaller({ signal }).catch(() => undefined)),
  );
  if (!deciding || !publishing || deciding.tenant === publishing.tenant) return undefined;
  return `RULEWELL_API_TOKEN is in the tenant ${quote(deciding.tenant)} and RULEWELL_ADMIN_TOKEN in ${quote(publishing.tenant)}, so the tools that decide and read will not see what is published`;
}

export function mcp(root: string | undefined, { url }: { url?: string }): Promise<void> {
  return untilStopped((stopped) => run(root, url, stopped));
}

async function run(root: string | undefined, url: string | undefined, stopped: Promise<undefined>): Promise<void> {
  // Nobody else can connect, so no slip in the settings of TLS or JWTs can do harm.
  const settings = readSettings({ ...process.env, ...(root && { RULEWELL_RULESET_ROOT: root }) }, []);
  if (url && !root) {
    const connection = connectionTo(url, settings);
    const caution = await tenantCaution(connection);
    if (caution) process.stderr.write(`rulewell: warning: ${plain(caution)}\n`);
    return serveTools({ ...connection, caution }, formatGuide(), settings.limits, stopped);
  }
  // Standard output carries the protocol, so the log goes to standard error.
  const log = pino({ level: 'warn' }, process.stderr);
  const scratch = mkdtempSync(join(tmpdir(), 'rulewell-mcp-'));
  const own = {
    ...settings,
    tokens: [randomBytes(24).toString('base64url')],
    dataFolder: process.env.RULEWELL_DATA_DIR ? settings.dataFolder : scratch,
  };
  try {
    const backend = await startBackend(own, log);
    const app = await buildApp(backend.services, log, { exposeDocs: false });
    try {
      const connection = connectionTo(await app.listen({ host: '127.0.0.1', port: 0 }), own);
      await serveTools(connection, formatGuide(), settings.limits, stopped);
    } finally {
      await app.close();
      await backend.stop();
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
