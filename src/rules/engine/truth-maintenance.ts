// Tells which derived facts no longer rest on anything.
//
// Counting supports is not enough where rules feed each other: two facts could hold each other up for ever.
import type { Run } from '../../expression/run.js';
import type { Fact } from '../program.js';
import type { Activation } from './activation.js';
import type { Agenda } from './agenda.js';
import { type FactStore, originalOf } from './fact-store.js';

type Memory = FactStore & { readonly agenda: Agenda };

/** A match needs one fact from each of these lists. */
function needsOf(run: Run, memory: Memory, { rule, facts }: Activation): Fact[][] {
  // A sum of zeros is the same without them, so it does not rest on them.
  const asked = rule.clauses.flatMap((clause) =>
    clause.kind === 'query' && clause.query.asks !== 'not' ? [clause.query.asks] : [],
  );
  const needs = [
    ...facts.map((fact) => [fact]),
    ...rule.witnesses(run, memory, facts).filter((found, index) => found.length > 0 && asked[index] !== 'sum'),
  ];
  return needs.map((options) => options.map(originalOf));
}

export function ungrounded(run: Run, memory: Memory, doubted: Fact): Fact[] {
  const { standing } = memory.agenda;
  const { circular } = memory.program;
  if (!standing?.supportersOf(doubted).size) return [doubted];
  if (!circular.has(doubted.template)) return [];

  const open = new Map<Fact, Fact[][][]>([[doubted, []]]);
  for (const [fact, supports] of open) {
    for (const match of standing.supportersOf(fact)) {
      const needs = needsOf(run, memory, match);
      run.spend(4 * needs.length);
      supports.push(needs);
      for (const needed of needs.flat())
        if (needed.isDerived && circular.has(needed.template) && !open.has(needed)) open.set(needed, []);
    }
  }
  // Older facts mostly ground newer ones, so few passes are needed.
  const oldestFirst = [...open].sort(([a], [b]) => a.id - b.id);
  for (let size = -1; size !== open.size && open.has(doubted); ) {
    size = open.size;
    run.spend(oldestFirst.length);
    for (const [fact, supports] of oldestFirst) {
      if (supports.some((needs) => needs.every((options) => options.some((option) => !open.has(option)))))
        open.delete(fact);
    }
  }
  return open.has(doubted) ? [...open.keys()] : [];
}
