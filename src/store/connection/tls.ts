// Reads a database URL's TLS parameters, and their variables, as libpq does. `pg` gives them other meanings.

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ConnectionOptions, checkServerIdentity, createSecureContext, type PeerCertificate } from 'node:tls';
import pg from 'pg';
import { messageOf, RulewellError, systemCode } from '../../common/errors.js';
import { quote } from '../../common/names.js';

export interface Target {
  /** To be tried in order. */
  readonly ways: readonly pg.ClientConfig[];
  readonly warning?: string | undefined;
}

type Variable = (name: string) => string | undefined;

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];
/** The values of `pg`'s own parameter `ssl`. */
const SSL_MODES = new Map([
  ['true', 'verify-full'],
  ['1', 'verify-full'],
  ['no-verify', 'no-verify'],
  ['false', 'disable'],
  ['0', 'disable'],
]);
/** `pg` would let these override what we give it. */
const HELD_BACK = /^(ssl\w*|uselibpqcompat|query_timeout)(=|$)/;

export function unusable(detail: string): RulewellError {
  return new RulewellError('invalid_setting', `DATABASE_URL: ${detail}`);
}

/** Unlike Node, libpq takes an address from the common name when the certificate lists none. */
function checkName(host: string, certificate: PeerCertificate): Error | undefined {
  const isOnlyName = certificate.subject?.CN === host && !certificate.subjectaltname;
  return isOnlyName ? undefined : checkServerIdentity(host, certificate);
}

class Parameters {
  private readonly given: URLSearchParams;
  private readonly variables: Map<string, string | undefined>;
  private readonly home: string | undefined;

  constructor(query: string, variable: Variable) {
    const names = ['sslmode', 'sslrootcert', 'sslcert', 'sslkey', 'sslcrl', 'sslnegotiation'];
    this.given = new URLSearchParams(query);
    this.variables = new Map(names.map((name) => [name, variable(`PG${name.toUpperCase()}`)]));
    this.home = variable('HOME');
  }

  private inUrl(name: string): string | undefined {
    return this.given.getAll(name).at(-1) || undefined;
  }

  get(name: string): string | undefined {
    return this.inUrl(name) ?? this.variables.get(name);
  }

  /** libpq passes over a file that is not there. */
  file(name: string, usual: string): Buffer | undefined {
    const path = this.get(name) ?? (this.home && join(this.home, '.postgresql', usual));
    return path && existsSync(path) ? readFileSync(path) : undefined;
  }

  mode(): string {
    const isSystem = this.get('sslrootcert') === 'system';
    // Whoever names a certificate in the URL does not expect a fall back to plain text.
    const wantsTls = ['sslrootcert', 'sslcert', 'sslkey', 'sslnegotiation'].some(
      (name) => (this.inUrl(name) ?? 'postgres') !== 'postgres',
    );
    const mode =
      this.inUrl('sslmode') ??
      SSL_MODES.get(this.inUrl('ssl') ?? '') ??
      this.get('sslmode') ??
      (isSystem || wantsTls ? 'verify-full' : 'prefer');
    if (![...MODES, 'no-verify'].includes(mode))
      throw unusable(`sslmode must be one of ${MODES.join(', ')}, not ${quote(mode)}`);
    if (isSystem && mode !== 'verify-full') throw unusable('sslrootcert=system needs sslmode=verify-full');
    return mode;
  }
}

function tlsOptionsOf(parameters: Parameters, mode: string): ConnectionOptions {
  const root = parameters.get('sslrootcert') === 'system' ? 'system' : parameters.file('sslrootcert', 'root.crt');
  const mustVerify = mode.startsWith('verify');
  if (mustVerify && root === undefined && parameters.get('sslrootcert'))
    throw unusable(`there is no file ${parameters.get('sslrootcert')}, which sslrootcert names`);
  const ca = root === 'system' || mode === 'no-verify' ? undefined : root;
  const cert = parameters.file('sslcert', 'postgresql.crt');
  const key = cert && parameters.file('sslkey', 'postgresql.key');
  if (cert && !key) throw unusable('there is a client certificate, but no file for sslkey');
  const crl = ca && parameters.file('sslcrl', 'root.crl');
  return {
    secureContext: createSecureContext({ ca, cert, key, crl, passphrase: parameters.get('sslpassword') }),
    rejectUnauthorized: mustVerify || ca !== undefined,
    // Anyone can get a certificate from a public authority, so with those only the name proves anything.
    checkServerIdentity: mode === 'verify-full' || ca === undefined ? checkName : () => undefined,
  };
}

function read(url: string, variable: Variable): Target {
  const [, address = url, query = ''] = /^([^?]*)\?(.*)$/s.exec(url) ?? [];
  const parameters = new Parameters(query, variable);
  const rest = query.split('&').filter((pair) => !HELD_BACK.test(pair));
  const plain: pg.ClientConfig = {
    connectionString: `${address}?${rest.join('&')}`,
    ssl: false,
    sslnegotiation: 'postgres',
  };
  const mode = parameters.mode();
  if (new pg.Client(plain).host.startsWith('/') || mode === 'disable') return { ways: [plain] };
  const ssl = tlsOptionsOf(parameters, mode);
  const secure: pg.ClientConfig = {
    ...plain,
    ssl,
    sslnegotiation: parameters.get('sslnegotiation') === 'direct' ? 'direct' : 'postgres',
  };
  if (mode === 'allow') return { ways: [plain, secure] };
  if (mode === 'prefer') return { ways: [secure, plain] };
  const warning = `sslmode=${mode} with no root certificate encrypts, but does not check who answers; use verify-full`;
  return { ways: [secure], warning: ssl.rejectUnauthorized ? undefined : warning };
}

export function targetOf(url: string, variable: Variable): Target {
  try {
    return read(url, variable);
  } catch (error) {
    throw error instanceof RulewellError
      ? error
      : systemCode(error) === 'ERR_INVALID_URL'
        ? unusable('it is not a URL; percent-encode any of # / ? @ in the password, as %23 for #')
        : unusable(`it, or a file that it names, cannot be read: ${messageOf(error)}`);
  }
}
