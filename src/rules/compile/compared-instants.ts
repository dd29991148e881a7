// Finds the instants that a rule compares by their text: in joins, operators, CLIPS tests and aggregates.
import { WRAP_MOMENT } from '../../expression/clips/convert.js';
import { MOMENT, MOMENT_KEY } from '../../expression/clips/moments.js';
import { childrenOf, conjunctsOf, type Expr } from '../../expression/tree.js';
import type { Column, Compared } from '../program.js';
import { allQueriesOf, type Clause, isAggregate, looksAtOtherFacts, type Pattern } from '../program.js';
import { expressionsOf } from './triggers.js';

function partsOf(expr: Expr): Expr[] {
  return [expr, ...childrenOf(expr).flatMap(partsOf)];
}

function columnsOf(exprs: readonly Expr[], patterns: readonly Pattern[]): Column[] {
  return exprs.flatMap((expr) => {
    if (expr.kind !== 'slot') return [];
    const template = patterns.find(({ row }) => row === expr.row)?.template;
    const slot = template?.slots[expr.index];
    return template && slot?.type === MOMENT && slot.keyer ? [{ template, slot }] : [];
  });
}

function comparedIn(condition: Expr, patterns: readonly Pattern[]): Compared {
  const parts = partsOf(condition);
  const keyed = parts.flatMap((part) =>
    part.kind === 'call' && [MOMENT_KEY, WRAP_MOMENT].includes(part.native) ? part.args : [],
  );
  const written = parts.flatMap((part): unknown[] =>
    part.kind === 'member' ? [...part.values] : part.kind === 'literal' ? [part.value] : [],
  );
  return { columns: columnsOf(keyed, patterns), texts: written.filter((value) => typeof value === 'string') };
}

export function comparedBy(clauses: readonly Clause[], own: readonly Pattern[]): Compared[] {
  const queries = clauses.some(looksAtOtherFacts) ? allQueriesOf(clauses) : [];
  const patterns = [...own, ...queries];
  if (!patterns.some(({ template }) => template.hasInstants)) return [];
  // An aggregate's groups are looked up by a key, so its equalities are never computed as written.
  const grouped = queries
    .filter(({ asks }) => isAggregate(asks))
    .flatMap(({ asks, of, conditions }) => [
      ...(asks === 'distinct' && of ? [[of]] : []),
      ...conditions
        .flatMap(conjunctsOf)
        .flatMap((part) =>
          part.kind === 'compare' && part.operator === '=' && part.notes?.check ? [part.notes.check.args] : [],
        ),
    ]);
  const counted = grouped.map((sides) => {
    const kept = sides.flatMap((side) => (side.kind === 'call' && side.native.role === 'decoding' ? side.args : []));
    return { columns: columnsOf(kept, patterns), texts: [] };
  });
  return [
    ...expressionsOf(clauses)
      .flatMap(conjunctsOf)
      .map((part) => comparedIn(part, patterns)),
    ...counted,
  ].filter(({ columns }) => columns.length > 0);
}
