// Tells which derived facts no longer rest on anything.
//
// Counting supports is not enough where rules feed each other: two facts could hold each other up for ever.
import type { Run } from '../../expression/run.js';
import { type Fact, factsIn, type Grounds } from '../program.js';
import type { Activation } from './activation.js';
import type { Agenda } from './agenda.js';
import { type FactStore, originalOf } from './fact-store.js';

type Memory = FactStore & { readonly agenda: Agenda };

function isMet(grounds: Grounds, lacking: ReadonlyMap<Fact, unknown>): boolean {
  if ('id' in grounds) return !lacking.has(originalOf(grounds));
  return 'all' in grounds
    ? grounds.all.every((part) => isMet(part, lacking))
    : grounds.any.some((part) => isMet(part, lacking));
}

/** A match needs all of these. */
function needsOf(run: Run, memory: Memory, { rule, facts }: Activation): Grounds[] {
  // A sum of zeros is the same without them, so it does not rest on them.
  const asked = rule.clauses.flatMap((clause) =>
    clause.kind === 'query' && clause.query.asks !== 'not' ? [clause.query.asks] : [],
  );
  const witnesses = rule
    .witnesses(run, memory, facts)
    .filter((found, index) => found.length > 0 && asked[index] !== 'sum');
  return [...facts, ...witnesses.map((any) => ({ any })), ...(rule.grounds ? [rule.grounds(run, memory, facts)] : [])];
}

export function ungrounded(run: Run, memory: Memory, doubted: Fact): Fact[] {
  const { standing } = memory.agenda;
  const { circular } = memory.program;
  if (!standing?.supportersOf(doubted).size) return [doubted];
  if (!circular.has(doubted.template)) return [];

  const open = new Map<Fact, Grounds[]>([[doubted, []]]);
  for (const [fact, supports] of open) {
    for (const match of standing.supportersOf(fact)) {
      const needs = needsOf(run, memory, match);
      run.spend(4 * needs.length);
      supports.push({ all: needs });
      for (const needed of needs.flatMap(factsIn).map(originalOf))
        if (needed.isDerived && circular.has(needed.template) && !open.has(needed)) open.set(needed, []);
    }
  }
  // Older facts mostly ground newer ones, so few passes are needed.
  const oldestFirst = [...open].sort(([a], [b]) => a.id - b.id);
  for (let size = -1; size !== open.size && open.has(doubted); ) {
    size = open.size;
    run.spend(oldestFirst.length);
    for (const [fact, supports] of oldestFirst) {
      if (supports.some((grounds) => isMet(grounds, open))) open.delete(fact);
    }
  }
  return open.has(doubted) ? [...open.keys()] : [];
}
