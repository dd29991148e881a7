// Gives patterns the words of every script, where RE2 knows only those of ASCII.

const WORD = String.raw`\pL\pM\pN_`;
/** Spelt out, since one class cannot hold the opposite of another. */
const NOT_WORD = String.raw`\pZ\pS\pC\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}\x{203F}\x{2040}\x{2054}\x{FE33}\x{FE34}\x{FE4D}-\x{FE4F}\x{FF3F}`;
const WORD_CHARACTER = /[\p{L}\p{M}\p{N}_]/u;
const FOREIGN_WORD_CHARACTER = /(?!\w)[\p{L}\p{M}\p{N}]/u;

const ALONE = new Map([
  ['\\w', `[${WORD}]`],
  ['\\W', `[^${WORD}]`],
]);
const IN_CLASS = new Map([
  ['\\w', WORD],
  ['\\W', NOT_WORD],
  ['[:word:]', WORD],
  ['[:alpha:]', String.raw`\pL\pM`],
  ['[:alnum:]', String.raw`\pL\pM\pN`],
  ['[:upper:]', String.raw`\p{Lu}`],
  ['[:lower:]', String.raw`\p{Ll}`],
]);

const QUOTED = /\\Q(.*?)(?:\\E|$)|\\./gsu;
const ESCAPE = String.raw`\\[pPx]\{[^}]*\}|\\[pP].|\\x..|\\[0-7]{1,3}|\\.`;
const CLASS = String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]`;
/** All that matches no character of its own: anchors, groups, flags and repeats. */
const STRUCTURE = String.raw`\\[bBAz]|\(\?P?<\w+>|\(\?[a-zA-Z-]*[:)]|\{\d+(?:,\d*)?\}|[()|*+?^$]`;
const TOKEN = new RegExp(`(${STRUCTURE})|${ESCAPE}|${CLASS}|.`, 'gsu');

function withoutQuoting(pattern: string): string {
  return pattern.replace(QUOTED, (whole, text?: string) => text?.replace(/[^\w\P{ASCII}]/gu, '\\$&') ?? whole);
}

/** Without any, RE2 is right as it is. */
export function hasForeignWords(text: string): boolean {
  return /[^ -~]/.test(text) && FOREIGN_WORD_CHARACTER.test(text);
}

/** For a pattern that RE2 accepts. */
export function withUnicodeClasses(pattern: string): string {
  return withoutQuoting(pattern).replace(TOKEN, (token) =>
    token.startsWith('[')
      ? token.replace(/\[:[a-z]+:\]|\\./gs, (part) => IN_CLASS.get(part) ?? part)
      : (ALONE.get(token) ?? token),
  );
}

// RE2 has no look-around with which to write another `\b`. So each character of the text is put between two ASCII tags
// that are word characters just when it is one, and each step of the pattern is made to pass over them. `\b` then sees
// only tags. A mark after the first tag keeps the two in step.
const MARK = '\uE000';

export function asksForBoundaries(pattern: string): boolean {
  return /\\[bB]/.test(pattern.replaceAll('\\\\', ''));
}

export function patternForTags(pattern: string): string {
  return pattern.replace(TOKEN, (token, structure?: string) => structure ?? `(?:[0 \\n]${MARK}${token}[0 \\n])`);
}

export function tagged(text: string): string {
  return text.replace(/./gsu, (character) => {
    const tag = character === '\n' ? '\n' : WORD_CHARACTER.test(character) ? '0' : ' ';
    return tag + MARK + character + tag;
  });
}

export function untagged(text: string): string {
  return text.replace(/..(.)./gsu, '$1');
}

export function startsCharacter(taggedText: string, index: number): boolean {
  return index === taggedText.length || (taggedText[index + 1] === MARK && taggedText[index] !== MARK);
}
