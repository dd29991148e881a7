// `rulewell/client`: the API as typed calls. It needs only fetch.

import { STATUS_BY_CODE } from '../common/errors.js';
import type * as access from '../wire/access.js';
import type * as analysis from '../wire/analysis.js';
import type * as authoring from '../wire/authoring.js';
import type * as editing from '../wire/editing.js';
import type { BatchReply, BatchRequest, Decision, EvaluateRequest } from '../wire/evaluate.js';
import type * as memory from '../wire/memory.js';
import type * as publishing from '../wire/publishing.js';
import type * as rulesets from '../wire/rulesets.js';
import type { Simulated, SimulateRequest } from '../wire/simulate.js';
import { errorFor } from './errors.js';
import { type Call, type CallOptions, type ClientOptions, send } from './transport.js';

export type { Decision, EvaluateRequest } from '../wire/evaluate.js';
export { AccessError, InvalidRequestError, RateLimitedError, RulewellApiError, UnavailableError } from './errors.js';
export type { CallOptions, ClientOptions } from './transport.js';

type Method<Request, Reply> = (request: Request, options?: CallOptions) => Promise<Reply>;
type OfItem<Request = unknown> = { id: string } & Request;
type OfRuleset = { ruleset: string };

const WRITE = { isWrite: true };
const SLOW = { isSlow: true };
const ASKS_MODEL = { isSlow: true, isOnce: true, asksModel: true };
const POLL_MS = 1000;

export class RulewellClient {
  readonly #options: ClientOptions;

  constructor(options: ClientOptions) {
    this.#options = options;
  }

