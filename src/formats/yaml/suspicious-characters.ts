// Doubts the characters that word processors put in YAML, and commas that cut a number in two.

import type { Diagnostics } from '../../common/diagnostics.js';
import type { DocumentNode, ScalarNode } from '../../common/document.js';
import { quote } from '../../common/names.js';
import type { Steps } from '../../common/steps.js';
import { commaMisread, mayJoinDigits } from '../../expression/feel/misreadings.js';

/** Words for people, which nothing is compared with; and tests, which fail aloud. */
const PROSE = new Set(['description', 'title', 'question', 'source', 'reason', 'message', 'metadata', 'tests']);

export const WORTH_A_LOOK = /[“”„‘\u00a0\u2007\u202f\u200b\u2060\u00ad]|.\ufeff|\d,\d|\\b/;
const CURLY_QUOTED = /^[“”„‘]|^[^“”„]*”$/;
/** French puts such a space beside some marks on purpose. */
const UNSEEN =
  /(?<![«\d])[\u00a0\u2007\u202f](?![:;!?»])|(?<=\d)[\u00a0\u2007\u202f](?![%€\d])|[\u200b\u2060\u00ad\ufeff]/;

export function checkScalar(node: ScalarNode, diagnostics: Diagnostics): void {
  const { text, style } = node;
  if (style === 'plain' && CURLY_QUOTED.test(text))
    diagnostics.doubt(
      node,
      'suspicious_text',
      `the curly quotes in ${quote(text)} are part of the text; write straight ones`,
    );
  if (text.includes('\b'))
    diagnostics.doubt(
      node,
      'suspicious_text',
      `in double quotes, the \\b of ${quote(text)} is a backspace; use single quotes`,
    );
  const [unseen] = UNSEEN.exec(text) ?? [];
  if (unseen === undefined) return;
  const code = `U+${unseen.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`;
  const what = /[\u00a0\u2007\u202f]/.test(unseen) ? 'a no-break space' : 'an invisible character';
  diagnostics.doubt(
    node,
    'suspicious_text',
    `${quote(text)} holds ${what} (${code}), which a request is unlikely to; type it again`,
  );
}

/** Whether only a comma stands between two plain scalars. */
function areJoined(last: DocumentNode, next: DocumentNode): boolean {
  const isPlain = last.kind === 'scalar' && next.kind === 'scalar' && last.style === 'plain' && next.style === 'plain';
  return isPlain && last.line === next.line && last.column + last.text.length + 1 === next.column;
}

function checkComma(last: DocumentNode, next: DocumentNode, areOthersSpaced: boolean, diagnostics: Diagnostics): void {
  if (last.kind !== 'scalar' || next.kind !== 'scalar' || !areJoined(last, next)) return;
  const [digits] = /^\d+/.exec(next.text) ?? [];
  if (digits && /\d$/.test(last.text) && mayJoinDigits(digits, areOthersSpaced))
    diagnostics.doubt(next, 'suspicious_text', commaMisread(`${last.text},${next.text}`));
}

/** What stands between the commas of one `[...]` or `{...}` is given by the first and the last node of each part. */
function* checkCommas(
  firsts: readonly DocumentNode[],
  lasts: readonly DocumentNode[],
  diagnostics: Diagnostics,
): Steps<void> {
  const before = (index: number): DocumentNode => lasts[index - 1] as DocumentNode;
  const areOthersSpaced = firsts.some((next, index) => index > 0 && !areJoined(before(index), next));
  for (let index = 1; index < firsts.length; index++) {
    checkComma(before(index), firsts[index] as DocumentNode, areOthersSpaced, diagnostics);
    yield;
  }
}

export function* checkCharacters(node: DocumentNode, diagnostics: Diagnostics): Steps<void> {
  yield;
  if (node.kind === 'scalar') {
    checkScalar(node, diagnostics);
  } else if (node.kind === 'list') {
    yield* checkCommas(node.items, node.items, diagnostics);
    for (const item of node.items) yield* checkCharacters(item, diagnostics);
  } else {
    yield* checkCommas(
      node.entries.map(({ key }) => key),
      node.entries.map(({ value }) => value),
      diagnostics,
    );
    for (const { key, value } of node.entries) {
      checkScalar(key, diagnostics);
      const isProse = PROSE.has(key.text) && (value.kind === 'scalar' || ['tests', 'metadata'].includes(key.text));
      if (!isProse) yield* checkCharacters(value, diagnostics);
    }
  }
}
