// The nulls and warnings that may have decided a match, kept for as long as they bear on a session's answers.
import { getOrAdd } from '../../common/collections.js';
import type { Run } from '../../expression/run.js';
import type { Fact, Rule } from '../program.js';
import { nameOf } from './activation.js';

/** About a rule and facts for its patterns, whether or not they match. With no lines, there is no doubt. */
export interface Doubt {
  readonly rule: Rule;
  readonly facts: readonly Fact[];
  readonly lines: readonly string[];
}

/** Beyond this, a rule gets one doubt that is tied to no facts, and so outlasts them. */
const MOST_OF_A_RULE = 1000;
/** A reply has no room for more. */
const MOST_TOLD = 50;

export class Doubts {
  /** Those that the open transaction has touched, by name, as they were. */
  private before = new Map<string, Doubt>();
  private readonly byRule = new Map<Rule, Map<string, Doubt>>();
  private readonly byFact = new Map<Fact, Set<Doubt>>();

  get(rule: Rule, facts: readonly Fact[]): Doubt | undefined {
    return this.byRule.get(rule)?.get(nameOf({ rule, facts }));
  }

  about(fact: Fact): Doubt[] {
    return [...(this.byFact.get(fact) ?? [])];
  }

  all(isWanted: (rule: Rule) => boolean = () => true): Doubt[] {
    return [...this.byRule].flatMap(([rule, doubts]) => (isWanted(rule) ? [...doubts.values()] : []));
  }

  /** Whether another look at these facts could tell a reply nothing more. */
  isFull(rule: Rule, facts: readonly Fact[]): boolean {
    return (this.byRule.get(rule)?.size ?? 0) > MOST_OF_A_RULE && this.get(rule, facts) === undefined;
  }

  raise(doubt: Doubt): void {
    const { rule, facts } = doubt;
    const isLast = this.byRule.get(rule)?.size === MOST_OF_A_RULE && this.get(rule, facts) === undefined;
    this.set(isLast && doubt.lines.length > 0 ? { ...doubt, facts: [] } : doubt);
  }

  clear(doubts: readonly Doubt[]): void {
    for (const doubt of doubts) this.set({ ...doubt, lines: [] });
  }

  set(doubt: Doubt): void {
    const { rule, facts, lines } = doubt;
    const name = nameOf(doubt);
    const ofRule = getOrAdd(this.byRule, rule, () => new Map<string, Doubt>());
    const old = ofRule.get(name);
    if (old || lines.length > 0) getOrAdd(this.before, name, () => old ?? { rule, facts, lines: [] });
    for (const fact of old?.facts ?? []) {
      const others = this.byFact.get(fact);
      if (old && others?.delete(old) && others.size === 0) this.byFact.delete(fact);
    }
    if (lines.length > 0) {
      ofRule.set(name, doubt);
      for (const fact of facts) getOrAdd(this.byFact, fact, () => new Set()).add(doubt);
    } else ofRule.delete(name);
    if (ofRule.size === 0) this.byRule.delete(rule);
  }

  /** What the open transaction has changed, as it now is. */
  changes(): Doubt[] {
    return [...this.before.values()].flatMap((old) => {
      const now = this.get(old.rule, old.facts) ?? { ...old, lines: [] };
      return now.lines.join() === old.lines.join() ? [] : [now];
    });
  }

  tell(run: Run): void {
    // Rule by rule in turn, so that one with many doubts does not crowd out the rest.
    const lists = [...this.byRule.values()].map((doubts) => [
      ...new Set([...doubts.values()].flatMap(({ lines }) => lines)),
    ]);
    for (let place = 0; place < MOST_TOLD && lists.some((lines) => place < lines.length); place++)
      run.tell(lists.flatMap((lines) => lines[place] ?? []));
  }

  commit(): void {
    if (this.before.size > 0) this.before = new Map();
  }

  rollback(): void {
    for (const doubt of [...this.before.values()]) this.set(doubt);
    this.commit();
  }
}
