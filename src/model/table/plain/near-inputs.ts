// Inputs that miss a plain table's cell only because of how one of the two is written.
import { quote } from '../../../common/names.js';
import type { Steps } from '../../../common/steps.js';
import type { Value } from '../../../expression/feel/runtime/values.js';
import type { Run } from '../../../expression/run.js';
import { call, type Expr } from '../../../expression/tree.js';
import { NULL } from '../../../expression/types.js';
import type { Literal } from '../../../formats/sheets/literals.js';
import type { CellAt } from '../../../formats/sheets/sheet.js';
import { type Condition, isQuoted, literalsOf } from '../cells/condition.js';
import { foldText } from '../folding.js';
import type { DistinctCell, Readings } from './columns.js';
import type { PlainColumn, PlainLayout } from './layout.js';

const LONGEST = 200;
const TICK = /^[x✓✔☑]$/i;
const FOOTNOTE_MARK = / ?(?:[¹²³⁴⁵⁶⁷⁸⁹*†‡]+|\([^()]*\)|\[[^[\]]*\])$/;
const JOINT = / and | ?[&/|] ?/i;

/** What else the text may stand for, and the mend if it does. */
function standsFor(text: string): [texts: string[], mend: string] {
  if (TICK.test(text)) return [['yes', 'y', 'true'], 'for a tick, write yes'];
  if (FOOTNOTE_MARK.test(text)) return [[text.replace(FOOTNOTE_MARK, '')], 'move a remark to the notes'];
  return [JOINT.test(text) ? text.split(JOINT) : [], 'for a list, put commas between the values'];
}

/** It is null, and is computed for its warning. */
function watching(value: Expr, warningFor: (value: Value) => string | undefined): Expr {
  const apply = (run: Run, given: Value): null => {
    const warning = warningFor(given);
    return warning === undefined ? null : run.warn(warning);
  };
  return call({ apply, needsRun: true }, [value], NULL);
}

const placed = (cell: CellAt, problem: string): string => `${cell.file}: ${cell.worded(problem)}`;

export function* watchTexts(
  layout: PlainLayout,
  column: PlainColumn,
  readings: Readings<Condition>,
  folded: Expr,
): Steps<Expr | undefined> {
  const near = new Map<Value, readonly [DistinctCell, string]>();
  let count = 0;
  for (const [cell, condition] of readings) {
    for (const { text } of condition ? literalsOf(condition) : []) {
      const [others, mend] = isQuoted(text) || text.length > LONGEST ? [[], ''] : standsFor(text);
      for (const other of others) near.set(foldText(other), [cell, mend]);
    }
    if (++count % 256 === 0) yield;
  }
  if (near.size === 0) return undefined;
  return watching(folded, (given) => {
    const [cell, mend] = near.get(given) ?? [];
    return (
      cell &&
      placed(
        layout.cellAt(cell.rule, column),
        `this is read as that very text, which ${quote(String(given))} is not; ${mend}, or put it in quotes if the text is meant`,
      )
    );
  });
}

/** `70` for a column of `up to 60%` and `over 80%` is far more likely 70% than 7,000%. */
export function watchPercents({ header }: PlainColumn, literals: readonly Literal[], number: Expr): Expr | undefined {
  const shares = literals
    .filter(({ text }) => text.endsWith('%'))
    .map(({ readings }) => Math.abs(Number(readings.only ?? readings.point)));
  if (shares.length === 0) return undefined;
  const likeliest = Math.max(1, 5 * shares.reduce((a, b) => Math.max(a, b)));
  return watching(number, (given) =>
    typeof given === 'number' && Math.abs(given) > likeliest
      ? placed(
          header,
          `this column reads 10% as 0.1, so ${given} is far beyond its cells; if ${given}% is meant, send a hundredth of it`,
        )
      : undefined,
  );
}
