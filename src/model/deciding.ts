// The parts of a condition that account for how it came out.
import { hasCode } from '../common/errors.js';
import { type Expr, TRUE, UNKNOWN } from '../expression/tree.js';
import type { Frame } from './frame.js';

/** A part that evaluation had no need of may fail. */
function holds(frame: Frame, expr: Expr): boolean | undefined {
  try {
    const cell = frame.judge(expr);
    return cell === UNKNOWN ? undefined : cell === true;
  } catch (error) {
    if (hasCode(error, 'evaluation_error')) return undefined;
    throw error;
  }
}

/** Of an `and` that fails, the parts that fail; of an `or` that holds, those that hold. */
export function decidingParts(frame: Frame, expr: Expr): Expr[] {
  if (expr.kind === 'not') return decidingParts(frame, expr.operand);
  if (expr.kind === 'compare' && expr.right === TRUE) return decidingParts(frame, expr.left);
  if (expr.kind !== 'and' && expr.kind !== 'or') return [expr];
  const settling = expr.operands.filter((operand) => holds(frame, operand) === (expr.kind === 'or'));
  return (settling.length > 0 ? settling : expr.operands).flatMap((operand) => decidingParts(frame, operand));
}
