// The actions that count in an evaluation, and the decision that they come to.

import { getOrAdd } from '../../common/collections.js';
import type { Reason } from '../../wire/evaluate.js';
import type { Policy, Rule } from '../program.js';

export interface Verdict {
  decision: string | null;
  reason: string | null;
  rule_trace: string[];
  module_trace: string[];
  metadata: Record<string, unknown>;
}

export interface Action {
  readonly rule: Rule;
  readonly reason: string;
  readonly firedAt: number;
}

const SCAN_LIMIT = 8;

/** A rule that has already given a reason adds nothing by giving it again. */
function withoutRepeats(actions: readonly Action[]): readonly Action[] {
  if (actions.length < 2) return actions;
  if (actions.length <= SCAN_LIMIT) {
    return actions.filter(
      ({ rule, reason }, index) =>
        actions.findIndex((other) => other.rule === rule && other.reason === reason) === index,
    );
  }
  const given = new Map<Rule, Set<string>>();
  return actions.filter(({ rule, reason }) => {
    const reasons = getOrAdd(given, rule, () => new Set());
    return reasons.size < reasons.add(reason).size;
  });
}

export function winnerOf(actions: readonly Action[], policy: Policy | undefined): Action | undefined {
  if (policy === undefined) return withoutRepeats(actions).at(-1);
  if (policy.combine === 'first') return actions[0];
  const last = (action: string): Action | undefined => actions.findLast(({ rule }) => rule.action === action);
  return (policy.combine === 'deny_overrides' ? (last('deny') ?? last('escalate')) : undefined) ?? actions.at(-1);
}

/** `actions` are in firing order, and `verdict` is blank. */
export function conclude(actions: readonly Action[], policy: Policy | undefined, verdict: Verdict): void {
  const listed = withoutRepeats(actions);
  const winner = policy ? winnerOf(actions, policy) : listed[listed.length - 1];
  verdict.decision = winner?.rule.action ?? (policy ? policy.fallback : 'deny');
  verdict.reason = winner?.reason ?? 'default decision (no rules fired)';
  if (winner) verdict.metadata = winner.rule.metadata;
  if (listed.length === 0) return;
  const only = listed.length === 1 ? listed[0]?.rule : undefined;
  verdict.rule_trace = only ? [only.name] : listed.map(({ rule }) => rule.name);
  verdict.module_trace = only ? [only.module] : [...new Set(listed.map(({ rule }) => rule.module))];
}

/** Those of the matches that have the winning action. */
export function reasonsOf(actions: readonly Action[], { decision }: Verdict): Reason[] {
  return withoutRepeats(actions).flatMap(({ rule, reason }) => {
    const { name, action, source, quote, listing } = rule;
    return action === decision
      ? {
          id: name,
          text: reason || String(listing.description || listing.name),
          ...(source && { source }),
          ...(quote && { quote }),
        }
      : [];
  });
}

/** Without a policy, as in Fathom, a repeat does not count. Then the wording of a reason has chosen the decision. */
export function doubtOfRepeat(
  actions: readonly Action[],
  policy: Policy | undefined,
  { decision }: Verdict,
): string | undefined {
  const last = actions[actions.length - 1]?.rule;
  if (policy || last === undefined || last.action === decision) return undefined;
  return `${last.name} fired last, with ${last.action}, and does not count since it had given the same reason before; set "policy: { combine: last }" to count it, or put a value of the fact in its reason`;
}
