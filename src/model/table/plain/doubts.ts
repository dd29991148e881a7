// Cells of a plain table that have a reading, and that their owner may well have meant another way.
import { quote } from '../../../common/names.js';
import type { Steps } from '../../../common/steps.js';
import type { Literal } from '../../../formats/sheets/literals.js';
import type { SheetRow } from '../../../formats/sheets/sheet.js';
import { type CellKind, type Condition, isQuoted, literalsOf } from '../cells/condition.js';
import { foldText } from '../folding.js';
import type { DistinctCell, Readings, Typed } from './columns.js';
import type { PlainColumn, PlainLayout } from './layout.js';

const THE_REST =
  /^(?:(?:all|any) others?\b.*|others?|otherwise|else|default|(?:any|every)(?:thing|one|where)(?: else)?|elsewhere|(?:the )?rest(?: of .*)?)$/i;
const PATTERN = /^\S*\w\*$|^\*\w|^(?:starts|begins|ends) with |^contains /i;
const CODES = /^[A-Z]{2}(?:(?: ?[/&|+] ?| and )[A-Z]{2})+$/;
const STATE = /^not (\p{L}+(?:ed|[ai]ble)|known|paid|sent|set|sure|yet .*|in .*)$/iu;
const BOUND_IN_HEADER = /^(?:min|max|minimum|maximum|from|up to)\b|[ _](?:min|max|from|to|until)(?: \(.*\))?$/i;

function otherReadingOf(text: string): string | undefined {
  if (THE_REST.test(text)) return 'it is not everything else; for that, write any and put the row last';
  if (PATTERN.test(text)) return 'it is no pattern; list the values that it stands for';
  return CODES.test(text) ? 'it is no list; for one, put commas between the values' : undefined;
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

/** People leave a group's name out of its later rows. Two such rows in different groups then look the same. */
export function doubtDittos(layout: PlainLayout): void {
  const [first, ...others] = layout.conditions;
  if (first === undefined) return;
  const groups = new Map<string, string>();
  let group = '';
  const keyOf = ({ cells }: SheetRow): string => others.map(({ index }) => cells[index] ?? '').join('\0');
  for (const rule of layout.rules) {
    group = rule.cells[first.index] || group;
    if (rule.cells[first.index] || !others.some(({ index }) => rule.cells[index])) continue;
    const earlier = groups.get(keyOf(rule)) ?? group;
    groups.set(keyOf(rule), earlier);
    if (earlier === group || earlier === '') continue;
    layout
      .cellAt(rule, first)
      .doubt(
        `an empty cell passes anything, so an earlier row takes all of this one's inputs; if it stands for ${quote(group)}, write that in each row of the group`,
      );
    return;
  }
}
