// Lowers what a rule does to facts: `assert`, `modify` and `retract`.
import { allDefined, isDefined } from '../../common/collections.js';
import type { DocumentNode, ScalarNode } from '../../common/document.js';
import { evaluationError, hasCode } from '../../common/errors.js';
import { DEFAULT_LIMITS } from '../../common/limits.js';
import { didYouMean, quote } from '../../common/names.js';
import type { Fields, Shape } from '../../common/reader.js';
import { asPrinted } from '../../expression/clips/convert.js';
import { lowerForm } from '../../expression/clips/lower.js';
import { parseForm } from '../../expression/clips/parse.js';
import { type ClipsValue, Float, printed } from '../../expression/clips/values.js';
import { readFormula } from '../../expression/feel/index.js';
import { type Value, valueToJson } from '../../expression/feel/runtime/values.js';
import { Run } from '../../expression/run.js';
import { call, type Expr, list, literal, slot as slotExpr } from '../../expression/tree.js';
import { describeType, isNumeric, kindOfType, mayBe } from '../../expression/types.js';
import type { Change, Pattern } from '../program.js';
import { checkSlot, describeSlot, originOf, type Slot, type SlotValue, type Template, WANTED } from '../template.js';
import { feelScope } from './feel-scope.js';
import { readLiteral } from './literals.js';
import { VARIABLE } from './operands.js';
import { type RuleScope, resolveSlot, resolveTemplate } from './scope.js';
import { doubtQuotes } from './suspicious.js';

export const ASSERTION: Shape = {
  what: 'an "assert" item',
  keys: ['template', 'slots', 'set', 'logical'],
  required: ['template'],
  lenient: true,
};
const MODIFICATION: Shape = { what: 'a "modify" item', keys: ['fact', 'set'], required: ['fact', 'set'] };

/** `values` is a list of every slot's value. */
export type LoweredChange = Omit<Change, 'values' | 'readsClock'> & {
  readonly values: Expr | undefined;
  readonly text: string;
};

type Target = [Template, Slot];

/** Holds a computed value to the same checks as a client's. */
function checkComputed(run: Run, [template, slot]: Target, json: unknown): SlotValue {
  try {
    return checkSlot(run, template, slot, json);
  } catch (error) {
    throw hasCode(error, 'validation_error') ? evaluationError(error.message) : error;
  }
}

function fromClips(run: Run, target: Target, computed: ClipsValue): SlotValue {
  const { declared } = target[1];
  const isPlain =
    (typeof computed === 'number' ||
      computed instanceof Float ||
      (typeof computed === 'boolean' && declared === 'boolean')) &&
    declared !== 'string';
  return checkComputed(
    run,
    target,
    isPlain ? (computed instanceof Float ? computed.value : computed) : printed(computed),
  );
}

function fromFeel(run: Run, target: Target, value: Value): SlotValue {
  return checkComputed(run, target, valueToJson(run, value));
}

function checkedNow({ diagnostics }: RuleScope, at: DocumentNode, check: (run: Run) => SlotValue): Expr | undefined {
  try {
    return literal(check(new Run(0, DEFAULT_LIMITS)));
  } catch (error) {
    if (!hasCode(error, 'evaluation_error')) throw error;
    return diagnostics.error(at, 'invalid_value', error.message);
  }
}

function lowerSlotValue(scope: RuleScope, source: ScalarNode, target: Target | undefined): Expr | undefined {
  const { diagnostics } = scope;
  if (!VARIABLE.test(source.text) && !source.text.startsWith('(')) {
    doubtQuotes(diagnostics, source);
    const value = target && readLiteral(diagnostics, source, target[1].declared, describeSlot(...target));
    return value === undefined || !target
      ? undefined
      : checkedNow(scope, source, (run) => checkComputed(run, target, value));
  }
  const form = parseForm(source, diagnostics);
  const computed = form && lowerForm(form, scope);
  if (computed === undefined || target === undefined) return undefined;
  const [template, slot] = target;
  if (slot.declared !== 'string' && computed.type.kind !== 'any' && isNumeric(computed.type) !== isNumeric(slot.type)) {
    return diagnostics.error(
      source,
      'type_mismatch',
      `${describeSlot(template, slot)} must be ${WANTED[slot.declared]}, not of type ${computed.type.kind}`,
    );
  }
  return call(
    { apply: fromClips, needsRun: true, mayFail: true },
    [literal(target), slot.declared === 'string' ? asPrinted(computed) : computed],
    slot.type,
  );
}

