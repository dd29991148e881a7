// Whether a model's answers can change with nothing but the time.
import { readsClock } from '../expression/tree.js';
import type { Constraint, Model } from './model.js';

function constraintReadsClock({ guard, each, effects, inner }: Constraint): boolean {
  const formulas = [guard, each, effects.one_of, effects.check, effects.set, effects.append];
  return formulas.some((formula) => formula && readsClock(formula.expr)) || inner.some(constraintReadsClock);
}

export function modelReadsClock({ inputs, values, constraints }: Model): boolean {
  return (
    inputs.some(({ declared }) => declared.domain && readsClock(declared.domain.condition)) ||
    values.some(({ definition }) => definition.readsClock ?? readsClock(definition.expr())) ||
    constraints.some(constraintReadsClock)
  );
}
