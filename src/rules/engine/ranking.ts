// Puts matches that fired at different times in the order that a new session with the same facts would fire them.
//
// Nothing fires here. It goes through the agenda's order again, with each fact that a rule made held back until that
// rule has had its turn.
import { getOrAdd } from '../../common/collections.js';
import { Heap } from '../../common/heap.js';
import type { Run } from '../../expression/run.js';
import { allQueriesOf, type Fact, type Grounds, queriesOf, type Rule, templatesReadBy } from '../program.js';
import { originOf } from '../template.js';
import { Activation, firesBefore, nameOf } from './activation.js';
import { originalOf } from './fact-store.js';
import type { WorkingMemory } from './memory.js';

/** A firing of the present evaluation. */
interface Fired {
  readonly made: readonly Fact[];
  /** The firing that made its match. */
  readonly cause: Activation | undefined;
}

/** What each firing led to, and which firings are out of turn because time, and no new fact, made their matches. */
export class History {
  readonly firings = new Map<Activation, Fired>();
  hasLateAction = false;
  private readonly causes = new Map<Activation, Activation>();

  constructor(private readonly late: Set<Activation>) {}

  note(match: Activation, made: readonly Fact[], followers: readonly Activation[]): void {
    this.firings.set(match, { made, cause: this.causes.get(match) });
    const isLate = this.late.has(match);
    this.hasLateAction ||=
      isLate && (match.rule.action !== undefined || match.rule.outputs !== undefined || match.rule.halts);
    for (const follower of followers) {
      this.causes.set(follower, match);
      if (isLate) this.late.add(follower);
    }
  }
}

const COST = 8;

/** Those that fired earlier and still hold. Matches of rules that are not tracked have to be found again. */
function earlierMatches(run: Run, memory: WorkingMemory, fired: ReadonlyMap<Activation, Fired>): Activation[] {
  const { agenda, program } = memory;
  // Under `no_loop`, a match may stand in the place of one that has just fired.
  const turns = new Set([...fired.keys()].map(({ firedAt }) => firedAt));
  const matches = agenda.alive().filter((match) => match.firedAt > 0 && !match.isPending && !turns.has(match.firedAt));
  const rules = [...program.rules.values()].filter((rule) => rule.agenda >= 0);
  const read = new Set(rules.flatMap(templatesReadBy));
  const matters = ({ isTracked, halts, changes }: Rule): boolean =>
    !isTracked && (halts || changes.some(({ template, replaces }) => replaces === undefined && read.has(template)));
  const names = new Set([...fired.keys()].map(nameOf));
  const matched = (_run: Run, rule: Rule, facts: Fact[]): void => {
    if (!names.has(nameOf({ rule, facts })) && !agenda.find(rule, facts)) matches.push(new Activation(rule, facts));
  };
  memory.search(run, { matched }, new Set(rules.filter(matters)));
  return matches;
}

/** The facts that an earlier match asserted. One that is older than the match came from somewhere else. */
function madeBy(run: Run, memory: WorkingMemory, { rule, facts, newest, supports }: Activation): Fact[] {
  const plain = rule.changes.filter(({ isLogical, replaces }) => !isLogical && replaces === undefined);
  const results = plain.length > 0 && rule.judge ? rule.judge(run, memory, facts, true) : [];
  const asserted = plain.flatMap(({ template, values }) => {
    const fact = values && results && memory.table(template).findEqual(values(run, memory, facts, results));
    return fact && fact.id > newest ? [fact] : [];
  });
  return [...supports.filter(({ isDerived }) => isDerived), ...asserted];
}

type Event = Fact | Activation;

/** The facts held back of which the first to come lets the grounds hold, taking those to come in order of age. */
function awaitedFor(grounds: Grounds, held: ReadonlySet<Fact>): Fact[] {
  if ('id' in grounds) return held.has(originalOf(grounds)) ? [originalOf(grounds)] : [];
  const parts = ('all' in grounds ? grounds.all : grounds.any).map((part) => awaitedFor(part, held));
  if ('any' in grounds) return parts.some(({ length }) => length === 0) ? [] : parts.flat();
  const soonest = (facts: Fact[]): number => facts.reduce((least, { id }) => Math.min(least || id, id), 0);
  return parts.reduce((latest, part) => (soonest(part) > soonest(latest) ? part : latest), []);
}

