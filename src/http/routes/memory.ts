// The routes on a session's working memory.

import type { FastifyInstance, FastifyRequest } from 'fastify';
import Type from 'typebox';
import { withOtherFaults } from '../../common/faults.js';
import type { JsonObject } from '../../common/json.js';
import type { Program } from '../../rules/program.js';
import { dataOf } from '../../rules/template.js';
import { startRun } from '../../ruleset/decide.js';
import { checksOfFact } from '../../ruleset/faults.js';
import { Answers } from '../../ruleset/state.js';
import type { LiveSession } from '../../session/live.js';
import { assertIn, retractIn, selectIn } from '../../session/operations.js';
import type { Operation } from '../../session/sessions.js';
import * as wire from '../../wire/memory.js';
import { listed } from '../../wire/shapes.js';
import { serialise } from '../body.js';
import type { Services } from '../context.js';
import { addRoute, receiptOf } from '../route.js';
import { sessionIdOf } from '../texts.js';

const tag = 'Working memory';

const DEFINITIONS: Record<string, (program: Program) => readonly JsonObject[]> = {
  Templates: (program) => [...program.templates.values()].map((template) => template.listing),
  Rules: (program) => [...program.rules.values()].map((rule) => rule.listing),
  Modules: (program) => program.moduleListings,
};

export function memoryRoutes(scope: FastifyInstance, { sessions, limits }: Services): void {
  const inSession = (
    request: FastifyRequest,
    operation: Omit<Operation, 'perform'>,
    answer: (session: LiveSession) => object,
  ): Promise<string> =>
    sessions.run({
      ...operation,
      perform(session) {
        request.rulesetName = session.name;
        return { reply: serialise(answer(session), limits) };
      },
    });

  addRoute(scope, {
    call: 'POST /v1/facts',
    name: 'assertFact',
    tag,
    summary: 'Add a fact; the rules that it matches fire at the next evaluation',
    body: wire.AssertRequest,
    headers: wire.WriteHeaders,
    reply: wire.AssertReply,
    handle: (request) =>
      inSession(request, { id: request.body.session_id, receipt: receiptOf(request) }, (session): wire.AssertReply => {
        const run = startRun(limits);
        const { program } = session.ruleset;
        try {
          assertIn(run, session, request.body);
        } catch (error) {
          throw withOtherFaults(
            error,
            program.kind === 'rules' ? checksOfFact(run, program.templates, request.body) : [],
          );
        }
        return { success: true, warnings: run.warnings };
      }),
  });

  addRoute(scope, {
    call: 'POST /v1/query',
    name: 'query',
    tag,
    summary: 'Read facts',
    body: wire.FilterRequest,
    reply: wire.QueryReply,
    handle: (request) =>
      inSession(request, { id: request.body.session_id }, (session): wire.QueryReply => {
        const run = startRun(limits);
        return { facts: selectIn(run, session, request.body).map(dataOf), warnings: run.warnings };
      }),
  });

  addRoute(scope, {
    call: 'DELETE /v1/facts',
    name: 'retract',
    tag,
    summary: 'Remove facts',
    body: wire.FilterRequest,
    headers: wire.WriteHeaders,
    reply: wire.RetractReply,
    handle: (request) =>
      inSession(request, { id: request.body.session_id, receipt: receiptOf(request) }, (session): wire.RetractReply => {
        const run = startRun(limits);
        return { retracted_count: retractIn(run, session, request.body), warnings: run.warnings };
      }),
  });

  for (const [kind, definitionsOf] of Object.entries(DEFINITIONS)) {
    addRoute(scope, {
      call: `GET /v1/${kind.toLowerCase()}`,
      name: `list${kind}`,
      tag,
      summary: `List a session's ${kind.toLowerCase()}`,
      headers: wire.SessionHeaders,
      reply: wire.Definitions,
      handle: (request) =>
        inSession(request, { id: sessionIdOf(request) }, ({ ruleset }) =>
          listed(ruleset.program.kind === 'rules' ? [...definitionsOf(ruleset.program)] : []),
        ),
    });
  }

  addRoute(scope, {
    call: 'GET /v1/session',
    name: 'getSession',
    tag,
    summary: 'Look into a session',
    headers: wire.SessionHeaders,
    reply: wire.SessionReply,
    async handle(request) {
      const id = sessionIdOf(request);
      const expiry = await sessions.expiryOf(id);
      return inSession(
        request,
        { id, isDryRun: true },
        ({ name, ruleset, state }): wire.SessionReply => ({
          session_id: id,
          ruleset: name,
          ruleset_version: ruleset.version,
          facts:
            state instanceof Answers
              ? []
              : state.allFacts().map((fact) => ({ template: fact.template.name, data: dataOf(fact) })),
          inputs: state instanceof Answers ? state.inputs : {},
          expires_at: expiry?.toISOString() ?? null,
        }),
      );
    },
  });

  addRoute(scope, {
    call: 'DELETE /v1/session',
    name: 'deleteSession',
    tag,
    summary: 'End a session',
    headers: Type.Object({ ...wire.SessionHeaders.properties, ...wire.WriteHeaders.properties }),
    reply: wire.DeleteReply,
    handle: (request) =>
      sessions.delete(sessionIdOf(request), receiptOf(request), serialise({ deleted: true }, limits)),
  });
}
