// Moves a session's facts into a memory of another version of its ruleset.
import { getOrAdd } from '../../common/collections.js';
import { hasCode, RulewellError } from '../../common/errors.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Program } from '../program.js';
import { checkFact, dataOf, type NewFact, type Template } from '../template.js';
import { isAhead } from './event-time.js';
import { isExpired } from './expiry.js';
import { copyIn, factOf } from './fact-store.js';
import { FactTable } from './fact-table.js';
import type { WorkingMemory } from './memory.js';

const LONGEST_SHOWN = 300;

/** Under a policy, a slot that the client left out is left out again, and so takes its new default. */
function contentOf(run: Run, fact: Fact, { policy, templates }: Program): NewFact {
  const { name, slots, slotsByName } = fact.template;
  const now = templates.get(name)?.slotsByName;
  const omitted = new Set(
    fact.omitted?.map((index) => slots[index]?.name).filter((slot = '') => !now?.get(slot)?.mustBeGiven),
  );
  // Only an omission makes a slot null that is not optional.
  const isLeftOut = ([slot, value]: [string, unknown]): boolean =>
    (policy !== undefined && omitted.has(slot)) || (value === null && !slotsByName.get(slot)?.rich?.isOptional);
  const given = Object.entries(dataOf(fact)).filter((entry) => !isLeftOut(entry));
  const content = checkFact(run, templates, name, Object.fromEntries(given));
  if (policy || omitted.size === 0) return content;
  const kept = content.template.slots.filter((slot) => omitted.has(slot.name)).map(({ index }) => index);
  return { ...content, omitted: [...new Set([...kept, ...(content.omitted ?? [])])] };
}

/** A derived fact that no longer fits is left behind: its rule may make a new one. */
function refit(run: Run, fact: Fact, program: Program): NewFact | undefined {
  try {
    return contentOf(run, fact, program);
  } catch (error) {
    if (!hasCode(error, 'validation_error')) throw error;
    if (fact.isDerived) return undefined;
    const shown = `${fact.template.name} ${JSON.stringify(dataOf(fact)).slice(0, LONGEST_SHOWN)}`;
    throw new RulewellError(
      'conflict',
      `the session cannot be upgraded, because its fact ${shown} no longer fits: ${error.message}`,
      error.extras,
    );
  }
}

/** What each fact becomes, oldest first. Two that are now equal become one, and one that has expired nothing. */
export function successorsOf(run: Run, old: WorkingMemory, program: Program): Map<Fact, Fact> {
  const successors = new Map<Fact, Fact>();
  const tables = new Map<Template, FactTable>();
  for (const fact of old.allFacts()) {
    const content = refit(run, fact, program);
    const successor = content && factOf(content, fact.id, fact.assertedAt, fact.isDerived);
    if (successor === undefined || isExpired(successor, run.now)) continue;
    const table = getOrAdd(tables, successor.template, () => new FactTable(successor.template));
    const twin = table.findEqual(successor.values);
    successors.set(fact, twin ?? successor);
    if (twin === undefined) table.add(successor);
    else {
      twin.isDerived &&= fact.isDerived;
      twin.assertedAt = Math.max(twin.assertedAt, fact.assertedAt);
    }
  }
  return successors;
}

/** Whether it was asserted before it happened, and no window has it. If its time has come, an evaluation lets it in. */
export function isAwaited(old: WorkingMemory, fact: Fact): boolean {
  return isAhead(fact, fact.assertedAt) && !fact.template.windows.some((window) => old.table(window).copyOf(fact));
}

/** Puts a fact in the memory and in the windows that it is recent enough for, matching nothing. Returns them all. */
export function place(run: Run, memory: WorkingMemory, fact: Fact, wasAwaited: boolean): Fact[] {
  const copies = isAhead(fact, wasAwaited ? fact.assertedAt : run.now)
    ? []
    : fact.template.windows.map((window) => copyIn(window, fact));
  const placed = [fact, ...copies.filter((copy) => !isExpired(copy, run.now))];
  for (const each of placed) memory.insert(each);
  return placed;
}
