// A working memory: keeps its matches in step with its facts, in transactions that commit or roll back whole.
import { createHash } from 'node:crypto';
import { placed } from '../../common/errors.js';
import { limitExceeded } from '../../common/limits.js';
import { quote } from '../../common/names.js';
import { sourceOf, type Value } from '../../expression/feel/runtime/values.js';
import type { ConditionIndex } from '../../expression/indexing/condition-index.js';
import type { Run } from '../../expression/run.js';
import type { Fact, MatchListener, Rule, Trigger } from '../program.js';
import type { NewFact } from '../template.js';
import { ACTIVATION_COST, Activation } from './activation.js';
import { Agenda } from './agenda.js';
import { FactStore, factOf } from './fact-store.js';
import { ungrounded } from './grounding.js';
import { Standing } from './standing.js';

const LONGEST_SIGNATURE = 200;
const NO_FACTS: readonly Fact[] = [];

function signatureOf(run: Run, results: readonly Value[] | undefined): string | undefined {
  if (results === undefined || results.length === 0) return results && '';
  const text = results.map((result) => sourceOf(run, result)).join();
  return text.length > LONGEST_SIGNATURE ? createHash('sha256').update(text).digest('base64') : text;
}

function isExpired({ template, assertedAt }: Fact, now: number): boolean {
  return template.ttl !== undefined && now - assertedAt > template.ttl;
}

export class WorkingMemory extends FactStore implements MatchListener {
  readonly agenda = new Agenda(
    this.program.hasTrackedRules ? new Standing(this.program.policy !== undefined) : undefined,
  );
  /** Facts that have come or gone, which `not`, `exists` and aggregates have yet to hear of. */
  private readonly stirred: Fact[] = [];
  /** Derived facts that have lost a support. */
  private readonly doubted: Fact[] = [];

  /** Returns the new fact, or undefined if an equal one was there. With `support`, it lives only while supported. */
  assert(run: Run, content: NewFact, support?: Activation): Fact | undefined {
    const table = this.table(content.template);
    const equal = table.findEqual(content.values);
    // An expired twin is about to go, and must not take the acknowledged fact with it.
    const isRepeat = equal !== undefined && !isExpired(equal, run.now);
    if (equal && !isRepeat) this.take(equal);
    // Replicas' clocks may disagree, and expiry relies on times that never fall.
    const fact = isRepeat
      ? equal
      : factOf(
          content,
          this.nextFactId++,
          Math.max(run.now, table.list.newest()?.assertedAt ?? 0),
          support !== undefined,
        );
    if (support === undefined) this.state(fact);
    else if (!support.supports.includes(fact))
      this.agenda.change(support, { supports: [...support.supports.filter(({ retracted }) => !retracted), fact] });
    if (support?.isDropped) this.doubted.push(fact);
    if (!isRepeat) this.admit(run, fact);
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
    const { triggers, hasTrackedRules } = this.program;
    const { windows } = fact.template;
    const copies =
      windows.length === 0
        ? NO_FACTS
        : windows.map((template) => factOf({ template, values: fact.values }, fact.id, fact.assertedAt));
    for (const copy of copies) this.insert(copy);
    this.match(run, triggers, fact, this);
    for (const copy of copies) this.match(run, triggers, copy, this);
    if (hasTrackedRules) this.stirred.push(fact, ...copies);
  }

  /** Removes a fact, and leaves what follows from that for `settle`. */
  take(fact: Fact): void {
    if (fact.retracted) return;
    for (const window of fact.template.windows) {
      const copy = this.live(window, fact.id);
      if (copy) this.take(copy);
    }
    this.remove(fact);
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
      for (const fact of stirred.splice(0))
        this.match(run, this.program.watchers, fact, {
          matched: (_run, rule, facts) => this.reconsider(run, rule, facts),
        });
      for (const fact of new Set(doubted.splice(0))) {
        if (fact.isDerived && !fact.retracted) for (const baseless of ungrounded(run, this, fact)) this.take(baseless);
      }
    }
  }

  /** What time has changed, and what holds with no facts at all. */
  begin(run: Run): void {
    for (const template of this.program.expiring) {
      const { list } = this.table(template);
      for (let fact = list.oldest(); fact !== undefined && isExpired(fact, run.now); fact = list.oldest())
        this.take(fact);
    }
    if (!this.program.hasTrackedRules) return;
    for (const rule of this.program.patternless) this.reconsider(run, rule, []);
    this.settle(run);
  }

  private match(
    run: Run,
    indexes: readonly ConditionIndex<Trigger>[],
    fact: Fact,
    listener: MatchListener,
    wanted?: (rule: Rule) => boolean,
  ): void {
    const index = indexes[fact.template.index] as ConditionIndex<Trigger>;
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
    const signature = rule.judge ? signatureOf(run, rule.judge(run, this, facts, false)) : '';
    if (signature === undefined) return;
    run.spend(ACTIVATION_COST);
    this.agenda.add(new Activation(rule, facts, signature));
  }

  /** For facts that fit a rule's patterns, when what its other conditions look at may have changed. */
  private reconsider(run: Run, rule: Rule, facts: Fact[]): Activation | undefined {
    const standing = this.agenda.find(rule, facts);
    if (standing && (!rule.judge || standing.signature === signatureOf(run, rule.judge(run, this, facts, true)))) {
      // What is left to satisfy an `exists` may be only what this match itself supports.
      for (const fact of standing.supports) if (this.program.circular.has(fact.template)) this.doubted.push(fact);
      return standing;
    }
    if (standing) this.drop(standing);
    this.matched(run, rule, facts);
    return undefined;
  }

  /** Finds every match of the wanted rules. With `fireAgain`, one that has fired waits to fire once more. */
  rematch(run: Run, fireAgain: boolean, wanted?: (rule: Rule) => boolean): void {
    const matched: MatchListener['matched'] = (_run, rule, facts) => {
      const standing = this.reconsider(run, rule, facts);
      if (standing && fireAgain) this.agenda.change(standing, { owes: 'firing' });
    };
    for (const rule of this.program.patternless) if (wanted?.(rule) ?? true) matched(run, rule, []);
    for (const fact of this.allFacts(true)) this.match(run, this.program.triggers, fact, { matched }, wanted);
    this.settle(run);
  }

  override commit(): void {
    this.agenda.commit();
    super.commit();
  }

  rollback(): void {
    this.stirred.length = 0;
    this.doubted.length = 0;
    this.undo();
    this.agenda.rollback();
    super.commit();
  }
}
