// Turns an operator's argument into an expression: a reference to another slot, or a literal.
import { didYouMean, quote } from '../../common/names.js';
import { lowerVariable } from '../../expression/clips/lower.js';
import { MOMENT, readMoment } from '../../expression/clips/moments.js';
import { parseDate } from '../../expression/feel/runtime/temporal.js';
import { type Expr, literal, slot } from '../../expression/tree.js';
import { isNumeric, NUMBER, STRING } from '../../expression/types.js';
import { isAllowed, type Slot } from '../template.js';
import { readLiteral } from './literals.js';
import type { Argument } from './operator-syntax.js';
import { type RuleScope, resolvePlainSlot } from './scope.js';

export const VARIABLE = /^\?[\p{L}_][\p{L}\p{N}_-]*$/u;
const SLOT_REFERENCE = /^\$([\p{L}_][\p{L}\p{N}_-]*)\.([\p{L}\p{N}_-]+)$/u;

export function isReference({ text, isQuoted }: Argument): boolean {
  return !isQuoted && (VARIABLE.test(text) || SLOT_REFERENCE.test(text));
}

function lowerReference(scope: RuleScope, argument: Argument): Expr | undefined {
  const [, alias, slotName] = SLOT_REFERENCE.exec(argument.text) ?? [];
  if (alias === undefined || slotName === undefined) {
    return lowerVariable({ kind: 'variable', text: argument.text, at: argument }, scope);
  }
  const pattern = scope.aliases.get(alias);
  if (pattern === undefined) {
    const message = `no pattern has the alias ${quote(alias)}${didYouMean(alias, scope.aliases.keys())}`;
    return scope.diagnostics.error(argument, 'unknown_name', message);
  }
  const found = resolvePlainSlot(scope.diagnostics, pattern.template, { ...argument, text: slotName });
  return found && slot(pattern.row, found.index, found.type);
}

/** Any value, where a literal is text. */
export function textOperand(scope: RuleScope, argument: Argument): Expr | undefined {
  return isReference(argument) ? lowerReference(scope, argument) : literal(argument.text, STRING);
}

function typedOperand(scope: RuleScope, argument: Argument, isNumber: boolean, what: string): Expr | undefined {
  if (!isReference(argument)) {
    const value = readLiteral(scope.diagnostics, argument, isNumber ? 'float' : 'string', what);
    return value === undefined ? undefined : literal(value, isNumber ? NUMBER : STRING);
  }
  const operand = lowerReference(scope, argument);
  if (operand === undefined || operand.type.kind === 'any' || isNumeric(operand.type) === isNumber) return operand;
  const [wanted, given] = isNumber ? ['a number', 'text'] : ['text', 'a number'];
  return scope.diagnostics.error(
    argument,
    'type_mismatch',
    `${what} must be ${wanted}, but ${argument.text} is ${given}`,
  );
}

export function numberOperand(scope: RuleScope, argument: Argument, what: string): Expr | undefined {
  return typedOperand(scope, argument, true, what);
}

/** The end of a sentence that says that the slot never has this value; undefined if it can. */
function whyNever(slot: Slot, value: string | number): string | undefined {
  const { rich, allowed, declared } = slot;
  const text = String(value);
  const listed = [...(allowed ?? rich?.values ?? [])];
  if (!isAllowed(slot, value) || rich?.values?.includes(value) === false) return didYouMean(text, listed.map(String));
  if (declared === 'integer' && !Number.isInteger(value)) return ', since it is a whole number';
  if (rich?.name === 'date' && parseDate(text) === undefined) return '; write a date such as 2024-01-31';
  return slot.type === MOMENT && readMoment(text) === undefined ? '; write it in ISO 8601' : undefined;
}

/** A value that can equal the slot's. */
export function operandLike(scope: RuleScope, argument: Argument, like: Slot | undefined): Expr | undefined {
  if (like === undefined) return textOperand(scope, argument);
  if (like.declared === 'boolean') {
    const value = isReference(argument)
      ? lowerReference(scope, argument)
      : literal(readLiteral(scope.diagnostics, argument, 'boolean', 'this value'), like.type);
    return value?.type.kind === 'boolean'
      ? value
      : scope.diagnostics.error(argument, 'type_mismatch', `${quote(like.name)} is true or false`);
  }
  const operand = typedOperand(scope, argument, isNumeric(like.type), `a value compared with ${quote(like.name)}`);
  const hint = operand?.kind === 'literal' ? whyNever(like, operand.value as string | number) : undefined;
  if (hint !== undefined)
    scope.diagnostics.doubt(argument, 'never_true', `${quote(like.name)} is never ${quote(argument.text)}${hint}`);
  return operand;
}
