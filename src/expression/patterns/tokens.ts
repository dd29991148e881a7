// Cuts a pattern into its parts. A part that is never closed runs to the end, so that no text is scanned twice.

const QUOTED = /\\Q(.*?)(?:\\E|$)|\\./gsu;
const ESCAPE = String.raw`\\[pPx]\{[^}]*\}?|\\[pP].|\\x..|\\[0-7]{1,3}|\\.`;
const CLASS = String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]?`;
const REPEAT = String.raw`\{\d+(?:,\d*)?\}`;
const TOKEN = new RegExp(`${ESCAPE}|${CLASS}|${REPEAT}|.`, 'gsu');

/** Each is an escape, a class in brackets, a count in braces or one character. */
export function tokensOf(pattern: string): string[] {
  const unquoted = pattern.replace(
    QUOTED,
    (whole, text?: string) => text?.replace(/[^\w\P{ASCII}]/gu, '\\$&') ?? whole,
  );
  return unquoted.match(TOKEN) ?? [];
}
