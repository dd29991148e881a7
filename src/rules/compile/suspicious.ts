// Doubts about the arguments of Fathom's operators, and asserted text, that may not mean what they seem to.
import type { Diagnostics, Position } from '../../common/diagnostics.js';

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
  const bare = written.text.replace(/"(?:[^"\\]|\\.)*"/gs, '""');
  // Where no comma has a space after it, `100,200` is as likely two numbers; but none starts with a zero.
  const grouped = bare.match(/(?<![\w.,])[1-9]\d{0,2}(?:,\d{3})+(?![\w]|,\d)/g) ?? [];
  for (const number of grouped.filter((text) => /,0/.test(text) || /,\s/.test(bare))) {
    const message = `${number} is read as several items; write ${number.replaceAll(',', '')}, or put a space after each comma`;
    diagnostics.doubt(written, 'suspicious_text', message);
  }
}
