// The routes that need no token.
import { createHash } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { RulewellError } from '../../common/errors.js';
import { VERSION } from '../../common/version.js';
import type { Services } from '../../operations/services.js';
import { Health, Status } from '../../wire/operations.js';
import { addRoute } from '../route.js';

const open = { tag: 'Operations', isOpen: true };

export function healthRoutes(scope: FastifyInstance, { database, registry }: Services): void {
  const startedAt = Date.now();
  // Anyone may ask, so all who ask at once share one query.
  let probe: Promise<boolean> | undefined;

  addRoute(scope, {
    ...open,
    call: 'GET /health',
    name: 'health',
    summary: 'Whether the process lives',
    reply: Health,
    handle: () => ({ status: 'ok' }),
  });

  addRoute(scope, {
    ...open,
    call: 'GET /ready',
    name: 'ready',
    summary: 'Whether the database answers',
    reply: Health,
    async handle() {
      probe ??= database.check().finally(() => {
        probe = undefined;
      });
      if (await probe) return { status: 'ok' };
      throw new RulewellError('unavailable', 'the database is not available');
    },
  });

  addRoute(scope, {
    ...open,
    call: 'GET /v1/status',
    name: 'status',
    summary: 'What is running',
    reply: Status,
    handle() {
      const entries = registry.catalog.loaded();
      const versions = [
        ...new Set([
          ...entries.map(({ serving }) => serving?.version),
          ...[...registry.published.byName.values()].map(({ active }) => active),
        ]),
      ]
        .filter(Boolean)
        .sort();
      return {
        version: VERSION,
        loaded_at: new Date(
          Math.max(startedAt, ...entries.map(({ loadedAt }) => loadedAt?.getTime() ?? 0)),
        ).toISOString(),
        ruleset_hash:
          versions.length === 0 ? null : `sha256:${createHash('sha256').update(versions.join()).digest('hex')}`,
      };
    },
  });
}
