// Every built-in function, by name.
import { getOrAdd } from '../../../common/collections.js';
import { DATE_FUNCTIONS } from './dates.js';
import { LIST_FUNCTIONS } from './lists.js';
import { NUMBER_FUNCTIONS } from './numbers.js';
import type { Builtin } from './signature.js';
import { STRING_FUNCTIONS } from './strings.js';

const library = new Map<string, Builtin[]>();
for (const [name, builtin] of [...NUMBER_FUNCTIONS, ...STRING_FUNCTIONS, ...LIST_FUNCTIONS, ...DATE_FUNCTIONS]) {
  getOrAdd(library, name, () => []).push(builtin);
}

export const LIBRARY: ReadonlyMap<string, readonly Builtin[]> = library;

/** In the standard, and not here. Calling one is refused by name, where an unknown function would only be null. */
export const UNSUPPORTED_FUNCTIONS: ReadonlySet<string> = new Set([
  'is',
  'range',
  'before',
  'after',
  'meets',
  'met by',
  'overlaps',
  'overlaps before',
  'overlaps after',
  'finishes',
  'finished by',
  'includes',
  'during',
  'starts',
  'started by',
  'coincides',
]);
