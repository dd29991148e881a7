// Brings a memory's matches up to the present time, for rules that read the clock.
import { placed } from '../../common/errors.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Rule } from '../program.js';
import type { Activation } from './activation.js';
import type { WorkingMemory } from './memory.js';

/** Judges every condition of these rules again: matches that no longer hold go, and those that now hold are made. */
export function rejudge(run: Run, memory: WorkingMemory, rules: ReadonlySet<Rule>): void {
  memory.doubts?.clear(memory.doubts.all((rule) => rules.has(rule)));
  const holding = new Set<Activation>();
  memory.search(
    run,
    memory.reviewer((match) => holding.add(match), true),
    rules,
  );
  for (const match of memory.agenda.alive()) if (rules.has(match.rule) && !holding.has(match)) memory.drop(match);
}

/** Gives a match the reason and the logical facts that it would have if it fired now, and repeats nothing else. */
export function restate(run: Run, memory: WorkingMemory, match: Activation): void {
  const { rule, facts } = match;
  try {
    const results = rule.judge ? rule.judge(run, memory, facts, true) : [];
    if (results === undefined) return;
    const reason = typeof rule.reason === 'string' ? rule.reason : rule.reason(run, memory, facts, results);
    const wanted = rule.changes.flatMap(({ template, values, isLogical }) =>
      isLogical && values ? [memory.table(template).findEqual(values(run, memory, facts, results))] : [],
    );
    const supports = [...new Set(wanted)].flatMap((fact): Fact | [] => fact ?? []);
    const owes = match.owes === 'nothing' && wanted.includes(undefined) ? 'facts' : match.owes;
    const lost = match.supports.filter((fact) => !supports.includes(fact));
    const isAsItWas = lost.length === 0 && supports.length === match.supports.length;
    if (isAsItWas && reason === match.reason && owes === match.owes && match.firedAt > 0) return;
    memory.agenda.change(match, { reason, supports, owes, firedAt: match.firedAt || ++memory.agenda.clock });
    for (const fact of lost) memory.doubt(fact);
  } catch (error) {
    throw placed(error, `firing rule ${rule.name}`);
  }
}

/** Whether each of its matches has a transient fact that came with this request, whose facts start at `firstId`. */
function isAllNew(memory: WorkingMemory, { patterns }: Rule, firstId: number): boolean {
  return patterns.some(
    (template) =>
      template.isTransient && memory.factsOf(template).every(({ id, retracted }) => retracted || id >= firstId),
  );
}

/** `isNew`: all its facts came with this request. Of a new match, only what counts facts can judge otherwise than it just did. */
export function keepTime(run: Run, memory: WorkingMemory, isNew: boolean, firstId: number): void {
  const { timed, restated } = memory.program;
  const mayBeStale = (rule: Rule): boolean => !isNew && !isAllNew(memory, rule, firstId);
  const rules = new Set([...timed].filter((rule) => rule.countsFacts || mayBeStale(rule)));
  if (rules.size > 0) rejudge(run, memory, rules);
  memory.settle(run);
  if ([...restated].every((rule) => isAllNew(memory, rule, firstId))) return;
  for (const match of memory.agenda.alive())
    if (restated.has(match.rule) && match.firedAt > 0) restate(run, memory, match);
  memory.settle(run);
}
