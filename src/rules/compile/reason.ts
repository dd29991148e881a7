// Lowers a rule's reason: text with `{variable}` or `{FEEL}` in it.
import { Diagnostics } from '../../common/diagnostics.js';
import type { ScalarNode } from '../../common/document.js';
import { asPrinted } from '../../expression/clips/convert.js';
import { concatenate } from '../../expression/clips/library.js';
import { readFormula } from '../../expression/feel/index.js';
import { asText, partsOfWording } from '../../expression/feel/wording.js';
import { call, type Expr, literal, variablesOf } from '../../expression/tree.js';
import { STRING } from '../../expression/types.js';
import { feelScope } from './feel-scope.js';
import type { RuleScope } from './scope.js';

const NAME = /^[\p{L}_][\p{L}\p{N}_-]*$/u;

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
  return asText(expr);
}

export function lowerReason(scope: RuleScope, source: ScalarNode | undefined): Expr {
  if (source === undefined) return literal('', STRING);
  const parts = partsOfWording(source, (inner) => lowerPlaceholder(scope, inner));
  return parts.length === 1 ? (parts[0] as Expr) : call({ apply: concatenate, needsRun: true }, parts, STRING);
}

/** Whether the text would have a value put into it, were it a reason. */
export function hasPlaceholder(scope: RuleScope, source: ScalarNode): boolean {
  const diagnostics = new Diagnostics();
  return (
    source.text.includes('{') &&
    lowerReason({ ...scope, diagnostics }, source).kind !== 'literal' &&
    diagnostics.errorCount === 0
  );
}
