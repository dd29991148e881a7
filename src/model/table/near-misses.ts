// Warns when an input missed a cell only by its type, as the number 100 misses the text "100".
import { getOrAdd } from '../../common/collections.js';
import { describeJson } from '../../common/json.js';
import { literalComparison } from '../../expression/constraints.js';
import { compileExpression } from '../../expression/generate.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, type Primitive } from '../../expression/tree.js';
import type { Cell } from '../model.js';
import { NUMBER_IN } from './cell-functions.js';
import type { Row } from './lookup.js';
import { placedBy } from './moments.js';
import type { Slots } from './slots.js';

const MOST_TRIED = 32;
const NEARLY_NUMBER = /^\W{0,2}\d/;
const NOT_A_NUMBER = 'is not a number, so it meets no comparison or range';
const NOT_A_DATE = 'is not a date such as 2024-01-31, so it meets no test of dates';
const ADD_TYPED = '; the option "typed" reads bare numbers as numbers, so add it above the header';

function lookalike(value: Primitive): Primitive | undefined {
  if (typeof value !== 'string') return value === null ? undefined : String(value);
  if (/^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return /^[-+.\d]/.test(value) && Number.isFinite(Number(value)) ? Number(value) : undefined;
}

export class NearMisses {
  private readonly bySlot = new Map<number, Map<unknown, [row: Row, missed: Expr][]>>();

  /** Texts that begin like a number, and that some cell names. */
  private readonly spelt = new Set<unknown>();
  /** For each input that is read as a number or a date: its slot, and that of its number. */
  private numbers: { readonly given: number; readonly number: number; readonly problem: string }[] = [];
  /** Otherwise it has something to say only when a slot is null. */
  watchesTypes = false;

  constructor(
    private readonly slots: Slots,
    private readonly isTyped: boolean,
  ) {}

  /** Call after the last row. */
  finish(): void {
    this.watchesTypes = this.bySlot.size > 0;
    this.numbers = this.slots.definitions.flatMap((definition, index) => {
      const isNumber = definition.kind === 'call' && definition.native === NUMBER_IN;
      const given = isNumber ? definition.args[0] : placedBy(definition);
      const problem = isNumber ? NOT_A_NUMBER : NOT_A_DATE;
      return given?.kind === 'slot' ? [{ given: given.index, number: index, problem }] : [];
    });
  }

  note(row: Row): void {
    for (const test of row.tests) {
      const { subject, operator, value = null } = literalComparison(test) ?? {};
      if (typeof value === 'string' && NEARLY_NUMBER.test(value)) this.spelt.add(value);
      if (subject?.kind !== 'slot' || subject.type.kind !== 'any' || operator !== '=' || lookalike(value) === undefined)
        continue;
      const rows = getOrAdd(
        getOrAdd(this.bySlot, subject.index, () => new Map()),
        lookalike(value),
        () => [],
      );
      if (rows.length < MOST_TRIED) rows.push([row, test]);
    }
  }

  /** Only rows above the one that answered could have changed the answer. */
  warn(run: Run, values: readonly Cell[], answering?: Row): void {
    for (const { given, number, problem } of this.numbers) {
      const text = values[number] === null && values[given];
      if (typeof text === 'string' && NEARLY_NUMBER.test(text) && !this.spelt.has(text) && !this.isRead(given, values))
        run.warn(`${describeJson(text)} ${problem}`);
    }
    if (this.watchesTypes) this.warnOfTypes(run, values, answering);
  }

  /** A column may have both numbers and dates. */
  private isRead(slot: number, values: readonly Cell[]): boolean {
    return this.numbers.some(({ given, number }) => given === slot && values[number] !== null);
  }

  private warnOfTypes(run: Run, values: readonly Cell[], answering: Row | undefined): void {
    for (const [slot, byValue] of this.bySlot) {
      for (const [row, missed] of byValue.get(values[slot]) ?? []) {
        if (answering && row.line > answering.line) break;
        const others = row.tests.filter((test) => test !== missed && !this.isMissedByType(test, values));
        if (compileExpression([this.slots.row], and(others))(run, values) !== true) continue;
        const cell = describeJson(literalComparison(missed)?.value);
        const advice = this.isTyped || typeof values[slot] === 'string' ? '' : ADD_TYPED;
        run.warn(`line ${row.line} has ${cell}, which ${describeJson(values[slot])} misses only by its type${advice}`);
        break;
      }
    }
  }

  private isMissedByType(test: Expr, values: readonly Cell[]): boolean {
    const { subject, operator, value = null } = literalComparison(test) ?? {};
    return subject?.kind === 'slot' && operator === '=' && lookalike(value) === values[subject.index];
  }
}
