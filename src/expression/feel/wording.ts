// Text with `{expressions}` in it.
import { positionIn, type ScalarNode } from '../../common/document.js';
import { call, type Expr, literal } from '../tree.js';
import { STRING } from '../types.js';
import { textOf } from './runtime/values.js';

/** Braces, with strings and up to two more levels of braces inside. */
const PLACEHOLDER = /\{(?:[^{}"]|"[^"]*"|\{(?:[^{}]|\{[^{}]*\})*\})+\}/g;
const TEXT_OF = { apply: textOf, needsRun: true };

export function asText(value: Expr): Expr {
  return call(TEXT_OF, [value], STRING);
}

/** Each part is text. `lower` gives undefined for braces that are only text. */
export function partsOfWording(source: ScalarNode, lower: (inner: ScalarNode) => Expr | undefined): Expr[] {
  const parts: Expr[] = [];
  let end = 0;
  const placeholders = new RegExp(PLACEHOLDER);
  for (let match = placeholders.exec(source.text); match !== null; match = placeholders.exec(source.text)) {
    const text = match[0].slice(1, -1);
    const inner: ScalarNode = { ...source, ...positionIn(source, match.index + 1), style: 'plain', text, value: text };
    const value = /^[\s"{]/.test(text) && text.includes('{') ? undefined : lower(inner);
    // Braces that are text may still hold a placeholder.
    if (value === undefined) placeholders.lastIndex = match.index + 1;
    else {
      parts.push(literal(source.text.slice(end, match.index), STRING), value);
      end = match.index + match[0].length;
    }
  }
  return [...parts, literal(source.text.slice(end), STRING)];
}
