// A working memory: keeps its matches in step with its facts, in transactions that commit or roll back whole.
import { createHash } from 'node:crypto';
import { placed } from '../../common/errors.js';
import { limitExceeded } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import { sourceOf, type Value } from '../../expression/feel/runtime/values.js';
import type { Run } from '../../expression/run.js';
import { type Fact, indexFor, type MatchListener, type Rule, type Trigger, type Triggers } from '../program.js';
import type { NewFact } from '../template.js';
import { ACTIVATION_COST, Activation } from './activation.js';
import { Agenda } from './agenda.js';
import { Doubts } from './doubts.js';
import { expiryOf, isExpired, isPast } from './expiry.js';
import { copyIn, FactStore, factOf } from './fact-store.js';
import { FiredMatches } from './fired-matches.js';
import { ungrounded } from './truth-maintenance.js';

const LONGEST_SIGNATURE = 200;
const NO_FACTS: readonly Fact[] = [];

function signatureOf(run: Run, results: readonly Value[] | undefined): string | undefined {
  if (results === undefined || results.length === 0) return results && '';
  const text = results.map((result) => sourceOf(run, result)).join();
  return text.length > LONGEST_SIGNATURE ? createHash('sha256').update(text).digest('base64') : text;
}

export class WorkingMemory extends FactStore implements MatchListener {
  readonly agenda = new Agenda(
    this.program.hasTrackedRules ? new FiredMatches(this.program.policy !== undefined) : undefined,
  );
  /** Facts that have come or gone, which `not`, `exists` and aggregates have yet to hear of. */
  private readonly stirred: Fact[] = [];
  /** Derived facts that have lost a support. */
  private readonly doubted: Fact[] = [];
  /** Undefined until there has been one. */
  doubts: Doubts | undefined = undefined;
  /** Facts below this id were matched by version 0.1.0, and have yet to be looked over. */
  inherited = 0;
  inheritedBefore = 0;
  /** It has just been upgraded, so the order in which its matches fired may not be its rules' order. */
  isUnranked = false;

  /** Returns the new fact, or undefined if an equal one was there. With `support`, it lives only while supported. */
  assert(run: Run, content: NewFact, support?: Activation): Fact | undefined {
    const equal = this.table(content.template).findEqual(content.values);
    // An expired twin is about to go, and must not take the acknowledged fact with it.
    const isRepeat = equal !== undefined && !isExpired(equal, run.now);
    if (equal && !isRepeat) this.take(equal);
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
    if (this.assert(run, content) !== undefined || !this.program.aggregated.has(content.template)) return;
    run.warn(
      `a ${quote(content.template.name)} fact equals one that is there, so aggregates count it once; give each event an id or a time`,
    );
  }

  private admit(run: Run, fact: Fact): void {
    this.insert(fact);
    if (this.factCount > run.limits.sessionFacts) throw limitExceeded(run.limits, 'sessionFacts');
    if (this.dataBytes > run.limits.sessionBytes) throw limitExceeded(run.limits, 'sessionBytes');
    const { windows } = fact.template;
    const copies = windows.length === 0 ? NO_FACTS : windows.map((window) => copyIn(window, fact));
    for (const copy of copies) this.insert(copy);
    this.introduce(run, fact);
    for (const copy of copies) this.introduce(run, copy);
  }

  private introduce(run: Run, fact: Fact): void {
    this.match(run, this.program.triggers, fact, this);
    if (this.program.hasTrackedRules) this.stirred.push(fact);
  }

  /** Makes it as recent as `time`. It comes back into a window that it had left as the newest fact there. */
  repeat(run: Run, fact: Fact, time: number): void {
    const { ttl, windows } = fact.template;
    if (ttl === undefined && windows.length === 0) return;
    this.renew(fact, time);
    const returning: Fact[] = [];
    for (const window of windows) {
      const copy = this.table(window).copyOf(fact);
      if (copy && !isExpired(copy, run.now)) this.renew(copy, time);
      else {
        if (copy) this.take(copy);
        if (!isPast(window, time, run.now)) returning.push(copyIn(window, fact, this.nextFactId));
      }
    }
    if (returning.length > 0) this.nextFactId++;
    for (const copy of returning) this.insert(copy);
    for (const copy of returning) this.introduce(run, copy);
  }

  /** Removes a fact, and leaves what follows from that for `settle`. */
  take(fact: Fact): void {
    if (fact.retracted) return;
    for (const window of fact.template.windows) {
      const copy = this.table(window).copyOf(fact);
      if (copy) this.take(copy);
    }
    this.remove(fact);
    this.doubts?.clear(this.doubts.about(fact));
    const { standing } = this.agenda;
    if (standing === undefined) return;
    this.stirred.push(fact);
    for (const match of [...standing.matchesWith(fact)]) this.drop(match);
  }

  /** What still follows from other facts comes back at the next evaluation, whatever the order of requests. */
  retractForClient(run: Run, facts: readonly Fact[]): void {
    for (const fact of facts) {
      for (const match of [...(this.agenda.standing?.supportersOf(fact) ?? [])])
        if (match.owes === 'nothing') this.agenda.change(match, { owes: 'facts' });
      this.take(fact);
    }
    this.settle(run);
  }

  drop(match: Activation): void {
    this.doubted.push(...match.supports);
    this.agenda.change(match, { isDropped: true });
  }

  doubt(fact: Fact): void {
    this.doubted.push(fact);
  }

  /** Follows every change to its end. Nothing fires, so it can only remove facts. */
  settle(run: Run): void {
    const { stirred, doubted } = this;
    while (stirred.length + doubted.length > 0) {
      for (const fact of stirred.splice(0)) this.match(run, this.program.watchers, fact, this.reviewer());
      for (const fact of new Set(doubted.splice(0))) {
        if (fact.isDerived && !fact.retracted) for (const baseless of ungrounded(run, this, fact)) this.take(baseless);
      }
    }
  }

  /** What time has changed, and what holds with no facts at all. */
  begin(run: Run): void {
    for (const template of this.program.expiring) {
      if (this.factsOf(template).length === 0) continue;
      const expiry = this.view(expiryOf(template));
      for (let fact = expiry.takeExpired(run.now); fact; fact = expiry.takeExpired(run.now)) this.take(fact);
    }
    if (!this.program.hasTrackedRules) return;
    for (const rule of this.program.patternless) this.reconsider(run, rule, []);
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
        if (wanted === undefined || wanted(trigger.rule)) trigger.match(run, this, listener, fact);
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
    for (const rule of patternless) if (wanted?.(rule) ?? true) listener.matched(run, rule, []);
    for (const template of rules ? new Set([...rules].flatMap(({ patterns }) => patterns)) : tables.values())
      for (const fact of this.factsOf(template)) if (!fact.retracted) this.match(run, triggers, fact, listener, wanted);
  }

  override commit(): void {
    this.agenda.commit();
    this.doubts?.commit();
    this.inheritedBefore = this.inherited;
    super.commit();
  }

  rollback(): void {
    this.stirred.length = 0;
    this.doubted.length = 0;
    this.undo();
    this.agenda.rollback();
    this.doubts?.rollback();
    this.inherited = this.inheritedBefore;
    super.commit();
  }
}
