// Drafting a ruleset from a policy document.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import * as drafting from '../../operations/drafting.js';
import * as projects from '../../operations/projects.js';
import type { Services } from '../../operations/services.js';
import * as wire from '../../wire/authoring.js';
import { WriteHeaders } from '../../wire/memory.js';
import { PublishReply } from '../../wire/publishing.js';
import { addRoute, HttpCaller, idOf } from '../route.js';

const tag = 'Authoring';
const onProject = { tag, params: wire.ProjectPath };

// It has passed the route's schema.
const keyOf = ({ headers }: FastifyRequest): string | undefined => headers['x-model-key'] as string | undefined;

function projectRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    tag,
    call: 'POST /v1/projects',
    name: 'createProject',
    summary: 'Begin a project, with its sources and tests',
    headers: WriteHeaders,
    body: wire.ProjectRequest,
    status: 201,
    reply: wire.Project,
    handle: ({ body }, reply) => projects.createProject(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    tag,
    call: 'GET /v1/projects',
    name: 'listProjects',
    summary: 'List the projects',
    reply: wire.ProjectList,
    handle: (_request, reply) => projects.listProjects(services, new HttpCaller(reply)),
  });

  addRoute(scope, {
    ...onProject,
    call: 'GET /v1/projects/:id',
    name: 'getProject',
    summary: 'Read a project, with its drafts and progress',
    reply: wire.Project,
    handle: (request, reply) => projects.getProject(services, new HttpCaller(reply), idOf(request)),
  });

  addRoute(scope, {
    ...onProject,
    call: 'PATCH /v1/projects/:id',
    name: 'changeProject',
    summary: "Change a project's sources, tests or fields",
    body: wire.ProjectChange,
    reply: wire.Project,
    handle: (request, reply) => projects.changeProject(services, new HttpCaller(reply), idOf(request), request.body),
  });

  addRoute(scope, {
    ...onProject,
    call: 'POST /v1/projects/:id/archive',
    name: 'archiveProject',
    summary: 'Keep a project, unlisted',
    reply: wire.Project,
    handle: (request, reply) => projects.archiveProject(services, new HttpCaller(reply), idOf(request)),
  });

  addRoute(scope, {
    ...onProject,
    call: 'PUT /v1/projects/:id/draft',
    name: 'putDraft',
    summary: 'Judge and keep a draft of your own',
    body: wire.DraftRequest,
    reply: wire.Report,
    handle: (request, reply) => projects.putDraft(services, new HttpCaller(reply), idOf(request), request.body),
  });

  addRoute(scope, {
    ...onProject,
    call: 'POST /v1/projects/:id/fields/validate',
    name: 'validateFields',
    summary: 'Compare the last draft or discovery with the fields that you expect',
    body: wire.FieldsCheckRequest,
    reply: wire.FieldsCheck,
    handle: (request, reply) => projects.validateFields(services, new HttpCaller(reply), idOf(request), request.body),
  });

  addRoute(scope, {
    ...onProject,
    call: 'POST /v1/projects/:id/publish',
    name: 'publishProject',
    summary: "Publish the last draft, with the project's tests",
    headers: WriteHeaders,
    body: wire.ProjectPublishRequest,
    status: 201,
    reply: PublishReply,
    handle: (request, reply) => projects.publishProject(services, new HttpCaller(reply), idOf(request), request.body),
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/guidance',
    name: 'addGuidance',
    summary: 'Tell the drafter something, for a project or a domain',
    headers: WriteHeaders,
    body: wire.GuidanceRequest,
    status: 201,
    reply: wire.Guidance,
    handle: ({ body }, reply) => projects.addGuidance(services, new HttpCaller(reply), body),
  });

  addRoute(scope, {
    tag,
    call: 'GET /v1/guidance',
    name: 'listGuidance',
    summary: "List a domain's guidance, or a project's with its domain's",
    query: wire.GuidanceQuery,
    reply: wire.GuidanceList,
    handle: ({ query }, reply) => projects.listGuidance(services, new HttpCaller(reply), query),
  });

  addRoute(scope, {
    tag,
    call: 'POST /v1/sections/validate',
    name: 'validateSections',
    summary: 'Compare two lists of sections',
    body: wire.SectionsCheckRequest,
    reply: wire.SectionsCheck,
    handle: ({ body }) => projects.compareSections(body),
  });
}

function draftingRoutes(scope: FastifyInstance, services: Services): void {
  addRoute(scope, {
    tag,
    call: 'POST /v1/sections',
    name: 'discoverSections',
    summary: 'Ask how to split sources into parts',
    headers: wire.ModelHeaders,
    body: wire.SectionsRequest,
    reply: wire.Sections,
    handle: (request, reply) =>
      drafting.discoverSections(services, new HttpCaller(reply), keyOf(request), request.body),
  });

  addRoute(scope, {
    ...onProject,
    call: 'POST /v1/projects/:id/fields',
    name: 'discoverFields',
    summary: 'Ask which inputs the sources need',
    headers: wire.ModelHeaders,
    body: wire.FeedbackRequest,
    reply: wire.Discovery,
    handle: (request, reply) =>
      drafting.discoverFields(services, new HttpCaller(reply), keyOf(request), idOf(request), request.body),
  });

  addRoute(scope, {
    ...onProject,
    call: 'POST /v1/projects/:id/generate',
    name: 'generate',
    summary: 'Draft, judge and repair',
    headers: wire.GenerateHeaders,
    body: wire.FeedbackRequest,
    reply: wire.Generated,
    accepted: wire.Progress,
    async handle(request, reply) {
      const { progress, done } = await drafting.startGenerating(
        services,
        new HttpCaller(reply),
        keyOf(request),
        idOf(request),
        request.body,
      );
      if (!/\brespond-async\b/i.test(String(request.headers.prefer))) return done;
      reply.code(202).header('preference-applied', 'respond-async');
      return JSON.stringify(progress);
    },
  });
}

export function authoringRoutes(scope: FastifyInstance, services: Services): void {
  // Where every field is optional, so is the body.
  scope.addHook('preValidation', (request, _reply, done) => {
    if (request.method === 'POST') request.body ??= {};
    done();
  });
  projectRoutes(scope, services);
  draftingRoutes(scope, services);
  // A draft takes longer than a shutdown may.
  scope.addHook('preClose', () => services.draftRuns.stop());
}
