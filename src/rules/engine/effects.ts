// What a transaction did to a working memory, as plain data that another process can replay.
//
// This is a stored format. Effects name templates and rules and hold values in slot order, so they mean the same
// under any later engine, given the same ruleset files. A later version may add keys, and must keep reading these.
import { present } from '../../common/errors.js';
import type { Fact, Rule } from '../program.js';
import type { SlotValue } from '../template.js';
import { Activation, type Debt } from './activation.js';
import { type Doubt, Doubts } from './doubts.js';
import { copyIn, factOf, sizeOf } from './fact-store.js';
import type { WorkingMemory } from './memory.js';

type FactKey = [template: string, id: number];
/** A fact's copy in a window has no values of its own. */
type StoredFact = [
  template: string,
  id: number,
  assertedAt: number,
  values: readonly SlotValue[],
  isDerived?: boolean,
  /** The slots left to their defaults; or, for a copy whose id is not its original's, that id. */
  origin?: readonly number[] | number,
];
type MatchKey = [rule: string, factIds: number[]];
type WaitingMatch = [...MatchKey, signature?: string, owes?: Debt];
type StoredDoubt = [...MatchKey, lines: readonly string[]];
type StoredMatch = [...MatchKey, signature: string, owes: Debt, firedAt: number, reason: string, supports: FactKey[]];

export interface Effects {
  /** The id that the next fact gets. */
  next: number;
  /** Matches of tracked rules that no longer hold. */
  dropped?: MatchKey[];
  removed?: FactKey[];
  added?: StoredFact[];
  stated?: FactKey[];
  renewed?: [...FactKey, assertedAt: number][];
  /** For rules that are not tracked. */
  fired?: MatchKey[];
  made?: WaitingMatch[];
  /** Matches of tracked rules, new or changed, as they now are. */
  held?: StoredMatch[];
  /** New or changed. One with no lines has gone. */
  doubts?: StoredDoubt[];
  /** As in `WorkingMemory`, for a ruleset that it matters to. Version 0.1.0 never wrote it. */
  inherited?: number;
  /** As in `WorkingMemory`, when it has changed. */
  inForceAt?: number;
}

const SNAPSHOT_PART_ITEMS = 1000;
const SNAPSHOT_PART_BYTES = 256 * 1024;

const factKey = ({ template, id }: Fact): FactKey => [template.name, id];
const matchKey = ({ rule, facts }: Activation | Doubt): MatchKey => [rule.name, facts.map(({ id }) => id)];
const waitingMatch = (match: Activation): WaitingMatch =>
  match.owes === 'firing' ? matchKey(match) : [...matchKey(match), '', match.owes];
const storedDoubt = (doubt: Doubt): StoredDoubt => [...matchKey(doubt), doubt.lines];
const inheritedBy = ({ program, inherited }: WorkingMemory): number | undefined =>
  program.outgrowsFirstFormat ? inherited : undefined;
const always = (): boolean => true;
const isLive = (fact: Fact): boolean => !fact.retracted;

function storedFact({ template, id, assertedAt, values, isDerived, omitted, original }: Fact): StoredFact {
  const origin = original && original.id !== id ? original.id : omitted;
  const kept = original ? [] : values;
  if (origin !== undefined) return [template.name, id, assertedAt, kept, isDerived, origin];
  return isDerived ? [template.name, id, assertedAt, kept, true] : [template.name, id, assertedAt, kept];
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
  const removed = listed(memory.removed, always, factKey);
  const added = listed(memory.added, isLive, storedFact);
  const stated = listed(memory.stated, isLive, factKey);
  const fired = listed(touched, ({ rule, owes }) => !rule.isTracked && owes === 'nothing', matchKey);
  const made = listed(memory.agenda.made, isWaiting, waitingMatch);
  const held = memory.program.hasTrackedRules
    ? listed([...touched, ...memory.agenda.made], isHeld, storedMatch)
    : undefined;
  const renewed =
    memory.renewed &&
    listed([...memory.renewed.keys()], isLive, (fact): [...FactKey, number] => [...factKey(fact), fact.assertedAt]);
  // A doubt goes with its facts, which needs no saying.
  const doubts = memory.doubts && listed(memory.doubts.changes(), ({ facts }) => facts.every(isLive), storedDoubt);
  const change = dropped ?? removed ?? added ?? stated ?? renewed ?? fired ?? made ?? held ?? doubts;
  const inForceAt = memory.inForceAt === memory.inForceAtBefore ? undefined : memory.inForceAt;
  if ((change ?? inForceAt) === undefined && memory.inherited === memory.inheritedBefore) return undefined;
  const [next, inherited] = [memory.nextFactId, inheritedBy(memory)];
  return { next, inherited, inForceAt, dropped, removed, added, stated, renewed, fired, made, held, doubts };
}

