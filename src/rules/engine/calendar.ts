// Puts rules in force, and out of it, as a memory's time passes their dates.
import { gapOf } from '../../common/collections.js';
import type { Run } from '../../expression/run.js';
import { isInForce, type Program } from '../program.js';
import type { WorkingMemory } from './memory.js';

/** A rule that ends loses its matches. One that begins meets every fact, as a new rule does in an upgrade. */
export function keepCalendar(
  run: Run,
  memory: WorkingMemory,
  { rules, dates }: NonNullable<Program['calendar']>,
): void {
  const { inForceAt, agenda } = memory;
  // Replicas' clocks may disagree, so a date once passed stays passed.
  if (inForceAt !== undefined && gapOf(dates, run.now) <= gapOf(dates, inForceAt)) return;
  const isEmpty = memory.factCount === 0 && agenda.mostKept === 0 && memory.doubts === undefined;
  const begun = isEmpty
    ? []
    : rules.filter((rule) => rule.agenda >= 0 && !memory.heeds(rule) && isInForce(rule, run.now));
  memory.inForceAt = run.now;
  if (isEmpty) return;
  for (const match of agenda.alive()) if (!memory.heeds(match.rule)) memory.drop(match);
  memory.doubts?.clear(memory.doubts.all((rule) => !memory.heeds(rule)));
  memory.settle(run);
  memory.search(run, memory.reviewer(), new Set(begun));
}
