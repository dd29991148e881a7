// Lowers any FEEL syntax to the tree.

import { quote } from '../../../common/names.js';
import { and, choose, deciding, type Expr, literal, type Native, NOTHING, or } from '../../tree.js';
import { ANY, RANGE, type Type, unify } from '../../types.js';
import { rangeOf } from '../runtime/comparison.js';
import { parseTemporal } from '../runtime/temporal.js';
import { kindOf, Range, type Value } from '../runtime/values.js';
import type { Syntax, SyntaxOf } from '../syntax.js';
import { broadcast } from './broadcast.js';
import { lowerCall, lowerFunction } from './calls.js';
import { listOf, lowerContext, lowerFilter, lowerLoop } from './collections.js';
import { folded, type Lowering } from './context.js';
import { lowerInstance } from './instances.js';
import { lowerName } from './names.js';
import {
  asLogical,
  checkCondition,
  lowerArithmetic,
  lowerBetween,
  lowerComparison,
  lowerIn,
  lowerNegation,
} from './operators.js';

const BOUND: Native = { apply: rangeOf };
const INTERVAL: Native = { apply: (...parts: [Value, Value, boolean, boolean]) => new Range(...parts) };

/** For a value that is not a list or a context. */
export function simpleLiteral(value: Value): Expr {
  return literal(value, { kind: kindOf(value) } as Type);
}

function lowerIf(cx: Lowering, syntax: SyntaxOf<'if'>): Expr {
  const operands = [cx.lower(syntax.condition), cx.lowerBranch(syntax.whenTrue), cx.lowerBranch(syntax.otherwise)];
  const build = (parts: Expr[]): Expr => {
    const [condition, whenTrue, otherwise] = parts as [Expr, Expr, Expr];
    checkCondition(cx, syntax.condition, condition, '"if"');
    return choose(
      deciding(condition, cx.textOf(syntax.condition)),
      whenTrue,
      otherwise,
      unify(whenTrue.type, otherwise.type),
    );
  };
  return broadcast(cx, syntax, operands, build, 1);
}

function lowerLogic(cx: Lowering, syntax: SyntaxOf<'and' | 'or'>): Expr {
  const lowered = syntax.operands.map((operand) => cx.lower(operand));
  return broadcast(cx, syntax, lowered, (operands) => {
    const checked = operands.map((operand, index) =>
      asLogical(cx, syntax.operands[index] ?? syntax, operand, `"${syntax.kind}"`),
    );
    return syntax.kind === 'and' ? and(checked) : or(checked);
  });
}

export function lowerSyntax(cx: Lowering, syntax: Syntax): Expr {
  switch (syntax.kind) {
    case 'literal':
      return simpleLiteral(syntax.value);
    case 'temporal': {
      const value = parseTemporal(syntax.text);
      if (value === undefined)
        cx.report(syntax, 'invalid_value', `${quote(syntax.text)} is not a date, a time or a duration in ISO 8601`);
      return value ? simpleLiteral(value) : { ...NOTHING, type: ANY };
    }
    case 'name':
    case 'path':
      return lowerName(cx, syntax);
    case 'filter':
      return lowerFilter(cx, syntax);
    case 'call':
      return lowerCall(cx, syntax);
    case 'negate':
      return lowerNegation(cx, syntax);
    case 'arithmetic':
      return lowerArithmetic(cx, syntax);
    case 'compare':
      return lowerComparison(cx, syntax);
    case 'and':
    case 'or':
      return lowerLogic(cx, syntax);
    case 'between':
      return lowerBetween(cx, syntax);
    case 'in':
      return lowerIn(cx, syntax);
    case 'instance':
      return lowerInstance(cx, syntax);
    case 'tests':
      cx.report(syntax, 'syntax', 'a list of tests can stand only after "in"');
      return NOTHING;
    case 'bound':
      return folded(BOUND, [literal(syntax.operator), cx.lower(syntax.value)], RANGE);
    case 'interval':
      return folded(
        INTERVAL,
        [cx.lower(syntax.start), cx.lower(syntax.end), literal(syntax.includesStart), literal(syntax.includesEnd)],
        RANGE,
      );
    case 'if':
      return lowerIf(cx, syntax);
    case 'loop':
      return lowerLoop(cx, syntax);
    case 'list':
      return listOf(syntax.items.map((item) => cx.lower(item)));
    case 'context':
      return lowerContext(cx, syntax);
    case 'function':
      return lowerFunction(cx, syntax);
  }
}
