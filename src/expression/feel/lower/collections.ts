// Lowers lists, contexts, paths, filters and loops.

import { didYouMean, quote } from '../../../common/names.js';
import {
  type Binding,
  call,
  choose,
  deciding,
  type Expr,
  list,
  literal,
  type Native,
  NOTHING,
  noted,
  read,
  sharing,
  type Variable,
  variablesOf,
} from '../../tree.js';
import {
  ANY,
  BOOLEAN,
  DATE,
  DURATION,
  describeType,
  isNumeric,
  listType,
  mayBe,
  NUMBER,
  STRING,
  type Type,
  unifyAll,
} from '../../types.js';
import { fieldsInDoubt } from '../misreadings.js';
import {
  copy,
  counting,
  field,
  fieldOrNull,
  hasField,
  itemAt,
  itemsOf,
  itemsToTry,
  keep,
  property,
  propertyOrNull,
  select,
} from '../runtime/collections.js';
import { Context, type Value } from '../runtime/values.js';
import type { Iteration, Span, Syntax, SyntaxOf } from '../syntax.js';
import { dimensionOf, itemwise } from './broadcast.js';
import { extended, folded, type Lowering, literalOf, type Names, withRun } from './context.js';
import { checkCondition } from './operators.js';

const FIELD: Native = { apply: field, applyQuietly: fieldOrNull, needsRun: true, strictIn: [0], role: 'field' };
const CONTEXT_OF: Native = {
  apply: (keys: string[], ...values: Value[]) => new Context(keys, values),
  role: 'context',
};
const PROPERTY: Native = { apply: property, name: 'property', applyQuietly: propertyOrNull, needsRun: true };
const [ITEM_AT, SELECT] = [withRun(itemAt, 0, 1), withRun(select, 0, 1)];
const [ITEMS_OF, COUNTING, COPY] = [withRun(itemsOf, 0), withRun(counting, 0, 1), withRun(copy)];
const ITEMS_TO_TRY: Native = { apply: itemsToTry, strictIn: [0] };
const KEEP: Native = { apply: keep, strictIn: [0, 1] };
const HAS_FIELD: Native = { apply: hasField, role: 'hiding' };

const numbers = (...names: string[]): [string, Type][] => names.map((name) => [name, NUMBER]);
const OF_DATE = numbers('year', 'month', 'day', 'weekday');
const OF_TIME: [string, Type][] = [
  ...numbers('hour', 'minute', 'second'),
  ['time offset', DURATION],
  ['timezone', STRING],
];
const PROPERTIES: Partial<Record<Type['kind'], ReadonlyMap<string, Type>>> = {
  date: new Map(OF_DATE),
  time: new Map(OF_TIME),
  datetime: new Map([...OF_DATE, ...OF_TIME]),
  duration: new Map(numbers('years', 'months', 'days', 'hours', 'minutes', 'seconds')),
  range: new Map([
    ['start', ANY],
    ['end', ANY],
    ['start included', BOOLEAN],
    ['end included', BOOLEAN],
  ]),
};

export function listOf(items: readonly Expr[]): Expr {
  const type = listType(unifyAll(items.map((item) => item.type)));
  const values = items.flatMap((item) => (item.kind === 'literal' ? [item.value] : []));
  return values.length === items.length ? literalOf(values, type, items) : list(items, type);
}

export function contextOf(keys: readonly string[], values: readonly Expr[]): Expr {
  const fields = new Map(keys.map((key, index) => [key, values[index]?.type ?? ANY]));
  return folded(CONTEXT_OF, [literal(keys), ...values], { kind: 'context', fields });
}

export function lowerContext(cx: Lowering, syntax: SyntaxOf<'context'>): Expr {
  const own = new Map<string, Expr>();
  const names = extended(cx.names, own);
  const bindings: Binding[] = [];
  for (const [key, source] of syntax.entries) {
    if (own.has(key)) {
      cx.report(source, 'duplicate_name', `the key ${quote(key)} is given twice`);
      return { ...NOTHING, type: ANY };
    }
    const variable: Variable = { name: key };
    if (source.kind === 'function') own.set(key, read(variable, { kind: 'function' }));
    const value = cx.lower(source, names);
    own.set(key, value.kind === 'literal' ? value : read(variable, value.type));
    if (value.kind !== 'literal') bindings.push({ variable, value });
  }
  const body = contextOf([...own.keys()], [...own.values()]);
  return bindings.length === 0 ? body : { kind: 'let', bindings, body, type: body.type };
}

