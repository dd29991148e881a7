// Cells of a plain table that have a reading, and that their owner may well have meant another way.
import { quote } from '../../../common/names.js';
import type { Steps } from '../../../common/steps.js';
import type { Literal } from '../../../formats/sheets/literals.js';
import type { SheetRow } from '../../../formats/sheets/sheet.js';
import { type CellKind, type Condition, isQuoted, isWildcard, literalsOf } from '../cells/condition.js';
import { foldText } from '../folding.js';
import { type DistinctCell, keyOfCell, type Readings, type Typed } from './columns.js';
import type { PlainColumn, PlainLayout } from './layout.js';

const THE_REST =
  /^(?:(?:all|any) others?\b.*|others?|otherwise|else|default|(?:any|every)(?:thing|one|where)(?: else)?|elsewhere|(?:the )?rest(?: of .*)?)$/i;
const EVERY = /^(?:(?:all|any|every) \p{L}+|both|either|y\/n|yes\/no|alle|tous|toutes|tod[oa]s|tutt[ie])$/iu;
const NAMED_END =
  '[a-z]|(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}(?: \\d{2,4})?';
const NAMED_RANGE = new RegExp(`^(?:${NAMED_END})(?: ?[-–—] ?| to )(?:${NAMED_END})$`, 'i');
const NUMBERED_RANGE = /^\p{Sc}?(\d[\d.,]{0,15}) ?\p{L}{0,6}(?: ?[-–—] ?| to )\p{Sc}?(\d[\d.,]{0,15}) ?(\p{L}{0,6})$/u;
const PATTERN = /^[A-Z\d-]+\*$|^\*\w|^(?:[Ss]tarts|[Bb]egins|[Ee]nds) with |^[Cc]ontains /;
const STATE = /^not (\p{L}+(?:ed|[ai]ble)|known|paid|sent|set|sure|yet .*|in .*)$/iu;
const BOUND_IN_HEADER = /^(?:min|max|minimum|maximum|from|up to)\b|[ _](?:min|max|from|to|until)(?: \(.*\))?$/i;

/** Digits that do not rise, as in `12345-6789`, are a code. */
function looksLikeRange(text: string): boolean {
  const [, low, high = '', unit] = NUMBERED_RANGE.exec(text) ?? [];
  const digitsOf = (end: string): number => Number(end.replace(/\D/g, ''));
  return low === undefined ? NAMED_RANGE.test(text) : unit !== '' || digitsOf(low) < digitsOf(high);
}

function otherReadingOf(text: string): string | undefined {
  if (THE_REST.test(text)) return 'it is not everything else; for that, write any and put the row last';
  if (EVERY.test(text)) return 'it does not pass everything; for that, write any';
  if (PATTERN.test(text)) return 'it is no pattern; list the values that it stands for';
  return looksLikeRange(text)
    ? 'it is no range; list its values, or write whole dates or bare numbers throughout the column'
    : undefined;
}

function* doubtTexts(layout: PlainLayout, column: PlainColumn, readings: Readings<Condition>): Steps<void> {
  const named = new Set<string>();
  const states: [DistinctCell, string][] = [];
  let count = 0;
  for (const [cell, condition] of readings) {
    const texts = (condition ? literalsOf(condition) : []).map(({ text }) => text).filter((text) => !isQuoted(text));
    if (!condition?.isNegated) for (const text of texts) named.add(foldText(text));
    const [, state] = STATE.exec(cell.text) ?? [];
    if (state) states.push([cell, state]);
    const other = texts.map(otherReadingOf).find(Boolean);
    if (other)
      layout
        .cellAt(cell.rule, column)
        .doubt(`this is read as that very text, so ${other}, or put it in quotes if the text is meant`);
    if (++count % 256 === 0) yield;
  }
  for (const [cell, state] of states.filter(([, state]) => !named.has(foldText(state))))
    layout
      .cellAt(cell.rule, column)
      .doubt(
        `this passes everything but ${quote(state)}, and may be meant as that very text; put it in quotes for the text, or write != ${state}`,
      );
}

