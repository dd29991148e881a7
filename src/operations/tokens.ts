// Making, listing and revoking tokens.
import { ADMIN_CALLER, API_CALLER, excessOf, type Identity } from '../access/identity.js';
import type { StoredToken } from '../access/tokens.js';
import { invalidField, RulewellError } from '../common/errors.js';
import { limitExceeded } from '../common/limits.js';
import { quote } from '../common/names.js';
import { normalPath } from '../ruleset/files/jail.js';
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

export async function createToken(
  services: Services,
  { identity: own }: Caller,
  request: wire.TokenRequest,
): Promise<wire.NewToken> {
  const { gate, limits } = services;
  const { name, can, tenant = own.tenant, rate = own.rate, expires_at } = request;
  if ([API_CALLER, ADMIN_CALLER].some((caller) => caller.name === name))
    throw invalidField('name', `${quote(name)} is what the logs call a token from the settings`);
  // A JWT's end is that of one sign-in, and not of its holder's rights.
  const latest = gate.tokens.byId.has(own.key) ? own.expiresAt : undefined;
  const expiresAt = expires_at === undefined ? latest : momentOf('expires_at', expires_at);
  if (expiresAt !== undefined && expiresAt <= Date.now()) throw invalidField('expires_at', '"expires_at" has passed');
  const rulesets = request.rulesets?.map(normalPath) ?? own.rulesets;
  const rights = {
    name,
    can: [...new Set(can)],
    tenant,
    rulesets: rulesets?.includes('*') ? undefined : rulesets,
    rate,
    expiresAt,
  };
  const identity = { ...rights, key: '' };
  const excess =
    excessOf(identity, own) ?? (latest !== undefined && (expiresAt ?? 0) > latest ? 'a later end' : undefined);
  if (excess) throw new RulewellError('forbidden', `a token cannot have ${excess} than its maker`);
  await gate.tokens.refresh();
  const others = [...gate.tokens.byId.values()].filter((stored) => stored.identity.tenant === tenant);
  if (others.length >= limits.tokens) throw limitExceeded(limits, 'tokens');
  return { ...(await gate.tokens.make({ ...rights, maker: own.name })), ...describeCaller(identity) };
}

export async function listTokens(services: Services, caller: Caller): Promise<wire.TokenList> {
  return listed(
    (await tokensOf(services, caller.identity)).map(({ row, identity }) => ({
      id: row.id,
      ...describeCaller(identity),
      created_at: row.created_at.toISOString(),
      created_by: identity.maker,
    })),
  );
}

export async function revokeToken(services: Services, caller: Caller, id: string): Promise<wire.Revoked> {
  // The id is not repeated, since it may be a whole token that was pasted in its place.
  if (!(await tokensOf(services, caller.identity)).some(({ row }) => row.id === id))
    throw new RulewellError('not_found', 'you have no token with that id');
  await services.gate.tokens.revoke(id);
  return { revoked: true };
}
