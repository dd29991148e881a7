// What routes work with.

import type { Limits } from '../common/limits.js';
import type { Catalog } from '../ruleset/catalog.js';
import type { TaskPool } from '../ruleset/tasks/pool.js';
import type { Sessions } from '../session/sessions.js';
import type { Database } from '../store/database.js';

export interface Services {
  readonly catalog: Catalog;
  readonly database: Database;
  readonly sessions: Sessions;
  readonly tasks: TaskPool;
  /** Apart, so that long simulations do not hold up a check. */
  readonly simulations: TaskPool;
  readonly limits: Limits;
  readonly tokens: readonly string[];
  readonly adminTokens: readonly string[];
}
