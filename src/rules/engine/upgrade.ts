// Moves a working memory to another version of its ruleset.
import { hasCode, present, RulewellError } from '../../common/errors.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Program, Rule } from '../program.js';
import { checkFact, dataOf, type NewFact } from '../template.js';
import { Activation } from './activation-queue.js';
import { WorkingMemory } from './memory.js';

const LONGEST_SHOWN = 300;

function refit(fact: Fact, program: Program): NewFact {
  const data = dataOf(fact);
  try {
    return checkFact(program.templates, fact.template.name, data);
  } catch (error) {
    if (!hasCode(error, 'validation_error')) throw error;
    const shown = `${fact.template.name} ${JSON.stringify(data).slice(0, LONGEST_SHOWN)}`;
    const detail = `the session cannot be upgraded, because its fact ${shown} no longer fits: ${error.message}`;
    throw new RulewellError('conflict', detail, error.extras);
  }
}

/** A rule that has not changed does not fire again for what it has seen. A new or changed one meets every fact. */
export function upgraded(run: Run, old: WorkingMemory, program: Program): WorkingMemory {
  const memory = new WorkingMemory(program);
  const moved = new Map<Fact, Fact>();
  for (const fact of old.allFacts()) {
    const { template, values } = refit(fact, program);
    const twin = memory.table(template).findEqual(values);
    const kept = twin ?? { template, values, id: fact.id, assertedAt: fact.assertedAt, retracted: false };
    if (twin === undefined) memory.insert(kept);
    moved.set(fact, kept);
  }
  memory.nextFactId = old.nextFactId;

  const unchanged = new Set<Rule>();
  for (const rule of program.rules.values()) {
    const before = old.program.rules.get(rule.name);
    if (before && before.agenda >= 0 && rule.agenda >= 0 && before.signature() === rule.signature())
      unchanged.add(rule);
  }
  for (const activation of old.agenda.pending()) {
    const rule = program.rules.get(activation.rule.name);
    const facts = activation.facts.map((fact) => present(moved.get(fact)));
    if (rule && unchanged.has(rule)) memory.agenda.add(new Activation(rule, facts));
  }
  memory.expire(run.now);
  memory.rematch(run, (rule) => !unchanged.has(rule));
  return memory;
}
