// Reads each test under `in:` headers a second time, as a plain table would, and keeps those that differ.
import type { Expr } from '../../expression/tree.js';
import { mayBe } from '../../expression/types.js';
import type { Conventions } from '../../formats/sheets/literals.js';
import type { Sheet } from '../../formats/sheets/sheet.js';
import { numberIn } from './cell-functions.js';
import { Misread } from './cells/lower.js';
import type { Column, Layout } from './layout.js';
import { describePhrase, describeThousands, type OtherReading, type Phrase } from './other-readings.js';
import {
  conventionsIn,
  declaredTest,
  type Exact,
  exactIn,
  type HeldCell,
  hasTwoReadings,
  isOneValue,
  plainReadingOf,
  settledBy,
  widened,
  withoutThousands,
} from './plain-readings.js';
import type { Subject } from './slots.js';

/** A column of names such as `Smith, John` would otherwise bury every other warning. */
const MOST_REPORTED = 20;

export class Rereader {
  /** By the test that the cell is in the table. */
  readonly others = new Map<Expr, OtherReading>();
  readonly conventions: () => Conventions;
  private readonly reported = new Map<Column, number>();

  constructor(
    private readonly sheet: Sheet,
    private readonly layout: Layout,
  ) {
    this.conventions = conventionsIn(layout);
  }

  /** The test that the cell is. `lower` gives that of a text in the dialect. A guard has no subject. */
  test(cell: HeldCell, column: Column, subject: Subject | undefined, lower: (text: string) => Expr): Expr {
    const written = lower(cell.text);
    const test = this.reread(cell, column, subject, written, lower);
    cell.release();
    return test;
  }

  /** What else a cell such as `1.000` could be, unless the sheet says that its point is a decimal mark. */
  thousandsIn(text: string): string | undefined {
    const whole = this.layout.options.decimal === 'point' ? undefined : withoutThousands(text);
    const isStored = this.sheet.separator === undefined && numberIn(text) !== null;
    return whole === undefined || isStored || this.conventions().decimal === 'point' ? undefined : whole;
  }

  private reread(
    cell: HeldCell,
    column: Column,
    subject: Subject | undefined,
    written: Expr,
    lower: (text: string) => Expr,
  ): Expr {
    const exact = subject && exactIn(written, subject);
    const isVerbatim = column.type === 'in/text';
    if (cell.errors.length > 0) {
      const plain = subject && !isVerbatim ? declaredTest(subject, cell.text, this.conventions) : undefined;
      if (plain) cell.replace(plain instanceof Misread ? { error: plain.problem } : {});
      return plain === undefined || plain instanceof Misread ? written : plain;
    }
    if (subject && exact && typeof exact.value === 'string' && !isVerbatim && mayBe(subject.value.type, 'string'))
      return this.rereadText(cell, column, subject, written, exact);
    const whole = isVerbatim ? undefined : this.thousandsIn(cell.text);
    if (whole !== undefined) {
      this.others.set(written, { kind: 'thousands', column, whole, test: lower(whole) });
      this.report(cell, column, () => describeThousands(cell.text, whole));
    } else if (subject?.value.type.kind === 'any' && exact && !exact.isNegated)
      this.others.set(written, { kind: 'spelling', column, subject, ...exact });
    else if (subject && written.kind === 'member' && /^(?:true|false)$/i.test(cell.text))
      this.others.set(written, { kind: 'spelling', column, subject, value: cell.text.toLowerCase(), isNegated: false });
    return written;
  }

  private rereadText(cell: HeldCell, column: Column, subject: Subject, written: Expr, exact: Exact): Expr {
    const { isTyped } = this.layout.options;
    const reading = plainReadingOf(cell.text);
    const mayWiden = isTyped && !exact.isNegated && reading.kind !== 'text' && subject.value.type.kind === 'any';
    const settled = mayWiden ? settledBy(reading.condition, this.conventions) : undefined;
    const isSettled = settled !== undefined && !(settled instanceof Misread);
    const test = (isSettled && widened(written, cell.text, subject, reading.kind, settled)) || written;
    const isNumeral = numberIn(exact.value) !== null && hasTwoReadings(reading.condition);
    if (isOneValue(reading, exact) || (isNumeral && this.thousandsIn(cell.text) === undefined)) {
      this.others.set(test, { kind: 'spelling', column, subject, ...exact });
      return test;
    }
    const phrase: Phrase = { kind: 'phrase', column, subject, written, reading, ...exact };
    this.others.set(test, phrase);
    if (test !== written && reading.kind !== 'anything') cell.replace({});
    else this.report(cell, column, () => this.describe(phrase));
    return test;
  }

  describe(phrase: Phrase): string {
    const { options } = this.layout;
    return describePhrase(
      phrase,
      hasTwoReadings(phrase.reading.condition) ? this.conventions() : options,
      options.isTyped,
    );
  }

  private report(cell: HeldCell, column: Column, problem: () => string): void {
    const count = (this.reported.get(column) ?? 0) + 1;
    this.reported.set(column, count);
    const more = count === MOST_REPORTED ? '; any more such cells in this column are not listed' : '';
    cell.replace(count > MOST_REPORTED ? {} : { warning: problem() + more });
  }
}
