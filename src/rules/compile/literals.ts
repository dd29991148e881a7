// Reads a literal in a ruleset by the type of the slot that it meets.
import type { Diagnostics } from '../../common/diagnostics.js';
import { losesDigits } from '../../common/json.js';
import { quote } from '../../common/names.js';
import type { Position } from '../../common/position.js';
import { NUMBER_TEXT } from '../../expression/clips/parse.js';
import { fitted, type SlotType, type SlotValue, WANTED } from '../template.js';

export function readLiteral(
  diagnostics: Diagnostics,
  literal: Position & { readonly text: string },
  type: SlotType,
  what: string,
): SlotValue | undefined {
  const { text } = literal;
  if (type === 'string' || type === 'symbol') return text;
  if (type === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  const isNumber = NUMBER_TEXT.test(text);
  if (isNumber && losesDigits(text)) {
    return diagnostics.error(literal, 'invalid_value', `${quote(text)} is too large to hold exactly`);
  }
  const value = isNumber ? fitted(type, Number(text)) : undefined;
  return value ?? diagnostics.error(literal, 'type_mismatch', `${what} must be ${WANTED[type]}, not ${quote(text)}`);
}
