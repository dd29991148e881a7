// What a transaction did to a working memory, as plain data that another process can replay.
//
// This is a stored format. Effects name templates and rules and hold values in slot order, so they mean the same
// under any later engine, given the same ruleset files. A later version may add keys, and must keep reading these.
import { present } from '../../common/errors.js';
import type { Fact } from '../program.js';
import type { SlotValue } from '../template.js';
import { Activation, activationKey } from './activation-queue.js';
import { sizeOf, type WorkingMemory } from './memory.js';

type StoredFact = [template: string, id: number, assertedAt: number, values: readonly SlotValue[]];
type StoredActivation = [rule: string, factIds: number[]];

export interface Effects {
  /** The id that the next fact gets. */
  next: number;
  removed?: [template: string, id: number][];
  added?: StoredFact[];
  fired?: StoredActivation[];
  made?: StoredActivation[];
}

const SNAPSHOT_PART_ITEMS = 1000;
const SNAPSHOT_PART_BYTES = 256 * 1024;

function storedFact(fact: Fact): StoredFact {
  return [fact.template.name, fact.id, fact.assertedAt, fact.values];
}

function storedActivation(activation: Activation): StoredActivation {
  return [activation.rule.name, activation.factIds];
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length === 0 ? undefined : items;
}

/** The open transaction's effects, or undefined if it changed nothing. */
export function effectsOf(memory: WorkingMemory): Effects | undefined {
  const { agenda } = memory;
  const removed = unlessEmpty(memory.removed.map((fact): [string, number] => [fact.template.name, fact.id]));
  const added = unlessEmpty(memory.added.filter((fact) => !fact.retracted).map(storedFact));
  const fired = unlessEmpty(agenda.taken.filter((activation) => activation.isSpent).map(storedActivation));
  const made = unlessEmpty(agenda.made.filter((activation) => activation.isPending).map(storedActivation));
  return (removed ?? added ?? fired ?? made) && { next: memory.nextFactId, removed, added, fired, made };
}

/** The effects that rebuild the memory from nothing, in parts small enough to write or replay in one go. */
export function* snapshotOf(memory: WorkingMemory): Generator<Effects> {
  const next = memory.nextFactId;
  let added: StoredFact[] = [];
  let bytes = 0;
  for (const fact of memory.allFacts()) {
    bytes += sizeOf(fact);
    if (added.push(storedFact(fact)) < SNAPSHOT_PART_ITEMS && bytes < SNAPSHOT_PART_BYTES) continue;
    yield { next, added };
    [added, bytes] = [[], 0];
  }
  yield { next, added };
  const pending = memory.agenda.pending();
  for (let start = 0; start < pending.length; start += SNAPSHOT_PART_ITEMS) {
    yield { next, made: pending.slice(start, start + SNAPSHOT_PART_ITEMS).map(storedActivation) };
  }
}

/** Replays committed effects. Nothing is matched or judged again. */
export function replay(memory: WorkingMemory, effects: Effects): void {
  const { templates, rules } = memory.program;
  for (const [template, id] of effects.removed ?? []) {
    memory.retract(present(memory.table(present(templates.get(template))).list.find(id)));
  }
  for (const [template, id, assertedAt, values] of effects.added ?? []) {
    memory.insert({ template: present(templates.get(template)), values, id, assertedAt, retracted: false });
  }
  for (const [rule, factIds] of effects.fired ?? []) memory.agenda.markFired(activationKey(rule, factIds));
  for (const [name, factIds] of effects.made ?? []) {
    const rule = present(rules.get(name));
    const facts = rule.patterns.map((template, at) => present(memory.table(template).list.find(present(factIds[at]))));
    memory.agenda.add(new Activation(rule, facts));
  }
  memory.nextFactId = effects.next;
  memory.commit();
}
