// Reads one column of a sheet as the values that an input is drawn from.
import type { Diagnostics } from '../../common/diagnostics.js';
import type { ScalarNode } from '../../common/document.js';
import { didYouMean, quote } from '../../common/names.js';
import { kindOfType, type Type } from '../../expression/types.js';
import { UNSAVED_FORMULA } from '../../formats/sheets/cell-values.js';
import {
  booleanLiteral,
  type Conventions,
  chosenValue,
  conventionsOf,
  dateLiteral,
  describeReadings,
  type Literal,
  numberLiteral,
  withPlainSpaces,
} from '../../formats/sheets/literals.js';
import { PLACEHOLDER, RECALCULATE } from '../../formats/sheets/marks.js';
import { CellAt, isSpreadsheetError, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';
import { hasTotalsLabel, totalsAmong } from '../../formats/sheets/totals.js';
import { readOptions } from '../table/options.js';

export interface Datum {
  readonly cell: CellAt;
  /** As JSON. Undefined where the cell is mere text. */
  readonly value: unknown;
}

const MOST_ERRORS = 10;

function literalIn(row: SheetRow, index: number, type: Type): Literal | undefined {
  const [text, stored] = [withPlainSpaces(row.cells[index] ?? ''), row.stored?.[index]];
  switch (kindOfType(type)) {
    case 'number': {
      if (stored === 'number') return { text, readings: { only: Number(text) } };
      // Accounts put a negative amount in brackets.
      return numberLiteral(text.replace(/^\(([^-+−]+)\)$/, '-$1'));
    }
    case 'date':
      return dateLiteral(text);
    case 'boolean':
      return booleanLiteral(text);
    default:
      return undefined;
  }
}

/** What the column shows, or else what the sheet's other typed cells do. */
function conventionsFor(literals: readonly Literal[], rows: readonly SheetRow[], options: Conventions): Conventions {
  const own = conventionsOf(literals, options);
  if (literals.every((literal) => chosenValue(literal, own) !== undefined)) return own;
  const typed = rows.flatMap(({ cells, stored }) => cells.filter((_, index) => stored?.[index] === undefined));
  return conventionsOf(
    typed.map(withPlainSpaces).flatMap((text) => numberLiteral(text) ?? dateLiteral(text) ?? []),
    own,
  );
}

function findHeader(sheet: Sheet, column: ScalarNode, diagnostics: Diagnostics): number | undefined {
  const headerIn = ({ rows }: Sheet): number => rows.findIndex(({ cells }) => cells.includes(column.text));
  const headerAt = headerIn(sheet);
  const other = sheet.others?.find((each) => headerIn(each) >= 0);
  const otherPath = quote(`${sheet.file}#${other?.name}`);
  if (headerAt < 0) {
    const names = sheet.rows.slice(0, 10).flatMap(({ cells }) => cells);
    const hint = other ? ` in its first sheet; did you mean ${otherPath}?` : didYouMean(column.text, names);
    return diagnostics.error(column, 'unknown_name', `${sheet.file} has no column ${quote(column.text)}${hint}`);
  }
  if (other) {
    const problem = `no sheet is named, so ${quote(sheet.name ?? '')} serves, but ${otherPath} has this column too`;
    diagnostics.doubt(column, 'ignored_file', `${problem}; name the one that is meant`);
  }
  return headerAt;
}

function problemOf(row: SheetRow, index: number, width: number): string | undefined {
  const text = row.cells[index] ?? '';
  if (row.marks?.[index]?.isPlaceholder) return PLACEHOLDER;
  if (text === UNSAVED_FORMULA) return `this formula has no saved result; ${RECALCULATE}`;
  if (isSpreadsheetError(text)) return 'this is a spreadsheet error; mend the formula';
  // Only text can be split by a separator.
  return row.stored === undefined && row.cells.slice(width).some(Boolean)
    ? 'its row has more cells than the header; is a comma splitting a number?'
    : undefined;
}

/** Leaves out empty and struck-out cells, and totals. Stops after a few errors, whoever reports them. */
export function* readData(sheet: Sheet, column: ScalarNode, type: Type, diagnostics: Diagnostics): Generator<Datum> {
  const errorsBefore = diagnostics.errorCount;
  const headerAt = findHeader(sheet, column, diagnostics);
  if (headerAt === undefined) return;
  const { cells: names } = sheet.rows[headerAt] as SheetRow;
  const index = names.indexOf(column.text);
  const body = sheet.rows.slice(headerAt + 1).filter(({ cells }) => cells.some(Boolean));
  const totals = totalsAmong(body);
  const rows = body.filter((row) => {
    const marks = row.marks?.[index];
    return row.cells[index] && !marks?.isStruck && !marks?.isSum && !totals.has(row);
  });
  const literals = rows.map((row) => literalIn(row, index, type));
  const options = readOptions(sheet, sheet.rows.slice(0, headerAt), false, diagnostics);
  const conventions = conventionsFor(
    literals.flatMap((literal) => literal ?? []),
    body,
    options,
  );
  for (const [position, row] of rows.entries()) {
    if (diagnostics.errorCount > errorsBefore + MOST_ERRORS) return;
    const [cell, literal] = [new CellAt(sheet, row, index, diagnostics), literals[position]];
    const value = literal && chosenValue(literal, conventions);
    const problem =
      problemOf(row, index, names.length) ?? (literal && value === undefined && describeReadings(literal));
    if (row === body.at(-1) && hasTotalsLabel(row))
      cell.doubt('its row is labelled as a total, but is not the sum of those above, so it is drawn from like them');
    if (problem) cell.error('invalid_value', problem);
    else yield { cell, value: typeof value === 'object' ? String(value) : value };
  }
}
