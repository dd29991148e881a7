// What operations work with.

import type { Gate } from '../access/gate.js';
import type { Signer } from '../audit/attestation.js';
import type { DecisionLog } from '../audit/decision-log.js';
import type { ProviderSettings } from '../authoring/provider.js';
import type { DraftRuns } from '../authoring/runs.js';
import type { Limits } from '../common/limits.js';
import type { TaskPool } from '../jobs/pool.js';
import type { Registry } from '../registry/registry.js';
import type { Sessions } from '../session/sessions.js';
import type { Database } from '../store/database.js';
import type { Host } from './evaluations.js';
import type { Evaluators } from './evaluators.js';
import type { Workers } from './workers.js';

export interface Services {
  readonly registry: Registry;
  readonly decisionLog: DecisionLog | undefined;
  readonly signer: Signer | undefined;
  readonly database: Database;
  readonly sessions: Sessions;
  readonly tasks: TaskPool;
  /** Apart, so that long simulations do not hold up a check. */
  readonly simulations: TaskPool;
  readonly provider: ProviderSettings;
  readonly draftRuns: DraftRuns;
  readonly limits: Limits;
  /** In milliseconds since 1970. */
  readonly startedAt: number;
  readonly loop: Host;
  readonly evaluators: Evaluators;
  readonly gate: Gate;
  /** Undefined when this process is the whole service. */
  readonly workers: Workers | undefined;
}
