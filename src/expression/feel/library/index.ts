// Every built-in function, by name.
import { getOrAdd } from '../../../common/collections.js';
import { DATE_FUNCTIONS } from './dates.js';
import { LIST_FUNCTIONS } from './lists.js';
import { NUMBER_FUNCTIONS } from './numbers.js';
import { RANGE_FUNCTIONS } from './ranges.js';
import type { Builtin } from './signature.js';
import { STRING_FUNCTIONS } from './strings.js';
import { VALUE_FUNCTIONS } from './values.js';

const library = new Map<string, Builtin[]>();
for (const [name, builtin] of [
  ...NUMBER_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...LIST_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...RANGE_FUNCTIONS,
  ...VALUE_FUNCTIONS,
]) {
  getOrAdd(library, name, () => []).push(builtin);
}

export const LIBRARY: ReadonlyMap<string, readonly Builtin[]> = library;

/** A ruleset may have defined a function by one of these names before we did, and its own then comes first. */
export const YIELDING_NAMES: ReadonlySet<string> = new Set([
  ...[...RANGE_FUNCTIONS, ...VALUE_FUNCTIONS].map(([name]) => name),
  ...['trim', 'is blank', 'to base64', 'from base64', 'extract', 'last day of month'],
  ...['is empty', 'partition', 'duplicate values', 'put', 'put all'],
]);
