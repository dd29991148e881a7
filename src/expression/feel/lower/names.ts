// Lowers names and paths.
import { didYouMean, quote } from '../../../common/names.js';
import { type Expr, NOTHING, noted } from '../../tree.js';
import { ANY } from '../../types.js';
import type { Syntax, SyntaxOf } from '../syntax.js';
import { pathOn } from './collections.js';
import type { Lowering } from './context.js';

function dottedName(syntax: Syntax): string | undefined {
  if (syntax.kind === 'name') return syntax.name;
  const base = syntax.kind === 'path' ? dottedName(syntax.base) : undefined;
  return base === undefined || syntax.kind !== 'path' ? undefined : `${base}.${syntax.name}`;
}

function isKnown(cx: Lowering, name: string): boolean {
  const parts = name.split('.');
  return (
    parts.some((_, index) => cx.names.find(parts.slice(0, index + 1).join('.')) !== undefined) ||
    cx.names.free?.(parts[0] ?? '') !== undefined
  );
}

export function lowerName(cx: Lowering, syntax: SyntaxOf<'name' | 'path'>): Expr {
  const name = dottedName(syntax);
  let value =
    name === undefined ? undefined : (cx.names.find(name) ?? cx.names.find(name.replace(/ ?([-+*/']) ?/g, '$1')));
  if (value === undefined && syntax.kind === 'name') value = cx.names.free?.(syntax.name);
  if (value === undefined && syntax.kind === 'path' && (name === undefined || isKnown(cx, name))) {
    value = pathOn(cx, syntax, cx.lower(syntax.base), syntax.name);
  }
  if (value !== undefined) {
    if (name !== undefined) cx.mention(syntax, value);
    return noted(value, { name: cx.textOf(syntax) });
  }
  const text = name ?? '';
  const isWholeText = cx.textOf({ from: 0, to: Number.POSITIVE_INFINITY }) === text;
  const asText = isWholeText && !cx.names.free ? `; text needs its own quotes inside YAML's, as in '"${text}"'` : '';
  const asWord = /\b(AND|OR|NOT|IF|True|False|TRUE|FALSE|None|NULL)\b/.test(text)
    ? "; FEEL's own words are in lower case"
    : '';
  cx.report(
    syntax,
    'unknown_name',
    `there is no name ${quote(text)}${didYouMean(text, cx.names.all()) || asWord || asText}`,
  );
  return { ...NOTHING, type: ANY };
}

/** A name or a field that does not exist is null, and nothing is said of it. */
export function lowerIfPresent(cx: Lowering, syntax: Syntax): Expr {
  if (syntax.kind !== 'name' && syntax.kind !== 'path') return cx.lower(syntax);
  let hasNoFields = false;
  const report: Lowering['report'] = (_span, code) => {
    hasNoFields ||= code === 'type_mismatch';
  };
  const value = lowerName({ ...cx, report, lower: (base) => lowerIfPresent(cx, base) }, syntax);
  return hasNoFields && value.type.kind !== 'list' ? { ...NOTHING, type: ANY } : value;
}
