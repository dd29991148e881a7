// Reads a plain table: conditions and results as their owner wrote them, under a band or in a grid.

import type { Diagnostics } from '../../../common/diagnostics.js';
import { looseFinder, looseName, quote } from '../../../common/names.js';
import type { Steps } from '../../../common/steps.js';
import { interned } from '../../../common/text.js';
import type { FeelScope } from '../../../expression/feel/index.js';
import { namesForParser } from '../../../expression/feel/parse.js';
import { FeelDateTime } from '../../../expression/feel/runtime/temporal.js';
import { type Expr, TRUE } from '../../../expression/tree.js';
import { describeType, kindOfType, type Type } from '../../../expression/types.js';
import type { TableStart } from '../../../formats/sheets/headers.js';
import { type Conventions, conventionsOf, type Literal } from '../../../formats/sheets/literals.js';
import { isSpreadsheetError, type Sheet, type SheetRow } from '../../../formats/sheets/sheet.js';
import type { ColumnReading } from '../../model.js';
import { type CellKind, type Condition, isWildcard, literalsOf, looksOrdered } from '../cells/condition.js';
import { conditionInWords, lowerCondition, Misread, type Settled, settle } from '../cells/lower.js';
import { resultOf, type Table } from '../define.js';
import { Row } from '../lookup.js';
import { readOptions } from '../options.js';
import { checkAggregated } from '../policies.js';
import { Slots, type Subject } from '../slots.js';
import { conditionsAs, type DistinctCell, distinctCells, keyOfCell, type Typed, typeConditions } from './columns.js';
import { doubtConditions, doubtDittos, doubtPercents, doubtTiers } from './doubts.js';
import { type PlainColumn, type PlainLayout, readPlainLayout } from './layout.js';
import { watchPercents, watchTexts } from './near-inputs.js';
import {
  describeColumn,
  KIND_NAMES,
  type Lowered,
  lowerResults,
  type ResultColumn,
  readResults,
  SPREADSHEET_ERROR,
} from './results.js';

/** What a column's cells ask of its input. `any`: they ask nothing. */
export type InputKind = CellKind | 'datetime' | 'any';

/** Where a plain table's inputs come from. */
export interface PlainHost {
  /** Undefined if there is none, which has been reported. */
  input(column: PlainColumn, kind: InputKind): Expr | undefined;
  /** What else an expression may name. */
  readonly scope: Pick<FeelScope, 'names' | 'parserNames' | 'functions'>;
}

interface ConditionColumn extends PlainColumn {
  readonly cells: ReadonlyMap<string, DistinctCell>;
  readonly subject: Subject | undefined;
  readonly typed: Typed<CellKind, Condition> | undefined;
}

const DECLARED_KINDS: Partial<Record<Type['kind'], CellKind>> = {
  number: 'number',
  string: 'text',
  boolean: 'boolean',
  date: 'date',
  datetime: 'date',
};
const EXAMPLES: Record<CellKind, string> = {
  number: 'write it like 18, 18 to 25, under 18 or 65+, with no leading zeros and with any unit in the header',
  date: 'write it like 2024-12-31, before 31 Dec 2024 or 2024-01-01 to 2024-06-30',
  boolean: 'write yes or no',
  text: '',
};

const literalsIn = ({ typed }: ConditionColumn): Literal[] =>
  [...(typed?.readings.values() ?? [])].flatMap((read) => (read ? literalsOf(read) : []));

function inputKindOf(typed: ConditionColumn['typed']): InputKind {
  if (typed?.kind !== 'date') return typed?.kind ?? 'any';
  const hasTime = (read: Condition | undefined): boolean =>
    read !== undefined && literalsOf(read).some(({ readings }) => readings.only instanceof FeelDateTime);
  return [...typed.readings.values()].some(hasTime) ? 'datetime' : 'date';
}

