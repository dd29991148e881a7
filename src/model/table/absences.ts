// Says what a table lacked: a row for its inputs, or an input that one of its rows compares.
import { getOrAdd, once } from '../../common/collections.js';
import { quote } from '../../common/names.js';
import { NoRow, shown, type Value } from '../../expression/feel/runtime/values.js';
import { warnOfNull } from '../../expression/notes.js';
import type { Run } from '../../expression/run.js';
import { childrenOf, type Expr } from '../../expression/tree.js';
import type { Cell } from '../model.js';
import type { Row } from './lookup.js';
import type { Slots } from './slots.js';

/** After so many rows, one of the rest is taken to need the input. */
export const MOST_TRIED = 1000;

function slotsIn(expr: Expr): number[] {
  if (expr.kind !== 'slot') return childrenOf(expr).flatMap(slotsIn);
  const definition = expr.row.slots?.[expr.index];
  return [expr.index, ...(definition ? slotsIn(definition) : [])];
}

/** Null is equal or unequal to anything, but has no order. */
function orderedSlotsIn(expr: Expr): number[] {
  const isOrder = expr.kind === 'compare' && expr.operator !== '=' && expr.operator !== '!=';
  return isOrder ? slotsIn(expr) : childrenOf(expr).flatMap(orderedSlotsIn);
}

export class Absences {
  /** Their positions, by slot. Worked out when an input is first null. */
  private readonly rowsComparing: () => Map<number, number[]>;

  constructor(
    private readonly file: string,
    private readonly slots: Slots,
    private readonly rows: readonly Row[],
  ) {
    this.rowsComparing = once(() => {
      const bySlot = new Map<number, number[]>();
      const byTest = new Map<Expr, number[]>();
      for (const [position, row] of rows.entries()) {
        const compared = row.tests.flatMap((test) => getOrAdd(byTest, test, () => orderedSlotsIn(test)));
        for (const slot of new Set(compared)) getOrAdd(bySlot, slot, () => []).push(position);
      }
      return bySlot;
    });
  }

  noRow(run: Run, values: readonly Cell[]): NoRow {
    return new NoRow(() => {
      const known = this.slots.inputs.filter(({ slot }) => typeof values[slot] !== 'symbol');
      const inputs = known.map(({ name, slot }) => `${name} = ${shown(run, values[slot] as Value)}`);
      return `${this.file} has no row${inputs.length === 0 ? '' : ` for ${inputs.join(', ')}`}`;
    });
  }

  /** Only rows above the one that answered could have changed the answer. */
  warn(run: Run, values: readonly Cell[], answering = this.rows.length): void {
    for (const { name, slot } of this.slots.inputs)
      if (values[slot] === null) this.warnOf(run, name, slot, values, answering);
  }

  private warnOf(run: Run, name: string, slot: number, values: readonly Cell[], answering: number): void {
    for (const [tried, position] of (this.rowsComparing().get(slot) ?? []).entries()) {
      if (position >= answering) return;
      const row = this.rows[position] as Row;
      if (tried < MOST_TRIED && row.test(run, values) !== null) continue;
      warnOfNull(run, `${row.place} of ${this.file} could not be judged, and was passed over`, [quote(name)]);
      return;
    }
  }
}
