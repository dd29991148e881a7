// What a transaction did to a working memory, as plain data that another process can replay.
//
// This is a stored format. Effects name templates and rules and hold values in slot order, so they mean the same
// under any later engine, given the same ruleset files. A later version may add keys, and must keep reading these.
import { present } from '../../common/errors.js';
import type { Fact, Rule } from '../program.js';
import type { SlotValue } from '../template.js';
import { Activation, type Debt } from './activation.js';
import { factOf, sizeOf } from './fact-store.js';
import type { WorkingMemory } from './memory.js';

type FactKey = [template: string, id: number];
/** A fact's copy in a window has no values of its own. */
type StoredFact = [template: string, id: number, assertedAt: number, values: readonly SlotValue[], isDerived?: true];
type MatchKey = [rule: string, factIds: number[]];
type StoredMatch = [...MatchKey, signature: string, owes: Debt, firedAt: number, reason: string, supports: FactKey[]];

export interface Effects {
  /** The id that the next fact gets. */
  next: number;
  /** Matches of tracked rules that no longer hold. */
  dropped?: MatchKey[];
  removed?: FactKey[];
  added?: StoredFact[];
  stated?: FactKey[];
  /** For rules that are not tracked. */
  fired?: MatchKey[];
  made?: MatchKey[];
  /** Matches of tracked rules, new or changed, as they now are. */
  held?: StoredMatch[];
}

const SNAPSHOT_PART_ITEMS = 1000;
const SNAPSHOT_PART_BYTES = 256 * 1024;

const factKey = ({ template, id }: Fact): FactKey => [template.name, id];
const matchKey = ({ rule, factIds }: Activation): MatchKey => [rule.name, factIds];
const isLive = (fact: Fact): boolean => !fact.retracted;

function storedFact({ template, id, assertedAt, values, isDerived }: Fact): StoredFact {
  return isDerived
    ? [template.name, id, assertedAt, values, true]
    : [template.name, id, assertedAt, template.source ? [] : values];
}

function storedMatch(match: Activation): StoredMatch {
  return [
    ...matchKey(match),
    match.signature,
    match.owes,
    match.firedAt,
    match.reason,
    match.supports.filter(isLive).map(factKey),
  ];
}

function listed<T, Stored>(
  items: readonly T[],
  isWanted: (item: T) => boolean,
  store: (item: T) => Stored,
): Stored[] | undefined {
  const wanted = items.length === 0 ? items : items.filter(isWanted);
  return wanted.length === 0 ? undefined : wanted.map(store);
}

const isWaiting = (match: Activation): boolean => !match.rule.isTracked && match.isAlive;
const isHeld = (match: Activation): boolean => match.rule.isTracked && match.isAlive;

/** The open transaction's effects, or undefined if it changed nothing. */
export function effectsOf(memory: WorkingMemory): Effects | undefined {
  const { before } = memory.agenda;
  const touched = before ? [...before.keys()] : [];
  const dropped = listed(touched, (match) => match.isDropped && !before?.get(match)?.isDropped, matchKey);
  const removed = listed(memory.removed, () => true, factKey);
  const added = listed(memory.added, isLive, storedFact);
  const stated = listed(memory.stated, isLive, factKey);
  const fired = listed(touched, ({ rule, owes }) => !rule.isTracked && owes === 'nothing', matchKey);
  const made = listed(memory.agenda.made, isWaiting, matchKey);
  const held = memory.program.hasTrackedRules
    ? listed([...touched, ...memory.agenda.made], isHeld, storedMatch)
    : undefined;
  return (
    (dropped ?? removed ?? added ?? stated ?? fired ?? made ?? held) && {
      next: memory.nextFactId,
      dropped,
      removed,
      added,
      stated,
      fired,
      made,
      held,
    }
  );
}

/** The effects that rebuild the memory from nothing, in parts small enough to write or replay in one go. */
export function* snapshotOf(memory: WorkingMemory): Generator<Effects> {
  const next = memory.nextFactId;
  let added: StoredFact[] = [];
  let bytes = 0;
  for (const fact of memory.allFacts(true)) {
    bytes += sizeOf(fact);
    if (added.push(storedFact(fact)) < SNAPSHOT_PART_ITEMS && bytes < SNAPSHOT_PART_BYTES) continue;
    yield { next, added };
    [added, bytes] = [[], 0];
  }
  yield { next, added };
  const matches = memory.agenda.alive();
  for (let start = 0; start < matches.length; start += SNAPSHOT_PART_ITEMS) {
    const part = matches.slice(start, start + SNAPSHOT_PART_ITEMS);
    yield { next, made: listed(part, isWaiting, matchKey), held: listed(part, isHeld, storedMatch) };
  }
}

/** Replays committed effects. Nothing is matched or judged again. */
export function replay(memory: WorkingMemory, effects: Effects): void {
  const { agenda, program } = memory;
  const factAt = ([template, id]: FactKey): Fact => present(memory.live(present(program.tables.get(template)), id));
  const ruleNamed = (name: string): Rule => present(program.rules.get(name));
  const find = ([rule, ids]: MatchKey | StoredMatch): Activation | undefined =>
    agenda.find(
      ruleNamed(rule),
      ids.map((id) => ({ id })),
    );
  const make = ([name, ids, signature]: MatchKey | StoredMatch): Activation => {
    const rule = ruleNamed(name);
    return new Activation(
      rule,
      rule.patterns.map((template, at) => factAt([template.name, present(ids[at])])),
      signature,
    );
  };

  for (const match of effects.dropped?.map(find) ?? []) if (match) agenda.change(match, { isDropped: true });
  for (const match of effects.fired?.map(find) ?? []) if (match) agenda.change(match, { owes: 'nothing' });
  for (const key of effects.removed ?? []) memory.remove(factAt(key));
  for (const [name, id, assertedAt, values, isDerived] of effects.added ?? []) {
    const template = present(program.tables.get(name));
    memory.insert(
      factOf(
        { template, values: template.source ? factAt([template.source.name, id]).values : values },
        id,
        assertedAt,
        isDerived,
      ),
    );
  }
  for (const key of effects.stated ?? []) memory.state(factAt(key));
  for (const key of effects.made ?? []) agenda.add(make(key));
  for (const stored of effects.held ?? []) {
    const [, , , owes, firedAt, reason, supports] = stored;
    const state = { owes, firedAt, reason, supports: supports.map(factAt) };
    const known = find(stored);
    if (known) agenda.change(known, state);
    else agenda.add(Object.assign(make(stored), state));
    agenda.clock = Math.max(agenda.clock, firedAt);
  }
  memory.nextFactId = effects.next;
  memory.commit();
}
