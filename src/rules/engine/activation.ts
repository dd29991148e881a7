// A match of a rule: waiting to fire and, for a tracked rule, still standing after it has.
import type { Fact, Rule } from '../program.js';

/**
 * `facts`: it has fired, and must only assert the logical facts that it lacks.
 * `verdict`: it fired under another version of its rule, and must fire again but for what it did to facts for good.
 */
export type Debt = 'firing' | 'verdict' | 'facts' | 'nothing';

/** All that a transaction can change about a match. */
export interface MatchState {
  owes: Debt;
  isDropped: boolean;
  /** Its place in the order of firing; 0 until it has fired. */
  firedAt: number;
  reason: string;
  supports: readonly Fact[];
}

/** In steps of work, where looking at one candidate costs one. */
export const ACTIVATION_COST = 16;

const NO_FACTS: readonly Fact[] = [];

export class Activation implements MatchState {
  owes: Debt = 'firing';
  isDropped = false;
  firedAt = 0;
  reason = '';
  supports = NO_FACTS;
  /** Whether it has outlived the transaction that made it. */
  isStored = false;
  readonly newest: number;

  constructor(
    readonly rule: Rule,
    readonly facts: readonly Fact[],
    /** Stands for its aggregates' results, so that a change in them can be told. */
    readonly signature = '',
  ) {
    let newest = 0;
    for (const fact of facts) if (fact.id > newest) newest = fact.id;
    this.newest = newest;
  }

  /** Retracting a fact does not hunt down matches that have not fired; they are found dead when next looked at. */
  get isAlive(): boolean {
    if (this.isDropped || (this.owes === 'nothing' && !this.rule.isTracked)) return false;
    for (const fact of this.facts) if (fact.retracted) return false;
    return true;
  }

  get isPending(): boolean {
    return this.owes !== 'nothing' && this.isAlive;
  }

  get state(): MatchState {
    const { owes, isDropped, firedAt, reason, supports } = this;
    return { owes, isDropped, firedAt, reason, supports };
  }
}

/** Known by its rule's name and its facts' ids. */
export function nameOf({ rule, facts }: Pick<Activation, 'rule' | 'facts'>): string {
  return `${rule.name} ${facts.map(({ id }) => id).join()}`;
}

export type Ranked = Pick<Activation, 'rule' | 'facts' | 'newest'>;

/** Higher salience, then the newest fact, then the rule written first, then newer facts from the left. */
export function firesBefore(a: Ranked, b: Ranked): boolean {
  if (a.rule.salience !== b.rule.salience) return a.rule.salience > b.rule.salience;
  if (a.newest !== b.newest) return a.newest > b.newest;
  if (a.rule !== b.rule) return a.rule.order < b.rule.order;
  for (let index = 0; index < a.facts.length; index++) {
    const difference = (a.facts[index] as Fact).id - (b.facts[index] as Fact).id;
    if (difference !== 0) return difference > 0;
  }
  return false;
}