/** Two columns of one name, as for a lower and an upper bound, test one input and so have one kind. */
function* readConditions(layout: PlainLayout, host: PlainHost, slots: Slots): Steps<ConditionColumn[]> {
  const found: (PlainColumn & { cells: Map<string, DistinctCell> })[] = [];
  for (const column of layout.conditions) found.push({ ...column, cells: yield* distinctCells(layout.rules, column) });
  const inputs = new Map<string, Pick<ConditionColumn, 'subject' | 'typed'>>();
  const columns: ConditionColumn[] = [];
  for (const column of found) {
    const key = looseName(column.name, true);
    if (!inputs.has(key)) {
      const cells = found.flatMap((other) => (looseName(other.name, true) === key ? [...other.cells.values()] : []));
      const inferred = yield* typeConditions(cells);
      const value = host.input(column, inputKindOf(inferred));
      const kind = value && DECLARED_KINDS[kindOfType(value.type)];
      if (value && inferred && kind === undefined && value.type.kind !== 'any')
        column.header.error(
          'type_mismatch',
          `a plain table tests numbers, dates, text, and yes or no, and this is ${describeType(value.type)}`,
        );
      const typed =
        inferred && kind && kind !== inferred.kind
          ? yield* conditionsAs([...inferred.readings.keys()], kind)
          : inferred;
      inputs.set(key, { subject: value && slots.subject(column.name, value), typed });
    }
    columns.push({ ...column, subject: undefined, typed: undefined, ...inputs.get(key) });
  }
  return columns;
}

/** A cell's meaning, or why it has none. */
function meaningOf({ typed }: ConditionColumn, cell: DistinctCell, conventions: Conventions): Settled | Misread {
  const read = typed?.readings.get(cell);
  if (isSpreadsheetError(cell.text)) return new Misread(SPREADSHEET_ERROR);
  if (typed === undefined || isWildcard(cell.text)) return { isNegated: true, options: [] };
  if (read === undefined)
    return new Misread(
      `the column holds ${KIND_NAMES[typed.kind]}, and this is no condition on them; ${EXAMPLES[typed.kind]}, leave it empty to pass anything, or put it in quotes to make the column text`,
    );
  if (typed.kind === 'text' && literalsOf(read).some(({ text }) => looksOrdered(text)))
    return new Misread(
      'this looks like a bound or a range, in a column of text; write a number or a date alone, with any unit in the header, and a time of day as a number of hours; or put it in quotes if it is text',
    );
  return settle(read, conventions);
}

function* lowerConditions(
  layout: PlainLayout,
  column: ConditionColumn,
  conventions: Conventions,
): Steps<Map<string, Lowered>> {
  const lowered = new Map<string, Lowered>();
  for (const [key, cell] of column.cells) {
    const meaning = meaningOf(column, cell, conventions);
    const expr = meaning instanceof Misread ? meaning : column.subject ? lowerCondition(meaning, column.subject) : TRUE;
    if (expr instanceof Misread) layout.cellAt(cell.rule, column).error('invalid_value', expr.problem);
    else lowered.set(key, { cell, expr, inWords: () => conditionInWords(meaning as Settled) });
    if (lowered.size % 256 === 0) yield;
  }
  return lowered;
}