/** `isOpen`: its input may be any text, as an enum's may not. */
export function* doubtConditions(
  layout: PlainLayout,
  column: PlainColumn,
  { kind, readings }: Typed<CellKind, Condition>,
  isOpen: boolean,
): Steps<void> {
  if (kind === 'text' && isOpen) yield* doubtTexts(layout, column, readings);
  if (kind === 'text' || kind === 'boolean' || !BOUND_IN_HEADER.test(column.name)) return;
  const isBare = ([{ text }, condition]: [DistinctCell, Condition | undefined]): boolean =>
    !text.startsWith('=') && condition?.options.length === 1 && condition.options[0]?.[0]?.operator === '=';
  if ([...readings].every(isBare))
    column.header.doubt(
      'this names a bound, and each cell under it passes only its very value; name the input here and write the bound in the cells, as 10+ or up to 99, or write = before a value',
    );
}

export function doubtPercents({ header }: PlainColumn, literals: readonly Literal[]): void {
  const percent = literals.find(({ text }) => text.endsWith('%'));
  const bare =
    percent &&
    literals.find(({ text, hasUnit }) => !hasUnit && !text.endsWith('%') && /^\d+$/.test(text) && Number(text) > 1);
  if (percent && bare)
    header.doubt(
      `this column has both ${percent.text}, which is read in hundredths, and ${bare.text}, which is not; write % on all of its numbers or on none`,
    );
}

/** People write a group's name once, and leave it out of the group's later rows. */
export function doubtDittos(layout: PlainLayout): void {
  const { rules, conditions } = layout;
  const [first, second] = conditions;
  if (first === undefined || second === undefined) return;
  const names = new Set<string>();
  /** The first empty cell under each name. */
  const dittos = new Map<string, SheetRow>();
  let name = '';
  for (const rule of rules) {
    const text = rule.cells[first.index] ?? '';
    if (text === '' && name === '') return;
    if (text === '' && rule.cells[second.index] && !dittos.has(name)) dittos.set(name, rule);
    if (text === '') continue;
    if (names.has(text) || isWildcard(text) || !/^\p{L}[^,;<>]*$/u.test(text)) return;
    names.add(text);
    name = text;
  }
  const [[group, rule] = []] = dittos;
  if (dittos.size > 1 && group && rule)
    layout
      .cellAt(rule, first)
      .doubt(
        `an empty cell passes anything, and may be meant as ${quote(group)}; write the name in each row of its group, or write any`,
      );
}

/** `100+` above `500+` takes all of its inputs, under the policy `first`. */
export function doubtTiers(layout: PlainLayout, column: PlainColumn, readings: Readings<Condition>): void {
  const bounds = new Map<string, readonly [side: number, value: number]>();
  for (const [cell, condition] of readings) {
    const [bound, ...more] = condition && !condition.isNegated ? condition.options.flat() : [];
    if (bound && more.length === 0 && bound.operator !== '=')
      bounds.set(keyOfCell(cell.rule, column.index), [
        bound.operator.startsWith('>') ? 1 : -1,
        Number(bound.value.readings.only ?? bound.value.readings.point),
      ]);
  }
  const isHidden = (rule: SheetRow, position: number): boolean => {
    const above = layout.rules[position - 1];
    const [wide, narrow] = [above, rule].map((row) => row && bounds.get(keyOfCell(row, column.index)));
    if (!above || !wide || !narrow || wide[0] !== narrow[0] || !((narrow[1] - wide[1]) * wide[0] > 0)) return false;
    return layout.conditions.every(({ index }) => index === column.index || above.cells[index] === rule.cells[index]);
  };
  const hidden = bounds.size > 1 ? layout.rules.find(isHidden) : undefined;
  if (hidden)
    layout
      .cellAt(hidden, column)
      .doubt(
        'the rule before this passes all that this does, and the first that passes answers; put the narrowest tier first, or give each tier both its ends',
      );
}