/** A match waits for one event from each of these lists. */
function needsOf(
  run: Run,
  memory: WorkingMemory,
  match: Activation,
  held: ReadonlySet<Fact>,
  isMade: (rule: Rule) => boolean,
): Event[][] {
  const { rule, facts } = match;
  const asked = queriesOf(rule.clauses).filter(({ asks }) => asks !== 'not');
  const witnesses = match.isAlive && isMade(rule) ? rule.witnesses(run, memory, facts) : [];
  const awaited =
    rule.grounds && match.isAlive && isMade(rule) ? awaitedFor(rule.grounds(run, memory, facts), held) : [];
  const needs = [
    ...(awaited.length > 0 ? [awaited] : []),
    ...facts.map((fact) => [fact]),
    ...witnesses.flatMap((found, index) => (asked[index]?.asks === 'exists' ? [found] : found.map((fact) => [fact]))),
  ];
  return needs.map((options) => options.map(originalOf)).filter((options) => options.every((fact) => held.has(fact)));
}

class Rehearsal {
  readonly order: Activation[] = [];
  private readonly queues = new Map<number, Heap<Activation>>();
  /** Each stands in a queue for a match, with the ids that its facts would have in a new session. */
  private readonly placeholders = new Map<Activation, Activation>();
  private readonly ids = new Map<Fact, number>();
  private readonly waiting = new Map<Event, [Activation, need: Event[]][]>();
  private readonly unmet = new Map<Activation, Set<Event[]>>();

  constructor(
    private readonly made: ReadonlyMap<Activation, readonly Fact[]>,
    private readonly firstId: number,
  ) {}

  add(match: Activation, needs: Event[][]): void {
    if (needs.length === 0) this.enqueue(match);
    else this.unmet.set(match, new Set(needs));
    for (const need of needs) for (const event of need) getOrAdd(this.waiting, event, () => []).push([match, need]);
  }

  private enqueue(match: Activation): void {
    const facts = match.facts.map(originalOf).map((fact) => ({ ...fact, id: this.ids.get(fact) ?? fact.id }));
    const placeholder = new Activation(match.rule, facts);
    this.unmet.delete(match);
    this.placeholders.set(placeholder, match);
    getOrAdd(this.queues, match.rule.agenda, () => new Heap<Activation>(firesBefore)).push(placeholder);
  }

  private fire(match: Activation): void {
    this.order.push(match);
    const facts = this.made.get(match) ?? [];
    for (const fact of facts) getOrAdd(this.ids, fact, () => this.firstId + this.ids.size);
    for (const event of [match, ...facts]) {
      for (const [other, need] of this.waiting.get(event) ?? []) {
        const needs = this.unmet.get(other);
        if (needs?.delete(need) && needs.size === 0) this.enqueue(other);
      }
      this.waiting.delete(event);
    }
  }

  /** In rounds, as a match whose module has finished waits for the next evaluation. */
  play(runOrder: readonly number[]): void {
    while (this.order.length < this.made.size) {
      const count = this.order.length;
      for (const agenda of runOrder) {
        const queue = this.queues.get(agenda);
        for (let next = queue?.pop(); next; next = queue?.pop()) this.fire(this.placeholders.get(next) as Activation);
      }
      // What is left waits in a circle, such as a count for the facts that its own rule asserted.
      if (this.order.length === count) for (const match of [...this.unmet.keys()]) this.enqueue(match);
    }
  }
}

/** Reorders the memory's standing matches, and returns those that count in this evaluation, in order. */
export function rank(run: Run, memory: WorkingMemory, fired: ReadonlyMap<Activation, Fired>): Activation[] {
  const made = new Map<Activation, readonly Fact[]>();
  for (const match of earlierMatches(run, memory, fired)) made.set(match, madeBy(run, memory, match));
  for (const [match, firing] of fired)
    made.set(match, [...firing.made, ...match.supports.filter((fact) => fact.isDerived)]);
  run.spend(made.size * COST);
  const held = new Set([...made.values()].flat());
  const templates = new Set([...held].map(({ template }) => template));
  const asksOfMade = ({ clauses }: Rule): boolean =>
    allQueriesOf(clauses).some(({ template }) => templates.has(originOf(template)));
  const rehearsal = new Rehearsal(made, memory.nextFactId);
  for (const match of made.keys()) {
    const cause = fired.get(match)?.cause;
    rehearsal.add(match, [...needsOf(run, memory, match, held, asksOfMade), ...(cause ? [[cause]] : [])]);
  }
  rehearsal.play(memory.program.runOrder);
  const { order } = rehearsal;
  memory.agenda.reorder(order.filter((match) => match.rule.isTracked && match.isAlive));
  // What stands behind a halt counts from the next evaluation on. What has fired and gone has no other chance.
  const halt = order.findIndex(({ rule }) => rule.halts);
  return order.filter((match, index) => halt < 0 || index <= halt || !match.isAlive);
}
