// Lowers the operators that look at the clock or at other facts.
import { allDefined, getOrAdd } from '../../common/collections.js';
import { isObject } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import { asPrinted } from '../../expression/clips/convert.js';
import type { ClipsFunction } from '../../expression/clips/functions.js';
import { keyed, MOMENT, momentKey } from '../../expression/clips/moments.js';
import type { Run } from '../../expression/run.js';
import { call, compare, type Expr, literal, read } from '../../expression/tree.js';
import { BOOLEAN, INTEGER, isNumeric, isText } from '../../expression/types.js';
import { Groups } from '../engine/aggregates.js';
import { DistinctCounts, Timelines } from '../engine/temporal-views.js';
import { type Facts, MEMORY, type ViewPlan } from '../program.js';
import { keyIn, type Slot, type Template } from '../template.js';
import { readLiteral } from './literals.js';
import { isReference, numberOperand, operandLike, textOperand } from './operands.js';
import type { Argument, OperatorCall } from './operator-syntax.js';
import { type RuleScope, type RulesetScope, resolvePlainSlot, resolveTemplate } from './scope.js';

type Context = Pick<RulesetScope, 'diagnostics' | 'templates' | 'isFragment'>;
type Named = Position & { readonly text: string };
type TemporalOperator = (call: OperatorCall, scope: RuleScope) => Expr | undefined;

interface SequenceEvent {
  readonly plan: ViewPlan<Timelines>;
  readonly value: unknown;
}

function isRecent(run: Run, time: number, window: number): boolean {
  return run.now - time < window;
}

export function changedWithin(time: Expr, window: Expr): Expr {
  return call({ apply: isRecent, needsRun: true, readsClock: true }, [time, window], BOOLEAN);
}

function countEqual(run: Run, memory: Facts, plan: ViewPlan<Groups>, value: unknown): unknown {
  return memory.view(plan).result(run, memory, value);
}

const countPlans = new WeakMap<Slot, ViewPlan<Groups>>();

function counts(template: Template, slot: Slot): ViewPlan<Groups> {
  const plan = countPlans.get(slot) ?? {
    template,
    create: () => new Groups('count', (_run, values) => [keyIn(values, slot), true]),
  };
  countPlans.set(slot, plan);
  return plan;
}

function countRecent(run: Run, memory: Facts, plan: ViewPlan<Timelines>, value: unknown, window: number): number {
  return memory
    .view(plan)
    .timesOf(value)
    .count((time) => isRecent(run, time, window));
}

function largestGroup(memory: Facts, plan: ViewPlan<DistinctCounts>): number {
  return memory.view(plan).largest;
}

function isSequencePresent(run: Run, memory: Facts, events: readonly SequenceEvent[], window: number): boolean {
  run.spend(events.length);
  let previous = Number.NEGATIVE_INFINITY;
  for (const [index, { plan, value }] of events.entries()) {
    const time = memory
      .view(plan)
      .timesOf(value)
      .first((candidate) => candidate > previous);
    if (time === undefined || (index === 0 && !isRecent(run, time, window))) return false;
    previous = time;
  }
  return true;
}

const timelinePlans = new WeakMap<Slot, Map<Slot, ViewPlan<Timelines>>>();

function timelines(context: Context, template: Template, slot: Slot, timeName: Named): ViewPlan<Timelines> | undefined {
  const time = resolvePlainSlot(context.diagnostics, template, timeName);
  if (time === undefined) return undefined;
  if (!isNumeric(time.type)) {
    return context.diagnostics.error(timeName, 'type_mismatch', `${quote(time.name)} must be a number of seconds`);
  }
  const plans = timelinePlans.get(slot) ?? new Map<Slot, ViewPlan<Timelines>>();
  timelinePlans.set(slot, plans);
  return getOrAdd(plans, time, () => ({ template, create: () => new Timelines(slot, time.index) }));
}

/** The arguments by name, if their number fits. A name that ends in `?` may be left out. */
function argumentsOf(
  operator: OperatorCall,
  scope: RuleScope,
  names: readonly string[],
  found = operator.several(),
): Argument[] | undefined {
  const fewest = names.filter((name) => !name.endsWith('?')).length;
  if (found.length >= fewest && found.length <= names.length) return allDefined(found);
  return scope.diagnostics.error(operator.source, 'syntax', `expected ${operator.name}(${names.join(', ')})`);
}

/** What the counting operators share: which facts to count, and how many are wanted. */
interface Counted {
  readonly template: Template;
  readonly slot: Slot;
  readonly value: Expr;
  readonly count: Expr;
  readonly rest: readonly Argument[];
}

function counted(operator: OperatorCall, scope: RuleScope, more: readonly string[]): Counted | undefined {
  const [name, slotName, valueText, countText, ...rest] =
    argumentsOf(operator, scope, ['template', 'slot', 'value', 'count', ...more]) ?? [];
  if (!name || !slotName || !valueText || !countText) return undefined;
  const template = resolveTemplate(scope, name);
  const slot = resolvePlainSlot(scope.diagnostics, template, slotName);
  const isAsText = slot !== undefined && isText(slot.type) && isReference(valueText);
  const operand = isAsText ? textOperand(scope, valueText) : operandLike(scope, valueText, slot);
  const count = numberOperand(scope, countText, 'the count');
  if (!template || !slot || !operand || !count) return undefined;
  const value = isAsText ? asPrinted(operand) : operand;
  return { template, slot, value: slot.type === MOMENT ? keyed(value) : value, count, rest };
}