/** A column's name in any spelling, and then the model's own names. Each is read through a slot. */
function scopeOf(conditions: readonly ConditionColumn[], host: PlainHost, slots: Slots): PlainHost['scope'] {
  const own = looseFinder(conditions.map(({ name, subject }) => [name, subject?.value] as const));
  const outer = new Map<string, Expr | undefined>();
  const find = (name: string): Expr | undefined => {
    if (!own(name) && !outer.has(name)) {
      const value = host.scope.names.find(name);
      outer.set(name, value && slots.add(value));
    }
    return own(name) ?? outer.get(name);
  };
  const all = (): string[] => [...conditions.map(({ name }) => looseName(name)), ...host.scope.names.all()];
  const spellings = conditions.flatMap(({ name }) => [name, name.toLowerCase()]).filter((name) => !/[([]/.test(name));
  return {
    ...host.scope,
    names: { find, all },
    parserNames: [...host.scope.parserNames, ...namesForParser(spellings)],
  };
}

function checkNames(conditions: readonly PlainColumn[], results: readonly PlainColumn[]): void {
  const seen = new Set(conditions.map(({ name }) => name));
  for (const { name, header } of results) {
    if (seen.has(name))
      header.error(
        'duplicate_name',
        `another column is also called ${quote(name)}; give this result a name of its own`,
      );
    seen.add(name);
  }
}

interface LoweredColumn extends PlainColumn {
  readonly lowered: ReadonlyMap<string, Lowered>;
}

const cellOf = ({ lowered, index }: LoweredColumn, rule: SheetRow): Lowered | undefined =>
  lowered.get(keyOfCell(rule, index));

function describeRule(conditions: readonly LoweredColumn[], results: readonly LoweredColumn[], rule: SheetRow): string {
  const inWords = (column: LoweredColumn): string => `${column.name} ${cellOf(column, rule)?.inWords()}`;
  const tests = conditions.filter((column) => cellOf(column, rule)?.expr !== TRUE).map(inWords);
  return `${tests.length === 0 ? 'in any case' : `when ${tests.join(' and ')}`}, ${results.map(inWords).join(' and ')}`;
}

/** Doubts that every reply tells of, and slots that tell of one when an input calls for it. */
function* raiseDoubts(layout: PlainLayout, column: ConditionColumn, slots: Slots, isFirstHit: boolean): Steps<void> {
  const { typed, subject, cells, index } = column;
  if (typed === undefined || subject === undefined) return;
  // Columns of one name share their readings.
  const readings = new Map([...typed.readings].filter(([cell]) => cells.get(keyOfCell(cell.rule, index)) === cell));
  const isEnum = subject.value.type.kind === 'string' && subject.value.type.values !== undefined;
  yield* doubtConditions(layout, column, { kind: typed.kind, readings }, !isEnum);
  let watcher: Expr | undefined;
  if (typed.kind === 'text' && !isEnum) watcher = yield* watchTexts(layout, column, readings, subject.folded());
  if (typed.kind === 'number') {
    const literals = literalsIn(column);
    doubtPercents(column, literals);
    if (isFirstHit) doubtTiers(layout, column, readings);
    watcher = watchPercents(column, literals, subject.number());
  }
  if (watcher) slots.add(watcher);
}

export function* readPlainTable(
  sheet: Sheet,
  start: TableStart,
  host: PlainHost,
  diagnostics: Diagnostics,
): Steps<Table | undefined> {
  const errorsBefore = diagnostics.errorCount;
  const options = readOptions(sheet, sheet.rows.slice(0, start.index), true, diagnostics);
  const layout = readPlainLayout(sheet, start, diagnostics);
  if (layout === undefined) return undefined;
  checkNames(layout.conditions, layout.results);

  const slots = new Slots();
  const tested = yield* readConditions(layout, host, slots);
  const given: ResultColumn[] = [];
  for (const column of layout.results) given.push(yield* readResults(layout, column));
  const conventions = conventionsOf(
    [...tested.flatMap(literalsIn), ...given.flatMap(({ literals }) => literals)],
    options,
  );

  const conditions: (LoweredColumn & ConditionColumn)[] = [];
  for (const column of tested)
    conditions.push({ ...column, lowered: yield* lowerConditions(layout, column, conventions) });
  const scope = { ...scopeOf(tested, host, slots), diagnostics };
  const results: (LoweredColumn & { type: Type; readsClock: boolean })[] = [];
  for (const column of given) results.push({ ...column, ...(yield* lowerResults(layout, column, conventions, scope)) });
  for (const { header, type } of results) checkAggregated(options.policy, header, [type]);
  if (diagnostics.errorCount > errorsBefore) return undefined;
  for (const column of tested) yield* raiseDoubts(layout, column, slots, options.policy === 'first');
  for (const column of given) if (column.typed.kind === 'number') doubtPercents(column, column.literals);
  if (tested[0]?.typed?.kind === 'text') doubtDittos(layout);

  const keys = results.map(({ name }) => interned(name));
  const rows: Row[] = [];
  for (const rule of layout.rules) {
    const tests = conditions.map((column) => cellOf(column, rule)?.expr ?? TRUE).filter((test) => test !== TRUE);
    const result = resultOf(
      keys,
      results.map((column) => (cellOf(column, rule) as Lowered).expr),
    );
    if (rows.push(new Row(rule.line, tests, result, slots, layout.addressOf?.(rule))) % 64 === 0) yield;
  }
  const columns: ColumnReading[] = [
    ...conditions.map((column) => describeColumn(column, 'condition', column.subject?.value.type, column.lowered)),
    ...results.map((column) => describeColumn(column, 'result', column.type, column.lowered)),
  ];
  return {
    file: sheet.file,
    headerLine: layout.headerLine,
    policy: options.policy,
    fields: new Map(results.map(({ type }, index) => [keys[index] as string, type])),
    slots,
    rows,
    textOf: (position) => describeRule(conditions, results, layout.rules[position] as SheetRow),
    columns,
    readsClock: results.some(({ readsClock }) => readsClock),
  };
}
