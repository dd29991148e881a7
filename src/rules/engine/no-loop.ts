// Keeps a `no_loop` rule from firing again because of its own changes.
import type { Fact } from '../program.js';
import type { Activation } from './activation.js';
import { originalOf } from './fact-store.js';
import type { WorkingMemory } from './memory.js';

/**
 * Runs `change`, which notes the old fact for each one that it made by a modify. A match of the rule that this makes
 * takes over from the one that it replaces: its turn if that was waiting, and its standing if it had fired. Any other
 * never fires.
 */
export function withoutLoop(
  memory: WorkingMemory,
  { rule }: Activation,
  change: (replaced: Map<Fact, Fact>) => void,
): void {
  const { agenda } = memory;
  const [count, dropped] = [agenda.made.length, [] as Activation[]];
  agenda.fileAll();
  memory.onDrop = (match) => dropped.push(match);
  const replaced = new Map<Fact, Fact>();
  try {
    change(replaced);
  } finally {
    memory.onDrop = undefined;
  }
  const made = new Set(agenda.made.slice(count));
  const former = new Map(
    dropped.filter((match) => match.rule === rule && !made.has(match)).map((match) => [keyOf(match.facts), match]),
  );
  for (const match of made) {
    if (match.rule !== rule || !match.isAlive) continue;
    const facts = match.facts.map((fact) => replaced.get(originalOf(fact)) ?? fact);
    const before = former.get(keyOf(facts)) ?? agenda.findWaiting(rule, facts, made);
    if (before === undefined) agenda.change(match, { owes: 'nothing' });
    else if (before.owes !== 'firing') {
      // The logical facts that rested on the old fact went with it, and follow from the new one too.
      const isModified = facts.some((fact, at) => fact !== match.facts[at]);
      const owes = before.owes === 'nothing' && isModified && before.supports.length > 0 ? 'facts' : before.owes;
      agenda.change(match, { ...before.state, owes, isDropped: false, supports: [] });
    }
  }
}

const keyOf = (facts: readonly Fact[]): string => facts.map((fact) => originalOf(fact).id).join();