export function pathOn(cx: Pick<Lowering, 'report'>, span: Span, base: Expr, name: string): Expr {
  const { type } = base;
  const direct = base.notes?.fields?.get(name);
  if (direct) return direct;
  if (type.kind === 'list')
    return itemwise(
      [base],
      () => true,
      ([item]) => noted(pathOn(cx, span, item as Expr, name), { name }),
    );
  const header = type.kind === 'context' ? type.headerNamed?.(name) : undefined;
  if (header !== undefined && header !== name) return pathOn(cx, span, base, header);
  const known = type.kind === 'context' ? type.fields : PROPERTIES[type.kind];
  const found = known?.get(name);
  if (found && type.kind === 'context')
    return folded(FIELD, [base, literal(name), literal([...(known?.keys() ?? [])].indexOf(name))], found);
  if (known && !found)
    cx.report(span, 'unknown_name', `there is no field ${quote(name)} here${didYouMean(name, known.keys())}`);
  else if (!known && !mayBe(type, 'context'))
    cx.report(span, 'type_mismatch', `${describeType(type)} has no field ${quote(name)}`);
  return folded(PROPERTY, [base, literal(name)], found ?? ANY);
}

/** Inside brackets, an item's fields are names. Where they are not known, each name is tried on the item first. */
export function namesWithin(cx: Pick<Lowering, 'names' | 'report'>, span: Span, item: Expr): Names {
  const { type } = item;
  const fields = type.kind === 'context' ? type.fields : undefined;
  const isOpen = fields === undefined && mayBe(type, 'context');
  return {
    find(name): Expr | undefined {
      const [first = ''] = name.split('.');
      if (fields?.has(name)) return pathOn(cx, span, item, name);
      if (name === 'item' && !isOpen) return item;
      if (name !== first) return fields?.has(first) || first === 'item' ? undefined : cx.names.find(name);
      const outer = name === 'item' ? item : cx.names.find(name);
      if (!isOpen) return outer;
      return choose(
        call(HAS_FIELD, [item, literal(name)], BOOLEAN),
        call(PROPERTY, [item, literal(name)], ANY),
        outer ?? cx.names.free?.(name) ?? NOTHING,
        ANY,
      );
    },
    all: () => ['item', ...(fields?.keys() ?? []), ...cx.names.all()],
    free: (name) => cx.names.free?.(name),
  };
}

/** The standard lets an item's field hide a name from outside, so `item.country = country` is always true. */
function doubtHiddenNames(cx: Lowering, test: Syntax, item: Type): void {
  const fields = fieldsInDoubt(test, item.kind === 'context' ? item.fields : undefined);
  const outside = new Set(fields.size === 0 ? [] : [...cx.names.all()].map((name) => name.split('.')[0]));
  for (const name of fields) {
    if (!outside.has(name)) continue;
    const mend = `write item.${name} for the field, or give the other another name`;
    cx.doubt(
      test,
      `in [${cx.textOf(test)}], ${quote(name)} is the item's own field, not the ${quote(name)} from outside; ${mend}`,
    );
  }
}

/** Some of a list's items no longer line up with the lists nested in them elsewhere. */
function detached(type: Type, how: string): Type {
  if (type.kind === 'list')
    return { ...type, item: detached(type.item, how), dimension: type.dimension && `${type.dimension}${how}` };
  if (type.kind !== 'context' || type.fields === undefined) return type;
  return {
    kind: 'context',
    fields: new Map(
      [...type.fields].map(([name, inner]) => [name, inner.kind === 'list' ? detached(inner, how) : inner]),
    ),
  };
}

