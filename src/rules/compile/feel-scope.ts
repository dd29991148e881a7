// The names that FEEL can use in a rule: aliases, bound variables and aggregates.

import type { FeelScope } from '../../expression/feel/index.js';
import { BROKEN } from '../../expression/feel/index.js';
import { contextOf } from '../../expression/feel/lower/collections.js';
import { namesForParser } from '../../expression/feel/parse.js';
import type { Expr } from '../../expression/tree.js';
import { slotInFeel } from '../slots.js';
import type { Pattern, RuleScope } from './scope.js';

function slotOf({ row, template }: Pattern, name: string): Expr | undefined {
  const slot = template?.slotsByName.get(name);
  return template === undefined ? BROKEN.expr : slot && slotInFeel(row, slot);
}

/** The slots of `own`, the pattern that the expression stands in, need no alias. */
export function feelScope(scope: RuleScope, own?: Pattern): FeelScope {
  const { aliases, variables, results, diagnostics } = scope;
  const find = (name: string): Expr | undefined => {
    const dot = name.indexOf('.');
    const pattern = aliases.get(dot < 0 ? name : name.slice(0, dot));
    if (pattern && dot >= 0) return slotOf(pattern, name.slice(dot + 1));
    const { row, template } = pattern ?? {};
    if (row && template)
      return contextOf(
        [...template.slotsByName.keys()],
        template.slots.map((slot) => slotInFeel(row, slot)),
      );
    return pattern ? BROKEN.expr : (results.get(name) ?? variables.get(`?${name}`) ?? (own && slotOf(own, name)));
  };
  const all = (): string[] => [
    ...[...aliases].flatMap(([alias, { template }]) => [
      alias,
      ...(template?.slots.map(({ name }) => `${alias}.${name}`) ?? []),
    ]),
    ...results.keys(),
    ...[...variables.keys()].map((name) => name.slice(1)),
    ...(own?.template?.slotsByName.keys() ?? []),
  ];
  return {
    diagnostics,
    names: { find, all },
    parserNames: namesForParser([...all(), ...(scope.uses?.keys() ?? [])]),
    functions: scope.uses,
  };
}
