// Lowers the results of a plain table: constants of their column's kind, and expressions in braces.
import { Diagnostics } from '../../../common/diagnostics.js';
import { documentOf } from '../../../common/document.js';
import { looseName, quote } from '../../../common/names.js';
import type { Steps } from '../../../common/steps.js';
import { type FeelScope, readFormula } from '../../../expression/feel/index.js';
import { simpleLiteral } from '../../../expression/feel/lower/expression.js';
import { type Expr, NOTHING, noted, readsClock } from '../../../expression/tree.js';
import { ANY, describeType, kindOfType, mayBe, type Type, unifyAll } from '../../../expression/types.js';
import { type Conventions, chosenValue, describeReadings, type Literal } from '../../../formats/sheets/literals.js';
import { type CellAt, isSpreadsheetError } from '../../../formats/sheets/sheet.js';
import type { ColumnReading } from '../../model.js';
import { Misread, valueInWords } from '../cells/lower.js';
import {
  type DistinctCell,
  distinctCells,
  isExpression,
  type Result,
  type ResultKind,
  resultsAs,
  type Typed,
  typeResults,
} from './columns.js';
import type { PlainColumn, PlainLayout } from './layout.js';

export const KIND_NAMES: Record<ResultKind, string> = {
  number: 'numbers',
  date: 'dates',
  boolean: 'yes and no',
  duration: 'durations',
  text: 'text',
};

/** The results that also fill the reply's fields of these names, and so are text. */
export const REPLY_FIELDS = ['decision', 'reason'];

const MOST_SHOWN = 8;

export interface Lowered {
  readonly cell: DistinctCell;
  readonly expr: Expr;
  /** What follows its column's name. */
  inWords(): string;
}

export interface ResultColumn extends PlainColumn {
  readonly cells: ReadonlyMap<string, DistinctCell>;
  readonly typed: Typed<ResultKind, Result>;
  readonly literals: readonly Literal[];
}

const isReplyField = ({ name }: PlainColumn): boolean => REPLY_FIELDS.includes(looseName(name, true));

export function* readResults({ rules }: PlainLayout, column: PlainColumn): Steps<ResultColumn> {
  const cells = yield* distinctCells(rules, column);
  const typed = isReplyField(column)
    ? yield* resultsAs([...cells.values()], 'text')
    : yield* typeResults([...cells.values()]);
  const literals = [...typed.readings.values()].filter((result) => result !== undefined && 'readings' in result);
  return { ...column, cells, typed, literals };
}

/** Whatever is wrong with it, or doubtful, is said of its cell. */
function lowerExpression(at: CellAt, scope: FeelScope): Expr {
  const own = new Diagnostics();
  const text = at.text.slice(1, -1).replace(/[“”]/g, '"');
  const { expr } = readFormula({ ...scope, diagnostics: own }, documentOf(text, at.file));
  const mark = scope.diagnostics.mark();
  for (const { severity, code, message } of own.sorted()) {
    if (severity === 'error') at.error(code, message);
    else at.doubt(message);
  }
  const doubts = scope.diagnostics.claim(mark, undefined);
  // A literal would be looked up, not computed, and so could not tell.
  return doubts.length === 0 ? expr : noted({ kind: 'sequence', steps: [expr], type: expr.type }, { doubts });
}

function lowerConstant({ typed }: ResultColumn, cell: DistinctCell, conventions: Conventions): Expr | Misread {
  if (isSpreadsheetError(cell.text)) return new Misread(SPREADSHEET_ERROR);
  if (!typed.readings.has(cell)) return NOTHING;
  const result = typed.readings.get(cell);
  if (result === undefined)
    return new Misread(
      `the column holds ${KIND_NAMES[typed.kind]}, and this is not one; ${typed.kind === 'number' ? 'write 0 for nothing to pay, ' : ''}leave it empty for no value, or put it in quotes to make the column text`,
    );
  if ('duration' in result) return simpleLiteral(result.duration);
  const value = chosenValue(result, conventions);
  return value === undefined ? new Misread(describeReadings(result)) : simpleLiteral(value);
}

export const SPREADSHEET_ERROR =
  'this is a spreadsheet error, or a formula that was never calculated; mend it, and save the file again';

export function* lowerResults(
  layout: PlainLayout,
  column: ResultColumn,
  conventions: Conventions,
  scope: FeelScope,
): Steps<{ lowered: Map<string, Lowered>; type: Type; readsClock: boolean }> {
  const lowered = new Map<string, Lowered>();
  const { kind, readings } = column.typed;
  const wanted = readings.size === 0 && !isReplyField(column) ? undefined : kind === 'text' ? 'string' : kind;
  const types = new Map<string, Type>();
  let hasClock = false;
  for (const [key, cell] of column.cells) {
    const isComputed = isExpression(cell.text);
    const at = (): CellAt => layout.cellAt(cell.rule, column);
    const expr = isComputed ? lowerExpression(at(), scope) : lowerConstant(column, cell, conventions);
    if (expr instanceof Misread) at().error('invalid_value', expr.problem);
    else if (isComputed && wanted && !mayBe(expr.type, wanted))
      at().error('type_mismatch', `the column holds ${KIND_NAMES[kind]}, and this gives ${describeType(expr.type)}`);
    else {
      const inWords = (): string =>
        `is ${expr.kind === 'literal' && !isComputed ? valueInWords(expr.value as string) : cell.text.slice(1, -1)}`;
      lowered.set(key, { cell, expr, inWords });
      types.set(expr.type.kind, expr.type);
      hasClock ||= isComputed && readsClock(expr);
    }
    if (isComputed || lowered.size % 256 === 0) yield;
  }
  const type = unifyAll([...types.values()]);
  return { lowered, type: type.kind === 'null' ? ANY : type, readsClock: hasClock };
}

const TYPE_NAMES: Partial<Record<Type['kind'], string>> = { string: 'text', datetime: 'date and time' };

/** Of many cells, it shows those that look least like what they were taken for. */
export function describeColumn(
  { name, header }: PlainColumn,
  role: ColumnReading['role'],
  type: Type = ANY,
  lowered: ReadonlyMap<string, Lowered>,
): ColumnReading {
  const shown: string[] = [];
  for (const { cell, inWords } of lowered.values()) {
    if (shown.length === MOST_SHOWN) break;
    if (!/^\p{L}*$|^\d*$/u.test(cell.text) || ((shown.length === 0 || lowered.size <= MOST_SHOWN) && cell.text !== ''))
      shown.push(`${quote(cell.text)} ${inWords()}`);
  }
  const kind = TYPE_NAMES[kindOfType(type)] ?? kindOfType(type);
  const alias = role === 'condition' && looseName(name) !== name ? `, also called ${looseName(name)}` : '';
  const text = `${quote(name)} is a ${role} (${kind})${alias}${shown.length === 0 ? '' : `: ${shown.join('; ')}`}`;
  return {
    name,
    role,
    type: kindOfType(type),
    at: { file: header.file, line: header.line, column: header.column },
    text,
  };
}
