// Warns when an input missed a cell only by its type, as the number 100 misses the text "100".
import { getOrAdd } from '../../common/collections.js';
import { describeJson } from '../../common/json.js';
import { literalComparison } from '../../expression/constraints.js';
import { compileExpression } from '../../expression/generate.js';
import type { Run } from '../../expression/run.js';
import { and, type Expr, type Primitive } from '../../expression/tree.js';
import type { Cell } from '../model.js';
import type { Row } from './lookup.js';
import type { Slots } from './slots.js';

const MOST_TRIED = 32;

function lookalike(value: Primitive): Primitive | undefined {
  if (typeof value !== 'string') return value === null ? undefined : String(value);
  if (/^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  return /^[-+.\d]/.test(value) && Number.isFinite(Number(value)) ? Number(value) : undefined;
}

export class NearMisses {
  private readonly bySlot = new Map<number, Map<unknown, [row: Row, missed: Expr][]>>();

  constructor(private readonly slots: Slots) {}

  get isEmpty(): boolean {
    return this.bySlot.size === 0;
  }

  note(row: Row): void {
    for (const test of row.tests) {
      const { subject, operator, value = null } = literalComparison(test) ?? {};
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

  /** Only rows above `lastLine` could have changed the answer. */
  warn(run: Run, values: readonly Cell[], lastLine: number): void {
    for (const [slot, byValue] of this.bySlot) {
      for (const [row, missed] of byValue.get(values[slot]) ?? []) {
        if (row.line > lastLine) break;
        const others = row.tests.filter((test) => test !== missed && !this.isMissedByType(test, values));
        if (compileExpression([this.slots.row], and(others))(run, values) !== true) continue;
        const cell = describeJson(literalComparison(missed)?.value);
        run.warn(
          `line ${row.line} has ${cell}, which ${describeJson(values[slot])} misses only by its type; the option "typed" reads bare numbers as numbers`,
        );
        break;
      }
    }
  }

  private isMissedByType(test: Expr, values: readonly Cell[]): boolean {
    const { subject, operator, value = null } = literalComparison(test) ?? {};
    return subject?.kind === 'slot' && operator === '=' && lookalike(value) === values[subject.index];
  }
}
