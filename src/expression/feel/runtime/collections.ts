// What paths, filters, loops and calls do at run time.

import { own } from '../../../common/json.js';
import { quote } from '../../../common/names.js';
import type { Run } from '../../run.js';
import { temporalProperty } from './calendar.js';
import { FeelDate } from './temporal.js';
import {
  Context,
  describeValue,
  Entity,
  FeelFunction,
  isList,
  isTemporal,
  NoRow,
  Range,
  type Value,
} from './values.js';

function lookUp(run: Run, context: Context, name: string): Value {
  if (context instanceof Entity && context.get(name) === undefined)
    return run.warn(`the agent has no property ${quote(name)}, so it is null`);
  return context instanceof NoRow
    ? run.warn(`${context.describe()}, so ${quote(name)} is null`)
    : (context.get(name) ?? null);
}

/** For a value known to be a context or null. `guess` is where the key most likely stands. */
export function field(run: Run, context: Context, name: string, guess: number): Value {
  return context.keys[guess] === name ? (context.values[guess] ?? null) : lookUp(run, context, name);
}

export function fieldOrNull(run: Run, context: Context, name: string, guess: number): Value {
  return context instanceof NoRow ? null : field(run, context, name, guess);
}

export function propertyOrNull(run: Run, value: Value, name: string): Value {
  return value instanceof NoRow ? null : property(run, value, name);
}

function rangeProperty({ start, end, includesStart, includesEnd }: Range, name: string): Value | undefined {
  return own({ start, end, 'start included': includesStart, 'end included': includesEnd }, name);
}

export function property(run: Run, value: Value, name: string): Value {
  if (value === null) return null;
  if (value instanceof Context) return lookUp(run, value, name);
  if (isList(value)) {
    run.enter();
    run.spend(value.length);
    const projected = value.map((item) => property(run, item, name));
    run.leave();
    return projected;
  }
  run.spend(8);
  const found = isTemporal(value)
    ? temporalProperty(value, name)
    : value instanceof Range
      ? rangeProperty(value, name)
      : undefined;
  return found === undefined ? run.warn(`${describeValue(value)} has no ${quote(name)}, so it is null`) : found;
}

export function hasField(value: Value, name: string): boolean {
  return value instanceof Context && value.get(name) !== undefined;
}

export function asList(value: Value): readonly Value[] {
  return isList(value) ? value : [value];
}

/** Counts from 1, or back from -1. */
export function itemAt(run: Run, value: Value, position: number): Value {
  const items = asList(value);
  const item =
    position === 0 || !Number.isInteger(position) ? undefined : items.at(position > 0 ? position - 1 : position);
  return item === undefined ? run.warn(`a list of ${items.length} has no item ${position}, so it is null`) : item;
}

/** Even an empty list must show whether what stands in its brackets is a position. */
export function itemsToTry(value: Value): readonly Value[] {
  return isList(value) && value.length > 0 ? value : [isList(value) ? null : value];
}

/** `answers` holds what the brackets gave for each item. */
export function select(run: Run, value: Value, answers: readonly Value[]): Value {
  const [first] = answers;
  return typeof first === 'number' ? itemAt(run, value, first) : keep(value, answers);
}

export function keep(value: Value, answers: readonly Value[]): Value {
  return asList(value).filter((_, index) => answers[index] === true);
}

export function itemsOf(run: Run, value: Value): readonly Value[] | null {
  return value instanceof Range
    ? run.warn('a loop cannot run over a range in brackets; write it as 1..5')
    : asList(value);
}

export function counting(run: Run, from: Value, to: Value): readonly Value[] | null {
  const isDates = from instanceof FeelDate && to instanceof FeelDate;
  const [first, last] = isDates ? [from.days, to.days] : [from, to];
  if (typeof first !== 'number' || typeof last !== 'number' || !Number.isInteger(first) || !Number.isInteger(last)) {
    return run.warn('a loop can count only whole numbers or dates, so it is null');
  }
  const length = Math.abs(last - first) + 1;
  run.spend(length * (isDates ? 8 : 1));
  const items: Value[] = [];
  for (let step = 0; step < length; step++) {
    const number = first < last ? first + step : first - step;
    items.push(isDates ? new FeelDate(number) : number);
  }
  return items;
}

export function copy(run: Run, items: readonly Value[]): Value {
  run.spend(items.length >> 2);
  return items.slice();
}

/** With `names`, the arguments were given by name. */
export function invoke(run: Run, callee: Value, args: readonly Value[], names?: readonly string[]): Value {
  if (!(callee instanceof FeelFunction))
    return callee === null ? null : run.warn(`${describeValue(callee)} cannot be called`);
  const { parameters } = callee;
  if (names) run.spend((names.length * parameters.length) >> 3);
  if (names ? !names.every((name) => parameters.includes(name)) : args.length !== parameters.length) {
    return run.warn(`the function takes (${parameters.join(', ')}), so this call is null`);
  }
  run.enter();
  try {
    return callee.body(...(names ? parameters.map((name) => args[names.indexOf(name)] ?? null) : args));
  } finally {
    run.leave();
  }
}
