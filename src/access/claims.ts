// From the claims of a JWT that has been verified to a caller.
import type { JWTPayload } from 'jose';
import { RulewellError } from '../common/errors.js';
import { describeJson, isObject } from '../common/json.js';
import { quote } from '../common/names.js';
import { RIGHTS, type Right } from '../wire/access.js';
import type { Identity } from './identity.js';
import { callerFault, patternFault, rulesetsOf, tenantFault } from './names.js';

export interface ClaimSettings {
  readonly tenantClaim: string | undefined;
  readonly rightsClaim: string | undefined;
  readonly rulesetsClaim: string | undefined;
  readonly rate: number | undefined;
}

const LONGEST_NAME = 200;
const SCOPE_CLAIMS = ['scope', 'scp'];

export const refused = (why: string): RulewellError => new RulewellError('unauthorized', `the JWT is refused: ${why}`);

export const spelledInJwt = (right: Right): string => `rulewell:${right}`;

function refuseFault(claim: string, fault: string | undefined): void {
  if (fault !== undefined) throw refused(`in its claim ${quote(claim)}, ${fault}`);
}

/** A dot leads into an object, unless it is part of a key, as in a claim that is named by a URL. The longest key wins. */
function claimAt(claims: unknown, path: string): unknown {
  if (!isObject(claims)) return undefined;
  if (Object.hasOwn(claims, path)) return claims[path];
  for (let dot = path.lastIndexOf('.'); dot > 0; dot = path.lastIndexOf('.', dot - 1)) {
    const key = path.slice(0, dot);
    if (Object.hasOwn(claims, key)) return claimAt(claims[key], path.slice(dot + 1));
  }
  return undefined;
}

function listAt(claims: JWTPayload, path: string): string[] {
  const claim = claimAt(claims, path) ?? [];
  if (typeof claim === 'string') return claim.split(' ').filter(Boolean);
  if (Array.isArray(claim) && claim.every((item) => typeof item === 'string')) return claim;
  throw refused(`its claim ${quote(path)} must be a list of names, or names with spaces between`);
}

function tenantAt(claims: JWTPayload, path: string): string {
  const tenant = claimAt(claims, path);
  if (tenant === undefined)
    throw refused(`it has no claim ${quote(path)}, which RULEWELL_OIDC_TENANT_CLAIM says must name its tenant`);
  if (typeof tenant !== 'string' || tenant === '' || tenant.length > LONGEST_NAME)
    throw refused(
      `its claim ${quote(path)} must name one tenant, in text of 1 to ${LONGEST_NAME} characters, not ${describeJson(tenant)}`,
    );
  refuseFault(path, tenantFault(tenant));
  return tenant;
}

function rulesetsAt(claims: JWTPayload, path: string): string[] | undefined {
  const patterns = listAt(claims, path);
  for (const pattern of patterns) refuseFault(path, patternFault(pattern));
  return rulesetsOf(patterns);
}

/** A claim that is named in the settings and missing from the token must not fall back to more. */
export function identityOf(claims: JWTPayload, settings: ClaimSettings): Identity {
  const { tenantClaim, rightsClaim, rulesetsClaim, rate } = settings;
  const name = claims.sub ?? claims.client_id ?? claims.azp;
  if (typeof name !== 'string' || name === '' || name.length > LONGEST_NAME)
    throw refused('it needs a "sub" that names the caller');
  const taken = callerFault(name);
  if (taken !== undefined) throw refused(`its name ${taken}`);
  const tenant = tenantClaim === undefined ? '' : tenantAt(claims, tenantClaim);
  const rightsClaims = rightsClaim === undefined ? SCOPE_CLAIMS : [rightsClaim];
  const granted = rightsClaims.flatMap((path) => listAt(claims, path));
  return {
    key: JSON.stringify([tenant, name]),
    name,
    tenant,
    can: RIGHTS.filter((right) => granted.includes(spelledInJwt(right))),
    rulesets: rulesetsClaim === undefined ? undefined : rulesetsAt(claims, rulesetsClaim),
    rate,
    expiresAt: (claims.exp ?? 0) * 1000,
    rightsClaims,
  };
}
