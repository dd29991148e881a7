// Parses FEEL, and says in our own words what is wrong with text that is not.

import { parser } from '@bpmn-io/lezer-feel';
import type { Tree } from '@lezer/common';
import type { Diagnostics } from '../../common/diagnostics.js';
import { positionIn, type ScalarNode } from '../../common/document.js';
import { messageOf } from '../../common/errors.js';
import { quote } from '../../common/names.js';
import { Converter } from './convert.js';
import { COMMENT, disguised, QUOTED_NAME, QUOTED_TEXT, withLogicCallsDisguised } from './disguises.js';
import { type Syntax, SyntaxProblem } from './syntax.js';
import { NEEDS_TELLING, trackerFor } from './tracker.js';

const LONGEST = 20_000;
const DEEPEST = 64;
const MOST_OPENED_FORMS = 200;
const STRING_OR_COMMENT = new RegExp([QUOTED_TEXT, COMMENT, QUOTED_NAME].map(({ source }) => source).join('|'), 'g');

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^[$#]\{/, 'this is JUEL; write it in FEEL'],
  [/^&/, 'write "and"'],
  [/^\|/, 'write "or"'],
  [/^!/, 'write not(...)'],
  [/^%/, 'write modulo(a, b), or 0.05 for 5%'],
  [/^['“”‘’]/, 'text goes in straight double quotes'],
  [/^"/, 'the text is not closed, or an operator is missing before it'],
  [/^\?/, 'write "if ... then ... else ..."'],
  [/^,\d/, 'a number takes a decimal point and no commas'],
  [/^[–—−]/, 'write a plain minus sign'],
  [/^[≥≤≠]/, 'write >=, <= or !='],
];

/** With every other character in its place. */
export function withoutStrings(text: string): string {
  return text.replace(STRING_OR_COMMENT, (part) => ' '.repeat(part.length));
}

function refuseExcess(text: string): void {
  if (text.length > LONGEST) throw new SyntaxProblem(0, `an expression may have ${LONGEST} characters`);
  const bare = withoutStrings(text);
  let [depth, opened] = [0, 0];
  for (const { 0: token, index } of bare.matchAll(
    /[[({]|[\])}]|\b(?:if|for|some|every|function)\b|-(?=\s*-)|[.\])](?=\s*[.[(])/g,
  )) {
    if ('[({'.includes(token)) depth++;
    else if ('])}'.includes(token)) depth = Math.max(depth - 1, 0);
    else if (token !== '.') opened++;
    if (depth > DEEPEST || opened > MOST_OPENED_FORMS)
      throw new SyntaxProblem(index, 'the expression is nested too deeply');
  }
}

function describeParseError(text: string, offset: number): SyntaxProblem {
  const rest = text.slice(offset).trimStart();
  if (text.trim() === '') return new SyntaxProblem(0, 'the expression is empty');
  const count = (pattern: RegExp): number => text.replace(STRING_OR_COMMENT, '').match(pattern)?.length ?? 0;
  const unfinished =
    count(/\bif\b/g) > count(/\belse\b/g)
      ? 'each "if" needs "then" and "else"'
      : count(/[[({]/g) > count(/[\])}]/g)
        ? 'a bracket is not closed'
        : undefined;
  const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1] ?? unfinished;
  const problem = rest === '' ? 'the expression ends too soon' : `${quote(rest.slice(0, 20))} is not expected here`;
  return new SyntaxProblem(text.length - rest.length, hint ? `${problem}; ${hint}` : problem);
}

const INNER_DOT = /\.(?=\d)/g;

/** The grammar takes no dot in a name such as `Table 2.1`. Names are read from the text as it was written. */
function withoutInnerDots(text: string, names: readonly string[]): string {
  const dotted = names.filter((name) => name.includes('.') && text.includes(name));
  return dotted.reduce((rest, name) => rest.split(name).join(name.replace(INNER_DOT, '_')), text);
}

/** Lezer would give up on some 300 operators in a row, for fear of a deep tree. The converter has its own limit. */
function treeOf(grammar: typeof parser, text: string): Tree {
  const parse = grammar.startParse(text);
  for (;;) {
    const tree = parse.advance();
    if (tree) return tree;
    (parse as unknown as { bigReductionCount: number }).bigReductionCount = 0;
  }
}

function parseOrThrow(text: string, top: string, names: readonly string[], shown = disguised(text)): Syntax {
  const configured = parser.configure({ top, strict: true, contextTracker: trackerFor(text, names) });
  try {
    return new Converter(text).expression(treeOf(configured, withoutInnerDots(shown, names)).topNode);
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    if (error instanceof RangeError) throw new SyntaxProblem(0, 'the expression is nested too deeply');
    const withCalls = withLogicCallsDisguised(shown);
    if (withCalls !== shown && shown === disguised(text)) return parseOrThrow(text, top, names, withCalls);
    throw describeParseError(text, Number(/No parse at (\d+)/.exec(messageOf(error))?.[1] ?? 0));
  }
}

/** The names, among these, that the grammar must be told. */
export function namesForParser(names: Iterable<string>): string[] {
  return [...new Set([...names].flatMap((name) => name.split(/\.(?!\d)/)))].filter(
    (name) => name.length < 100 && (NEEDS_TELLING.test(name) || /^\D.*\.\d/.test(name)),
  );
}

export function parseFeel(
  source: ScalarNode,
  top: 'Expression' | 'UnaryTests',
  parserNames: readonly string[],
  diagnostics: Diagnostics,
): Syntax | undefined {
  try {
    refuseExcess(source.text);
    return parseOrThrow(source.text, top, parserNames);
  } catch (error) {
    if (!(error instanceof SyntaxProblem)) throw error;
    return diagnostics.error(positionIn(source, error.offset), error.code, error.message);
  }
}
