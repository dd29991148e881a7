// Chooses the doubts that bear on an evaluation of rules, and puts them in its reply.
import type { Run } from '../../expression/run.js';
import type { Fact, Rule } from '../program.js';
import { originOf } from '../template.js';
import type { WorkingMemory } from './memory.js';
import { checkRuleZones } from './zones.js';

/** At the end of an evaluation. A doubt from the load needs facts of its template, or for each pattern of its rule. */
export function tellDoubts(run: Run, memory: WorkingMemory): void {
  const { program, doubts } = memory;
  for (const template of program.suspects?.templates ?? []) if (memory.hasSeen(template)) run.tell(template.doubts);
  for (const rule of program.suspects?.rules ?? []) {
    if (!memory.heeds(rule) || !rule.patterns.every((template) => memory.hasSeen(originOf(template)))) continue;
    run.tell(rule.doubts);
    checkRuleZones(run, memory, rule);
  }
  doubts?.tell(run);
  // Without a policy an action counts only in the evaluation that it fires in, but facts stay.
  if (!program.policy) doubts?.clear(doubts.all((rule) => rule.changes.length === 0));
}

/** A doubt goes with its fact, but has had its effect if its rule would have fired before the one that takes that away. */
export function tellBeforeTaking(run: Run, memory: WorkingMemory, fact: Fact, taker: Rule): void {
  const { runOrder } = memory.program;
  const copies = fact.template.windows.flatMap((window) => memory.table(window).copyOf(fact) ?? []);
  for (const { rule, lines } of [fact, ...copies].flatMap((taken) => memory.doubts?.about(taken) ?? [])) {
    const lead = runOrder.indexOf(taker.agenda) - runOrder.indexOf(rule.agenda) || rule.salience - taker.salience;
    if (lead >= 0) run.tell(lines);
  }
}
