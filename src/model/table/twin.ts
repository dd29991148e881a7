// Warns when a table with `in:` headers would have given another answer, had its cells been read plainly.
//
// The twin is the same rows with those readings. It is built, and asked, only when an input could tell the two apart.
import { getOrAdd, once } from '../../common/collections.js';
import { Diagnostics, describeDiagnostic } from '../../common/diagnostics.js';
import { hasCode } from '../../common/errors.js';
import { finish, type Steps } from '../../common/steps.js';
import { isSame } from '../../expression/feel/runtime/comparison.js';
import type { Value } from '../../expression/feel/runtime/values.js';
import { compileExpression } from '../../expression/generate.js';
import type { Run } from '../../expression/run.js';
import { type Expr, type SlotExpr, UNKNOWN } from '../../expression/tree.js';
import type { Conventions } from '../../formats/sheets/literals.js';
import { CellAt, type Sheet, type SheetRow } from '../../formats/sheets/sheet.js';
import type { Cell, Cells } from '../model.js';
import { MOST_TRIED } from './absences.js';
import { literalsOf } from './cells/condition.js';
import { loosely } from './folding.js';
import type { Layout } from './layout.js';
import { type Lookup, lookupOf, Row, slotFiller } from './lookup.js';
import {
  describeSpelling,
  describeThousands,
  looseKeysOf,
  type OtherReading,
  otherTest,
  type Spelling,
} from './other-readings.js';
import type { Rereader } from './rereader.js';
import type { Slots } from './slots.js';

/** The positions of the rows that answer. */
export type Fired = readonly number[] | typeof UNKNOWN;
export type Answer = (run: Run, fired: readonly number[], values: readonly Cell[]) => Cell;

interface Reading {
  readonly rows: readonly Row[];
  readonly lookup: Lookup;
}

const MOST_BLAMED = 3;
/** For a key that cells spell in several ways. No input is this. */
const SEVERAL = Symbol('several');

const slotOf = ({ subject }: Spelling): number => (subject.value as SlotExpr).index;

export class Twin {
  /** By slot and loose key: the one input that the cells with that key were written for. */
  private readonly spellings = new Map<number, Map<unknown, unknown>>();
  /** The first row with a cell that may differ for any input. */
  private firstPhrase = Number.POSITIVE_INFINITY;
  /** By row: whether its answering shows that the twin's first row is the same. */
  private readonly isSure: Uint8Array;
  private readonly built = once(() => this.build());
  private readonly compiled = new Map<Expr, (run: Run, values: readonly Cell[]) => Cell>();

  constructor(
    private readonly sheet: Sheet,
    private readonly layout: Layout,
    private readonly rereader: Rereader,
    private readonly slots: Slots,
    private readonly rows: readonly Row[],
  ) {
    this.isSure = new Uint8Array(rows.length);
  }

  /** To be run to its end before the first request. */
  *prepare(): Steps<this> {
    const { others } = this.rereader;
    let hasSeveral = false;
    let count = 0;
    for (const [test, other] of others) {
      if (++count % 256 === 0) yield;
      if (other.kind !== 'spelling') continue;
      const known = getOrAdd(this.spellings, slotOf(other), () => new Map<unknown, unknown>());
      for (const key of looseKeysOf(other.value)) {
        // A typed `Yes` passes true already.
        if (typeof key !== 'string' && test.kind === 'member' && test.values.has(key)) continue;
        const isSecond = known.has(key) && known.get(key) !== other.value;
        known.set(key, isSecond ? SEVERAL : other.value);
        hasSeveral ||= isSecond;
      }
    }
    for (const [position, { tests }] of this.rows.entries()) {
      const pinned = new Set<number>();
      for (const test of tests) {
        const other = others.get(test);
        if (other?.kind === 'spelling' && !other.isNegated) pinned.add(slotOf(other));
        else if (other && other.kind !== 'spelling') this.firstPhrase = position;
      }
      if (this.firstPhrase === position) break;
      this.isSure[position] = Number(!hasSeveral && pinned.size === this.spellings.size);
      if (position % 256 === 0) yield;
    }
    return this;
  }

  /** Whether that row's answering first shows that the twin would answer the same. */
  agreesOn(position: number): boolean {
    return this.isSure[position] === 1;
  }

  /** `answering` is the first row that passes, where that alone answers. */
  mayDiffer(values: readonly Cell[], answering: number | undefined): boolean {
    if (answering !== undefined && this.agreesOn(answering)) return false;
    if (this.firstPhrase <= (answering ?? this.rows.length)) return true;
    for (const [slot, known] of this.spellings) {
      const spelt = known.get(loosely(values[slot] as Value));
      if (spelt !== undefined && spelt !== values[slot]) return true;
    }
    return false;
  }

