// `rulewell token`: makes, lists and revokes tokens on a running service.
import type { CallerReply, TokenRequest } from '../wire/access.js';
import { type Output, plain, print } from './output.js';
import { adminClient } from './remote.js';

interface Options extends Output {
  readonly url: string;
}

interface Making extends Options, Pick<TokenRequest, 'tenant' | 'rate'> {
  readonly can: string[];
  readonly ruleset?: string[];
  readonly expires?: string;
}

function inWords({ id, name, tenant, can, rulesets, rate, expires_at }: CallerReply & { id: string }): string {
  const limits = [tenant && `in ${tenant}`, rate && `at ${rate} a second`, expires_at && `until ${expires_at}`];
  return [`${id} ${name}: ${can.join(', ')} on ${rulesets.join(', ') || 'nothing'}`, ...limits.filter(Boolean)].join(
    ' ',
  );
}

/** The secret alone goes to standard output, for a script to catch. */
export async function create(name: string, options: Making): Promise<void> {
  const { tenant, rate, ruleset: rulesets, expires: expires_at } = options;
  const can = options.can.flatMap((rights) => rights.split(/, */)) as TokenRequest['can'];
  const made = await adminClient(options).createToken({ name, can, tenant, rulesets, rate, expires_at });
  if (!options.json) process.stderr.write(`${plain(`made ${inWords(made)}`)}\n`);
  print(options, made, () => [made.token]);
}

export async function list(options: Options): Promise<void> {
  const reply = await adminClient(options).listTokens();
  print(options, reply, () => (reply.count === 0 ? ['there are no tokens'] : reply.items.map(inWords)));
}

export async function revoke(id: string, options: Options): Promise<void> {
  print(options, await adminClient(options).revokeToken({ id }), () => [`revoked ${id}`]);
}
