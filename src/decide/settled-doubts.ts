// The doubts in values that reasoning settled. Evaluation stopped at an unknown input, and so never came to them.
import { hasCode } from '../common/errors.js';
import { quote } from '../common/names.js';
import { warnOfNull } from '../expression/notes.js';
import { childrenOf, type Expr, UNKNOWN, variablesOf } from '../expression/tree.js';
import { Frame } from '../model/frame.js';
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

/** Whether it is null whatever the unknown inputs are, as `unknown / 0` is. */
function isSurelyNull(frame: Frame, expr: Expr): boolean {
  const value = tried(frame, expr);
  if (value !== UNKNOWN) return value === null;
  return expr.type.kind !== 'boolean' && variablesOf(expr).size === 0 && frame.settle?.(expr) === null;
}

/** The null tests of a condition, but for those in a part that is true or false anyway. */
function nullTestsOf(frame: Frame, condition: Expr): Expr[] {
  const value = tried(frame, condition);
  if (typeof value === 'boolean') return [];
  if (['and', 'or', 'not'].includes(condition.kind))
    return childrenOf(condition).flatMap((part) => nullTestsOf(frame, part));
  const isOrdering = condition.kind === 'compare' && !['=', '!='].includes(condition.operator);
  const isNull = value === null || (isOrdering && childrenOf(condition).some((side) => isSurelyNull(frame, side)));
  return isNull ? [condition] : [];
}

function warnOfNulls(frame: Frame, { name, definition }: ModelValue): void {
  const { run } = frame;
  for (const node of nodesOf(definition.expr())) {
    const { outcome, exactly: condition = node } = node.notes?.ifNull ?? {};
    if (outcome === undefined) continue;
    const parts = nullTestsOf(frame, condition).flatMap(nodesOf);
    const names = parts.flatMap((part) =>
      part.notes?.name && isSurelyNull(frame, part) ? quote(part.notes.name) : [],
    );
    run.place = name;
    if (names.length > 0) warnOfNull(run, outcome, new Set(names));
    run.place = undefined;
  }
}

/** Of a part that is unknown: those of its own parts that may still count. */
function liveParts(frame: Frame, expr: Expr): readonly Expr[] {
  if (expr.kind !== 'if') return childrenOf(expr);
  const parts: Expr[] = [];
  for (const { condition, result } of expr.arms) {
    const holds = tried(frame, condition);
    parts.push(condition);
    if (holds === true || holds === UNKNOWN) parts.push(result);
    if (holds === true) return parts;
  }
  return [...parts, expr.otherwise];
}

/** Has each null that is made inside it say why. Returns whether there is any null in it. */
function tellOfNulls(frame: Frame, expr: Expr, afresh: () => Frame): boolean {
  const value = tried(frame, expr);
  if (value === null) afresh().evaluate(expr);
  if (value !== UNKNOWN) return value === null && expr.kind !== 'literal';
  const divisor = expr.kind === 'call' && expr.native.name === '/' ? expr.args[1] : undefined;
  const isByZero = divisor !== undefined && tried(frame, divisor) === 0;
  if (isByZero) frame.run.warn('division by zero gives null');
  return [isByZero, ...liveParts(frame, expr).map((part) => tellOfNulls(frame, part, afresh))].includes(true);
}

/** `values` are those that evaluation left unknown. `frame` has computed nothing yet. */
export function tellOfUnvisited(frame: Frame, values: readonly ModelValue[]): void {
  const { run, model } = frame;
  const known = frame.cells.slice();
  // What `tried` has computed is kept, without its warnings.
  const afresh = (): Frame => new Frame(run, model, known.slice());
  const written = values.filter(({ definition }) => definition.kind !== 'table');
  let mayMeetNull = model.inputs.some(({ index }) => typeof frame.read(index) === 'object');
  for (const value of values) run.tell(value.doubts ?? []);
  for (const { name, definition } of written) {
    run.place = name;
    mayMeetNull = tellOfNulls(frame, definition.expr(), afresh) || mayMeetNull;
    run.place = undefined;
  }
  if (mayMeetNull) for (const value of written) warnOfNulls(frame, value);
}
