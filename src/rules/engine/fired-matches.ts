// What fired matches hold up: the facts that they support, and under a policy their actions.
import { firstPassing, getOrAdd } from '../../common/collections.js';
import type { Fact } from '../program.js';
import type { Activation } from './activation.js';

const NO_MATCHES: ReadonlySet<Activation> = new Set();

function tie<K>(map: Map<K, Set<Activation>>, key: K, match: Activation): void {
  getOrAdd(map, key, () => new Set()).add(match);
}

function untie<K>(map: Map<K, Set<Activation>>, key: K, match: Activation): void {
  const matches = map.get(key);
  if (matches?.delete(match) && matches.size === 0) map.delete(key);
}

/** Derived wholly from the matches' own state: unlink one, change it, and link it again. */
export class FiredMatches {
  private readonly using = new Map<Fact, Set<Activation>>();
  private readonly supporting = new Map<Fact, Set<Activation>>();
  /** By rule and reason, in firing order. */
  private readonly verdicts = new Map<string, Activation[]>();

  /** Under a policy, those that give outputs. */
  readonly giving = new Set<Activation>();

  constructor(private readonly keepsVerdicts: boolean) {}

  matchesWith(fact: Fact): ReadonlySet<Activation> {
    return this.using.get(fact) ?? NO_MATCHES;
  }

  supportersOf(fact: Fact): ReadonlySet<Activation> {
    return this.supporting.get(fact) ?? NO_MATCHES;
  }

  /** The first and last match to give each rule and reason, which is all that a decision needs. */
  decisive(): Activation[] {
    return [...this.verdicts.values()].flatMap((matches) =>
      matches.length === 1 ? matches : [matches[0] as Activation, matches.at(-1) as Activation],
    );
  }

  link(match: Activation): void {
    if (match.firedAt === 0 || match.isDropped) return;
    for (const fact of match.facts) tie(this.using, fact, match);
    for (const fact of match.supports) tie(this.supporting, fact, match);
    if (this.keepsVerdicts && match.rule.outputs) this.giving.add(match);
    if (!this.keepsVerdicts || match.rule.action === undefined) return;
    const matches = getOrAdd(this.verdicts, keyOf(match), () => []);
    matches.splice(
      firstPassing(matches, ({ firedAt }) => firedAt > match.firedAt),
      0,
      match,
    );
  }

  unlink(match: Activation): void {
    if (match.firedAt === 0 || match.isDropped) return;
    for (const fact of match.facts) untie(this.using, fact, match);
    for (const fact of match.supports) untie(this.supporting, fact, match);
    if (match.rule.outputs) this.giving.delete(match);
    const matches = this.keepsVerdicts ? this.verdicts.get(keyOf(match)) : undefined;
    matches?.splice(
      matches.indexOf(
        match,
        firstPassing(matches, ({ firedAt }) => firedAt >= match.firedAt),
      ),
      1,
    );
    if (matches?.length === 0) this.verdicts.delete(keyOf(match));
  }
}

function keyOf({ rule, reason }: Activation): string {
  return `${rule.order} ${reason}`;
}
