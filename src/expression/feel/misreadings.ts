// Finds text that is valid FEEL, but that its author is likely to have meant otherwise.
import { quote } from '../../common/names.js';
import { withoutStrings } from './parse.js';
import type { Span, Syntax } from './syntax.js';

export interface Misreading extends Span {
  readonly message: string;
}

const DATE =
  /(?<![\w.])(?:\d{4}([-/])\d\d?\1\d\d?|\d\d?([-/])\d\d?\2(?:19|20)\d\d|(?:19|20)\d\d-(?:0\d|1[0-2]))(?![\w.])/g;
const BAND = /(?<=(?:^|[=(,[]|\b(?:in|then|else))\s{0,8})(\d+)-(\d+)(?=\s*(?:$|[),\]]|(?:and|or|then|else)\b))/g;
const CODE = /(?<![\w.,/-])0\d{2,}(?![\w.])|^(?:0\d|\+\d{7,})$/g;

function codeMisread(text: string): string {
  return `${text} is read as the number ${Number(text)}; if it is a code, write it as text in quotes`;
}

function* numeralsIn(bare: string): Generator<Misreading> {
  const at = ({ index, 0: text }: RegExpExecArray, message: string): Misreading => ({
    from: index,
    to: index + text.length,
    message,
  });
  for (const match of bare.matchAll(DATE)) {
    const example = /^\d{4}-\d\d-\d\d$/.test(match[0]) ? match[0] : '2025-12-31';
    yield at(match, `${match[0]} is read as arithmetic; for a date, write date("${example}")`);
  }
  for (const match of bare.matchAll(BAND)) {
    const [text, low, high] = match;
    if (Number(low) < Number(high))
      yield at(match, `${text} is read as a subtraction; write [${low}..${high}] for a range, or put text in quotes`);
  }
  for (const match of bare.matchAll(CODE)) yield at(match, codeMisread(match[0]));
}

/** Whether a comma between two digits, with no space, may be part of one number. `digits` are those after it. */
export function mayJoinDigits(digits: string, areOthersSpaced: boolean): boolean {
  return areOthersSpaced || /^0\d\d$/.test(digits);
}

export function commaMisread(text: string): string {
  return `${quote(text)} is read as separate numbers; write one number with no commas and a decimal point, or put a space after each comma`;
}

/** Looks at the commas of each bracket together, since `[1,2,3]` is a style and `[1,500, 2,500]` is not. */
export function* commasIn(bare: string): Generator<Misreading> {
  const open = [{ isExtreme: false, isSpaced: false, numbers: [] as RegExpExecArray[] }];
  const closed: typeof open = [];
  for (const match of bare.matchAll(/(?:\b(?:min|max)\s*)?[[({]|[\])}]|(?<![\w.])\d+(?:,\d+)+|,\s/g)) {
    const [token] = match;
    const inner = open.at(-1) as (typeof open)[number];
    if (/[[({]$/.test(token)) open.push({ isExtreme: token.length > 1, isSpaced: false, numbers: [] });
    else if (/^\d/.test(token)) inner.numbers.push(match);
    else if (token.startsWith(',')) inner.isSpaced = true;
    else if (open.length > 1) closed.push(...open.splice(-1));
  }
  for (const { isExtreme, isSpaced, numbers } of [...closed, ...open]) {
    for (const { index, 0: text } of numbers) {
      const groups = text.split(',').slice(1);
      // Nobody asks for the least of two constants.
      if (groups.some((digits) => mayJoinDigits(digits, isSpaced || (isExtreme && digits.length === 3))))
        yield { from: index, to: index + text.length, message: commaMisread(text) };
    }
  }
}

export function misreadingsIn(text: string): Misreading[] {
  if (!/\d[-/,]\d|0\d|\+\d/.test(text)) return [];
  const bare = withoutStrings(text);
  return [...numeralsIn(bare), ...commasIn(bare)];
}

function partsOf(value: unknown): Syntax[] {
  if (typeof value !== 'object' || value === null) return [];
  return Object.values(value).flatMap((part) => (part?.kind !== undefined ? [part as Syntax] : partsOf(part)));
}

/** The inside of another filter has its own item. */
function nodesOf(syntax: Syntax): Syntax[] {
  const parts = syntax.kind === 'filter' ? [syntax.base] : syntax.kind === 'call' ? syntax.args : partsOf(syntax);
  return [syntax, ...parts.flatMap(nodesOf)];
}

const namesIn = (syntax: Syntax): string[] =>
  nodesOf(syntax).flatMap((node) => (node.kind === 'name' ? [node.name] : []));

/** The fields that a filter's test names where a name from outside would make as much sense: beside more of the item. */
export function fieldsInDoubt(test: Syntax, fields: ReadonlyMap<string, unknown> | undefined): Set<string> {
  const nodes = nodesOf(test);
  const throughItem = nodes.flatMap((node) =>
    node.kind === 'path' && node.base.kind === 'name' && node.base.name === 'item' ? [node.name] : [],
  );
  const isField = (name: string): boolean => fields?.has(name) === true || throughItem.includes(name);
  const found = new Set(namesIn(test).filter((name) => throughItem.includes(name)));
  for (const node of nodes) {
    if (!['compare', 'between', 'in', 'call'].includes(node.kind)) continue;
    const sides = (node.kind === 'call' ? node.args : partsOf(node)).map((side) =>
      namesIn(side).filter((name) => name === 'item' || isField(name)),
    );
    if (sides.filter((names) => names.length > 0).length > 1)
      for (const name of sides.flat().filter(isField)) found.add(name);
  }
  return found;
}
