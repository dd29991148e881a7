// Makes an operation work item by item over the lists that come from inputs.
import { quote } from '../../../common/names.js';
import { type Binding, type Expr, NOTHING, read, type Variable } from '../../tree.js';
import { ANY, type Dimension, listType, type Type } from '../../types.js';
import type { Span } from '../syntax.js';
import type { Lowering } from './context.js';

export function dimensionOf(type: Type): Dimension | undefined {
  return type.kind === 'list' ? type.dimension : undefined;
}

function isSameRead(a: Expr, b: Expr): boolean {
  if (a.kind === 'variable' && b.kind === 'variable') return a.variable === b.variable;
  return a.kind === 'cell' && b.kind === 'cell' && a.index === b.index;
}

/** One loop over the operands that are `looped`. An operand that is itself such a loop joins this one. */
export function itemwise(
  operands: readonly Expr[],
  looped: (operand: Expr) => boolean,
  build: (items: Expr[]) => Expr,
): Expr {
  const over: Binding[] = [];
  const fixed: Binding[] = [];
  const items = operands.map((operand): Expr => {
    const variable: Variable = { name: 'item' };
    if (operand.kind === 'literal' && !looped(operand)) return operand;
    if (!looped(operand) || operand.type.kind !== 'list') {
      fixed.push({ variable, value: operand });
      return read(variable, operand.type);
    }
    if (operand.kind === 'each' && operand.notes?.doubts === undefined) {
      over.push(...operand.over);
      fixed.push(...operand.fixed);
      return operand.body;
    }
    const twin = over.find(({ value }) => isSameRead(value, operand));
    if (twin === undefined) over.push({ variable, value: operand });
    return read(twin?.variable ?? variable, operand.type.item);
  });
  const body = build(items);
  const dimension = operands.filter(looped).map(({ type }) => dimensionOf(type))[0];
  return { kind: 'each', over, fixed, body, type: listType(body.type, dimension) };
}

/** `drivers` is how many operands, from the first, can start a loop. The others only follow one. */
export function broadcast(
  cx: Lowering,
  span: Span,
  operands: readonly Expr[],
  build: (items: Expr[]) => Expr,
  drivers = operands.length,
): Expr {
  const dimensions = operands.map(({ type }) => dimensionOf(type));
  const leading = dimensions.slice(0, drivers).find((dimension) => dimension !== undefined);
  if (leading === undefined) return build([...operands]);
  const other = dimensions.find((dimension) => dimension !== undefined && dimension !== leading);
  if (other !== undefined) {
    cx.report(
      span,
      'dimension_mismatch',
      `the items of ${quote(leading)} and of ${quote(other)} do not line up; sum one of them, or use "for"`,
    );
    return { ...NOTHING, type: ANY };
  }
  return itemwise(
    operands,
    ({ type }) => dimensionOf(type) === leading,
    (items) => broadcast(cx, span, items, build, drivers),
  );
}