  #sending<Request extends object, Reply>(route: string, traits: Call = {}): Method<Request, Reply> {
    return (request, options) =>
      send(this.#options, route, {
        ...options,
        ...traits,
        ...(route.startsWith('GET') ? { query: request } : { body: request }),
      });
  }

  #inSession<Reply>(route: string, traits: Call = {}): Method<string, Reply> {
    return (sessionId, options) => send(this.#options, route, { ...options, ...traits, sessionId });
  }

  #onItem<Request, Reply>(route: string, traits: Call = {}): Method<OfItem<Request>, Reply> {
    return ({ id, ...body }, options) =>
      send(this.#options, route.replace(':id', encodeURIComponent(id)), {
        ...options,
        ...traits,
        ...(!/^(GET|DELETE)/.test(route) && { body }),
      });
  }

  readonly evaluate = this.#sending<EvaluateRequest, Decision>('POST /v1/evaluate', WRITE);
  readonly evaluateBatch = this.#sending<BatchRequest, BatchReply>('POST /v1/evaluate/batch', SLOW);

  readonly assertFact = this.#sending<memory.AssertRequest, memory.AssertReply>('POST /v1/facts', WRITE);
  readonly query = this.#sending<memory.FilterRequest, memory.QueryReply>('POST /v1/query');
  readonly retract = this.#sending<memory.FilterRequest, memory.RetractReply>('DELETE /v1/facts', WRITE);
  readonly getSession = this.#inSession<memory.SessionReply>('GET /v1/session');
  readonly deleteSession = this.#inSession<memory.DeleteReply>('DELETE /v1/session', WRITE);
  readonly listTemplates = this.#inSession<memory.Definitions>('GET /v1/templates');
  readonly listRules = this.#inSession<memory.Definitions>('GET /v1/rules');
  readonly listModules = this.#inSession<memory.Definitions>('GET /v1/modules');

  readonly listRulesets = (options?: CallOptions): Promise<rulesets.RulesetList> =>
    send(this.#options, 'GET /v1/rulesets', { ...options, ...SLOW });
  readonly schema = this.#sending<OfRuleset, rulesets.SchemaReply>('GET /v1/schema');
  readonly expression = this.#sending<rulesets.ExpressionRequest, rulesets.ExpressionReply>('POST /v1/expression');
  readonly compile = this.#sending<rulesets.CompileRequest, rulesets.CompileReply>('POST /v1/compile');
  readonly explain = this.#sending<analysis.ExplainQuery, analysis.Explanation>('GET /v1/explain', SLOW);
  readonly check = this.#sending<analysis.RulesetOrFiles, analysis.CheckReply>('POST /v1/check', SLOW);
  readonly test = this.#sending<analysis.RulesetOrFiles, analysis.TestReply>('POST /v1/test', SLOW);
  readonly diagnose = this.#sending<analysis.DiagnoseRequest, analysis.Diagnosis>('POST /v1/diagnose', SLOW);
  readonly complete = this.#sending<analysis.CompleteRequest, analysis.Completions>('POST /v1/complete', SLOW);
  readonly simulate = this.#sending<SimulateRequest, Simulated>('POST /v1/simulate', SLOW);
  readonly publicKey = (options?: CallOptions): Promise<publishing.PublicKey> =>
    send(this.#options, 'GET /v1/public-key', { ...options });

  readonly getFiles = this.#sending<OfRuleset, editing.FilesReply>('GET /v1/files', SLOW);
  readonly outline = this.#sending<editing.OutlineRequest, editing.Outline>('POST /v1/outline', SLOW);
  readonly tryFiles = this.#sending<editing.TryRequest, Decision>('POST /v1/try', SLOW);

  readonly publish = this.#sending<publishing.PublishRequest, publishing.PublishReply>('POST /v1/rulesets', {
    ...WRITE,
    ...SLOW,
  });
  readonly activate = this.#sending<publishing.ActivateRequest, publishing.VersionReply>(
    'POST /v1/rulesets/activate',
    WRITE,
  );
  readonly archive = this.#sending<publishing.VersionRequest, publishing.VersionReply>(
    'POST /v1/rulesets/archive',
    WRITE,
  );
  readonly listVersions = this.#sending<OfRuleset, publishing.VersionList>('GET /v1/rulesets/versions');
  readonly reload = this.#sending<publishing.ReloadRequest, publishing.ReloadReply>('POST /v1/rules/reload', SLOW);
  readonly listDecisions = this.#sending<publishing.DecisionQuery, publishing.DecisionPage>('GET /v1/decisions');
  readonly compare = this.#sending<publishing.CompareRequest, publishing.Comparison>('POST /v1/compare', SLOW);

  readonly getCaller = (options?: CallOptions): Promise<access.CallerReply> =>
    send(this.#options, 'GET /v1/caller', { ...options });
  readonly createToken = this.#sending<access.TokenRequest, access.NewToken>('POST /v1/tokens', { isOnce: true });
  readonly listTokens = (query: access.TokenQuery = {}, options?: CallOptions): Promise<access.TokenList> =>
    send(this.#options, 'GET /v1/tokens', { ...options, query });
  readonly revokeToken = this.#onItem<unknown, access.Revoked>('DELETE /v1/tokens/:id');

  readonly discoverSections = this.#sending<authoring.SectionsRequest, authoring.Sections>(
    'POST /v1/sections',
    ASKS_MODEL,
  );
  readonly validateSections = this.#sending<authoring.SectionsCheckRequest, authoring.SectionsCheck>(
    'POST /v1/sections/validate',
  );
  readonly addGuidance = this.#sending<authoring.GuidanceRequest, authoring.Guidance>('POST /v1/guidance', WRITE);
  readonly listGuidance = this.#sending<authoring.GuidanceQuery, authoring.GuidanceList>('GET /v1/guidance');
  readonly createProject = this.#sending<authoring.ProjectRequest, authoring.Project>('POST /v1/projects', WRITE);
  readonly listProjects = (options?: CallOptions): Promise<authoring.ProjectList> =>
    send(this.#options, 'GET /v1/projects', { ...options });
  readonly getProject = this.#onItem<unknown, authoring.Project>('GET /v1/projects/:id');
  readonly changeProject = this.#onItem<authoring.ProjectChange, authoring.Project>('PATCH /v1/projects/:id');
  readonly archiveProject = this.#onItem<unknown, authoring.Project>('POST /v1/projects/:id/archive');
  readonly discoverFields = this.#onItem<authoring.FeedbackRequest, authoring.Discovery>(
    'POST /v1/projects/:id/fields',
    ASKS_MODEL,
  );
  readonly validateFields = this.#onItem<authoring.FieldsCheckRequest, authoring.FieldsCheck>(
    'POST /v1/projects/:id/fields/validate',
  );
  readonly putDraft = this.#onItem<authoring.DraftRequest, authoring.Report>('PUT /v1/projects/:id/draft', SLOW);
  readonly publishProject = this.#onItem<authoring.ProjectPublishRequest, publishing.PublishReply>(
    'POST /v1/projects/:id/publish',
    { ...WRITE, ...SLOW },
  );
  /** Returns at once. `getProject` shows how it goes. */
  readonly startGenerating = this.#onItem<authoring.FeedbackRequest, authoring.Progress>(
    'POST /v1/projects/:id/generate',
    ASKS_MODEL,
  );

  /** Waits by asking, since drafting can outlast any one request. */
  readonly generate: Method<OfItem<authoring.FeedbackRequest>, authoring.Generated> = async (request, options) => {
    const started = await this.startGenerating(request, options);
    for (;;) {
      const { runs, drafts } = await this.getProject({ id: request.id }, options);
      const { state, draft, round, usage, error } = runs.find(({ id }) => id === started.id) ?? started;
      const report = drafts.find(({ number }) => number === draft)?.report;
      if (state === 'done' && report) return { ...report, rounds: round, usage };
      const failure = error ?? { error: 'unavailable', detail: 'the service stopped while it was drafting' };
      if (state === 'failed' || state === 'interrupted') throw errorFor(STATUS_BY_CODE[failure.error], failure);
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    }
  };
}
