// JWTs from the company's own identity provider.
import { createRemoteJWKSet, customFetch, errors, type JWSHeaderParameters, jwtVerify } from 'jose';
import { LRUCache } from 'lru-cache';
import { hasCode, messageOf, RulewellError } from '../common/errors.js';
import { isObject } from '../common/json.js';
import { quote } from '../common/names.js';
import { type ClaimSettings, identityOf, refused } from './claims.js';
import type { Identity } from './identity.js';

export interface OidcSettings extends ClaimSettings {
  readonly issuer: string;
  readonly audience: string;
}

const ALGORITHMS = [
  'RS256',
  'RS384',
  'RS512',
  'PS256',
  'PS384',
  'PS512',
  'ES256',
  'ES384',
  'ES512',
  'EdDSA',
  'Ed25519',
];
const SKEW_SECONDS = 30;
const TIMEOUT_MS = 3000;
/** However many strange tokens come, the provider is asked at most this often. */
const COOLDOWN_MS = 1000;
/** A key that the provider has withdrawn stops working about so long after. */
const RELOAD_MS = 60_000;
const MOST_SEEN = 10_000;
/** A token is filed under the end of its signature, since hashing all of it would cost more than the rest of the check. */
const FILED_BY = 24;

/** Claims are judged after the signature, so only the provider's own users learn what the settings hold. */
function whyRefused(error: unknown, { issuer, audience }: OidcSettings): string {
  if (error instanceof errors.JWTExpired) return 'it has expired';
  if (error instanceof errors.JWKSNoMatchingKey)
    return 'it is signed with a key that RULEWELL_OIDC_ISSUER does not publish, so it may be from another provider';
  if (error instanceof errors.JOSEAlgNotAllowed) return 'its "alg" must be a public-key algorithm, such as RS256';
  if (error instanceof errors.JWTClaimValidationFailed && error.reason === 'check_failed') {
    const given = `its ${quote(error.claim)} is ${JSON.stringify(error.payload[error.claim])}`;
    if (error.claim === 'iss') return `${given}, but RULEWELL_OIDC_ISSUER is ${JSON.stringify(issuer)}`;
    if (error.claim === 'aud') return `${given}, but RULEWELL_OIDC_AUDIENCE is ${JSON.stringify(audience)}`;
    if (error.claim === 'nbf') return `its "nbf" is more than ${SKEW_SECONDS} seconds ahead of the service's clock`;
  }
  return error instanceof errors.JOSEError ? messageOf(error) : 'it cannot be verified';
}

export class IdentityProvider {
  private readonly seen = new LRUCache<string, { readonly token: string; readonly identity: Identity }>({
    max: MOST_SEEN,
  });
  private keys: Promise<ReturnType<typeof createRemoteJWKSet>> | undefined = undefined;
  private failure: { readonly error: RulewellError; readonly at: number } | undefined = undefined;
  private loadedAt = Date.now();

  constructor(private readonly settings: OidcSettings) {}

  private readonly fetchJson = async (url: string): Promise<unknown> => {
    if (this.failure && Date.now() - this.failure.at < COOLDOWN_MS) throw this.failure.error;
    try {
      const response = await fetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS), redirect: 'error' });
      if (!response.ok) throw new Error(`${url} gave ${response.status}`);
      return await response.json();
    } catch (cause) {
      return this.fail('cannot be reached', cause);
    }
  };

  private fail(how: string, cause?: unknown): never {
    const error = new RulewellError(
      'unavailable',
      `the identity provider ${how}, so this JWT cannot be checked`,
      {},
      { cause },
    );
    this.failure = { error, at: Date.now() };
    throw error;
  }

  private async discover(): Promise<ReturnType<typeof createRemoteJWKSet>> {
    const { issuer } = this.settings;
    const found = await this.fetchJson(`${issuer.replace(/\/$/, '')}/.well-known/openid-configuration`);
    const { issuer: named, jwks_uri: url } = isObject(found) ? found : { issuer: undefined, jwks_uri: undefined };
    if (named !== issuer) this.fail(`calls itself ${quote(String(named))}, which is not RULEWELL_OIDC_ISSUER`);
    if (typeof url !== 'string' || !URL.canParse(url) || (issuer.startsWith('https:') && !url.startsWith('https:')))
      this.fail('names no safe address for its keys');
    // Keys never grow stale by themselves, so that those which are known outlive the provider.
    return createRemoteJWKSet(new URL(url), {
      cacheMaxAge: Number.POSITIVE_INFINITY,
      cooldownDuration: COOLDOWN_MS,
      [customFetch]: async (address) => Response.json(await this.fetchJson(address)),
    });
  }

  private keySet(): Promise<ReturnType<typeof createRemoteJWKSet>> {
    this.keys ??= this.discover().catch((error) => {
      this.keys = undefined;
      throw error;
    });
    return this.keys;
  }

  /** Called often. A failure leaves the keys as they were. */
  async maintain(): Promise<void> {
    if (Date.now() - this.loadedAt < RELOAD_MS) return;
    this.loadedAt = Date.now();
    await (await this.keySet()).reload();
    this.seen.clear();
  }

  known(token: string): Identity | undefined {
    const found = this.seen.get(token.slice(-FILED_BY));
    return found?.token === token ? found.identity : undefined;
  }

  async find(token: string): Promise<Identity> {
    const { issuer, audience } = this.settings;
    const options = { issuer, audience, algorithms: ALGORITHMS, requiredClaims: ['exp'], clockTolerance: SKEW_SECONDS };
    try {
      const { payload } = await jwtVerify(
        token,
        async (header: JWSHeaderParameters) => (await this.keySet())(header),
        options,
      );
      const identity = identityOf(payload, this.settings);
      this.seen.set(token.slice(-FILED_BY), { token, identity });
      return identity;
    } catch (error) {
      if (hasCode(error, 'unavailable', 'unauthorized')) throw error;
      throw refused(whyRefused(error, this.settings));
    }
  }
}
