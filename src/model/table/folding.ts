// Text and names without their case and spacing, which is how a plain table matches them.
import { interned } from '../../common/text.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import type { Native } from '../../expression/tree.js';
import { withPlainSpaces } from '../../formats/sheets/literals.js';

/** Through upper case, so that ß meets SS. Word's apostrophe is the plain one. */
export function foldText(text: string): string {
  const plain = withPlainSpaces(text).trim();
  return /^[ -~]*$/.test(plain)
    ? plain.toLowerCase()
    : plain.toUpperCase().toLowerCase().normalize().replaceAll('’', "'");
}

/** Requests name the same few things again and again, and folding one would cost more than the lookup. */
const recent = new Map<string, string>();
const MOST_RECENT = 50_000;
const LONGEST_KEPT = 64;

function folded(value: Value): string | null {
  if (typeof value !== 'string') return null;
  const known = recent.get(value);
  if (known !== undefined) return known;
  const made = interned(foldText(value));
  if (recent.size >= MOST_RECENT) recent.clear();
  if (value.length <= LONGEST_KEPT) recent.set(value, made);
  return made;
}

export function loosely(value: Value): Value {
  return typeof value === 'string' ? folded(value) : value;
}

export const LOOSELY: Native = { apply: loosely };
export const FOLDED: Native = { apply: folded, role: 'spelling' };
