// Lowers a rule's reason: text with `{variable}` or `{FEEL}` in it.
import { Diagnostics } from '../../common/diagnostics.js';
import { positionIn, type ScalarNode } from '../../common/document.js';
import { asPrinted } from '../../expression/clips/convert.js';
import { concatenate } from '../../expression/clips/library.js';
import { readFormula } from '../../expression/feel/index.js';
import { textOf } from '../../expression/feel/runtime/values.js';
import { call, type Expr, literal, variablesOf } from '../../expression/tree.js';
import { STRING } from '../../expression/types.js';
import { feelScope } from './feel-scope.js';
import type { RuleScope } from './scope.js';

/** Braces, with strings and up to two more levels of braces inside. */
const PLACEHOLDER = /\{(?:[^{}"]|"[^"]*"|\{(?:[^{}]|\{[^{}]*\})*\})+\}/g;
const NAME = /^[\p{L}_][\p{L}\p{N}_-]*$/u;
const TEXT_OF = { apply: textOf, needsRun: true };

/** Undefined if the braces are only text, as they are to Fathom in `a{3}` or `{"k": 1}`. */
function lowerPlaceholder(scope: RuleScope, source: ScalarNode): Expr | undefined {
  const { text } = source;
  const bound = scope.variables.get(`?${text}`);
  if (bound) return asPrinted(bound);
  const diagnostics = new Diagnostics();
  const { expr } = readFormula({ ...feelScope(scope), diagnostics }, source);
  const isPath = [...text.matchAll(/([\p{L}\p{N}_-]+)\.\p{L}/gu)].some(([, alias = '']) => scope.aliases.has(alias));
  const isCall = diagnostics.errorCount === 0 && /\w\(/.test(text);
  if (!NAME.test(text) && !isPath && !isCall && variablesOf(expr).size === 0) return undefined;
  for (const found of diagnostics.sorted()) {
    if (found.code === 'suspicious_text') scope.diagnostics.doubt(found, found.code, found.message);
    else scope.diagnostics.add(found);
  }
  return call(TEXT_OF, [expr], STRING);
}

export function lowerReason(scope: RuleScope, source: ScalarNode | undefined): Expr {
  if (source === undefined) return literal('', STRING);
  const parts: Expr[] = [];
  let end = 0;
  const placeholders = new RegExp(PLACEHOLDER);
  for (let match = placeholders.exec(source.text); match !== null; match = placeholders.exec(source.text)) {
    const text = match[0].slice(1, -1);
    const inner: ScalarNode = { ...source, ...positionIn(source, match.index + 1), style: 'plain', text, value: text };
    const value = /^[\s"{]/.test(text) && text.includes('{') ? undefined : lowerPlaceholder(scope, inner);
    // Braces that are text may still hold a placeholder.
    if (value === undefined) placeholders.lastIndex = match.index + 1;
    else {
      parts.push(literal(source.text.slice(end, match.index), STRING), value);
      end = match.index + match[0].length;
    }
  }
  const tail = literal(source.text.slice(end), STRING);
  return parts.length === 0 ? tail : call({ apply: concatenate, needsRun: true }, [...parts, tail], STRING);
}
