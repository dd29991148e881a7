// Notices an expected answer that the ruleset never gives, because it is misspelt.
import { didYouMean, quote } from '../../common/names.js';
import { Context, isList, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { childrenOf, type Expr } from '../../expression/tree.js';
import type { Model, ModelValue } from '../../model/model.js';

function addTexts(value: Value, texts: Set<string>): void {
  if (typeof value === 'string') texts.add(value);
  for (const inner of value instanceof Context ? value.values : isList(value) ? value : []) addTexts(inner, texts);
}

/** Every text that a value is made from, leaving out those that it only tests for. */
export function textsOf(model: Model, { definition }: ModelValue): Set<string> {
  const texts = new Set<string>();
  const parts = new Set<Expr>([definition.expr()]);
  for (const part of parts) {
    if (part.kind === 'literal') addTexts(part.value as Value, texts);
    if (part.type.kind === 'string') addTexts(part.type.values ?? null, texts);
    const named = part.kind === 'cell' ? model.values[part.index - model.inputs.length] : undefined;
    const results = part.kind === 'if' ? [...part.arms.map(({ result }) => result), part.otherwise] : childrenOf(part);
    for (const inner of named ? [named.definition.expr()] : results) parts.add(inner);
  }
  return texts;
}

/** Warns, and returns the end of a message; or nothing, if the text is not close to one of `known`. */
export function slipIn(run: Run, expected: unknown, known: ReadonlySet<string>): string {
  if (typeof expected !== 'string' || known.has(expected)) return '';
  const hint = didYouMean(expected, known);
  if (hint) run.warn(`"expected" has ${quote(expected)}, which the ruleset does not give${hint}`);
  return hint;
}
