// Reads a rule's `then`: its action, its reason and what it does to facts.
import { isDefined } from '../../common/collections.js';
import { type DocumentNode, toJson } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import type { Fields, Shape } from '../../common/reader.js';
import type { Expr } from '../../expression/tree.js';
import type { Pattern } from '../program.js';
import { ASSERTION, type LoweredChange, lowerAssertion, lowerEdits } from './changes.js';
import { lowerReason } from './reason.js';
import type { RuleScope } from './scope.js';

const THEN: Shape = {
  what: '"then"',
  keys: [
    'action',
    'reason',
    'metadata',
    'assert',
    'asserts',
    'modify',
    'retract',
    'halt',
    'log',
    'notify',
    'attestation',
    'scope',
  ],
  lenient: true,
};

export const ACTIONS = ['allow', 'deny', 'escalate', 'scope', 'route'] as const;

export interface Then {
  readonly action: string | undefined;
  readonly reason: Expr;
  readonly metadata: JsonObject;
  /** Asserts, then modifies, then retracts. */
  readonly changes: readonly LoweredChange[];
  readonly halts: boolean;
  readonly listing: JsonObject;
}

/** The keys that Fathom's listing lacks appear only where they are used. */
function written(fields: Fields, keys: readonly string[]): JsonObject {
  return Object.fromEntries(
    fields.node.entries.filter(({ key }) => keys.includes(key.text)).map(({ key, value }) => [key.text, toJson(value)]),
  );
}

function listAssertion(fields: Fields): JsonObject {
  const slots = fields.entries('slots').map(({ key, value }) => [key.text, value.kind === 'scalar' ? value.text : '']);
  return {
    template: fields.text('template') ?? '',
    slots: Object.fromEntries(slots),
    ...written(fields, ['set', 'logical']),
  };
}

export function readThen(scope: RuleScope, node: DocumentNode, patterns: readonly Pattern[]): Then | undefined {
  const errorsBefore = scope.diagnostics.errorCount;
  const fields = scope.reader.fields(node, THEN);
  if (fields === undefined) return undefined;
  const [action, halts = false] = [fields.choice('action', ACTIONS), fields.boolean('halt')];
  const asserted = [...fields.list('assert'), ...fields.list('asserts')]
    .map((item) => scope.reader.fields(item, ASSERTION))
    .filter(isDefined);
  const changes = [
    ...asserted.map((item) => lowerAssertion(scope, item)).filter(isDefined),
    ...lowerEdits(scope, fields, patterns),
  ];
  const doesSomething =
    action !== undefined || halts || asserted.length > 0 || fields.has('modify') || fields.has('retract');
  if (!doesSomething && scope.diagnostics.errorCount === errorsBefore) {
    scope.diagnostics.error(node, 'missing_key', '"then" needs "action", "assert", "modify", "retract" or "halt"');
  }
  const metadata = Object.fromEntries(fields.entries('metadata').map(({ key, value }) => [key.text, toJson(value)]));
  const listing = {
    action: action ?? null,
    reason: fields.text('reason') ?? '',
    log: fields.text('log') ?? 'summary',
    notify: fields.scalars('notify').map((item) => item.text),
    attestation: fields.boolean('attestation') ?? false,
    metadata,
    scope: fields.text('scope') ?? null,
    asserts: asserted.map(listAssertion),
    ...written(fields, ['modify', 'retract', 'halt']),
  };
  return { action, reason: lowerReason(scope, fields.scalar('reason')), metadata, changes, halts, listing };
}
