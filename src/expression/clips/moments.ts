// Instants and durations where they are only text, as in a slot or in CLIPS, and one of them has many spellings.
import { LRUCache } from 'lru-cache';
import { hasCode } from '../../common/errors.js';
import { FeelDateTime, parseDateTime, parseDuration } from '../feel/runtime/temporal.js';
import { call, compare, type Expr, literal, type Native } from '../tree.js';
import type { Type } from '../types.js';

/** Text that spells an instant or a duration. Known by identity, since to all else it is a string. */
export const MOMENT: Type = { kind: 'string' };

const LONGEST_SPELLING = 100;
const keys = new LRUCache<string, string>({ max: 50_000 });

/** In UTC; or as it is, if it has no zone. */
export function instantKey({ midnight, time }: FeelDateTime): string {
  return String(FeelDateTime.at(midnight, time.seconds, { offset: time.offset === null ? null : 0, zone: null }));
}

/** Undefined if the text is neither an instant nor a duration. */
export function readMoment(text: string): string | undefined {
  try {
    const instant = parseDateTime(text);
    return instant ? instantKey(instant) : parseDuration(text)?.toString();
  } catch (error) {
    if (hasCode(error, 'evaluation_error')) return undefined;
    throw error;
  }
}

/** The one spelling that all those of a moment share. Other text is its own key. */
export function momentKey(text: string): string {
  if (text.length > LONGEST_SPELLING || /^\d{4}-\d\d-\d\dT(?!24)\d\d:\d\d:\d\dZ$/.test(text)) return text;
  const known = keys.get(text);
  if (known !== undefined) return known;
  const key = readMoment(text) ?? text;
  keys.set(text, key);
  return key;
}

/** Whether the text is an instant with a zone or one without; undefined if it is no instant. */
export function zoningOf(text: string): 'zoned' | 'local' | undefined {
  const key = momentKey(text);
  if (!/^-?\d+-\d\d-\d\dT[\d:.]+Z?$/.test(key)) return undefined;
  return key.endsWith('Z') ? 'zoned' : 'local';
}

export const MOMENT_KEY: Native = { apply: momentKey };

export function keyed(text: Expr): Expr {
  return text.kind === 'literal' ? literal(momentKey(String(text.value)), MOMENT) : call(MOMENT_KEY, [text], MOMENT);
}

/** Between two primitives of one kind. */
export function compareSpelt(operator: '=' | '!=', a: Expr, b: Expr): Expr {
  return a.type === MOMENT || b.type === MOMENT ? compare(operator, keyed(a), keyed(b)) : compare(operator, a, b);
}
