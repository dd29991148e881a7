// Reads a rule's `then`: its action, its reason and the facts that it asserts.
import { allDefined, isDefined } from '../../common/collections.js';
import { type DocumentNode, positionIn, type ScalarNode, toJson } from '../../common/document.js';
import { evaluationError } from '../../common/errors.js';
import { describeJson, type JsonObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Fields, Shape } from '../../common/reader.js';
import { asPrinted } from '../../expression/clips/convert.js';
import { concatenate } from '../../expression/clips/library.js';
import { lowerForm, lowerVariable } from '../../expression/clips/lower.js';
import { parseForm } from '../../expression/clips/parse.js';
import { type ClipsValue, Float, printed } from '../../expression/clips/values.js';
import { call, type Expr, list, literal } from '../../expression/tree.js';
import { isNumeric, STRING } from '../../expression/types.js';
import {
  describeNotAllowed,
  describeSlot,
  fitted,
  type Slot,
  type SlotValue,
  type Template,
  WANTED,
} from '../template.js';
import { readLiteral } from './literals.js';
import { VARIABLE } from './operands.js';
import { type RuleScope, resolveSlot, resolveTemplate } from './scope.js';

const THEN: Shape = {
  what: '"then"',
  keys: ['action', 'reason', 'metadata', 'assert', 'asserts', 'log', 'notify', 'attestation', 'scope'],
  lenient: true,
};

const ASSERTION: Shape = {
  what: 'an "assert" item',
  keys: ['template', 'slots'],
  required: ['template'],
  lenient: true,
};

const ACTIONS = ['allow', 'deny', 'escalate', 'scope', 'route'] as const;

export interface LoweredAssertion {
  readonly template: Template;
  /** A list of every slot's value. */
  readonly values: Expr;
}

export interface Then {
  readonly action: string | undefined;
  readonly reason: Expr;
  readonly metadata: JsonObject;
  readonly assertions: readonly LoweredAssertion[];
  readonly listing: JsonObject;
}

function lowerReason(scope: RuleScope, source: ScalarNode | undefined): Expr {
  if (source === undefined) return literal('', STRING);
  const parts: Expr[] = [];
  let end = 0;
  for (const match of source.text.matchAll(/\{([\p{L}_][\p{L}\p{N}_-]*)\}/gu)) {
    const value = lowerVariable({ kind: 'variable', text: `?${match[1]}`, at: positionIn(source, match.index) }, scope);
    if (value) parts.push(literal(source.text.slice(end, match.index), STRING), asPrinted(value));
    end = match.index + match[0].length;
  }
  const tail = literal(source.text.slice(end), STRING);
  return parts.length === 0 ? tail : call({ apply: concatenate, needsRun: true }, [...parts, tail], STRING);
}

/** Holds a computed value to the same checks as a client's. */
function checkComputed(template: Template, slot: Slot, computed: ClipsValue): SlotValue {
  const isNumber = typeof computed === 'number' || computed instanceof Float;
  const plain =
    isNumber && slot.declared !== 'string'
      ? computed instanceof Float
        ? computed.value
        : computed
      : printed(computed);
  const value = fitted(slot.declared, plain);
  if (value === undefined) {
    throw evaluationError(
      `${describeSlot(template, slot)} must be ${WANTED[slot.declared]}, not ${describeJson(plain)}`,
    );
  }
  if (slot.allowed?.has(value) === false) throw evaluationError(describeNotAllowed(template, slot, value));
  return value;
}

function lowerSlotValue(scope: RuleScope, source: ScalarNode, target: [Template, Slot] | undefined): Expr | undefined {
  const { diagnostics } = scope;
  if (!VARIABLE.test(source.text) && !source.text.startsWith('(')) {
    if (target === undefined) return undefined;
    const value = readLiteral(diagnostics, source, target[1].declared, describeSlot(...target));
    if (value === undefined) return undefined;
    const isAllowed = target[1].allowed?.has(value) !== false;
    return isAllowed
      ? literal(value)
      : diagnostics.error(source, 'invalid_value', describeNotAllowed(...target, value));
  }
  scope.usesFunctions ||= source.text.startsWith('(');
  const form = parseForm(source, diagnostics);
  const computed = form && lowerForm(form, scope);
  if (computed === undefined || target === undefined) return undefined;
  const [template, slot] = target;
  if (slot.declared !== 'string' && computed.type.kind !== 'any' && isNumeric(computed.type) !== isNumeric(slot.type)) {
    const message = `${describeSlot(template, slot)} must be ${WANTED[slot.declared]}, not of type ${computed.type.kind}`;
    return diagnostics.error(source, 'type_mismatch', message);
  }
  const value = slot.declared === 'string' ? asPrinted(computed) : computed;
  return call({ apply: checkComputed, mayFail: true }, [literal(template), literal(slot), value], slot.type);
}

function lowerAssertion(scope: RuleScope, fields: Fields): LoweredAssertion | undefined {
  const name = fields.scalar('template');
  const template = name && resolveTemplate(scope, name);
  const given = new Map<Slot | undefined, Expr | undefined>();
  for (const { key, value } of fields.entries('slots')) {
    const slot = resolveSlot(scope.diagnostics, template, key);
    const source = scope.reader.scalar(value, quote(key.text));
    given.set(slot, source && lowerSlotValue(scope, source, template && slot && [template, slot]));
  }
  if (template === undefined) return undefined;
  const values = template.slots.map((slot) => {
    if (given.has(slot)) return given.get(slot);
    if (!slot.mustBeGiven) return literal(slot.whenOmitted);
    return scope.diagnostics.error(fields.node, 'missing_key', `${describeSlot(template, slot)} is required`);
  });
  const lowered = allDefined(values);
  return lowered && { template, values: list(lowered) };
}

function listAssertion(fields: Fields): JsonObject {
  const slots = fields.entries('slots').map(({ key, value }) => [key.text, value.kind === 'scalar' ? value.text : '']);
  return { template: fields.text('template') ?? '', slots: Object.fromEntries(slots) };
}

export function readThen(scope: RuleScope, node: DocumentNode): Then | undefined {
  const errorsBefore = scope.diagnostics.errorCount;
  const fields = scope.reader.fields(node, THEN);
  if (fields === undefined) return undefined;
  const action = fields.choice('action', ACTIONS);
  const asserted = [...fields.list('assert'), ...fields.list('asserts')]
    .map((item) => scope.reader.fields(item, ASSERTION))
    .filter(isDefined);
  if (action === undefined && asserted.length === 0 && scope.diagnostics.errorCount === errorsBefore) {
    scope.diagnostics.error(node, 'missing_key', '"then" needs "action" or "assert"');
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
  };
  const assertions = asserted.map((item) => lowerAssertion(scope, item)).filter(isDefined);
  return { action, reason: lowerReason(scope, fields.scalar('reason')), metadata, assertions, listing };
}
