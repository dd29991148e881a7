// What an upgrade compares to tell how a rule has changed.
import type { JsonObject } from '../../common/json.js';
import { contains, type Expr } from '../../expression/tree.js';
import { allQueriesOf, type Clause, type Signature } from '../program.js';
import type { RuleScope } from './scope.js';
import type { Then } from './then.js';
import { expressionsOf, patternsOf } from './triggers.js';

interface Written {
  readonly clauses: readonly Clause[];
  readonly when: readonly JsonObject[];
  readonly then: Then;
  readonly isTracked: boolean;
}

/** The tables and models that it calls. A call on constants is worked out at load, and leaves only its text. */
function usedBy({ uses }: Pick<RuleScope, 'uses'>, exprs: readonly Expr[], texts: readonly string[]): string[] {
  return [...(uses ?? [])].flatMap(([name, [builtin]]) => {
    const isCall = (part: Expr): boolean => part.kind === 'call' && part.native === builtin?.native;
    const isWritten = (text: string): boolean =>
      text
        .split(name)
        .slice(1)
        .some((rest) => /^\s*\(\s*(\{|inputs\s*:)/.test(rest));
    return exprs.some((expr) => contains(expr, isCall)) || texts.some(isWritten) ? [name] : [];
  });
}

export function signatureOf(
  scope: Pick<RuleScope, 'uses' | 'usesSignatures' | 'calls' | 'functionsSignature'>,
  { clauses, when, then, isTracked }: Written,
): Signature {
  const { asserts, modify, retract } = then.listing;
  const deeds = JSON.stringify([when, asserts, modify, retract]);
  const exprs = [
    ...expressionsOf(clauses),
    then.reason,
    ...then.outputs.values(),
    ...then.changes.flatMap(({ values }) => values ?? []),
  ];
  const { all, tables } = scope.usesSignatures;
  const used = usedBy(scope, exprs, [
    deeds,
    String(then.listing.reason),
    JSON.stringify(then.listing.outputs ?? ''),
  ]).map((name) => tables.get(name) ?? all);
  const named = [...patternsOf(clauses), ...allQueriesOf(clauses), ...then.changes];
  return {
    deeds,
    words: JSON.stringify([then.listing, isTracked, scope.calls.functions && scope.functionsSignature, used]),
    slots: JSON.stringify(named.map(({ template }) => [template.listing.slots, template.listing.time])),
  };
}
