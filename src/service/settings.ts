// Reads the settings from the environment, and refuses a bad one by name.

import { createPrivateKey, type KeyObject } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { OidcSettings } from '../access/provider.js';
import type { LogSettings } from '../audit/decision-log.js';
import type { ProviderSettings } from '../authoring/provider.js';
import { messageOf, RulewellError } from '../common/errors.js';
import { type Limits, limitsFrom, settingOf } from '../common/limits.js';
import { quote } from '../common/names.js';
import { type Target, targetOf } from '../store/connection/tls.js';
import { usableCores } from './cores.js';
import { type EdgeSettings, readEdge } from './edge-settings.js';
import { judgeUnknown, OIDC_FAMILY, TLS_FAMILY } from './unknown-settings.js';

type Environment = Readonly<Record<string, string | undefined>>;

export interface Settings extends EdgeSettings {
  readonly host: string;
  readonly port: number;
  readonly logLevel: string;
  readonly keepAliveSeconds: number;
  /** Undefined for the embedded Postgres. */
  readonly database: Target | undefined;
  /** For all the workers together. */
  readonly poolSize: number;
  readonly workers: number;
  readonly tokens: readonly string[];
  readonly adminTokens: readonly string[];
  readonly oidc: OidcSettings | undefined;
  readonly root: string;
  readonly dataFolder: string;
  readonly exposeDocs: boolean;
  /** Undefined leaves it to whether the service makes its own token. */
  readonly hasConsole: boolean | undefined;
  readonly decisionLog: LogSettings | undefined;
  /** While nothing says whether to log: how a first run would. */
  readonly unchosenLog: LogSettings | undefined;
  readonly signingKey: KeyObject | undefined;
  readonly provider: ProviderSettings;
  readonly limits: Limits;
  /** Of variables that look like settings and are not, and of settings that are unsafe. */
  readonly warnings: readonly string[];
}

const EXAMPLES = fileURLToPath(new URL('../../rulesets', import.meta.url));
const ALIASED = ['API_TOKEN', 'ADMIN_TOKEN', 'RULESET_ROOT', 'EXPOSE_DOCS'];
const LOG_LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'silent'];
/** Timers overflow a little above this. */
const MOST_SECONDS = 2_000_000;
/** Longer than load balancers keep an idle connection, Google's 600 s included, so that they are the ones to close it. */
const KEEP_ALIVE_SECONDS = 650;
const MOST_WORKERS = 64;
const CONNECTIONS = 10;
/** One to watch the others, one that building an index may hold, and two for writes. */
const CONNECTIONS_PER_WORKER = 4;

export function badSetting(name: string, problem: string): RulewellError {
  return new RulewellError('invalid_setting', `${name} ${problem}`);
}

export function badAddress(cause: unknown): RulewellError {
  return badSetting('HOST and PORT', `name an address that cannot be used: ${messageOf(cause)}`);
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;
}

function integerOf(text: string, low: number, high: number): number | undefined {
  return /^\d+$/.test(text) && Number(text) >= low && Number(text) <= high ? Number(text) : undefined;
}

/** An empty variable counts as unset. */
class Variables {
  private readonly known = new Set<string>();

  constructor(private readonly environment: Environment) {}

  /** The name under which the setting was given: ours, or Fathom's. */
  private nameOf(name: string): string {
    this.known.add(name);
    const alias = name.replace(/^RULEWELL_/, 'FATHOM_');
    return !this.environment[name] && ALIASED.includes(alias.slice('FATHOM_'.length)) && this.environment[alias]
      ? alias
      : name;
  }

  read<T>(name: string, parse: (text: string) => T | undefined, wanted: string, isSecret = false): T | undefined {
    const given = this.nameOf(name);
    const text = this.environment[given];
    if (!text) return undefined;
    const value = parse(text.trim());
    if (value === undefined) throw badSetting(given, `must be ${wanted}${isSecret ? '' : `, not ${quote(text)}`}`);
    return value;
  }

  text(name: string): string | undefined {
    return this.read(name, (text) => text || undefined, 'more than spaces');
  }

