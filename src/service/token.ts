// The tokens that the service makes for itself when it runs on one's own machine without any.
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../common/errors.js';
import { badSetting, type Settings } from './settings.js';

export interface OwnToken {
  readonly token: string;
  readonly file: string;
}

export interface OwnTokens {
  readonly api: OwnToken;
  /** Unless the operator has set up admins. */
  readonly admin: OwnToken | undefined;
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127(\.\d{1,3}){3}$/.test(host);
}

function tokenIn(dataFolder: string, name: string): OwnToken {
  const file = join(dataFolder, name);
  try {
    mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
    const token = (existsSync(file) && readFileSync(file, 'utf8').trim()) || randomBytes(24).toString('base64url');
    writeFileSync(file, `${token}\n`, { mode: 0o600 });
    chmodSync(file, 0o600);
    return { token, file };
  } catch (error) {
    throw badSetting('RULEWELL_DATA_DIR', `cannot hold the token: ${messageOf(error)}`);
  }
}

/** Elsewhere none is needed if callers have some other way in. */
export function ownTokens({ host, dataFolder, adminTokens, oidc }: Settings): OwnTokens | undefined {
  const hasAdmins = adminTokens.length > 0 || oidc !== undefined;
  if (!isLoopback(host) && hasAdmins) return undefined;
  if (!isLoopback(host))
    throw badSetting('RULEWELL_API_TOKEN', `must be set, because HOST ${host} is not a loopback address`);
  return { api: tokenIn(dataFolder, 'token'), admin: hasAdmins ? undefined : tokenIn(dataFolder, 'admin-token') };
}

/** One's own machine gets the console, and a log to compare edits with, if that stays on the machine too. */
export function withOwnTokens(given: Settings, { api, admin }: OwnTokens): Settings {
  const isTrial = admin !== undefined && given.database === undefined;
  return {
    ...given,
    tokens: [api.token],
    adminTokens: admin ? [admin.token] : given.adminTokens,
    hasConsole: given.hasConsole ?? true,
    decisionLog: given.decisionLog ?? (isTrial ? given.unchosenLog : undefined),
  };
}