function counting(comparison: '>' | '>='): TemporalOperator {
  return (operator, scope) => {
    const found = counted(operator, scope, []);
    if (found === undefined) return undefined;
    const plan = counts(found.template, found.slot);
    const total = call({ apply: countEqual, needsRun: true }, [read(MEMORY), literal(plan), found.value], INTEGER);
    return compare(comparison, total, found.count);
  };
}

const rateExceeds: TemporalOperator = (operator, scope) => {
  const found = counted(operator, scope, ['seconds', 'time slot?']);
  const [windowText, timeName] = found?.rest ?? [];
  if (found === undefined || windowText === undefined) return undefined;
  const window = numberOperand(scope, windowText, 'the window');
  const plan = timelines(scope, found.template, found.slot, timeName ?? { ...operator.raw(), text: 'ts' });
  if (window === undefined || plan === undefined) return undefined;
  const args = [read(MEMORY), literal(plan), found.value, window];
  return compare('>', call({ apply: countRecent, needsRun: true, readsClock: true }, args, INTEGER), found.count);
};

const distinctCount: TemporalOperator = (operator, scope) => {
  const [name, groupName, slotName, countText] =
    argumentsOf(operator, scope, ['template', 'group', 'slot', 'count']) ?? [];
  if (!name || !groupName || !slotName || !countText) return undefined;
  const template = resolveTemplate(scope, name);
  const group = resolvePlainSlot(scope.diagnostics, template, groupName);
  const slot = resolvePlainSlot(scope.diagnostics, template, slotName);
  const most = numberOperand(scope, countText, 'the count');
  if (!template || !group || !slot || !most) return undefined;
  const plan: ViewPlan<DistinctCounts> = { template, create: () => new DistinctCounts(group, slot) };
  return compare('>', call({ apply: largestGroup }, [read(MEMORY), literal(plan)], INTEGER), most);
};

function readEvent(context: Context, at: Position, event: Record<string, unknown>): SequenceEvent | undefined {
  const named = (key: string, fallback = ''): Named => ({ ...at, text: String(event[key] ?? fallback) });
  const template = resolveTemplate(context, named('template'));
  const slot = resolvePlainSlot(context.diagnostics, template, named('slot'));
  if (template === undefined || slot === undefined) return undefined;
  const plan = timelines(context, template, slot, named('slot_ts', 'ts'));
  const value = readLiteral(context.diagnostics, named('value'), slot.declared, "an event's value");
  return plan && value !== undefined
    ? { plan, value: slot.type === MOMENT ? momentKey(String(value)) : value }
    : undefined;
}

function isEvent(event: unknown): event is Record<string, unknown> {
  if (!isObject(event) || !['template', 'slot', 'value'].every((key) => Object.hasOwn(event, key))) return false;
  return Object.entries(event).every(
    ([key, value]) =>
      ['template', 'slot', 'value', 'slot_ts'].includes(key) && ['string', 'number'].includes(typeof value),
  );
}

function lowerSequence(context: Context, json: Named, window: Expr): Expr | undefined {
  let parsed: unknown;
  try {
    parsed = JSON.parse(json.text);
  } catch {
    parsed = undefined;
  }
  if (!Array.isArray(parsed) || parsed.length === 0 || !parsed.every(isEvent)) {
    const shape = '[{"template": ..., "slot": ..., "value": ..., "slot_ts"?: ...}]';
    return context.diagnostics.error(json, 'syntax', `the events must be a JSON list, written out, like ${shape}`);
  }
  const events = allDefined(parsed.map((event) => readEvent(context, json, event)));
  return (
    events &&
    call(
      { apply: isSequencePresent, needsRun: true, readsClock: true },
      [read(MEMORY), literal(events), window],
      BOOLEAN,
    )
  );
}

const sequenceDetected: TemporalOperator = (operator, scope) => {
  const [json, windowText] = argumentsOf(operator, scope, ['events', 'seconds'], operator.splitAtLastComma()) ?? [];
  const window = windowText && numberOperand(scope, windowText, 'the window');
  return json && window && lowerSequence(scope, json, window);
};

export function sequenceFunction(context: Context): ClipsFunction {
  return {
    parameters: ['printed', 'number'],
    lower: ([json, window], { at }) =>
      window && lowerSequence(context, { ...at, text: json?.kind === 'literal' ? String(json.value) : '' }, window),
  };
}

export const TEMPORAL_OPERATORS: Record<string, TemporalOperator> = {
  count_exceeds: counting('>'),
  last_n: counting('>='),
  rate_exceeds: rateExceeds,
  distinct_count: distinctCount,
  sequence_detected: sequenceDetected,
};
