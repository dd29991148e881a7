// Lets the grammar read the forms that it lacks, by showing it others of the same length. Names come from the real text.

/** One that is never closed runs to the end, or each later opening would be scanned from again. */
export const QUOTED_TEXT = /"(?:[^"\\]|\\[\s\S])*"?/;
export const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|\/\/.*/;
export const QUOTED_NAME = /`[^`\n]+`/;

/** Text and comments are passed over, so each pattern begins with them. */
function outsideText(pattern: RegExp): RegExp {
  return new RegExp(`(${QUOTED_TEXT.source}|${COMMENT.source})|${pattern.source}`, 'gu');
}

const JOINED_NAMES = /(?:get\s+or\s+else|years\s+and\s+months\s+duration|date\s+and\s+time)(?=\s*\()/;
/** So that `due date and time(t) > noon` stays two conditions. */
const STARTS_NAME = /(?:(?<![\p{L}\p{N}_]\s*)|(?<=\b(?:and|or|in|between|if|then|else|return|satisfies)\s+))/u;

const FORMS = [
  QUOTED_NAME,
  // The grammar takes their "and" or "or" for an operator, at least beside a name such as `time` or `years`.
  new RegExp(String.raw`\b(?=${JOINED_NAMES.source})${STARTS_NAME.source}${JOINED_NAMES.source}`, 'u'),
  /\brange(?=\s*<[\p{L}\p{N}_ .]{1,100}>)/u,
  /\bfunction(?<=\binstance\s+of\s+function)\b(?!\s*<)/,
];
const LACKING = outsideText(new RegExp(FORMS.map(({ source }) => source).join('|'), 'u'));
const LOGIC_CALL = outsideText(
  /\b(?:and|or)(?=\s*\()(?<=(?:^|[(,:=[]|\b(?:and|or|if|then|else|return|satisfies))\s*(?:and|or))/,
);

function disguise(form: string, passedOver: string | undefined): string {
  return passedOver ?? (form === 'range' ? 'list ' : '_'.repeat(form.length));
}

/** Names in backticks, three functions' names, and the types `range<...>` and `function`. */
export function disguised(text: string): string {
  return text.replace(LACKING, disguise);
}

/** `and(...)` and `or(...)`. Only for text that did not parse, since `tax return and (x)` is no call. */
export function withLogicCallsDisguised(text: string): string {
  return text.replace(LOGIC_CALL, disguise);
}
