// Moves a working memory to another version of its ruleset.
//
// A rule that is the same in every way keeps its matches. Any other is matched afresh. If its conditions and what it
// does to facts read as they did, then a match that had fired, and would do the same again, does not.
import { allDefined } from '../../common/collections.js';
import { hasCode } from '../../common/errors.js';
import { Run } from '../../expression/run.js';
import type { Fact, Program, Rule } from '../program.js';
import { dataOf } from '../template.js';
import { Activation, nameOf } from './activation.js';
import { restate } from './clock.js';
import { Doubts } from './doubts.js';
import { originalOf } from './fact-store.js';
import { reviewLegacySession } from './legacy-sessions.js';
import { WorkingMemory } from './memory.js';
import { isAwaited, place, successorsOf } from './upgrade-facts.js';

/** `retyped`: only slots differ. `reworded`: also the rest of its `then`, or what it calls. */
type Kinship = 'same' | 'retyped' | 'reworded' | 'new';

/** Under a policy it must see each fact with only those before it, as it would in a new session. */
const countsOnArrival = (rule: Rule, { policy }: Program): boolean =>
  policy !== undefined && rule.countsFacts && !rule.conditionsReadClock;

function kinshipOf(old: WorkingMemory, rule: Rule, program: Program): Kinship {
  const before = old.program.rules.get(rule.name);
  if (before === undefined || before.agenda < 0 || !old.heeds(before)) return 'new';
  const [was, is] = [before.signature(), rule.signature()];
  if (was.deeds !== is.deeds) return 'new';
  if (was.words !== is.words) return 'reworded';
  if (countsOnArrival(rule, program)) return 'retyped';
  // Without a policy, what these judged when its facts came cannot be judged again.
  const isJudgedOnce = !program.policy && (rule.countsFacts || rule.conditionsReadClock);
  return was.slots === is.slots || isJudgedOnce ? 'same' : 'retyped';
}

/** What a match does to facts for good, in a form that a slot's new type or default does not alter. */
function deedsOf(run: Run, memory: WorkingMemory, { rule, facts }: Activation): string {
  const lasting = rule.changes.filter(({ isLogical }) => !isLogical);
  const results = lasting.length > 0 && rule.judge ? rule.judge(run, memory, facts, true) : [];
  const deeds = lasting.map(({ template, values, sets }) => {
    const data = values && results && dataOf({ template, values: values(run, memory, facts, results) });
    return sets.map((slot) => (typeof data?.[slot] === 'number' ? String(data[slot]) : data?.[slot]));
  });
  return JSON.stringify(deeds);
}

class Upgrade {
  readonly memory: WorkingMemory;
  private readonly kinships = new Map<Rule, Kinship>();
  private readonly successors: Map<Fact, Fact>;
  /** For questions about the old version, whose warnings and costs are not this request's. */
  private readonly past: Run;

  constructor(
    private readonly run: Run,
    private readonly old: WorkingMemory,
    private readonly program: Program,
  ) {
    this.memory = new WorkingMemory(program);
    if (program.calendar) this.memory.inForceAt = Math.max(run.now, old.inForceAt ?? run.now);
    this.past = new Run(run.now, run.limits);
    if (old.inherited > 0) this.ofPast((past) => reviewLegacySession(past, old));
    this.successors = successorsOf(run, old, program);
    for (const rule of program.rules.values())
      if (rule.agenda >= 0 && this.memory.heeds(rule)) this.kinships.set(rule, kinshipOf(old, rule, program));
  }

  /** A fault in the old version must not stop the upgrade that mends it. */
  private ofPast<T>(ask: (past: Run) => T): T | undefined {
    try {
      return ask(this.past);
    } catch (error) {
      if (hasCode(error, 'evaluation_error')) return undefined;
      throw error;
    }
  }

  private rulesThat(test: (kinship: Kinship, rule: Rule) => boolean): Set<Rule> {
    return new Set([...this.kinships].flatMap(([rule, kinship]) => (test(kinship, rule) ? [rule] : [])));
  }

  private moved(fact: Fact): Fact | undefined {
    const [successor, table] = [this.successors.get(originalOf(fact)), this.program.tables.get(fact.template.name)];
    return successor && table && this.memory.live(table, successor.id);
  }

  private movedTuple(tuple: Pick<Activation, 'rule' | 'facts'>): Pick<Activation, 'rule' | 'facts'> | undefined {
    const [rule, facts] = [
      this.program.rules.get(tuple.rule.name),
      allDefined(tuple.facts.map((fact) => this.moved(fact))),
    ];
    return rule && facts && { rule, facts };
  }

