// Reading the decision log, comparing a candidate with it, and the key that verifies decisions.

import { covers, outOfReach } from '../access/identity.js';
import { compare } from '../audit/comparison.js';
import { invalidField, RulewellError } from '../common/errors.js';
import { splitName } from '../registry/registry.js';
import { contentsOf } from '../ruleset/files/uploaded.js';
import { readDecisions } from '../store/decisions.js';
import type * as wire from '../wire/publishing.js';
import type { Caller } from './caller.js';
import { momentOf } from './moments.js';
import type { Services } from './services.js';

const USUAL_PAGE = 100;
const USUAL_EXAMPLES = 20;

function periodOf(request: Pick<wire.DecisionQuery, 'since' | 'until'>): {
  since: number | undefined;
  until: number | undefined;
} {
  const [since, until] = (['since', 'until'] as const).map((key) =>
    request[key] === undefined ? undefined : momentOf(key, request[key]) / 1000,
  );
  return { since, until };
}

/** So that a reading has every decision that has been answered. */
async function flushLog({ decisionLog, workers }: Services): Promise<void> {
  if (decisionLog) await (workers ? workers.flushLogs() : decisionLog.flush());
}

/** As JSON text. An entry's request and reply are stored as that, and may be too large to parse here. */
export async function listDecisions(
  services: Services,
  { identity }: Caller,
  query: wire.DecisionQuery,
): Promise<string> {
  const { database, registry } = services;
  const { tenant, rulesets } = identity;
  if (query.ruleset !== undefined && !covers(identity, query.ruleset)) throw outOfReach(query.ruleset);
  const filter = { ...query, ...periodOf(query), beforeId: query.cursor, tenant, rulesets };
  await flushLog(services);
  const rows = await readDecisions(database, filter, Number(query.limit ?? USUAL_PAGE));
  const last = rows.at(-1)?.id;
  const hasMore = last !== undefined && (await readDecisions(database, { ...filter, beforeId: last }, 1)).length > 0;
  const reached = await Promise.all(rows.map(({ ruleset }) => registry.reaches(identity, ruleset)));
  const items = rows
    .filter((_, index) => reached[index])
    .map(({ id, clock, ruleset, version, session_id, caller, request, reply }) => {
      const decided_at = new Date(Math.round(clock * 1000)).toISOString();
      const head = JSON.stringify({ id, decided_at, ruleset, version, session_id, caller }).slice(0, -1);
      return `${head},"request":${request},"reply":${reply}}`;
    });
  return `{"items":[${items.join()}],"count":${items.length},"next_cursor":${JSON.stringify(hasMore ? last : null)}}`;
}

export async function compareVersions(
  services: Services,
  caller: Caller,
  request: wire.CompareRequest,
): Promise<wire.Comparison> {
  const { registry, tasks, database } = services;
  const { ruleset, files, against, examples = USUAL_EXAMPLES } = request;
  const abandoned = caller.abandoned();
  if ((files === undefined) === (against === undefined))
    throw invalidField('files', 'give either "files" or "against"');
  const current = await registry.get(caller.identity, ruleset);
  const [name, version] = splitName(ruleset);
  const isVersion = /^[0-9a-f]{32}$/.test(against ?? '');
  const candidate = files
    ? { entry: '', files: contentsOf(files) }
    : await registry.get(caller.identity, isVersion ? `${name}@${against}` : (against ?? ''));
  await flushLog(services);
  const filter = { tenant: caller.identity.tenant, ruleset: name, version, ...periodOf(request) };
  return compare(database, tasks, { current, candidate, filter, mostExamples: examples, abandoned });
}

export async function publicKey({ signer }: Services, _caller: Caller): Promise<wire.PublicKey> {
  if (signer) return signer.publicKey();
  throw new RulewellError('not_found', 'no decision is signed, since RULEWELL_SIGNING_KEY is not set');
}