  /** Each way to read the sheet, where nothing in it chooses. */
  private conventions(): Conventions[] {
    const open = new Set<string>();
    for (const other of this.rereader.others.values()) {
      if (other.kind === 'thousands') open.add('comma');
      for (const { readings } of other.kind === 'phrase' ? literalsOf(other.reading.condition) : [])
        for (const key of Object.keys(readings)) open.add(key);
    }
    const known = open.has('comma') || open.has('month') ? this.rereader.conventions() : this.layout.options;
    const marks = known.decimal || !open.has('comma') ? [known.decimal] : (['point', 'comma'] as const);
    const orders = known.first || !open.has('month') ? [known.first] : (['day', 'month'] as const);
    return marks.flatMap((decimal) => orders.map((first) => ({ decimal, first })));
  }

  private build(): { readings: Reading[]; fill: ReturnType<typeof slotFiller> } {
    const { slots, rereader } = this;
    const readings = this.conventions().map((conventions) => {
      const tests = new Map([...rereader.others].map(([test, other]) => [test, otherTest(other, conventions)]));
      const reread = (test: Expr): Expr => tests.get(test) ?? test;
      const rows = this.rows.map((row) => new Row(row.line, row.tests.map(reread), row.result, slots));
      return { rows, lookup: finish(lookupOf(rows, slots, [])) };
    });
    // The new tests have added slots, which the table itself never fills.
    return { readings, fill: slotFiller(slots) };
  }

  warn(run: Run, frame: Cells, fired: Fired, answer: Answer): void {
    const { readings, fill } = this.built();
    const values = fill(run, frame);
    for (const reading of readings) {
      const { parted, isCertain } = run.aside(() => this.compare(run, reading, values, fired, answer));
      for (const position of parted.slice(0, MOST_BLAMED)) this.blame(run, reading, position, values, isCertain);
    }
  }

  /** The rows that fare otherwise in the twin, if that changes the answer or, while an input is unknown, could. */
  private compare(
    run: Run,
    { rows, lookup }: Reading,
    values: readonly Cell[],
    fired: Fired,
    answer: Answer,
  ): { parted: readonly number[]; isCertain: boolean } {
    const isFirst = this.layout.options.policy === 'first';
    const found = isFirst ? lookup.first(run, values) : lookup.all(run, values);
    if (fired === UNKNOWN || found === UNKNOWN) {
      const parted: number[] = [];
      // With no index to help, only so many rows are tried, beyond those that the table itself has tried.
      const tried = fired === UNKNOWN ? MOST_TRIED : isFirst ? (fired[0] ?? rows.length) + 1 : rows.length;
      for (const [position, row] of this.rows.slice(0, tried).entries()) {
        const [own, other] = [row.test(run, values) ?? false, rows[position]?.test(run, values) ?? false];
        if (own !== other) parted.push(position);
        if (isFirst && (own === true || other === true)) break;
      }
      return { parted, isCertain: false };
    }
    const plain = [found ?? []].flat();
    const [own, other] = [new Set(fired), new Set(plain)];
    const parted = [...fired, ...plain].filter((at) => own.has(at) !== other.has(at)).sort((a, b) => a - b);
    const isAlike = parted.length === 0 || areAlike(run, answer, [fired, plain], values);
    return { parted: isAlike ? [] : isFirst ? parted.slice(0, 1) : parted, isCertain: true };
  }

  private blame(run: Run, { rows }: Reading, position: number, values: readonly Cell[], isCertain: boolean): void {
    const passes = (test: Expr): boolean => {
      const compiled = getOrAdd(this.compiled, test, () => compileExpression<Cell>([this.slots.row], test));
      return run.aside(() => compiled(run, values)) === true;
    };
    for (const [index, test] of (this.rows[position] as Row).tests.entries()) {
      const other = this.rereader.others.get(test);
      if (other === undefined || passes(test) === passes(rows[position]?.tests[index] as Expr)) continue;
      const cell = new CellAt(this.sheet, this.layout.rules[position] as SheetRow, other.column.index, NOBODY);
      const problem = `the answer ${isCertain ? 'turns' : 'may turn'} on how it is read; ${this.describe(other, cell, values)}`;
      run.tell([describeDiagnostic({ ...cell, message: cell.worded(problem) })]);
    }
  }

  private describe(other: OtherReading, { text }: CellAt, values: readonly Cell[]): string {
    if (other.kind === 'phrase') return this.rereader.describe(other);
    if (other.kind === 'thousands') return describeThousands(text, other.whole);
    return describeSpelling(other, values[slotOf(other)] as Value, this.layout.options.isTyped);
  }
}

/** For a cell that is only quoted. */
const NOBODY = new Diagnostics();

/** An answer that fails, as two rows do under `unique`, is like no other. */
function areAlike(run: Run, answer: Answer, fired: readonly (readonly number[])[], values: readonly Cell[]): boolean {
  try {
    const [a, b] = fired.map((positions) => answer(run, positions, values));
    return a !== UNKNOWN && b !== UNKNOWN && isSame(run, a as Value, b as Value);
  } catch (error) {
    if (error === UNKNOWN || hasCode(error, 'evaluation_error')) return false;
    throw error;
  }
}
