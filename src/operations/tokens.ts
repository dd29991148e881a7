// Making, listing and revoking tokens.
import { excessOf, type Identity } from '../access/identity.js';
import { callerFault, patternFault, rulesetsOf, tenantFault } from '../access/names.js';
import type { StoredToken } from '../access/tokens.js';
import { invalidField, RulewellError } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import type * as wire from '../wire/access.js';
import { listed } from '../wire/shapes.js';
import type { Caller } from './caller.js';
import { momentOf } from './moments.js';
import type { Services } from './services.js';

export function describeCaller({ name, tenant, can, rulesets = ['*'], rate, expiresAt }: Identity): wire.CallerReply {
  const expires_at = expiresAt === undefined ? null : new Date(expiresAt).toISOString();
  return { name, tenant, can: [...can], rulesets: [...rulesets], rate: rate ?? null, expires_at };
}

async function tokensOf({ gate: { tokens } }: Services, own: Identity): Promise<StoredToken[]> {
  await tokens.refresh();
  return [...tokens.byId.values()].filter(({ identity }) => excessOf(identity, own) === undefined);
}

function checkNames({ name, tenant = '', rulesets = [] }: wire.TokenRequest): void {
  const check = (field: string, fault: string | undefined): void => {
    if (fault !== undefined) throw invalidField(field, `${quote(field)} cannot be used: ${fault}`);
  };
  check('name', callerFault(name));
  check('tenant', tenantFault(tenant));
  for (const [index, pattern] of rulesets.entries()) check(`rulesets[${index}]`, patternFault(pattern));
}

function endOf(own: Identity, expires_at: string | undefined): number | undefined {
  const isJwt = own.rightsClaims !== undefined;
  if (expires_at === undefined && !isJwt) return own.expiresAt;
  // A JWT's end is that of one sign-in, and not of its holder's rights, so it is neither a default nor a bound.
  if (expires_at === undefined)
    throw invalidField(
      'expires_at',
      '"expires_at" is required of a maker with a JWT, since the token goes on after its maker has left the identity provider',
    );
  const end = momentOf('expires_at', expires_at);
  if (end <= Date.now())
    throw invalidField('expires_at', `"expires_at" has passed: it means ${new Date(end).toISOString()}`);
  if (!isJwt && end > (own.expiresAt ?? end))
    throw new RulewellError('forbidden', 'a token cannot have a later end than its maker');
  return end;
}

export async function createToken(
  services: Services,
  caller: Caller,
  request: wire.TokenRequest,
): Promise<wire.NewToken> {
  const { gate, limits } = services;
  const own = caller.identity;
  const { name, can, tenant = own.tenant, rate = own.rate } = request;
  if (caller.receipt() !== undefined)
    throw new RulewellError(
      'invalid_request',
      'making a token takes no Idempotency-Key, since its secret is not kept and cannot be sent again; if a reply is lost, find the token in the list and revoke it',
    );
  checkNames(request);
  const expiresAt = endOf(own, request.expires_at);
  const rulesets = request.rulesets ? rulesetsOf(request.rulesets) : own.rulesets;
  const rights = {
    name,
    can: [...new Set(can)],
    tenant,
    rulesets,
    rate,
    expiresAt,
  };
  const identity = { ...rights, key: '' };
  const excess = excessOf(identity, own);
  if (excess) throw new RulewellError('forbidden', `a token cannot have ${excess} than its maker`);
  await gate.tokens.refresh();
  const others = [...gate.tokens.byId.values()].filter((stored) => stored.identity.tenant === tenant);
  if (others.length >= limits.tokens) throw limitExceeded(limits, 'tokens');
  return { ...(await gate.tokens.make({ ...rights, maker: own.name })), ...describeCaller(identity) };
}

export async function listTokens(
  services: Services,
  { identity: own }: Caller,
  { tenant }: wire.TokenQuery,
): Promise<wire.TokenList> {
  if (tenant !== undefined && own.tenant !== '' && tenant !== own.tenant)
    throw new RulewellError('forbidden', 'only an admin of the tenant "" can list the tokens of another tenant');
  const tokens = await tokensOf(services, own);
  return listed(
    tokens
      .filter(({ identity }) => tenant === undefined || identity.tenant === tenant)
      .map(({ row, identity }) => ({
        id: row.id,
        ...describeCaller(identity),
        expired: identity.expiresAt !== undefined && identity.expiresAt <= Date.now(),
        created_at: row.created_at.toISOString(),
        created_by: identity.maker,
      })),
  );
}

export async function revokeToken(services: Services, caller: Caller, id: string): Promise<wire.Revoked> {
  // The id is not repeated, since it may be a whole token that was pasted in its place.
  if (!(await tokensOf(services, caller.identity)).some(({ row }) => row.id === id))
    throw new RulewellError(
      'not_found',
      'you have no token with that id; the list of tokens gives the id of each name',
    );
  await services.gate.tokens.revoke(id);
  return { revoked: true };
}
