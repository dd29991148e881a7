// The routes that need the admin token.
import type { FastifyInstance } from 'fastify';
import { compare } from '../../audit/compare.js';
import { invalidField } from '../../common/errors.js';
import { ordinal } from '../../expression/feel/runtime/calendar.js';
import { parseDateTime } from '../../expression/feel/runtime/temporal.js';
import type { Services } from '../../operations/services.js';
import { activate, archive, publish, versionsOf } from '../../registry/publishing.js';
import { splitName } from '../../registry/registry.js';
import { contentsOf } from '../../ruleset/files/given.js';
import { failureOf } from '../../ruleset/load.js';
import { readDecisions } from '../../store/decisions.js';
import { WriteHeaders } from '../../wire/memory.js';
import * as wire from '../../wire/publishing.js';
import { RulesetQuery } from '../../wire/rulesets.js';
import { abandonment, addRoute, receiptOf } from '../route.js';
import { eitherForm } from '../texts.js';

const tag = 'Publishing (admin token)';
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

export function publishingRoutes(scope: FastifyInstance, { registry, tasks, limits }: Services): void {
  const write = { tag, headers: WriteHeaders };

  addRoute(scope, {
    ...write,
    call: 'POST /v1/rulesets',
    name: 'publish',
    summary: 'Check, test and publish a version',
    body: wire.PublishRequest,
    status: 201,
    reply: wire.PublishReply,
    handle: (request) => publish(registry, tasks, limits, request.body, receiptOf(request)),
  });

  addRoute(scope, {
    ...write,
    call: 'POST /v1/rulesets/activate',
    name: 'activate',
    summary: 'Make a version live; without one, roll back',
    body: wire.VersionRequest,
    reply: wire.VersionReply,
    handle: (request) => activate(registry, request.body, receiptOf(request)),
  });

  addRoute(scope, {
    ...write,
    call: 'POST /v1/rulesets/archive',
    name: 'archive',
    summary: 'Hide a name, or one version, from new requests',
    body: wire.VersionRequest,
    reply: wire.VersionReply,
    handle: (request) => archive(registry, request.body, receiptOf(request)),
  });

  addRoute(scope, {
    tag,
    call: 'GET /v1/rulesets/versions',
    name: 'listVersions',
    summary: "A published ruleset's versions and history",
    query: RulesetQuery,
    reply: wire.VersionList,
    handle: ({ query }) => versionsOf(registry, query.ruleset),
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/rules/reload',
    name: 'reload',
    summary: 'Read a ruleset from disk now',
    body: wire.ReloadRequest,
    reply: wire.ReloadReply,
    async handle({ body }) {
      const [name] = splitName(body.ruleset_path);
      const before = registry.catalog.loaded().find((entry) => entry.name === name)?.serving;
      const { latest } = await registry.catalog.inspect(name);
      if (latest.ruleset === undefined) throw failureOf(name, latest);
      return { hash_before: before?.version ?? null, hash_after: latest.ruleset.version };
    },
  });
}

export function auditRoutes(scope: FastifyInstance, { registry, tasks, database, decisionLog }: Services): void {
  addRoute(scope, {
    tag,
    call: 'GET /v1/decisions',
    name: 'listDecisions',
    summary: 'Read the decision log',
    query: wire.DecisionQuery,
    reply: wire.DecisionPage,
    async handle({ query }) {
      const session_id = eitherForm('session_id', query.session_id, query.session_id_json);
      const filter = { ...query, session_id, ...periodOf(query), beforeId: query.cursor };
      await decisionLog?.flush();
      const rows = await readDecisions(database, filter, Number(query.limit ?? USUAL_PAGE));
      const last = rows.at(-1)?.id;
      const hasMore =
        last !== undefined && (await readDecisions(database, { ...filter, beforeId: last }, 1)).length > 0;
      const items = rows.map(({ id, clock, ruleset, version, session_id, request, reply }) => {
        const decided_at = new Date(Math.round(clock * 1000)).toISOString();
        return { id, decided_at, ruleset, version, session_id, request: JSON.parse(request), reply: JSON.parse(reply) };
      });
      return { items, count: items.length, next_cursor: hasMore ? last : null };
    },
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/compare',
    name: 'compare',
    summary: 'See what a candidate version would change',
    body: wire.CompareRequest,
    reply: wire.Comparison,
    async handle({ body }, reply) {
      const { ruleset, files, against, examples = USUAL_EXAMPLES } = body;
      const abandoned = abandonment(reply);
      if ((files === undefined) === (against === undefined))
        throw invalidField('files', 'give either "files" or "against"');
      const current = await registry.get(ruleset);
      const [name, version] = splitName(ruleset);
      const isVersion = /^[0-9a-f]{32}$/.test(against ?? '');
      const candidate = files
        ? { entry: '', files: contentsOf(files) }
        : await registry.get(isVersion ? `${name}@${against}` : (against ?? ''));
      await decisionLog?.flush();
      return compare(database, tasks, {
        current,
        candidate,
        filter: { ruleset: name, version, ...periodOf(body) },
        mostExamples: examples,
        abandoned,
      });
    },
  });
}
