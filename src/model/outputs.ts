// Finds the values that a request asks for.
import { invalidField } from '../common/errors.js';
import { didYouMean, quote } from '../common/names.js';
import type { Model, ModelValue } from './model.js';

export function unknownOutput(name: string, known: Iterable<string>): never {
  throw invalidField('outputs', `there is no output ${quote(name)}${didYouMean(name, known)}`);
}

export function requested(
  { valuesByName, outputs, table }: Model,
  names: readonly string[] | undefined,
): readonly ModelValue[] {
  if (names === undefined || table) return outputs;
  return names.map((name) => valuesByName.get(name) ?? unknownOutput(name, valuesByName.keys()));
}