  integer(name: string, low: number, high: number): number | undefined {
    return this.read(name, (text) => integerOf(text, low, high), `a whole number from ${low} to ${high}`);
  }

  flag(name: string): boolean | undefined {
    return this.read(
      name,
      (text) => (/^(1|true|yes|on)$/i.test(text) ? true : /^(0|false|no|off)$/i.test(text) ? false : undefined),
      '1 or 0',
    );
  }

  tokens(name: string): string[] {
    const parse = (text: string): string[] | undefined => {
      const tokens = text
        .split(',')
        .map((token) => token.trim())
        .filter(Boolean);
      return tokens.length > 0 && tokens.every((token) => /^[\x20-\x7e]+$/.test(token)) ? tokens : undefined;
    };
    return this.read(name, parse, 'one or more tokens of printable ASCII, separated by commas', true) ?? [];
  }

  unknown(guarded: readonly string[]): string[] {
    return judgeUnknown(this.environment, this.known, guarded);
  }
}

function limitsOf(variables: Variables): Limits {
  const highest = (name: string): number =>
    name.endsWith('Seconds') ? MOST_SECONDS : name === 'cachedSessions' ? 10_000_000 : Number.MAX_SAFE_INTEGER;
  return limitsFrom(
    (name, standard) => variables.integer(settingOf(name), 1, highest(name)) ?? standard,
    variables.integer('RULEWELL_SESSION_TTL_SECONDS', 0, 2 ** 31 - 1),
  );
}

function sizeOf(variables: Variables): Pick<Settings, 'workers' | 'poolSize'> {
  const connections = variables.integer('RULEWELL_DATABASE_CONNECTIONS', 1, 1000);
  const affordable = connections ? Math.max(Math.floor(connections / CONNECTIONS_PER_WORKER), 1) : MOST_WORKERS;
  const parse = (text: string): number | undefined =>
    text.toLowerCase() === 'auto'
      ? Math.min(usableCores(), MOST_WORKERS, affordable)
      : integerOf(text, 1, MOST_WORKERS);
  const workers = variables.read('RULEWELL_WORKERS', parse, `auto or a whole number from 1 to ${MOST_WORKERS}`) ?? 1;
  const poolSize = connections ?? Math.max(CONNECTIONS, CONNECTIONS_PER_WORKER * workers);
  if (poolSize >= workers) return { workers, poolSize };
  throw badSetting(
    'RULEWELL_DATABASE_CONNECTIONS',
    `must be at least ${workers}, since ${workers} workers divide them`,
  );
}

function signingKeyOf(text: string): KeyObject | undefined {
  try {
    const key = createPrivateKey(text.includes('-----BEGIN') ? text.replaceAll('\\n', '\n') : readFileSync(text));
    return key.asymmetricKeyType === 'ed25519' ? key : undefined;
  } catch {
    return undefined;
  }
}

function providerOf(variables: Variables): ProviderSettings {
  const url = (text: string): string | undefined =>
    /^https?:\/\//.test(text) && URL.canParse(text) ? text : undefined;
  return {
    key: variables.read('ANTHROPIC_API_KEY', (text) => text, 'a key', true) || undefined,
    model: variables.text('RULEWELL_MODEL'),
    url: variables.read('RULEWELL_MODEL_URL', url, 'a URL that starts with https:// or http://', true),
  };
}

function oidcOf(variables: Variables): OidcSettings | undefined {
  const safe = (text: string): string | undefined =>
    URL.canParse(text) && /^(https:|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$))/.test(text)
      ? text
      : undefined;
  const issuer = variables.read('RULEWELL_OIDC_ISSUER', safe, 'a URL that starts with https://');
  const audience = variables.text('RULEWELL_OIDC_AUDIENCE');
  const more = {
    tenantClaim: variables.text('RULEWELL_OIDC_TENANT_CLAIM'),
    rightsClaim: variables.text('RULEWELL_OIDC_RIGHTS_CLAIM'),
    rulesetsClaim: variables.text('RULEWELL_OIDC_RULESETS_CLAIM'),
    rate: variables.integer('RULEWELL_OIDC_RATE', 1, 1e9),
  };
  if (issuer !== undefined && audience !== undefined) return { issuer, audience, ...more };
  if ([issuer, audience, ...Object.values(more)].every((value) => value === undefined)) return undefined;
  throw badSetting('RULEWELL_OIDC_ISSUER and RULEWELL_OIDC_AUDIENCE', 'must both be set, for JWTs to be taken');
}

