// `rulewell token`: makes, lists and revokes tokens on a running service.
import { errorFor, RulewellApiError } from '../client/errors.js';
import { quote } from '../common/names.js';
import type { CallerReply, TokenQuery, TokenRequest } from '../wire/access.js';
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

const FLAG_BY_FIELD = new Map([
  ['can', '--can'],
  ['tenant', '--tenant'],
  ['rulesets', '--ruleset'],
  ['rate', '--rate'],
  ['expires_at', '--expires'],
]);

/** The service names a field of the request, where the person typed a flag. */
function throwByFlag(error: unknown): never {
  if (!(error instanceof RulewellApiError)) throw error;
  const { field = '', detail } = error.body;
  const flag = FLAG_BY_FIELD.get(field.replace(/\[\d+\]$/, ''));
  throw flag === undefined
    ? error
    : errorFor(error.status, { ...error.body, detail: detail.replace(quote(field), flag) });
}

function inWords(token: CallerReply & { id: string; expired?: boolean }): string {
  const { id, name, tenant, can, rulesets, rate, expires_at, expired } = token;
  const limits = [
    tenant && `in ${tenant}`,
    rate && `at ${rate} a second`,
    expires_at && `until ${expires_at}`,
    expired && '(expired)',
  ];
  return [`${id} ${name}: ${can.join(', ')} on ${rulesets.join(', ') || 'nothing'}`, ...limits.filter(Boolean)].join(
    ' ',
  );
}

/** The secret alone goes to standard output, for a script to catch. */
export async function create(name: string, options: Making): Promise<void> {
  const { tenant, rate, ruleset: rulesets, expires: expires_at } = options;
  const can = options.can.flatMap((rights) => rights.split(/, */)) as TokenRequest['can'];
  const made = await adminClient(options)
    .createToken({ name, can, tenant, rulesets, rate, expires_at })
    .catch(throwByFlag);
  if (!options.json) process.stderr.write(`${plain(`made ${inWords(made)}`)}\n`);
  print(options, made, () => [made.token]);
}

export async function list(options: Options & TokenQuery): Promise<void> {
  const reply = await adminClient(options).listTokens({ tenant: options.tenant });
  print(options, reply, () => (reply.count === 0 ? ['there are no tokens'] : reply.items.map(inWords)));
}

export async function revoke(id: string, options: Options): Promise<void> {
  print(options, await adminClient(options).revokeToken({ id }), () => [`revoked ${id}`]);
}
