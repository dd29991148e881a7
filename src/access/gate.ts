// From a bearer token of any kind to a caller.
import { timingSafeEqual } from 'node:crypto';
import { RulewellError } from '../common/errors.js';
import type { Database } from '../store/database.js';
import { refused } from './claims.js';
import { ADMIN_CALLER, API_CALLER, type Identity } from './identity.js';
import { IdentityProvider, type OidcSettings } from './provider.js';
import { type Meter, Rates } from './rates.js';
import { type Audience, isStoredToken, Tokens } from './tokens.js';

export interface GateSettings {
  readonly tokens: readonly string[];
  readonly adminTokens: readonly string[];
  readonly oidc: OidcSettings | undefined;
}

const JWT = /^[\w-]+\.[\w-]+\.[\w-]*$/;
const JSON_IN_BASE64 = 'eyJ';

function unlessExpired(identity: Identity | undefined): Identity | undefined {
  if (identity?.expiresAt === undefined || Date.now() < identity.expiresAt) return identity;
  throw new RulewellError('unauthorized', 'this token has expired');
}

export class Gate {
  readonly tokens: Tokens;
  readonly rates: Meter;
  readonly provider: IdentityProvider | undefined;
  readonly hasAdminToken: boolean;
  private readonly fixed: readonly (readonly [Buffer, Identity])[];

  constructor({ tokens, adminTokens, oidc }: GateSettings, database: Database, workers?: Audience & Meter) {
    this.tokens = new Tokens(database, workers);
    this.rates = workers ?? new Rates();
    this.provider = oidc && new IdentityProvider(oidc);
    this.hasAdminToken = adminTokens.length > 0;
    this.fixed = [
      ...adminTokens.map((token) => [Buffer.from(token), ADMIN_CALLER] as const),
      ...tokens.map((token) => [Buffer.from(token), API_CALLER] as const),
    ];
  }

  private ofSettings(token: string): Identity | undefined {
    const given = Buffer.from(token);
    const isGiven = (own: Buffer): boolean =>
      timingSafeEqual(own, own.length === given.length ? given : own) && own.length === given.length;
    return this.fixed.find(([own]) => isGiven(own))?.[1];
  }

  /** Undefined for a token that is none of ours. A promise is made only for one that this replica has not met. */
  identify(token: string): Identity | undefined | Promise<Identity | undefined> {
    const { tokens, provider } = this;
    const known = provider?.known(token) ?? tokens.known(token) ?? this.ofSettings(token);
    if (known) return unlessExpired(known);
    if (isStoredToken(token)) return tokens.find(token).then(unlessExpired);
    if (!JWT.test(token)) return undefined;
    if (provider) return provider.find(token).then(unlessExpired);
    if (token.startsWith(JSON_IN_BASE64))
      throw refused('this service takes none, since RULEWELL_OIDC_ISSUER is not set');
    return undefined;
  }
}
