// Warns of an input that is nearly a number or a date, as `1,5` is, and so meets no test of them.
import { describeJson } from '../../common/json.js';
import type { Run } from '../../expression/run.js';
import type { Cell } from '../model.js';
import { NUMBER_IN } from './cell-functions.js';
import { placedBy } from './moments.js';
import type { OtherReading } from './other-readings.js';
import type { Slots } from './slots.js';

const NEARLY_NUMBER = /^\W{0,2}\d/;
const NOT_A_NUMBER = 'is not a number, so it meets no comparison or range';
const NOT_A_DATE = 'is not a date such as 2024-01-31, so it meets no test of dates';

export class NearMisses {
  /** Texts that begin like a number, and that some cell names. */
  private readonly spelt = new Set<unknown>();
  /** For each input that is read as a number or a date: its slot, and that of its number. */
  private readonly numbers: { readonly given: number; readonly number: number; readonly problem: string }[];

  constructor(slots: Slots, cells: Iterable<OtherReading>) {
    this.numbers = slots.definitions.flatMap((definition, index) => {
      const isNumber = definition.kind === 'call' && definition.native === NUMBER_IN;
      const given = isNumber ? definition.args[0] : placedBy(definition);
      const problem = isNumber ? NOT_A_NUMBER : NOT_A_DATE;
      return given?.kind === 'slot' ? [{ given: given.index, number: index, problem }] : [];
    });
    for (const cell of this.numbers.length > 0 ? cells : [])
      if (cell.kind !== 'thousands' && NEARLY_NUMBER.test(String(cell.value))) this.spelt.add(cell.value);
  }

  /** It has something to say only when a slot is null. */
  warn(run: Run, values: readonly Cell[]): void {
    for (const { given, number, problem } of this.numbers) {
      const text = values[number] === null && values[given];
      if (typeof text === 'string' && NEARLY_NUMBER.test(text) && !this.spelt.has(text) && !this.isRead(given, values))
        run.warn(`${describeJson(text)} ${problem}`);
    }
  }

  /** A column may have both numbers and dates. */
  private isRead(slot: number, values: readonly Cell[]): boolean {
    return this.numbers.some(({ given, number }) => given === slot && values[number] !== null);
  }
}