/** The effects that rebuild the memory from nothing, in parts small enough to write or replay in one go. */
export function* snapshotOf(memory: WorkingMemory): Generator<Effects> {
  const [next, inherited] = [memory.nextFactId, inheritedBy(memory)];
  let added: StoredFact[] = [];
  let bytes = 0;
  for (const fact of memory.allFacts(true)) {
    bytes += sizeOf(fact);
    if (added.push(storedFact(fact)) < SNAPSHOT_PART_ITEMS && bytes < SNAPSHOT_PART_BYTES) continue;
    yield { next, inherited, added };
    [added, bytes] = [[], 0];
  }
  yield { next, inherited, inForceAt: memory.inForceAt, added };
  const matches = memory.agenda.alive();
  for (let start = 0; start < matches.length; start += SNAPSHOT_PART_ITEMS) {
    const part = matches.slice(start, start + SNAPSHOT_PART_ITEMS);
    yield { next, inherited, made: listed(part, isWaiting, waitingMatch), held: listed(part, isHeld, storedMatch) };
  }
  const doubts = memory.doubts?.all().map(storedDoubt) ?? [];
  for (let start = 0; start < doubts.length; start += SNAPSHOT_PART_ITEMS)
    yield { next, inherited, doubts: doubts.slice(start, start + SNAPSHOT_PART_ITEMS) };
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
  const tupleOf = (name: string, ids: readonly number[]): Pick<Activation, 'rule' | 'facts'> => {
    const rule = ruleNamed(name);
    return { rule, facts: ids.map((id, at) => factAt([present(rule.patterns[at]).name, id])) };
  };
  const make = ([name, ids, signature, owes = 'firing']: WaitingMatch | StoredMatch): Activation => {
    const { rule, facts } = tupleOf(name, ids);
    const match = new Activation(rule, facts, signature);
    match.owes = owes;
    return match;
  };

  for (const match of effects.dropped?.map(find) ?? []) if (match) agenda.change(match, { isDropped: true });
  for (const match of effects.fired?.map(find) ?? []) if (match) agenda.change(match, { owes: 'nothing' });
  for (const fact of effects.removed?.map(factAt) ?? []) {
    memory.remove(fact);
    memory.doubts?.clear(memory.doubts.about(fact));
  }
  for (const [name, id, assertedAt, values, isDerived, origin] of effects.added ?? []) {
    const template = present(program.tables.get(name));
    const [omitted, originalId = id] = typeof origin === 'number' ? [undefined, origin] : [origin];
    memory.insert(
      template.source
        ? { ...copyIn(template, factAt([template.source.name, originalId]), id), assertedAt }
        : factOf({ template, values, omitted }, id, assertedAt, isDerived),
    );
  }
  for (const key of effects.stated ?? []) memory.state(factAt(key));
  for (const [name, id, assertedAt] of effects.renewed ?? []) memory.renew(factAt([name, id]), assertedAt);
  for (const key of effects.made ?? []) agenda.add(make(key));
  for (const stored of effects.held ?? []) {
    const [, , , owes, firedAt, reason, supports] = stored;
    const state = { owes, firedAt, reason, supports: supports.map(factAt) };
    const known = find(stored);
    if (known) agenda.change(known, state);
    else agenda.add(Object.assign(make(stored), state));
    agenda.clock = Math.max(agenda.clock, firedAt);
  }
  for (const [name, ids, lines] of effects.doubts ?? []) {
    memory.doubts ??= new Doubts();
    memory.doubts.set({ ...tupleOf(name, ids), lines });
  }
  memory.nextFactId = effects.next;
  memory.inForceAt = effects.inForceAt ?? memory.inForceAt;
  if (program.outgrowsFirstFormat) memory.inherited = effects.inherited ?? effects.next;
  memory.commit();
}
