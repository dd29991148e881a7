// Moves a working memory to another version of its ruleset.
import { allDefined } from '../../common/collections.js';
import { hasCode, RulewellError } from '../../common/errors.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Program, Rule } from '../program.js';
import { checkFact, dataOf, type NewFact } from '../template.js';
import { Activation } from './activation.js';
import { factOf } from './fact-store.js';
import { WorkingMemory } from './memory.js';

const LONGEST_SHOWN = 300;

/** A derived fact that no longer fits is left behind: its rule may make a new one. */
function refit(run: Run, fact: Fact, program: Program): NewFact | undefined {
  const data = dataOf(fact);
  try {
    return checkFact(run, program.templates, fact.template.name, data);
  } catch (error) {
    if (!hasCode(error, 'validation_error')) throw error;
    if (fact.isDerived) return undefined;
    const shown = `${fact.template.name} ${JSON.stringify(data).slice(0, LONGEST_SHOWN)}`;
    throw new RulewellError(
      'conflict',
      `the session cannot be upgraded, because its fact ${shown} no longer fits: ${error.message}`,
      error.extras,
    );
  }
}

/** Returns each fact's new id, which is another's if the two have become equal. */
function moveFacts(run: Run, old: WorkingMemory, memory: WorkingMemory): Map<number, number> {
  const ids = new Map<number, number>();
  for (const fact of old.allFacts()) {
    const content = refit(run, fact, memory.program);
    const twin = content && memory.table(content.template).findEqual(content.values);
    if (content) ids.set(fact.id, (twin ?? fact).id);
    if (twin && !fact.isDerived) memory.state(twin);
    if (content === undefined || twin) continue;
    memory.insert(factOf(content, fact.id, fact.assertedAt, fact.isDerived));
    for (const template of content.template.windows)
      memory.insert(factOf({ ...content, template }, fact.id, fact.assertedAt));
  }
  memory.nextFactId = old.nextFactId;
  return ids;
}

/** A rule that has not changed does not fire again for what it has seen. A new or changed one meets every fact. */
export function upgraded(run: Run, old: WorkingMemory, program: Program): WorkingMemory {
  const memory = new WorkingMemory(program);
  const ids = moveFacts(run, old, memory);
  const moved = ({ template, id }: Fact): Fact | undefined => {
    const table = program.tables.get(template.name);
    return table && memory.live(table, ids.get(id) ?? 0);
  };
  const unchanged = new Set<Rule>();
  for (const rule of program.rules.values()) {
    const before = old.program.rules.get(rule.name);
    if (before && before.agenda >= 0 && rule.agenda >= 0 && before.signature() === rule.signature())
      unchanged.add(rule);
  }
  for (const match of old.agenda.alive()) {
    const [rule, facts] = [program.rules.get(match.rule.name), allDefined(match.facts.map(moved))];
    if (!rule || !facts || !unchanged.has(rule) || memory.agenda.find(rule, facts)) continue;
    const supports = match.supports.filter(({ retracted }) => !retracted).map(moved);
    const owes = match.owes === 'nothing' && supports.includes(undefined) ? 'facts' : match.owes;
    memory.agenda.add(
      Object.assign(new Activation(rule, facts, match.signature), match.state, {
        owes,
        supports: supports.flatMap((fact) => fact ?? []),
      }),
    );
  }
  memory.agenda.clock = old.agenda.clock;
  for (const fact of memory.allFacts()) if (fact.isDerived) memory.doubt(fact);
  memory.begin(run);
  memory.rematch(run, false, (rule) => rule.judge !== undefined || !unchanged.has(rule));
  return memory;
}
