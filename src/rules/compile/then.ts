// Reads a rule's `then`: its action, its reason and what it does to facts.

import { isDefined } from '../../common/collections.js';
import { type DocumentNode, toJson } from '../../common/document.js';
import type { JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Fields, Shape } from '../../common/reader.js';
import type { Expr } from '../../expression/tree.js';
import type { Pattern } from '../program.js';
import { ASSERTION, type LoweredChange, lowerAssertion, lowerEdits } from './changes.js';
import { lowerOutputs } from './outputs.js';
import { hasPlaceholder, lowerReason } from './reason.js';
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
  later: ['outputs'],
};

export const ACTIONS = ['allow', 'deny', 'escalate', 'scope', 'route'] as const;

export interface Then {
  readonly action: string | undefined;
  readonly reason: Expr;
  readonly metadata: JsonObject;
  readonly outputs: ReadonlyMap<string, Expr>;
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
  const outputs = lowerOutputs(scope, fields.get('outputs'), !doesSomething);
  if (!doesSomething && outputs.size === 0 && scope.diagnostics.errorCount === errorsBefore) {
    scope.diagnostics.error(
      node,
      'missing_key',
      '"then" needs "action", "outputs", "assert", "modify", "retract" or "halt"',
    );
  }
  const metadata = Object.fromEntries(fields.entries('metadata').map(({ key, value }) => [key.text, toJson(value)]));
  for (const { key, value } of fields.entries('metadata'))
    if (value.kind === 'scalar' && hasPlaceholder(scope, value)) {
      const message = `the braces in ${quote(key.text)} are text, since metadata is not computed; put it in "outputs" to get a value`;
      scope.diagnostics.warn(value, 'suspicious_text', message);
    }
  const listing = {
    action: action ?? null,
    reason: fields.text('reason') ?? '',
    log: fields.text('log') ?? 'summary',
    notify: fields.scalars('notify').map((item) => item.text),
    attestation: fields.boolean('attestation') ?? false,
    metadata,
    scope: fields.text('scope') ?? null,
    asserts: asserted.map(listAssertion),
    ...written(fields, ['modify', 'retract', 'halt', ...(outputs.size > 0 ? ['outputs'] : [])]),
  };
  return { action, reason: lowerReason(scope, fields.scalar('reason')), metadata, outputs, changes, halts, listing };
}
