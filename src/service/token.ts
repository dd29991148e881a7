// The token that the service makes for itself when it runs on one's own machine without one.
import { randomBytes } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../common/errors.js';
import { badSetting, type Settings } from './settings.js';

export interface OwnToken {
  readonly token: string;
  readonly file: string;
}

function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || /^127(\.\d{1,3}){3}$/.test(host);
}

/** Elsewhere none is needed if callers have some other way in. */
export function ownToken({ host, dataFolder, adminTokens, oidc }: Settings): OwnToken | undefined {
  if (!isLoopback(host) && (adminTokens.length > 0 || oidc)) return undefined;
  if (!isLoopback(host))
    throw badSetting('RULEWELL_API_TOKEN', `must be set, because HOST ${host} is not a loopback address`);
  const file = join(dataFolder, 'token');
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
