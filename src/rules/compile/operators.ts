// Lowers each of Fathom's operators to the tree.

import { allDefined } from '../../common/collections.js';
import type { ScalarNode } from '../../common/document.js';
import { didYouMean, quote } from '../../common/names.js';
import { indexOfText } from '../../common/text.js';
import { asPrinted } from '../../expression/clips/convert.js';
import type { ClipsFunction } from '../../expression/clips/functions.js';
import { textFunction } from '../../expression/clips/library.js';
import { compareSpelt, keyed, MOMENT } from '../../expression/clips/moments.js';
import { compare, type Expr, member, not, or, type Primitive } from '../../expression/tree.js';
import { BOOLEAN, isNumeric } from '../../expression/types.js';
import type { Slot } from '../template.js';
import { HAS_COMPARTMENT, HAS_COMPARTMENTS, type RankTest, rankTests } from './classification.js';
import { MATCHES } from './matches.js';
import { numberOperand, operandLike, textOperand } from './operands.js';
import { type Argument, OperatorCall } from './operator-syntax.js';
import type { RuleScope } from './scope.js';
import { doubtArgument } from './suspicious.js';
import { changedWithin, TEMPORAL_OPERATORS } from './temporal.js';

/** The slot that a condition is about. `slot` is undefined when its name could not be resolved. */
export interface Subject {
  readonly slot: Slot | undefined;
  readonly value: Expr;
}

type Operator = (call: OperatorCall, scope: RuleScope, subject: Subject) => Expr | undefined;

function equality(operator: '=' | '!='): Operator {
  return (call, scope, subject) => {
    const argument = call.single();
    const other = argument && operandLike(scope, argument, subject.slot);
    return other && compareSpelt(operator, subject.value, other);
  };
}

function numeric(combine: (value: Expr, other: Expr) => Expr): Operator {
  return (call, scope, { slot, value }) => {
    if (slot && !isNumeric(slot.type)) {
      const message = `${call.name} needs a number, but ${quote(slot.name)} is a ${slot.declared} slot`;
      return scope.diagnostics.error(call.source, 'type_mismatch', message);
    }
    const argument = call.single();
    const other = argument && numberOperand(scope, argument, `the argument of ${call.name}`);
    return other && combine(value, other);
  };
}

const isAmong: Operator = (call, scope, subject) => {
  const items = allDefined(call.items().map((item) => item && operandLike(scope, item, subject.slot)));
  if (items === undefined) return undefined;
  const key = (expr: Expr): Expr => (subject.value.type === MOMENT ? keyed(expr) : expr);
  const literals = items.map(key).flatMap((item) => (item.kind === 'literal' ? [item.value as Primitive] : []));
  const references = items.filter((item) => item.kind !== 'literal');
  return or([
    member(key(subject.value), literals),
    ...references.map((item) => compareSpelt('=', subject.value, item)),
  ]);
};

/** Calls a function of two texts: the slot and the argument. */
function onText(callee: ClipsFunction, read = (call: OperatorCall): Argument | undefined => call.single()): Operator {
  return (call, scope, subject) => {
    const argument = read(call);
    const other = argument && textOperand(scope, argument);
    if (argument === undefined || other === undefined) return undefined;
    const given = [subject.value, other];
    return callee.lower(given.map(asPrinted), { ...scope, at: argument }, given);
  };
}

function byRank(test: RankTest): Operator {
  return (call, scope, subject) => {
    scope.calls.functions = true;
    if (scope.firstHierarchy) return onText(rankTests(scope.firstHierarchy)[test])(call, scope, subject);
    if (scope.isFragment) return undefined;
    const message = `${call.name} needs a hierarchy: add a function of type classification with a hierarchy_ref`;
    return scope.diagnostics.error(call.source, 'unknown_name', message);
  };
}

export const OPERATORS = new Map<string, Operator>(
  Object.entries({
    equals: equality('='),
    not_equals: equality('!='),
    in: isAmong,
    not_in: (call, scope, subject) => {
      const among = isAmong(call, scope, subject);
      return among && not(among);
    },
    greater_than: numeric((value, other) => compare('>', value, other)),
    less_than: numeric((value, other) => compare('<', value, other)),
    contains: onText(
      textFunction(['printed', 'printed'], BOOLEAN, (text: string, part: string) => indexOfText(text, part) >= 0),
    ),
    matches: onText(MATCHES, (call) => call.raw()),
    below: byRank('below'),
    meets_or_exceeds: byRank('meets-or-exceeds'),
    within_scope: byRank('within-scope'),
    in_compartment: onText(HAS_COMPARTMENT),
    has_compartments: onText(HAS_COMPARTMENTS),
    changed_within: numeric(changedWithin),
    ...TEMPORAL_OPERATORS,
  } satisfies Record<string, Operator>),
);

export function lowerOperator(source: ScalarNode, scope: RuleScope, subject: Subject): Expr | undefined {
  const call = OperatorCall.parse(source, scope.diagnostics);
  if (call === undefined) return undefined;
  const operator = OPERATORS.get(call.name);
  doubtArgument(scope.diagnostics, call.name, call.raw());
  if (operator) return operator(call, scope, subject);
  if (call.name === 'dominates') {
    const instead = '(fathom-dominates ?level ?compartments ?other-level ?other-compartments hierarchy)';
    return scope.diagnostics.error(source, 'unsupported', `dominates(x) can never match; use the test ${instead}`);
  }
  const hint = didYouMean(call.name, OPERATORS.keys()) || `; the operators are ${[...OPERATORS.keys()].join(', ')}`;
  return scope.diagnostics.error(source, 'unknown_name', `there is no operator ${quote(call.name)}${hint}`);
}
