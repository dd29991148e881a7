// Functions on lists and contexts.

import type { Run } from '../../run.js';
import { ANY, BOOLEAN, CONTEXT, listType, NUMBER, STRING, type Type, unify } from '../../types.js';
import { asList, invoke } from '../runtime/collections.js';
import { isSame, order } from '../runtime/comparison.js';
import { distinct, duplicates } from '../runtime/distinct.js';
import {
  Context,
  describeValue,
  type FeelFunction,
  isList,
  LONGEST_HASHED,
  spendOnKeys,
  type Value,
} from '../runtime/values.js';
import { type Definition, define } from './signature.js';

type List = readonly Value[];

const itemOf = (type: Type | undefined): Type => (type?.kind === 'list' ? type.item : ANY);
const likeFirst = ([type]: readonly Type[]): Type => listType(itemOf(type));
const withThird = ([type, , added]: readonly Type[]): Type => listType(unify(itemOf(type), added ?? ANY));
const joined = ([lists]: readonly Type[]): Type => listType(itemOf(itemOf(lists)));
const innermost = (type: Type): Type => (type.kind === 'list' ? innermost(type.item) : type);

function onList(
  signature: string,
  result: Type | ((args: readonly Type[]) => Type),
  compute: (run: Run, items: List, ...rest: never[]) => Value,
): Definition {
  return define(signature, result, (run, items: List, ...rest: never[]) => {
    run.spend(items.length);
    return compute(run, items, ...rest);
  });
}

/** Calls `use` with the index that a position from either end stands for. */
function at(run: Run, items: List, position: number, use: (index: number) => Value): Value {
  const whole = Math.trunc(position);
  const index = whole > 0 ? whole - 1 : items.length + whole;
  return index >= 0 && index < items.length
    ? use(index)
    : run.warn(`a list of ${items.length} has no item ${position}, so the result is null`);
}

function settle(name: string, decisive: boolean): Definition {
  return onList(`${name}(..list: list<boolean>)`, BOOLEAN, (run, items) => {
    if (items.includes(decisive)) return decisive;
    const misfit = items.find((item) => item !== null && typeof item !== 'boolean');
    if (misfit !== undefined) return run.warn(`${name} met ${describeValue(misfit)}, so it is null`);
    return items.includes(null) ? null : !decisive;
  });
}

function partition(run: Run, items: List, size: number): Value {
  if (!Number.isInteger(size) || size < 1)
    return run.warn('the size of partition must be a whole number from 1, so it is null');
  const length = Math.ceil(items.length / size);
  run.spend(length * 4);
  return Array.from({ length }, (_, index) => items.slice(index * size, (index + 1) * size));
}

function flattenInto(run: Run, items: List, flat: Value[]): Value[] {
  run.enter();
  run.spend(items.length);
  for (const item of items) {
    if (isList(item)) flattenInto(run, item, flat);
    else flat.push(item);
  }
  run.leave();
  return flat;
}

function concatenate(run: Run, lists: List): List | null {
  for (const items of lists) run.spend(asList(items).length || 1);
  if (lists.includes(null)) return null;
  const all: Value[] = [];
  for (const items of lists) for (const item of asList(items)) all.push(item);
  return all;
}

function sort(run: Run, items: List, precedes?: FeelFunction): Value {
  let hasNoOrder = false;
  const isBefore = (a: Value, b: Value): boolean => {
    run.spend(1);
    const answer = precedes ? invoke(run, precedes, [a, b]) : order(run, a, b);
    hasNoOrder ||= typeof answer !== (precedes ? 'boolean' : 'number');
    return precedes ? answer === true : (answer as number) < 0;
  };
  const sorted = items.toSorted((a, b) => (isBefore(a, b) ? -1 : isBefore(b, a) ? 1 : 0));
  return hasNoOrder ? run.warn('sort met items with no order, so it is null') : sorted;
}

function replaceItems(run: Run, items: List, which: number | FeelFunction, newItem: Value): Value {
  if (typeof which === 'number') return at(run, items, which, (index) => items.with(index, newItem));
  const answers = items.map((item) => invoke(run, which, [item, newItem]));
  if (!answers.every((answer) => typeof answer === 'boolean'))
    return run.warn('the match of list replace must give true or false');
  return items.map((item, index) => (answers[index] ? newItem : item));
}

/** Of two entries with one key, the later gives the value. */
function contextOf(run: Run, entries: readonly (readonly [string, Value])[]): Context {
  spendOnKeys(
    run,
    entries.map(([key]) => key),
  );
  return Context.from(new Map(entries));
}

function fromEntries(run: Run, entries: List): Value {
  run.spend(entries.length * 3);
  const pairs = entries.map((entry) => (entry instanceof Context ? [entry.get('key'), entry.get('value')] : []));
  const isEntry = (pair: unknown[]): pair is [string, Value] => typeof pair[0] === 'string' && pair[1] !== undefined;
  const context = pairs.every(isEntry) ? contextOf(run, pairs) : undefined;
  return context?.keys.length === entries.length
    ? context
    : run.warn('context needs entries of {key, value}, each key once');
}

function valueAt(run: Run, context: Context, key: string): Value | undefined {
  run.spend(key.length >> 8);
  if (key.length > LONGEST_HASHED) spendOnKeys(run, context.keys);
  return context.get(key);
}