  moveFacts(): void {
    const { run, memory, program } = this;
    const counting = this.rulesThat((_, rule) => countsOnArrival(rule, program));
    const [reviewer, isCounting] = [memory.reviewer(), (rule: Rule): boolean => counting.has(rule)];
    const awaited = new Set<Fact>();
    for (const [fact, successor] of this.successors) if (isAwaited(this.old, fact)) awaited.add(successor);
    for (const fact of new Set(this.successors.values())) {
      const placed = place(run, memory, fact, awaited.has(fact));
      for (const indexes of counting.size === 0 ? [] : [program.triggers, program.watchers])
        for (const each of placed) memory.match(run, indexes, each, reviewer, isCounting);
    }
    memory.nextFactId = this.old.nextFactId;
    memory.agenda.clock = this.old.agenda.clock;
  }

  keepSame(): void {
    const { old, memory } = this;
    for (const match of old.agenda.alive()) {
      const tuple = this.movedTuple(match);
      if (!tuple || this.kinships.get(tuple.rule) !== 'same' || memory.agenda.find(tuple.rule, tuple.facts)) continue;
      const supports = match.supports.filter(({ retracted }) => !retracted).map((fact) => this.moved(fact));
      const owes = match.owes === 'nothing' && supports.includes(undefined) ? 'facts' : match.owes;
      const state = { ...match.state, owes, supports: supports.flatMap((fact) => fact ?? []) };
      memory.agenda.add(Object.assign(new Activation(tuple.rule, tuple.facts, match.signature), state));
    }
    for (const doubt of old.doubts?.all() ?? []) {
      const tuple = this.movedTuple(doubt);
      if (!tuple || this.kinships.get(tuple.rule) !== 'same') continue;
      memory.doubts ??= new Doubts();
      memory.doubts.set({ ...tuple, lines: doubt.lines });
    }
  }

  matchOthers(): void {
    const { run, memory, program } = this;
    const isWanted = (kinship: Kinship, rule: Rule): boolean =>
      (kinship !== 'same' || rule.judge !== undefined) && !(countsOnArrival(rule, program) && rule.patterns.length > 0);
    memory.search(run, memory.reviewer(), this.rulesThat(isWanted));
  }

  /** The old version's matches that have fired, of rules that may not repeat them, by the name that each would now have. */
  private firedBefore(): Map<string, Activation> {
    const { old } = this;
    const kin = this.rulesThat((kinship) => kinship === 'retyped' || kinship === 'reworded');
    const before = new Set([...kin].flatMap(({ name }) => old.program.rules.get(name) ?? []));
    const fired = old.agenda.alive().filter(({ rule, owes }) => before.has(rule) && owes !== 'firing');
    const matched = (_run: Run, rule: Rule, facts: Fact[]): void => {
      if (!old.agenda.find(rule, facts)) fired.push(Object.assign(new Activation(rule, facts), { owes: 'nothing' }));
    };
    for (const rule of before) if (rule.isTracked) before.delete(rule);
    this.ofPast((past) => old.search(past, { matched }, before));
    return new Map(
      fired.flatMap((match) => {
        const tuple = this.movedTuple(match);
        return tuple ? [[nameOf(tuple), match]] : [];
      }),
    );
  }

  excuseFired(): void {
    const { run, old, memory, program } = this;
    const fired = this.firedBefore();
    for (const match of memory.agenda.alive()) {
      const { rule } = match;
      const kinship = this.kinships.get(rule);
      if (kinship === 'same' && (match.firedAt > 0 || match.owes === 'nothing')) continue;
      const before = fired.size === 0 ? undefined : fired.get(nameOf(match));
      const isDone =
        before?.signature === match.signature &&
        this.ofPast((past) => deedsOf(past, old, before)) === deedsOf(run, memory, match);
      // Under a policy the new action counts without firing. Without one, only a firing gives it.
      const speaks =
        !program.policy &&
        (before?.owes === 'verdict' || (kinship === 'reworded' && (rule.action || rule.outputs || rule.halts)));
      if (isDone) memory.agenda.change(match, { owes: speaks ? 'verdict' : 'nothing' });
      // A logical fact that still follows must not go and come back, or what rests on it would fire again.
      if (isDone ? rule.isTracked : this.mayHoldUp(rule)) restate(run, memory, match);
    }
  }

  private mayHoldUp({ changes }: Rule): boolean {
    return changes.some(({ isLogical, template }) => isLogical && this.memory.factsOf(template).length > 0);
  }
}

/** Leaves the new memory's transaction open, and its matches for the next evaluation to rank. */
export function upgraded(run: Run, old: WorkingMemory, program: Program): WorkingMemory {
  const upgrade = new Upgrade(run, old, program);
  upgrade.moveFacts();
  upgrade.keepSame();
  upgrade.matchOthers();
  upgrade.excuseFired();
  const { memory } = upgrade;
  for (const fact of memory.allFacts()) if (fact.isDerived) memory.doubt(fact);
  memory.settle(run);
  memory.isUnranked = true;
  return memory;
}
