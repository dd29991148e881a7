// A working memory: keeps its matches in step with its facts, in transactions that commit or roll back whole.
import { createHash } from 'node:crypto';
import { placed } from '../../common/errors.js';
import { limitExceeded } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import { sourceOf, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import {
  type Fact,
  indexFor,
  isInForce,
  type MatchListener,
  type Rule,
  type Trigger,
  type Triggers,
} from '../program.js';
import type { NewFact, Template } from '../template.js';
import { ACTIVATION_COST, Activation } from './activation.js';
import { Agenda } from './agenda.js';
import { Doubts } from './doubts.js';
import { eventTimeOf, isAhead, timeOf, warnOfOddTime } from './event-time.js';
import { arrivalsOf, expiryOf, isExpired, isPast } from './expiry.js';
import { copyIn, FactStore, factOf } from './fact-store.js';
import { FiredMatches } from './fired-matches.js';
import { ungrounded } from './truth-maintenance.js';

const LONGEST_SIGNATURE = 200;

function signatureOf(run: Run, results: readonly Value[] | undefined): string | undefined {
  if (results === undefined || results.length === 0) return results && '';
  const text = results.map((result) => sourceOf(run, result)).join();
  return text.length > LONGEST_SIGNATURE ? createHash('sha256').update(text).digest('base64') : text;
}

/** Whether it happened so long ago that it has outlived its `ttl` already. */
function isTooLate(run: Run, content: NewFact): boolean {
  return isPast(content.template, eventTimeOf(content) ?? run.now, run.now);
}

export class WorkingMemory extends FactStore implements MatchListener {
  readonly agenda = new Agenda(
    this.program.hasTrackedRules ? new FiredMatches(this.program.policy !== undefined) : undefined,
  );
  /** Facts that have come or gone, which `not`, `exists` and aggregates have yet to hear of. */
  private readonly stirred: Fact[] = [];
  /** Derived facts that have lost a support. */
  private readonly doubted: Fact[] = [];
  /** Reviews of the matches that a fact mattered to when it went. */
  private readonly deferred: (() => void)[] = [];
  /** The facts whose time has come in the open transaction. */
  private arrived: Fact[] | undefined = undefined;
  /** The rules that it matches are those in force at this time. Until it is set, that is all of them. */
  inForceAt: number | undefined = undefined;
  inForceAtBefore: number | undefined = undefined;
  onDrop: ((match: Activation) => void) | undefined = undefined;
  /** Undefined until there has been one. */
  doubts: Doubts | undefined = undefined;
  /** Facts below this id were matched by version 0.1.0, and have yet to be looked over. */
  inherited = 0;
  inheritedBefore = 0;
  /** It has just been upgraded, so the order in which its matches fired may not be its rules' order. */
  isUnranked = false;

  heeds(rule: Rule): boolean {
    return this.inForceAt === undefined || isInForce(rule, this.inForceAt);
  }

  /** Returns the fact, if it is new and is kept. With `support`, it lives only while supported. */
  assert(run: Run, content: NewFact, support?: Activation): Fact | undefined {
    if (content.template.time !== undefined) {
      warnOfOddTime(run, content);
      if (isTooLate(run, content)) {
        this.settle(run);
        return undefined;
      }
    }
    const equal = this.table(content.template).findEqual(content.values);
    // An expired twin is about to go, and must not take the acknowledged fact with it.
    const isRepeat = equal !== undefined && !isExpired(equal, run.now);
    if (equal && !isRepeat) this.take(run, equal);
    const fact = isRepeat ? equal : factOf(content, this.nextFactId++, run.now, support !== undefined);
    if (support === undefined) this.state(fact);
    else if (!support.supports.includes(fact))
      this.agenda.change(support, { supports: [...support.supports.filter(({ retracted }) => !retracted), fact] });
    if (support?.isDropped) this.doubted.push(fact);
    if (isRepeat) this.repeat(run, fact, run.now);
    else this.admit(run, fact);
    if (this.program.hasTrackedRules) this.settle(run);
    return isRepeat ? undefined : fact;
  }

  assertForClient(run: Run, content: NewFact): void {
    if (
      this.assert(run, content) !== undefined ||
      !this.program.aggregated.has(content.template) ||
      isTooLate(run, content)
    )
      return;
    run.warn(
      `a ${quote(content.template.name)} fact equals one that is there, so aggregates count it once; give each event an id or a time`,
    );
  }

  private admit(run: Run, fact: Fact): void {
    this.insert(fact);
    if (this.factCount > run.limits.sessionFacts) throw limitExceeded(run.limits, 'sessionFacts');
    if (this.dataBytes > run.limits.sessionBytes) throw limitExceeded(run.limits, 'sessionBytes');
    const windows = fact.template.time === undefined ? fact.template.windows : this.windowsFor(run, fact);
    if (windows.length === 0) this.introduce(run, fact);
    else this.introduceWithCopies(run, fact, windows);
  }

  private introduceWithCopies(run: Run, fact: Fact, windows: readonly Template[]): void {
    const copies = windows.map((window) => copyIn(window, fact));
    for (const copy of copies) this.insert(copy);
    this.introduce(run, fact);
    for (const copy of copies) this.introduce(run, copy);
  }

  /** For a fact with a time slot: the windows that it belongs in now, and is not in. */
  private windowsFor(run: Run, fact: Fact): Template[] {
    if (isAhead(fact, run.now)) return [];
    const time = timeOf(fact);
    return fact.template.windows.filter((window) => !isPast(window, time, run.now) && !this.table(window).copyOf(fact));
  }

  /** Puts a fact that is already there into windows, as the newest fact in them. */
  private enter(run: Run, fact: Fact, windows: readonly Template[]): void {
    const copies = windows.map((window) => copyIn(window, fact, this.nextFactId));
    if (copies.length > 0) this.nextFactId++;
    for (const copy of copies) this.insert(copy);
    for (const copy of copies) this.introduce(run, copy);
  }

  private introduce(run: Run, fact: Fact): void {
    this.match(run, this.program.triggers, fact, this);
    if (this.program.hasTrackedRules) this.stirred.push(fact);
  }

  /** Makes it as recent as `time`, unless it has a time of its own. It comes back into a window that it had left. */
  repeat(run: Run, fact: Fact, time: number): void {
    const { ttl, windows } = fact.template;
    if ((ttl === undefined && windows.length === 0) || eventTimeOf(fact) !== undefined) return;
    this.renew(fact, time);
    const returning: Template[] = [];
    for (const window of windows) {
      const copy = this.table(window).copyOf(fact);
      if (copy && !isExpired(copy, run.now)) this.renew(copy, time);
      else {
        if (copy) this.take(run, copy);
        if (!isPast(window, time, run.now)) returning.push(window);
      }
    }
    this.enter(run, fact, returning);
  }

  /** Removes a fact, and leaves what follows from that for `settle`. */
  take(run: Run, fact: Fact): void {
    if (fact.retracted) return;
    for (const window of fact.template.windows) {
      const copy = this.table(window).copyOf(fact);
      if (copy) this.take(run, copy);
    }
    const isGrouped = this.program.grouped?.has(fact.template);
    if (isGrouped) this.deferReviews(run, fact);
    this.remove(fact);
    this.doubts?.clear(this.doubts.about(fact));
    const { standing } = this.agenda;
    if (standing === undefined) return;
    if (!isGrouped) this.stirred.push(fact);
    for (const match of [...standing.matchesWith(fact)]) this.drop(match);
  }

  /** The facts that join it to a match may go in the same breath, so those matches are found while it is still there. */
  private deferReviews(run: Run, fact: Fact): void {
    const later =
      (review: MatchListener['matched']): MatchListener['matched'] =>
      (_run, rule, facts) =>
        this.deferred.push(() => {
          try {
            if (!facts.some(({ retracted }) => retracted)) review(run, rule, facts);
          } catch (error) {
            throw placed(error, `matching rule ${rule.name}`);
          }
        });
    const [matched, unsure] = [
      later((...match) => this.reconsider(...match)),
      later((...match) => this.unsure(...match)),
    ];
    this.match(run, this.program.watchers, fact, { matched, unsure });
  }

  /** For the end of an evaluation in a session. */
  takeTransient(run: Run): void {
    for (const template of this.program.transient) for (const fact of [...this.factsOf(template)]) this.take(run, fact);
    this.settle(run);
  }

  /** What still follows from other facts comes back at the next evaluation, whatever the order of requests. */
  retractForClient(run: Run, facts: readonly Fact[]): void {
    for (const fact of facts) {
      for (const match of [...(this.agenda.standing?.supportersOf(fact) ?? [])])
        if (match.owes === 'nothing') this.agenda.change(match, { owes: 'facts' });
      this.take(run, fact);
    }
    this.settle(run);
  }

  drop(match: Activation): void {
    this.onDrop?.(match);
    this.doubted.push(...match.supports);
    this.agenda.change(match, { isDropped: true });
  }

  doubt(fact: Fact): void {
    this.doubted.push(fact);
  }

  /** Follows every change to its end. Nothing fires, so it can only remove facts. */
  settle(run: Run): void {
    const { stirred, deferred, doubted } = this;
    while (stirred.length + deferred.length + doubted.length > 0) {
      if (deferred.length > 0) for (const review of deferred.splice(0)) review();
      for (const fact of stirred.splice(0)) this.match(run, this.program.watchers, fact, this.reviewer());
      for (const fact of new Set(doubted.splice(0))) {
        if (fact.isDerived && !fact.retracted)
          for (const baseless of ungrounded(run, this, fact)) this.take(run, baseless);
      }
    }
  }

  /** What time has changed, and what holds with no facts at all. */
  begin(run: Run): void {
    for (const template of this.program.expiring) {
      if (this.factsOf(template).length === 0) continue;
      const expiry = this.view(expiryOf(template));
      for (let fact = expiry.takeDue(run.now); fact; fact = expiry.takeDue(run.now)) this.take(run, fact);
    }
    for (const template of this.program.scheduled) {
      const arrivals = this.view(arrivalsOf(template));
      for (let fact = arrivals.takeDue(run.now); fact; fact = arrivals.takeDue(run.now)) {
        this.arrived ??= [];
        this.arrived.push(fact);
        this.enter(run, fact, this.windowsFor(run, fact));
      }
    }
    if (!this.program.hasTrackedRules) return;
    for (const rule of this.program.patternless) if (this.heeds(rule)) this.reconsider(run, rule, []);
    this.settle(run);
  }

  match(
    run: Run,
    indexes: readonly Triggers[],
    fact: Fact,
    listener: MatchListener,
    wanted?: (rule: Rule) => boolean,
  ): void {
    const index = indexFor(indexes[fact.template.index] as Triggers, fact.values);
    const positions = index.candidates(fact.values);
    run.spend(positions.length);
    for (const position of positions) {
      const trigger = index.items[position] as Trigger;
      try {
        if ((wanted === undefined || wanted(trigger.rule)) && this.heeds(trigger.rule))
          trigger.match(run, this, listener, fact);
      } catch (error) {
        throw placed(error, `matching rule ${trigger.rule.name}`);
      }
    }
  }

  matched(run: Run, rule: Rule, facts: Fact[]): void {
    this.activate(run, rule, facts);
  }

  unsure(run: Run, rule: Rule, facts: readonly Fact[]): void {
    this.doubts ??= new Doubts();
    if (!this.doubts.isFull(rule, facts)) this.doubts.raise({ rule, facts, lines: rule.examine(run, this, facts) });
  }

  /** What stands for the match's aggregates, or undefined if its queries do not hold. */
  private judged(run: Run, rule: Rule, facts: readonly Fact[], isStanding: boolean): string | undefined {
    if (rule.judge === undefined) return '';
    this.isUnsure = false;
    const results = rule.judge(run, this, facts, isStanding);
    if (this.isUnsure || this.doubts?.get(rule, facts)) this.unsure(run, rule, facts);
    return signatureOf(run, results);
  }

  private activate(run: Run, rule: Rule, facts: Fact[]): Activation | undefined {
    const signature = this.judged(run, rule, facts, false);
    if (signature === undefined) return undefined;
    run.spend(ACTIVATION_COST);
    const match = new Activation(rule, facts, signature);
    this.agenda.add(match);
    return match;
  }

  /**
   * For facts that fit a rule's patterns, when what its other conditions look at may have changed. Returns their match.
   * `isAfresh`: also judges the conditions that are otherwise judged only when a match is made.
   */
  reconsider(run: Run, rule: Rule, facts: Fact[], isAfresh = false): Activation | undefined {
    const standing = this.agenda.find(rule, facts);
    if (standing && standing.signature === this.judged(run, rule, facts, !isAfresh)) {
      // What is left to satisfy an `exists` may be only what this match itself supports.
      for (const fact of standing.supports) if (this.program.circular.has(fact.template)) this.doubted.push(fact);
      return standing;
    }
    if (standing) this.drop(standing);
    return this.activate(run, rule, facts);
  }

  /** Reconsiders what it is told of, and hands on each match that holds. */
  reviewer(onMatch?: (match: Activation) => void, isAfresh = false): MatchListener {
    return {
      matched: (run, rule, facts) => {
        const match = this.reconsider(run, rule, facts, isAfresh);
        if (match) onMatch?.(match);
      },
      unsure: (run, rule, facts) => this.unsure(run, rule, facts),
    };
  }

  /** Tells the listener of all the facts that fit these rules' patterns; with no `rules`, those of every rule. */
  search(run: Run, listener: MatchListener, rules?: ReadonlySet<Rule>): void {
    const { patternless, tables, triggers } = this.program;
    const wanted = rules && ((rule: Rule): boolean => rules.has(rule));
    for (const rule of patternless) if ((wanted?.(rule) ?? true) && this.heeds(rule)) listener.matched(run, rule, []);
    for (const template of rules ? new Set([...rules].flatMap(({ patterns }) => patterns)) : tables.values())
      for (const fact of this.factsOf(template)) if (!fact.retracted) this.match(run, triggers, fact, listener, wanted);
  }

  override commit(): void {
    this.agenda.commit();
    this.doubts?.commit();
    this.inheritedBefore = this.inherited;
    this.inForceAtBefore = this.inForceAt;
    this.arrived = undefined;
    super.commit();
  }

  rollback(): void {
    this.stirred.length = 0;
    this.doubted.length = 0;
    this.deferred.length = 0;
    this.undo();
    for (const fact of this.arrived ?? []) this.view(arrivalsOf(fact.template)).refile(fact);
    this.arrived = undefined;
    this.inForceAt = this.inForceAtBefore;
    this.agenda.rollback();
    this.doubts?.rollback();
    this.inherited = this.inheritedBefore;
    super.commit();
  }
}
