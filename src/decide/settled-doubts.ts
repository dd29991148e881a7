// The doubts in values that reasoning settled. Evaluation stopped at an unknown input, and so never came to them.
import { hasCode } from '../common/errors.js';
import { quote } from '../common/names.js';
import { warnOfNull } from '../expression/notes.js';
import { childrenOf, type Expr, UNKNOWN, variablesOf } from '../expression/tree.js';
import type { Frame } from '../model/frame.js';
import type { Cell, ModelValue } from '../model/model.js';

const nodesOf = (expr: Expr): Expr[] => [expr, ...childrenOf(expr).flatMap(nodesOf)];

function tried(frame: Frame, expr: Expr): Cell {
  if (variablesOf(expr).size > 0) return UNKNOWN;
  return frame.run.aside(() => {
    try {
      return frame.evaluate(expr);
    } catch (error) {
      if (hasCode(error, 'evaluation_error', 'limit_exceeded')) return UNKNOWN;
      throw error;
    }
  });
}

/** The null tests of a condition, but for those in a part that is true or false anyway. */
function nullTestsOf(frame: Frame, condition: Expr): Expr[] {
  const value = tried(frame, condition);
  if (typeof value === 'boolean') return [];
  if (['and', 'or', 'not'].includes(condition.kind))
    return childrenOf(condition).flatMap((part) => nullTestsOf(frame, part));
  return value === null ? [condition] : [];
}

function warnOfNulls(frame: Frame, { name, definition }: ModelValue): void {
  const { run } = frame;
  for (const node of nodesOf(definition.expr())) {
    const { outcome, exactly: condition = node } = node.notes?.ifNull ?? {};
    if (outcome === undefined) continue;
    const parts = nullTestsOf(frame, condition).flatMap(nodesOf);
    const names = parts.flatMap((part) =>
      part.notes?.name && tried(frame, part) === null ? quote(part.notes.name) : [],
    );
    run.place = name;
    if (names.length > 0) warnOfNull(run, outcome, new Set(names));
    run.place = undefined;
  }
}

/** `values` are those that evaluation left unknown. */
export function tellOfUnvisited(frame: Frame, values: readonly ModelValue[]): void {
  const mayMeetNull = frame.model.inputs.some(({ index }) => typeof frame.read(index) === 'object');
  for (const value of values) {
    frame.run.tell(value.doubts ?? []);
    if (mayMeetNull && value.definition.kind !== 'table') warnOfNulls(frame, value);
  }
}
