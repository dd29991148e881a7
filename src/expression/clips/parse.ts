// Reads CLIPS text into forms.
import type { Diagnostics } from '../../common/diagnostics.js';
import { positionIn, type ScalarNode } from '../../common/document.js';
import type { Position } from '../../common/position.js';

export type Form =
  | { readonly kind: 'list'; readonly items: readonly Form[]; readonly at: Position }
  | {
      readonly kind: 'integer' | 'float' | 'string' | 'symbol' | 'variable';
      readonly text: string;
      readonly at: Position;
    };

const INTEGER_TEXT = /^[-+]?\d+$/;
export const NUMBER_TEXT = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?$/;

const DEEPEST = 64;
const MOST_FORMS = 10_000;

/** The string that opens at `start`, without its escapes, and the index after its closing quote. */
export function readQuoted(source: string, start: number): { text: string; end: number } | undefined {
  for (let index = start + 1; index < source.length; index++) {
    if (source[index] === '\\') index++;
    else if (source[index] === '"') {
      return { text: source.slice(start + 1, index).replace(/\\(.)/gs, '$1'), end: index + 1 };
    }
  }
  return undefined;
}

function atom(text: string, at: Position): Form {
  if (INTEGER_TEXT.test(text)) return { kind: 'integer', text, at };
  if (NUMBER_TEXT.test(text)) return { kind: 'float', text, at };
  return { kind: /^\$?\?/.test(text) ? 'variable' : 'symbol', text, at };
}

export function parseForms(source: ScalarNode, diagnostics: Diagnostics): Form[] | undefined {
  const token = /\s+|;[^\n]*|[()"]|[^\s()";]+/y;
  const open: { items: Form[]; at: Position }[] = [];
  let items: Form[] = [];
  let formCount = 0;
  for (let match = token.exec(source.text); match !== null; match = token.exec(source.text)) {
    const [text] = match;
    if (/^[\s;]/.test(text)) continue;
    const at = positionIn(source, match.index);
    if (++formCount > MOST_FORMS || open.length > DEEPEST) {
      const message = `a CLIPS expression may have ${MOST_FORMS} parts, nested ${DEEPEST} deep`;
      return diagnostics.error(at, 'limit_exceeded', message);
    }
    if (text === '(') {
      open.push({ items, at });
      items = [];
    } else if (text === ')') {
      const outer = open.pop();
      if (outer === undefined) return diagnostics.error(at, 'syntax', 'this ")" closes nothing');
      outer.items.push({ kind: 'list', items, at: outer.at });
      items = outer.items;
    } else if (text === '"') {
      const quoted = readQuoted(source.text, match.index);
      if (quoted === undefined) return diagnostics.error(at, 'syntax', 'this quote is never closed');
      items.push({ kind: 'string', text: quoted.text, at });
      token.lastIndex = quoted.end;
    } else items.push(atom(text, at));
  }
  const unclosed = open.at(-1);
  return unclosed ? diagnostics.error(unclosed.at, 'syntax', 'this "(" is never closed') : items;
}

export function parseForm(source: ScalarNode, diagnostics: Diagnostics): Form | undefined {
  const forms = parseForms(source, diagnostics);
  if (forms === undefined || forms.length === 1) return forms?.[0];
  return diagnostics.error(forms[1]?.at ?? source, 'syntax', 'expected one CLIPS expression, such as (> ?amount 100)');
}

export function isSymbol(form: Form | undefined, text: string): boolean {
  return form?.kind === 'symbol' && form.text === text;
}