function valueAlong(run: Run, context: Context, path: string | List): Value {
  if (typeof path === 'string') return valueAt(run, context, path) ?? null;
  run.spend(path.length);
  if (path.length === 0 || !path.every((key) => typeof key === 'string'))
    return run.warn('get value needs a text key, or a list of them, so it is null');
  return path.reduce(
    (inner: Value, key) => (inner instanceof Context ? (valueAt(run, inner, key) ?? null) : null),
    context,
  );
}

function put(run: Run, context: Value | undefined, [key, ...deeper]: List, value: Value): Value {
  run.spend(deeper.length);
  if (!(context instanceof Context) || typeof key !== 'string')
    return run.warn('context put needs text keys that lead through contexts');
  run.enter();
  run.spend(context.keys.length * 4);
  const inner = deeper.length === 0 ? value : put(run, valueAt(run, context, key), deeper, value);
  run.leave();
  return inner === null && deeper.length > 0 ? null : contextOf(run, [...context.entries(), [key, inner]]);
}

function merge(run: Run, contexts: List): Value {
  if (!contexts.every((item) => item instanceof Context)) return run.warn('context merge needs a list of contexts');
  for (const { keys } of contexts) run.spend(keys.length * 4);
  return contextOf(
    run,
    contexts.flatMap((context) => context.entries()),
  );
}

const ENTRY_KEYS = ['key', 'value'];
const ENTRY: Type = {
  kind: 'context',
  fields: new Map([
    ['key', STRING],
    ['value', ANY],
  ]),
};

export const LIST_FUNCTIONS: readonly Definition[] = [
  define('count(list: list)', NUMBER, (_run, items: List) => items.length),
  settle('all', false),
  settle('any', true),
  settle('and', false),
  settle('or', true),
  // Not as a list parameter, which would take "" for a list of one item.
  define('is empty(list: any)', BOOLEAN, (run, items: Value) => {
    if (isList(items)) return items.length === 0;
    return items === null ? null : run.warn(`is empty needs a list, not ${describeValue(items)}, so it is null`);
  }),
  onList('partition(list: list, size: number)', (types) => listType(likeFirst(types)), partition),
  define('duplicate values(list: list)', likeFirst, duplicates),
  onList('list contains(list: list, element: any)', BOOLEAN, (run, items, element: Value) =>
    items.some((item) => isSame(run, item, element)),
  ),
  onList('index of(list: list, match: any)', listType(NUMBER), (run, items, match: Value) =>
    items.flatMap((item, index) => (isSame(run, item, match) ? [index + 1] : [])),
  ),
  onList(
    'sublist(list: list, start position: number, length?: number)',
    likeFirst,
    (run, items, start: number, length = items.length) =>
      start === items.length + 1
        ? []
        : at(run, items, start, (index) => items.slice(index, index + Math.max(length, 0))),
  ),
  onList(
    'append(list: list, ...item: list)',
    ([a, b]) => listType(unify(itemOf(a), itemOf(b))),
    (run, items, more: List) => {
      run.spend(more.length);
      return [...items, ...more];
    },
  ),
  define('concatenate(...list: list)', joined, concatenate),
  define('union(...list: list)', joined, (run, lists: List) => {
    const items = concatenate(run, lists);
    return items && distinct(run, items);
  }),
  onList(
    'insert before(list: list, position: number, newItem: any)',
    withThird,
    (run, items, position: number, newItem: Value) =>
      position === items.length + 1
        ? [...items, newItem]
        : at(run, items, position, (index) => items.toSpliced(index, 0, newItem)),
  ),
  onList('remove(list: list, position: number)', likeFirst, (run, items, position: number) =>
    at(run, items, position, (index) => items.toSpliced(index, 1)),
  ),
  onList('list replace(list: list, position: number|function, newItem: any)', withThird, replaceItems),
  onList('list replace(list: list, match: function, newItem: any)', withThird, replaceItems),
  onList('reverse(list: list)', likeFirst, (_run, items) => items.toReversed()),
  define('distinct values(list: list)', likeFirst, distinct),
  define(
    'flatten(list: list)',
    ([type]) => listType(innermost(type ?? ANY)),
    (run, items: List) => flattenInto(run, items, []),
  ),
  define('sort(list: list, precedes?: function)', likeFirst, sort),
  ...[
    'm: context, key: string|list<string>',
    'context: context, key: string',
    'context: context, keys: list<string>',
  ].map((parameters) => define(`get value(${parameters})`, ANY, valueAlong)),
  define('get entries(m: context)', listType(ENTRY), (run, context: Context) => {
    run.spend(context.keys.length * 4);
    return context.entries().map((entry) => new Context(ENTRY_KEYS, entry));
  }),
  onList('context(entries: list<context>)', CONTEXT, fromEntries),
  ...['context put', 'put'].flatMap((name) => [
    define(`${name}(context: context, keys: list<string>, value: any)`, CONTEXT, put),
    define(
      `${name}(context: context, key: string, value: any)`,
      CONTEXT,
      (run, context: Context, key: string, value: Value) => put(run, context, [key], value),
    ),
  ]),
  onList('context merge(contexts: list<context>)', CONTEXT, merge),
  onList('put all(..contexts: list<context>)', CONTEXT, merge),
];
