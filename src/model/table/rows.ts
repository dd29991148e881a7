// Lowers each rule of a table to its tests and outputs.
import { getOrAdd } from '../../common/collections.js';
import type { Diagnostics } from '../../common/diagnostics.js';
import { quote } from '../../common/names.js';
import { simpleLiteral } from '../../expression/feel/lower/expression.js';
import { FeelDateTime } from '../../expression/feel/runtime/temporal.js';
import { call, choose, compare, type Expr, NOTHING } from '../../expression/tree.js';
import { BOOLEAN, unify } from '../../expression/types.js';
import { CellAt, isComment, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';
import { IS_BLANK } from './cell-functions.js';
import { codeOutput, formattedTest } from './formatted.js';
import { type Column, contentOf, isInput, isOutput, isSet, type Layout } from './layout.js';
import { momentIn } from './moments.js';
import { HeldCell } from './plain-readings.js';
import { isAggregate } from './policies.js';
import { Rereader } from './rereader.js';
import { PathScope, Slots, type Subject, subjectOf, type TableHost } from './slots.js';
import { inputTest, textTest } from './tests.js';
import { type CellScope, cellValue, conditionOf } from './values.js';

export interface LoweredRow {
  readonly source: SheetRow;
  readonly tests: readonly Expr[];
  readonly outputs: readonly Expr[];
}

interface Scoped {
  readonly inputs: PathScope;
  readonly exists: Expr | undefined;
  /** By column: equal cells share one tree, and are reported once. */
  readonly lowered: Map<string, Expr>[];
}

export class RowReader {
  readonly slots = new Slots();
  readonly rereader: Rereader;
  private readonly scopes = new Map<string, Scoped>();
  private readonly instantColumns = new Map<number, boolean>();
  private readonly outputNames: ReadonlySet<string>;
  private readonly paths: readonly Column[];

  constructor(
    private readonly sheet: Sheet,
    private readonly layout: Layout,
    private readonly host: TableHost,
    private readonly diagnostics: Diagnostics,
  ) {
    this.rereader = new Rereader(sheet, layout);
    this.outputNames = new Set(layout.columns.filter(isOutput).map(({ name }) => name));
    this.paths = layout.columns.filter(({ type }) => type === 'path');
    // A column's name is checked, and shows in the schema, even if no cell tests it.
    if (this.paths.length === 0)
      for (const { name, header } of layout.columns.filter(isInput)) host.input([], name, header);
  }

  private cellAt(row: SheetRow, { index }: Column): CellAt {
    return new CellAt(this.sheet, row, index, this.diagnostics);
  }

  /** A workbook gives midnight as a date alone, which among other times of day must not take the whole day. */
  private listsInstants(index: number): boolean {
    const isInstant = ({ cells }: SheetRow): boolean => momentIn(cells[index] ?? '') instanceof FeelDateTime;
    return getOrAdd(
      this.instantColumns,
      index,
      () => this.sheet.separator === undefined && this.layout.rules.some(isInstant),
    );
  }

  /** `outputs` are those to the left, for the cells that may name them. */
  private scopeOf(cell: CellAt, inputs: PathScope, outputs?: ReadonlyMap<string, Expr>): CellScope {
    const named = (name: string): Subject => {
      if (!this.outputNames.has(name)) return inputs.named(name, cell);
      const output = outputs?.get(name);
      if (!output)
        cell.error(
          'unknown_name',
          `the output ${quote(name)} can be used only in the "out" and "if" columns to its right`,
        );
      return subjectOf(output ?? NOTHING);
    };
    return {
      cell,
      options: this.layout.options,
      mayHaveDecimalCommas: this.sheet.mayHaveDecimalCommas,
      outputNames: this.outputNames,
      listsInstants: () => this.listsInstants(cell.column - 1),
      named,
    };
  }

  private openScope(path: readonly string[], at: CellAt | undefined): Scoped {
    const { defaults, columns } = this.layout;
    const inputs = new PathScope(this.slots, this.host, path);
    for (const column of defaults ? columns.filter(isSet) : []) {
      const cell = this.cellAt(defaults as SheetRow, column);
      const fallback = cellValue(this.scopeOf(cell, inputs), contentOf(cell));
      if (column.type === 'set') {
        inputs.assign(column.name, fallback);
        continue;
      }
      const { value } = inputs.named(column.name, column.header);
      const isUnset = column.type === 'set/nil?' ? compare('=', value, NOTHING) : call(IS_BLANK, [value], BOOLEAN);
      inputs.assign(column.name, choose(isUnset, fallback, value, unify(fallback.type, value.type)));
    }
    return { inputs, exists: at && this.slots.add(this.host.hasScope(path, at)), lowered: [] };
  }

  /** Checks the defaults of a table that has no rules to do so. */
  finish(): void {
    if (this.scopes.size === 0) this.openScope([], undefined);
  }

  private lowerCell(
    row: SheetRow,
    column: Column,
    inputs: PathScope,
    outputs: ReadonlyMap<string, Expr>,
  ): Expr | undefined {
    const cell = this.cellAt(row, column);
    const text = contentOf(cell);
    if (isOutput(column) && text === '' && isAggregate(this.layout.options.policy)) return NOTHING;
    if (column.type === 'out' && row.stored?.[column.index] === 'text')
      return codeOutput(row, cell, this.host.isInModel, (each) => cellValue(this.scopeOf(cell, inputs), each));
    if (isOutput(column))
      return column.type === 'out' ? cellValue(this.scopeOf(cell, inputs, outputs), text) : simpleLiteral(text);
    if (isComment(cell.text)) cell.warn('this is a comment, so the cell is empty and matches everything');
    if (text === '') return undefined;
    const held = new HeldCell(this.sheet, row, column.index, this.diagnostics);
    const scope = this.scopeOf(held, inputs, column.type === 'if' ? outputs : undefined);
    if (!isInput(column)) return this.rereader.test(held, column, undefined, (written) => conditionOf(scope, written));
    const subject = inputs.named(column.name, column.header);
    const lower = column.type === 'in/text' ? textTest : inputTest;
    if (row.marks?.[column.index]?.unformatted !== undefined)
      return formattedTest(row, column.index, subject.value.type, (each) =>
        lower(this.scopeOf(cell, inputs), subject, each),
      );
    return this.rereader.test(held, column, subject, (written) => lower(scope, subject, written));
  }

  read(source: SheetRow): LoweredRow {
    const pathCells = this.paths.map((column) => this.cellAt(source, column));
    const path = pathCells.map(contentOf).filter(Boolean);
    const { inputs, exists, lowered } = getOrAdd(this.scopes, path.join('\0'), () =>
      this.openScope(path, pathCells[0]),
    );
    const tests = exists ? [exists] : [];
    const outputs = new Map<string, Expr>();
    let isEmpty = true;
    for (const column of this.layout.columns) {
      const text = source.cells[column.index] ?? '';
      isEmpty &&= text === '';
      if (column.type === 'path' || (text === '' && !isOutput(column))) continue;
      const known = lowered[column.index] ?? new Map<string, Expr>();
      lowered[column.index] = known;
      const key =
        source.stored?.[column.index] === 'text' ? `\0${source.marks?.[column.index]?.unformatted} ${text}` : text;
      const expr = known.get(key) ?? this.lowerCell(source, column, inputs, outputs);
      if (expr === undefined) continue;
      // A cell that names an output means something else in each row.
      if (!text.includes(':') || isInput(column)) known.set(key, expr);
      if (isOutput(column)) outputs.set(column.name, expr);
      else tests.push(expr);
    }
    const stray = isEmpty ? source.cells.findIndex((text) => text !== '') : -1;
    if (stray >= 0)
      new CellAt(this.sheet, source, stray, this.diagnostics).warn(
        'this note makes its row a rule that matches everything; start it with #',
      );
    return { source, tests, outputs: [...outputs.values()] };
  }
}
