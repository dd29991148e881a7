// What a trace may say of an evaluation: nothing that came from the request, and nothing that the log would hide.
import { type Decided, rowOf } from '../audit/decision-log.js';
import { getOrAdd } from '../common/collections.js';
import { childrenOf, type Expr } from '../expression/tree.js';
import type { Model } from '../model/model.js';

/** Plain data, so that a thread can fill it in. */
export interface Outcome {
  readonly masked: readonly string[];
  version?: string;
  decision?: string | undefined;
  /** Of a batch's requests. */
  count?: number;
}

const wordsByModel = new WeakMap<Model, ReadonlySet<unknown>>();

/** The constants that the model's decision may be taken from. */
function wordsOf({ decision, values }: Model): ReadonlySet<unknown> {
  const words = new Set<unknown>(['undetermined']);
  const byIndex = new Map(values.map((value) => [value.index, value]));
  const parts = new Set<Expr | undefined>([decision?.definition.expr()]);
  // A set's loop also visits what is added during it.
  for (const part of parts) {
    if (part?.kind === 'literal') words.add(part.value);
    else if (part?.kind === 'slot') parts.add(part.row.slots?.[part.index]);
    else if (part?.kind === 'if')
      for (const { result } of [...part.arms, { result: part.otherwise }]) parts.add(result);
    else if (part?.kind === 'cell') {
      parts.add(byIndex.get(part.index)?.definition.expr());
      byIndex.delete(part.index);
    } else if (part) for (const child of childrenOf(part)) parts.add(child);
  }
  for (const word of words)
    if (typeof word === 'object' && word !== null)
      for (const inner of word instanceof Map ? word.values() : Object.values(word)) words.add(inner);
  return words;
}

/** The action of a rule is always a word of its ruleset, and never masked. A model may compute its decision. */
function shownOf(decided: Decided, masked: readonly string[]): string | undefined {
  const { program } = decided.ruleset;
  const { decision } = decided.decision;
  if (decision === null || program.kind === 'rules') return decision ?? undefined;
  if (!getOrAdd(wordsByModel, program, () => wordsOf(program)).has(decision)) return undefined;
  return masked.length === 0 || rowOf({ masked }, decided, '').decision === decision ? decision : undefined;
}

export function noteOutcome(outcome: Outcome | undefined, decided: Decided): void {
  if (outcome === undefined) return;
  outcome.version = decided.ruleset.version;
  outcome.decision = shownOf(decided, outcome.masked);
}
