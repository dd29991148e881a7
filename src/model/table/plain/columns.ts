// Works out what kind of value each column of a plain table holds, from its cells.
import type { Steps } from '../../../common/steps.js';
import { type Duration, parseDuration } from '../../../expression/feel/runtime/temporal.js';
import {
  booleanLiteral,
  dateLiteral,
  hasLeadingZero,
  type Literal,
  numberLiteral,
  withPlainSpaces,
} from '../../../formats/sheets/literals.js';
import type { SheetRow, StoredKind } from '../../../formats/sheets/sheet.js';
import { type CellKind, type Condition, isQuoted, isWildcard, literalsOf, readCondition } from '../cells/condition.js';
import type { PlainColumn } from './layout.js';

/** Equal cells of a column are read once, and reported once. */
export interface DistinctCell {
  readonly text: string;
  readonly stored: StoredKind | undefined;
  /** The first that has it. */
  readonly rule: SheetRow;
}

export function keyOfCell({ cells, stored }: SheetRow, index: number): string {
  const kind = stored?.[index];
  return kind === undefined ? (cells[index] ?? '') : `\0${kind} ${cells[index]}`;
}

export function* distinctCells(rules: readonly SheetRow[], { index }: PlainColumn): Steps<Map<string, DistinctCell>> {
  const cells = new Map<string, DistinctCell>();
  for (const [position, rule] of rules.entries()) {
    const key = keyOfCell(rule, index);
    if (!cells.has(key)) cells.set(key, { text: rule.cells[index] ?? '', stored: rule.stored?.[index], rule });
    if (position % 4096 === 0) yield;
  }
  return cells;
}

/** Each cell read as one kind, or undefined where it cannot be. */
export type Readings<Read> = ReadonlyMap<DistinctCell, Read | undefined>;

export function* readEach<Read>(
  cells: readonly DistinctCell[],
  read: (cell: DistinctCell) => Read | undefined,
): Steps<Readings<Read>> {
  const readings = new Map<DistinctCell, Read | undefined>();
  for (const cell of cells) if (readings.set(cell, read(cell)).size % 256 === 0) yield;
  return readings;
}

export interface Typed<Kind, Read> {
  readonly kind: Kind;
  readonly readings: Readings<Read>;
}

function isCode({ text, stored }: DistinctCell): boolean {
  if (stored !== undefined) return stored === 'text';
  return (
    isQuoted(text) ||
    (text.includes('0') &&
      withPlainSpaces(text)
        .split(/[,;] | or |^not |^[!<≠][=>]? ?/i)
        .some(hasLeadingZero))
  );
}

function fitting<Read>(readings: Readings<Read>): Read[] {
  return [...readings.values()].filter((read) => read !== undefined);
}

export function* conditionsAs(cells: readonly DistinctCell[], kind: CellKind): Steps<Typed<CellKind, Condition>> {
  return { kind, readings: yield* readEach(cells, ({ text, stored }) => readCondition(text, kind, stored)) };
}

/**
 * A column takes a kind when all its cells fit, or when some are plainly of it; the others are then slips. Bare numbers
 * among words are codes. Undefined if every cell passes anything.
 */
export function* typeConditions(all: readonly DistinctCell[]): Steps<Typed<CellKind, Condition> | undefined> {
  const cells = all.filter(({ text }) => !isWildcard(text));
  if (cells.length === 0) return undefined;
  if (cells.some(isCode)) return yield* conditionsAs(cells, 'text');
  const numbers = yield* conditionsAs(cells, 'number');
  const numeric = fitting(numbers.readings);
  if (numeric.length === cells.length) return numbers;
  const dates = yield* conditionsAs(cells, 'date');
  const dated = fitting(dates.readings).length;
  if (dated > 0 && dated >= numeric.length) return dates;
  const isPlainly = (condition: Condition): boolean =>
    condition.options.flat().some(({ operator }) => operator !== '=') ||
    literalsOf(condition).some(({ hasUnit }) => hasUnit);
  const areSlips = cells.every((cell) => numbers.readings.get(cell) || !/^\p{L}/u.test(cell.text));
  if (numeric.some(isPlainly) || (areSlips && numeric.length * 2 > cells.length)) return numbers;
  const booleans = yield* conditionsAs(cells, 'boolean');
  return fitting(booleans.readings).length === cells.length ? booleans : yield* conditionsAs(cells, 'text');
}

export type ResultKind = CellKind | 'duration';
export type Result = Literal | { readonly duration: Duration };

export const isExpression = (text: string): boolean => text.startsWith('{') && text.endsWith('}');
/** Among numbers, dates or booleans. */
export const isNoValue = (text: string): boolean => /^(?:|[-–—]|n\/a)$/i.test(text);

function numberIn(text: string): Literal | undefined {
  // Accounts put a negative amount in brackets.
  const [, amount] = /^\(([^-+−]+)\)$/.exec(text) ?? [];
  return numberLiteral(amount === undefined ? text : `-${amount}`);
}

function resultAs(kind: ResultKind, { text: written, stored }: DistinctCell): Result | undefined {
  const text = withPlainSpaces(written);
  if (kind === 'text')
    return { text, readings: { only: /^"[^"]*"$|^“[^“”]*”$/.test(written) ? written.slice(1, -1) : written } };
  if (kind === 'number') return stored === 'number' ? { text, readings: { only: Number(text) } } : numberIn(text);
  if (kind !== 'duration') return kind === 'date' ? dateLiteral(text) : booleanLiteral(text);
  const duration = stored === 'duration' ? parseDuration(text) : undefined;
  return duration && { duration };
}

export function* resultsAs(cells: readonly DistinctCell[], kind: ResultKind): Steps<Typed<ResultKind, Result>> {
  const constants = cells.filter(
    ({ text }) => !isExpression(text) && (kind === 'text' ? text !== '' : !isNoValue(text)),
  );
  return { kind, readings: yield* readEach(constants, (cell) => resultAs(kind, cell)) };
}

/** A number sent back as text would pass unseen, so half of the cells, or one with a sign of money, make a column numbers. */
export function* typeResults(cells: readonly DistinctCell[]): Steps<Typed<ResultKind, Result>> {
  for (const kind of cells.some(isCode) ? [] : (['number', 'date', 'duration', 'boolean'] as const)) {
    const typed = yield* resultsAs(cells, kind);
    const found = fitting(typed.readings);
    const isMost = found.length * (kind === 'boolean' ? 1 : 2) >= typed.readings.size;
    if (found.length > 0 && (isMost || found.some((result) => 'hasUnit' in result && result.hasUnit))) return typed;
  }
  return yield* resultsAs(cells, 'text');
}
