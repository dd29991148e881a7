// `rulewell`: evaluate a ruleset in process, or mount the API in a Fastify app of one's own.

import { fileURLToPath } from 'node:url';
import type { FastifyInstance } from 'fastify';
import type { Logger } from 'pino';
import { describeDiagnostic } from './common/diagnostics.js';
import { isObject } from './common/json.js';
import * as local from './operations/local.js';
import { badSetting, readLimits, readSettings } from './service/settings.js';
import { OIDC_FAMILY } from './service/unknown-settings.js';
import { type Decision, Question } from './wire/evaluate.js';
import { validatorOf } from './wire/validate.js';

export { RulewellError } from './common/errors.js';
export type { Decision, Question } from './wire/evaluate.js';

/** Written out, so that the package's types need none of its dependencies'. */
type Environment = Readonly<Record<string, string | undefined>>;

export interface LoadedRuleset {
  readonly version: string;
  /** Of the load, such as a file that is not UTF-8, each with its file and line. */
  readonly warnings: readonly string[];
  /** As `POST /v1/evaluate` without a session. Throws a `RulewellError`. */
  evaluate(question: Question): Decision;
}

const misfitOf = validatorOf({ ...Question, additionalProperties: false });

/** Such a request fits the schema, which would look for each of its other keys. */
function hasOnlyInputs(question: Question): boolean {
  for (const key in question) if (key !== 'inputs') return false;
  return isObject(question?.inputs);
}

/** Reads a folder or file once. `settings` may hold limits and the root, by the names of their environment variables. */
export async function loadRuleset(where: string | URL, settings: Environment = {}): Promise<LoadedRuleset> {
  const path = typeof where === 'string' ? where : fileURLToPath(where);
  // Waiting for Z3 would block the caller's thread.
  const limits = { ...readLimits(settings), proofSteps: 0 };
  const opened = local.opened(await local.load(path, limits, settings.RULEWELL_RULESET_ROOT));
  return {
    version: opened.ruleset.version,
    warnings: opened.diagnostics.map(describeDiagnostic),
    evaluate(question) {
      const misfit = hasOnlyInputs(question) ? undefined : misfitOf(question);
      if (misfit) throw misfit;
      return local.evaluate(opened, question);
    },
  };
}

/** A Fastify plugin. `settings` are by the names of their environment variables, and default to the environment. */
export async function rulewellApi(app: FastifyInstance, options: { readonly settings?: Environment }): Promise<void> {
  // TLS is the host's, and so are any variables that it has for that.
  const settings = readSettings(options.settings ?? process.env, [OIDC_FAMILY]);
  for (const warning of settings.warnings) app.log.warn(warning);
  if (settings.tokens.length + settings.adminTokens.length === 0 && !settings.oidc)
    throw badSetting('RULEWELL_API_TOKEN', 'must be set');
  const [{ startBackend }, { api }] = await Promise.all([import('./service/backend.js'), import('./http/api.js')]);
  const backend = await startBackend(settings, app.log as Logger);
  void backend.failed.then((error) => app.log.error({ err: error }, 'Rulewell cannot use its database'));
  app.addHook('onClose', () => backend.stop());
  await api(app, backend.services);
}
