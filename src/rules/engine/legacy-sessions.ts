// Looks over, once, a session that version 0.1.0 stored.
//
// That version told the spellings of an instant apart, kept no doubts, and kept no trace of a match that had fired if
// only the clock could undo it.
import { Run } from '../../expression/run.js';
import { type Fact, type Rule, templatesReadBy } from '../program.js';
import { identityOf } from '../template.js';
import { nameOf } from './activation.js';
import { rejudge } from './clock.js';
import type { WorkingMemory } from './memory.js';

function mergeTwins(run: Run, memory: WorkingMemory): void {
  const firsts = new Map<string, Fact>();
  for (const fact of memory.allFacts().filter(({ template }) => template.hasInstants)) {
    const key = JSON.stringify([fact.template.name, identityOf(fact.template, fact.values)]);
    const first = firsts.get(key);
    if (first === undefined || first.retracted) firsts.set(key, fact);
    else if (!fact.retracted) {
      if (!fact.isDerived) memory.state(first);
      memory.repeat(run, first, fact.assertedAt);
      memory.retractForClient(run, [fact]);
    }
  }
}

/** The matches of these rules that held when their facts came, and are not waiting, and so have fired. */
function firedUnrecorded(run: Run, memory: WorkingMemory, rules: ReadonlySet<Rule>): Set<string> {
  const fired = new Set<string>();
  const matched = (_run: Run, rule: Rule, facts: Fact[]): void => {
    if (!memory.agenda.find(rule, facts)) fired.add(nameOf({ rule, facts }));
  };
  for (const fact of rules.size === 0 ? [] : memory.allFacts(true)) {
    if (fact.id >= memory.inherited) break;
    const then = new Run(fact.assertedAt, run.limits);
    memory.match(then, memory.program.triggers, fact, { matched }, (rule) => rules.has(rule));
    run.spend(run.limits.work - then.work);
  }
  return fired;
}

function readsTypedSlots(rule: Rule): boolean {
  return templatesReadBy(rule).some(({ slots }) => slots.some(({ rich }) => rich !== undefined));
}

export function reviewLegacySession(run: Run, memory: WorkingMemory): void {
  const { program, agenda } = memory;
  const running = [...program.rules.values()].filter((rule) => rule.agenda >= 0);
  const fired = firedUnrecorded(run, memory, new Set(running.filter((rule) => rule.isTrackedForClock)));
  mergeTwins(run, memory);
  // Any other rule is judged once, when its facts come, and that stays as it was.
  const isLive = (rule: Rule): boolean =>
    rule.conditionsReadClock
      ? program.policy !== undefined
      : rule.isTracked && !rule.countsFacts && readsTypedSlots(rule);
  rejudge(run, memory, new Set(running.filter(isLive)));
  for (const match of agenda.made) {
    const isDone = match.firedAt === 0 && fired.has(nameOf(match));
    if (isDone) agenda.change(match, { owes: 'nothing', firedAt: ++agenda.clock });
  }
  memory.settle(run);
  memory.inherited = 0;
}
