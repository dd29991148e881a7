// Doubts about the arguments of Fathom's operators, and asserted text, that may not mean what they seem to.

import type { Diagnostics } from '../../common/diagnostics.js';
import type { Position } from '../../common/position.js';
import { commasIn } from '../../expression/feel/misreadings.js';
import { withoutStrings } from '../../expression/feel/parse.js';

type Written = Position & { readonly text: string };

/** For text that is not in straight double quotes, and so is taken as it stands. */
export function doubtQuotes(diagnostics: Diagnostics, literal: Written): void {
  const { text } = literal;
  const isQuoted = /^[“”„«‘’‚'].*[“”»‘’']$/s.test(text);
  if (isQuoted)
    diagnostics.doubt(
      literal,
      'suspicious_text',
      `the quotation marks of ${text} are part of the text; use "straight double quotes", or none`,
    );
}

/** For items between commas, where `1,000` is two. */
export function doubtSeparators(diagnostics: Diagnostics, written: Written): void {
  for (const { message } of commasIn(`(${withoutStrings(written.text)})`))
    diagnostics.doubt(written, 'suspicious_text', message);
}

const EQUALITY_SLIP = [
  /,\s|;\s| or /,
  'is one text, not a choice; write in([a, b]), or put it in double quotes',
] as const;
const SLIPS = new Map<string, readonly [RegExp, string]>([
  ['equals', EQUALITY_SLIP],
  ['not_equals', EQUALITY_SLIP],
  ['in', [/;| or /, 'has an item that is one text, not several; put commas between items']],
  ['not_in', [/;| or /, 'has an item that is one text, not several; put commas between items']],
  ['contains', [/^\*.|.\*$/, 'looks for the star itself; leave it out, or put the text in double quotes']],
  [
    'matches',
    [
      /^\/\^.*\/[a-z]*$|^\/.*\$\/[a-z]*$|^\/.+\/[gimsu]{1,3}$/,
      'looks for the slashes themselves; leave them out, and write (?i) to ignore case',
    ],
  ],
]);

/** For an operator's whole argument, written as another language would have it. */
export function doubtArgument(diagnostics: Diagnostics, operator: string, written: Written): void {
  const bare = operator === 'matches' ? written.text : withoutStrings(written.text).trim();
  const [slip, problem] = SLIPS.get(operator) ?? [];
  const call = `${operator}(${written.text.slice(0, 80)})`;
  if (slip?.test(bare)) diagnostics.doubt(written, 'suspicious_text', `${call} ${problem}`);
  if (/\p{L}’\p{L}/u.test(bare) && operator !== 'matches')
    diagnostics.doubt(
      written,
      'suspicious_text',
      `${call} has a curly apostrophe, which a straight one does not equal; if that is meant, put the text in double quotes`,
    );
}
