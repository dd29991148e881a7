// Who may do what. Every route has the name of an operation here, and is admitted by it.
import { spelledInJwt } from '../access/claims.js';
import { API_CALLER, type Identity } from '../access/identity.js';
import { RulewellError } from '../common/errors.js';
import { quote } from '../common/names.js';
import type { Right } from '../wire/access.js';
import type { Services } from './services.js';

/** Any one of the rights will do, and `admin` always does. */
type Need = 'no token' | 'any token' | readonly Right[];

const [DECIDE, READ, PUBLISH, AUDIT, ADMIN] = [['decide'], ['read'], ['publish'], ['audit'], ['admin']] as const;

const NEEDS = {
  health: 'no token',
  ready: 'no token',
  status: 'no token',
  keySet: 'no token',
  publicKey: 'any token',
  getCaller: 'any token',

  evaluate: DECIDE,
  evaluateBatch: DECIDE,
  assertFact: DECIDE,
  query: DECIDE,
  retract: DECIDE,
  listTemplates: DECIDE,
  listRules: DECIDE,
  listModules: DECIDE,
  getSession: DECIDE,
  deleteSession: DECIDE,
  schema: ['decide', 'read'],
  complete: ['decide', 'read'],
  expression: ['decide', 'read'],

  listRulesets: READ,
  explain: READ,
  check: READ,
  compile: READ,
  test: READ,
  diagnose: READ,
  simulate: READ,
  outline: READ,
  tryFiles: READ,

  getFiles: PUBLISH,
  publish: PUBLISH,
  activate: PUBLISH,
  archive: PUBLISH,
  reload: PUBLISH,
  compare: PUBLISH,
  listVersions: ['publish', 'audit'],
  createProject: PUBLISH,
  listProjects: PUBLISH,
  getProject: PUBLISH,
  changeProject: PUBLISH,
  archiveProject: PUBLISH,
  putDraft: PUBLISH,
  generate: PUBLISH,
  publishProject: PUBLISH,
  discoverSections: PUBLISH,
  validateSections: PUBLISH,
  discoverFields: PUBLISH,
  validateFields: PUBLISH,
  addGuidance: PUBLISH,
  listGuidance: PUBLISH,

  listDecisions: AUDIT,
  metrics: AUDIT,

  createToken: ADMIN,
  listTokens: ADMIN,
  revokeToken: ADMIN,
} as const satisfies Record<string, Need>;

export type Operation = keyof typeof NEEDS;

export const needOf = (operation: Operation): Need => NEEDS[operation];

const either = (names: readonly string[]): string => names.map(quote).join(' or ');

function hintFor(identity: Identity, need: readonly Right[], hasAdminToken: boolean): string {
  if (identity === API_CALLER)
    return `; use the admin token${hasAdminToken ? '' : ', but RULEWELL_ADMIN_TOKEN is not set'}`;
  const { can, rightsClaims } = identity;
  if (rightsClaims === undefined) return `, and this token has only ${can.map(quote).join(' and ')}`;
  const lack = `, and this JWT has no ${either(need.map(spelledInJwt))} in its claim ${either(rightsClaims)}`;
  return can.length > 0 ? lack : `${lack}; if its rights are in another claim, name that in RULEWELL_OIDC_RIGHTS_CLAIM`;
}

/** Before the request's body is read. A promise is made only if there is something to wait for. */
export function admit(services: Services, identity: Identity, operation: Operation): Promise<void> | undefined {
  const spending = services.gate.rates.spend(identity, 1);
  if (spending) return spending.then(() => requireRight(services, identity, operation));
  return requireRight(services, identity, operation);
}

function requireRight({ gate }: Services, identity: Identity, operation: Operation): undefined {
  const need = needOf(operation);
  const { can } = identity;
  if (typeof need === 'string' || need.some((right) => can.includes(right)) || can.includes('admin')) return;
  // Scrapers were given that token before there were rights.
  if (identity === API_CALLER && operation === 'metrics') return;
  throw new RulewellError(
    'forbidden',
    `this needs the right ${either(need)}${hintFor(identity, need, gate.hasAdminToken)}`,
  );
}
