// What constraints read and write, without running them.
import type { Expr } from '../../expression/tree.js';
import type { Constraint } from '../model.js';

export const FORMULAS = ['one_of', 'check', 'set', 'append'] as const;

/** The constraint, and all that are nested in it. */
export function membersOf(constraint: Constraint): Constraint[] {
  return [constraint, ...constraint.inner.flatMap(membersOf)];
}

/** Whether it writes its own input. */
export function isWrite({ effects }: Constraint): boolean {
  return effects.set !== undefined || effects.append !== undefined;
}

export function anyWrites(constraints: readonly Constraint[]): boolean {
  return constraints.flatMap(membersOf).some(isWrite);
}

/** In an order that depends only on their outline. */
export function formulasOf(constraints: readonly Constraint[]): Expr[] {
  return constraints
    .flatMap(membersOf)
    .flatMap(({ guard, each, effects }) => [guard, each, ...FORMULAS.map((key) => effects[key])])
    .flatMap((formula) => formula?.expr ?? []);
}
