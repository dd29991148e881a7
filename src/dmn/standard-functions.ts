// Where our own models depart from the standard, a DMN file does not.
import { LIBRARY } from '../expression/feel/library/index.js';
import type { Builtin } from '../expression/feel/library/signature.js';
import type { Value } from '../expression/feel/runtime/values.js';
import type { Run } from '../expression/run.js';

function nullForNone(builtin: Builtin): Builtin {
  const total = builtin.native.apply as (run: Run, items: readonly Value[]) => Value;
  const sum = (run: Run, items: readonly Value[]): Value =>
    items.length === 0 ? run.warn('in DMN, the sum of an empty list is null') : total(run, items);
  return { ...builtin, native: { ...builtin.native, apply: sum } };
}

export const STANDARD_FUNCTIONS: ReadonlyMap<string, readonly Builtin[]> = new Map([
  ['sum', (LIBRARY.get('sum') ?? []).map(nullForNone)],
]);