function oidcWarnings(oidc: OidcSettings | undefined): string[] {
  if (oidc === undefined || oidc.tenantClaim !== undefined) return [];
  return [
    'RULEWELL_OIDC_TENANT_CLAIM is not set, so every caller with a JWT is in the operator\'s tenant "", whose admins can make tokens for any tenant',
  ];
}

export function readProvider(environment: Environment): ProviderSettings {
  return providerOf(new Variables(environment));
}

export function readLimits(environment: Environment): Limits {
  return limitsOf(new Variables(environment));
}

/** An unknown name in a `guarded` family stops the start. */
export function readSettings(
  environment: Environment,
  guarded: readonly string[] = [OIDC_FAMILY, TLS_FAMILY],
): Settings {
  const variables = new Variables(environment);
  const level = (text: string): string | undefined =>
    LOG_LEVELS.find((known) => known === text.toLowerCase().replace('warning', 'warn'));
  const url = (text: string): string | undefined => (/^postgres(ql)?:\/\//.test(text) ? text : undefined);
  const root = variables.read(
    'RULEWELL_RULESET_ROOT',
    (path) => (isFolder(path) ? path : undefined),
    'a folder that exists',
  );
  const days = variables.integer('RULEWELL_DECISION_LOG_DAYS', 1, 36_500) ?? 30;
  const masked =
    variables
      .text('RULEWELL_DECISION_LOG_MASK')
      ?.split(',')
      .map((name) => name.trim())
      .filter(Boolean) ?? [];
  const databaseUrl = variables.read('DATABASE_URL', url, 'a URL that starts with postgres://', true);
  // As with PGPASSWORD, the process's own variables count even when the settings come from elsewhere.
  const database =
    databaseUrl === undefined
      ? undefined
      : targetOf(databaseUrl, (name) => environment[name] || process.env[name] || undefined);
  const edge = readEdge((name) => variables.text(name), masked);
  const oidc = oidcOf(variables);
  const isLogging = variables.flag('RULEWELL_DECISION_LOG');
  return {
    ...edge,
    host: variables.text('HOST') ?? '127.0.0.1',
    port: variables.integer('PORT', 0, 65535) ?? 8080,
    logLevel: variables.read('LOG_LEVEL', level, `one of ${LOG_LEVELS.join(', ')}`) ?? 'info',
    keepAliveSeconds: variables.integer('RULEWELL_KEEP_ALIVE_SECONDS', 1, MOST_SECONDS) ?? KEEP_ALIVE_SECONDS,
    database,
    ...sizeOf(variables),
    tokens: variables.tokens('RULEWELL_API_TOKEN'),
    adminTokens: variables.tokens('RULEWELL_ADMIN_TOKEN'),
    oidc,
    root: resolve(root ?? (isFolder('rulesets') ? 'rulesets' : EXAMPLES)),
    dataFolder: resolve(variables.text('RULEWELL_DATA_DIR') ?? '.rulewell'),
    exposeDocs: variables.flag('RULEWELL_EXPOSE_DOCS') ?? false,
    hasConsole: variables.flag('RULEWELL_CONSOLE'),
    decisionLog: isLogging ? { days, masked } : undefined,
    unchosenLog: isLogging === undefined ? { days, masked } : undefined,
    provider: providerOf(variables),
    signingKey: variables.read(
      'RULEWELL_SIGNING_KEY',
      signingKeyOf,
      'an Ed25519 private key in PEM, or the path of a file with one',
      true,
    ),
    limits: limitsOf(variables),
    warnings: variables.unknown(guarded).concat(database?.warning ?? [], edge.warnings, oidcWarnings(oidc)),
  };
}