export function lowerFilter(cx: Lowering, syntax: SyntaxOf<'filter'>): Expr {
  const lowered = cx.lower(syntax.base);
  // Picking one result out of those so far needs no copy of them.
  const base = lowered.kind === 'call' && lowered.native === COPY ? (lowered.args[0] as Expr) : lowered;
  const itemType = base.type.kind === 'list' ? base.type.item : base.type;
  const variable: Variable = { name: 'item' };
  const test = cx.lower(syntax.test, namesWithin(cx, syntax, read(variable, itemType)));
  doubtHiddenNames(cx, syntax.test, itemType);
  const how = `[${cx.textOf(syntax.test)}]`;
  const usesItem = variablesOf(test).has(variable);
  if (isNumeric(test.type) && !usesItem) return folded(ITEM_AT, [base, test], detached(itemType, how));
  const kept = detached(listType(itemType, dimensionOf(base.type)), how);
  const mask = dimensionOf(test.type);
  if (mask !== undefined && mask === dimensionOf(base.type) && !usesItem && test.type.kind === 'list') {
    checkCondition(cx, syntax.test, { ...test, type: test.type.item }, 'a filter');
    const answers = itemwise(
      [test],
      () => true,
      ([answer]) => deciding(answer as Expr, cx.textOf(syntax.test)),
    );
    return call(KEEP, [base, answers], kept);
  }
  if (!isNumeric(test.type)) checkCondition(cx, syntax.test, test, 'a filter');
  return sharing(base, (items) => {
    const over = [
      { variable, value: call(test.type.kind === 'boolean' ? ITEMS_OF : ITEMS_TO_TRY, [items], listType(itemType)) },
    ];
    const body = test.type.kind === 'boolean' ? deciding(test, cx.textOf(syntax.test)) : test;
    const answers: Expr = { kind: 'loop', mode: 'for', over, body, type: listType(test.type) };
    return test.type.kind === 'boolean' ? call(KEEP, [items, answers], kept) : call(SELECT, [items, answers], ANY);
  });
}

/** What a loop runs over. A single value stands for the list of it. */
export function itemsIn(source: Expr): Expr {
  return source.type.kind === 'list' ? source : call(ITEMS_OF, [source], listType(source.type));
}

function lowerSource(cx: Lowering, { source, last }: Iteration, names: Names): Expr {
  const first = cx.lower(source, names);
  if (last === undefined) {
    if (first.type.kind === 'range')
      cx.report(source, 'type_mismatch', 'a loop cannot run over a range in brackets; write it as 1..5');
    return itemsIn(first);
  }
  const ends = [first, cx.lower(last, names)];
  const fitting = [NUMBER, DATE].filter(({ kind }) =>
    ends.every(({ type }) => mayBe(type, kind === 'date' ? 'date' : 'number')),
  );
  if (fitting.length === 0) cx.report(source, 'type_mismatch', 'a loop can count only whole numbers or dates');
  return call(COUNTING, ends, listType(fitting.length === 0 ? ANY : unifyAll(fitting)));
}

export function lowerLoop(cx: Lowering, { mode, over: iterations, body: source }: SyntaxOf<'loop'>): Expr {
  const own = new Map<string, Expr>();
  const names = extended(cx.names, own);
  const over = iterations.map((iteration): Binding => {
    const value = lowerSource(cx, iteration, names);
    const variable: Variable = { name: iteration.name };
    own.set(
      iteration.name,
      read(variable, value.type.kind === 'list' ? detached(value.type.item, ` of ${iteration.name}`) : ANY),
    );
    return { variable, value };
  });
  const results: Variable = { name: 'partial' };
  if (mode === 'for' && !own.has('partial'))
    own.set('partial', call(COPY, [read(results, listType(ANY))], listType(ANY)));
  const body = cx.lower(source, names);
  if (mode !== 'for') checkCondition(cx, source, body, `"${mode}"`);
  const dimension = over.length === 1 && over[0] ? dimensionOf(over[0].value.type) : undefined;
  return { kind: 'loop', mode, over, body, results, type: mode === 'for' ? listType(body.type, dimension) : BOOLEAN };
}
