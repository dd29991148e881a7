// Reading the decision log, comparing a candidate with it, and the key that verifies decisions.
import { compare } from '../audit/comparison.js';
import { invalidField, RulewellError } from '../common/errors.js';
import { ordinal } from '../expression/feel/runtime/calendar.js';
import { parseDateTime } from '../expression/feel/runtime/temporal.js';
import { splitName } from '../registry/registry.js';
import { contentsOf } from '../ruleset/files/uploaded.js';
import { readDecisions } from '../store/decisions.js';
import type * as wire from '../wire/publishing.js';
import type { Caller } from './caller.js';
import type { Services } from './services.js';

/** In a query, a plus sign that was not encoded arrives as a space. */
const OFFSET_WITH_SPACE = /(?<=[T ]\d\d:[\d:.]+) (?=\d\d(:?\d\d)?$)/;
const USUAL_PAGE = 100;
const USUAL_EXAMPLES = 20;

function periodOf(request: Pick<wire.DecisionQuery, 'since' | 'until'>): {
  since: number | undefined;
  until: number | undefined;
} {
  const [since, until] = (['since', 'until'] as const).map((key) => {
    const moment = request[key] === undefined ? undefined : parseDateTime(request[key].replace(OFFSET_WITH_SPACE, '+'));
    if (request[key] !== undefined && !moment)
      throw invalidField(key, `"${key}" must be a date, or a date and time, in ISO 8601`);
    return moment && ordinal(moment) / 1000;
  });
  return { since, until };
}

/** As JSON text. An entry's request and reply are stored as that, and may be too large to parse here. */
export async function listDecisions(
  { database, decisionLog }: Services,
  _caller: Caller,
  query: wire.DecisionQuery,
): Promise<string> {
  const filter = { ...query, ...periodOf(query), beforeId: query.cursor };
  await decisionLog?.flush();
  const rows = await readDecisions(database, filter, Number(query.limit ?? USUAL_PAGE));
  const last = rows.at(-1)?.id;
  const hasMore = last !== undefined && (await readDecisions(database, { ...filter, beforeId: last }, 1)).length > 0;
  const items = rows.map(({ id, clock, ruleset, version, session_id, request, reply }) => {
    const decided_at = new Date(Math.round(clock * 1000)).toISOString();
    const head = JSON.stringify({ id, decided_at, ruleset, version, session_id }).slice(0, -1);
    return `${head},"request":${request},"reply":${reply}}`;
  });
  return `{"items":[${items.join()}],"count":${items.length},"next_cursor":${JSON.stringify(hasMore ? last : null)}}`;
}

export async function compareVersions(
  { registry, tasks, database, decisionLog }: Services,
  caller: Caller,
  request: wire.CompareRequest,
): Promise<wire.Comparison> {
  const { ruleset, files, against, examples = USUAL_EXAMPLES } = request;
  const abandoned = caller.abandoned();
  if ((files === undefined) === (against === undefined))
    throw invalidField('files', 'give either "files" or "against"');
  const current = await registry.get(ruleset);
  const [name, version] = splitName(ruleset);
  const isVersion = /^[0-9a-f]{32}$/.test(against ?? '');
  const candidate = files
    ? { entry: '', files: contentsOf(files) }
    : await registry.get(isVersion ? `${name}@${against}` : (against ?? ''));
  await decisionLog?.flush();
  const filter = { ruleset: name, version, ...periodOf(request) };
  return compare(database, tasks, { current, candidate, filter, mostExamples: examples, abandoned });
}

export async function publicKey({ signer }: Services, _caller: Caller): Promise<wire.PublicKey> {
  if (signer) return signer.publicKey();
  throw new RulewellError('not_found', 'no decision is signed, since RULEWELL_SIGNING_KEY is not set');
}