function lowerSetValue(scope: RuleScope, node: DocumentNode, target: Target | undefined): Expr | undefined {
  const errorsBefore = scope.diagnostics.errorCount;
  const { expr } = readFormula(feelScope(scope), node);
  if (target === undefined || scope.diagnostics.errorCount > errorsBefore) return undefined;
  const [template, slot] = target;
  if (expr.kind === 'literal') return checkedNow(scope, node, (run) => fromFeel(run, target, expr.value as Value));
  const wanted = slot.rich?.type ?? slot.type;
  if (
    wanted.kind !== 'any' &&
    !mayBe(expr.type, kindOfType(wanted)) &&
    !(slot.declared === 'string' && !slot.rich && isNumeric(expr.type))
  ) {
    return scope.diagnostics.error(
      node,
      'type_mismatch',
      `${describeSlot(template, slot)} must be ${describeType(wanted)}, not ${describeType(expr.type)}`,
    );
  }
  return call({ apply: fromFeel, needsRun: true, mayFail: true }, [literal(target), expr], slot.type);
}

function givenValues(
  scope: RuleScope,
  fields: Fields,
  template: Template | undefined,
): Map<Slot | undefined, Expr | undefined> {
  const given = new Map<Slot | undefined, Expr | undefined>();
  for (const form of ['slots', 'set']) {
    for (const { key, value } of fields.entries(form)) {
      const slot = resolveSlot(scope.diagnostics, template, key);
      const target: Target | undefined = template && slot && [template, slot];
      if (slot && given.has(slot))
        scope.diagnostics.error(key, 'duplicate_name', `${quote(key.text)} is in both "slots" and "set"`);
      const source = form === 'slots' ? scope.reader.scalar(value, quote(key.text)) : undefined;
      given.set(
        slot,
        form === 'set' ? lowerSetValue(scope, value, target) : source && lowerSlotValue(scope, source, target),
      );
    }
  }
  return given;
}

function namesOf(given: ReadonlyMap<Slot | undefined, unknown> | undefined): string[] {
  return [...(given?.keys() ?? [])].flatMap((slot) => slot?.name ?? []);
}

export function lowerAssertion(scope: RuleScope, fields: Fields): LoweredChange | undefined {
  const name = fields.scalar('template');
  const template = name && resolveTemplate(scope, name);
  const given = givenValues(scope, fields, template);
  const isLogical = fields.boolean('logical') ?? false;
  const values = template?.slots.map((slot) => {
    if (given.has(slot)) return given.get(slot);
    return slot.mustBeGiven
      ? scope.diagnostics.error(fields.node, 'missing_key', `${describeSlot(template, slot)} is required`)
      : literal(slot.whenOmitted);
  });
  const lowered = values && allDefined(values);
  const text = `assert a ${name?.text}${isLogical ? ' for as long as that holds' : ''}`;
  return (
    template &&
    lowered && { template, values: list(lowered), sets: namesOf(given), isLogical, replaces: undefined, text }
  );
}

function positionOf(
  { aliases, diagnostics }: RuleScope,
  patterns: readonly Pattern[],
  name: ScalarNode | undefined,
): number | undefined {
  const pattern = name && aliases.get(name.text.replace(/^\$/, ''));
  if (name && !pattern)
    diagnostics.error(
      name,
      'unknown_name',
      `no pattern has the alias ${quote(name.text)}${didYouMean(name.text, aliases.keys())}`,
    );
  const position = patterns.findIndex(({ row }) => row === pattern?.row);
  return position < 0 ? undefined : position;
}

export function lowerEdits(scope: RuleScope, then: Fields, patterns: readonly Pattern[]): LoweredChange[] {
  const edit = (name: ScalarNode | undefined, fields?: Fields): LoweredChange | undefined => {
    const replaces = positionOf(scope, patterns, name);
    const pattern = replaces === undefined ? undefined : patterns[replaces];
    const template = pattern && originOf(pattern.template);
    const given = fields && givenValues(scope, fields, template);
    if (pattern === undefined || template === undefined) return undefined;
    const values =
      given && list(template.slots.map((slot) => given.get(slot) ?? slotExpr(pattern.row, slot.index, slot.type)));
    return {
      template,
      values,
      sets: namesOf(given),
      isLogical: false,
      replaces,
      text: `${fields ? 'modify' : 'retract'} ${name?.text}`,
    };
  };
  const modifications = then
    .list('modify')
    .map((node) => scope.reader.fields(node, MODIFICATION))
    .filter(isDefined);
  const edits = [
    ...modifications.map((fields) => edit(fields.scalar('fact'), fields)),
    ...then.scalars('retract').map((name) => edit(name)),
  ].filter(isDefined);
  if (new Set(edits.map(({ replaces }) => replaces)).size < edits.length) {
    scope.diagnostics.error(
      then.node,
      'duplicate_name',
      'a rule may modify or retract each fact once; put all its changes in one "set"',
    );
  }
  return edits;
}
